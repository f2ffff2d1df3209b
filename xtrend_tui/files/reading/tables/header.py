"""The names and units of a table's columns, from the lines above it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.names import STATION, VARIABLE, mentions_time, run_of_years
from xtrend_tui.files.reading.tables.cells import CLOCK, DATE, MISSING, NUMBER, kind
from xtrend_tui.files.reading.tables.rows import COMMENT, TOKEN, Row, split_line

_RULE = re.compile(r"[-=_*+|;,\s]*")
_SECTION = re.compile(r"\[[\w ]+\],*")
_UNSURE_TIME = re.compile(
    r"(?:(?:ca?|circa|about|around|before|after|um|vor|nach|ad)[. ]+|[~≈<>] ?)\d+\??|unknown|undated|-?inf",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|°.*|deg.*|[%‰-]|[a-zµ]{1,4}[23²³]?/[a-zµ]{1,5}.?|[mck]?m|in|inch(es)?|cfs|pp[mbt]|h?pa|k|ka|kts?|knots"
    r"|s|sec|ft|hours|days|units?|(cal )?(a|k?yrs?|years) ?(bp|ad|ce)|yr|yyyy\W.*|dd\W.*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """Line 0 means that there is none."""

    line: int
    names: list[str]
    units: list[str]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Shape:
    """What a header must fit. `separator` is None in a workbook; `fields` are the places of aligned columns."""

    kinds: str
    needed: int
    separator: str | None
    fields: list[slice] | None


def find_header(above: Sequence[Row], shape: Shape) -> Header:
    """Lines of numbers, such as a first row with a bad time or the stations' heights, yield to a header above them."""
    lines = [row for row in above[-12:] if not _RULE.fullmatch(COMMENT.sub("", row.text, 1) or "".join(row.cells))]
    end = len(lines)
    while end and _resembles_data(cells_of(lines[end - 1], shape), shape):
        end -= 1
    numeric = [row.line for row in lines[end:] if row.cells]
    header = _nearest_header(lines[:end], shape)
    if end == len(lines) or any(map(mentions_time, header.names)):
        warning = f"Left out {count(len(numeric), 'line')} between the header and the first time: {listing(numeric)}."
        return replace(header, warnings=(warning,) if numeric else ())
    header = _nearest_header(lines, shape)
    warning = f"Took line {header.line} for the header, though it holds numbers. If they are data, mend their time."
    return replace(header, warnings=(warning,) if header.line in numeric else ())


def _resembles_data(cells: list[str] | None, shape: Shape) -> bool:
    """In all but its first cell. Numbers are names too, if they are years or stations' ids."""
    if not cells or not cells[0] or len(cells) < shape.needed:
        return False
    first, *rest = cells
    if _UNSURE_TIME.fullmatch(first):
        return True
    filled = [cell for cell in rest if kind(cell) != MISSING]
    has_a_year = re.search(r"\d{3}", first)
    are_ids = len(set(filled)) == len(filled) > 1 and all(map(str.isdigit, filled))
    if STATION.fullmatch(first) or run_of_years(cells) or ((are_ids or mentions_time(first)) and not has_a_year):
        return False
    kinds = "".join(map(kind, rest))
    return NUMBER in kinds and all(
        own == usual or MISSING in (own, usual) for own, usual in zip(kinds, shape.kinds[1:], strict=False)
    )


def _nearest_header(lines: Sequence[Row], shape: Shape) -> Header:
    """The nearest line that fits the columns, or the one above that if the nearest holds units."""
    fitting = [(row, cells_of(row, shape)) for row in reversed(lines[-3:])]
    for place, (row, names) in enumerate(fitting):
        if names is None or not _may_name_columns(row, names, shape, nearer=[own for own, _ in fitting[:place]]):
            continue
        upper, upper_names = fitting[place + 1] if place + 1 < len(fitting) else (row, None)
        has_units = upper.line == row.line - 1 and _are_units(names)
        if (
            has_units
            and upper_names
            and _names_all(upper_names, shape)
            and _may_name_columns(upper, upper_names, shape, [row])
        ):
            return Header(upper.line, upper_names, [unit.strip("()[]") for unit in names])
        if _names_all(names, shape):
            return Header(row.line, names, [])
    return Header(0, [], [])


def _may_name_columns(row: Row, names: list[str], shape: Shape, nearer: list[Row]) -> bool:
    """A line of metadata can have as many cells as a narrow table, as "Station: Bonn" or "#TIME 20200105/0930" do."""
    if not names or len(shape.kinds) > 4:
        return True
    is_key_and_value = names[0].endswith((":", "=")) and not names[-1].endswith((":", "="))
    is_of_another_section = len(shape.kinds) > 1 and any(_SECTION.fullmatch(own.text.strip()) for own in nearer)
    has_date_over_numbers = len(names) == 2 and kind(names[1]) == DATE and shape.kinds[1:2] == NUMBER
    if is_key_and_value or is_of_another_section or has_date_over_numbers:
        return False
    is_distant_comment = COMMENT.match(row.text) and any(
        COMMENT.match(own.text) and not _are_units(own.text[1:].split()) for own in nearer
    )
    has_known_word = any(mentions_time(name) or VARIABLE.search(name) for name in names)
    return not is_distant_comment or has_known_word or _are_units(names)


def cells_of(row: Row, shape: Shape) -> list[str] | None:
    """A line's cells, one for each column, or None if it doesn't fit them."""
    if shape.separator is None:
        return row.cells
    marker = COMMENT.match(row.text)
    text = " " * marker.end() + row.text[marker.end() :] if marker else row.text
    if shape.separator:
        cells = split_line(text, shape.separator)
        if len(cells) == 1 < shape.needed and len(text.split()) == len(shape.kinds):
            return text.split()
        return None if marker and (len(cells) < shape.needed or (len(shape.kinds) == 1 < len(text.split()))) else cells

    tokens = split_line(re.sub(r" +(?=[(\[])", lambda gap: "\xa0" if len(gap[0]) == 1 else gap[0], text), "")
    phrases = re.split(r" {2,}|\s*\t\s*", text.strip())
    for cells in (tokens, phrases, split_line(text, "")):
        if shape.needed <= len(cells) <= len(shape.kinds):
            return [cell.replace("\xa0", " ") for cell in cells]
    if CLOCK in shape.kinds and len(tokens) == shape.needed - 1:
        return [*tokens[: shape.kinds.index(CLOCK)], "clock", *tokens[shape.kinds.index(CLOCK) :]]
    if shape.fields and (placed := _by_position(text, shape.fields)):
        return placed
    return ["", *tokens] if len(tokens) == shape.needed - 1 > 1 and not marker else None


def _by_position(text: str, fields: list[slice]) -> list[str] | None:
    """Each word goes to the column below it. In prose, several words would share one."""
    names = [""] * len(fields)
    for word in TOKEN.finditer(text.expandtabs()):
        overlaps = [min(word.end(), field.stop) - max(word.start(), field.start) for field in fields]
        column = overlaps.index(max(overlaps))
        if names[column]:
            return None
        names[column] = word[0]
    return names


def _names_all(names: list[str], shape: Shape) -> bool:
    """A title fills one cell. A header may leave an index column or two unnamed."""
    filled = [name for name in names if name]
    has_words = any(kind(name) != NUMBER for name in filled) or not names[0]
    enough = len(filled) >= max(min(shape.needed, 2), 0.6 * shape.needed) or (len(names) == 2 and not names[0])
    return has_words and enough and any(names[: max(shape.needed, 2)])


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return bool(filled) and 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in filled) >= len(filled)
