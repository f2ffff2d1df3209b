"""From a file's text to the table that was asked for."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from xtrend_tui.core import limits
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import listing
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.blocks import Block, clean_rows, find_blocks
from xtrend_tui.files.reading.tables.long_tables import continued, count_of_lines
from xtrend_tui.files.reading.tables.rows import SEPARATORS, Row, split_rows
from xtrend_tui.files.reading.tables.table import Table, cut_table

_HEAD_LINES = 600
_BIG = 3000
_ABOUT_AS_MANY = 0.8


class _Lines:
    """Splitting is the dearest part of reading a short file, so the guess of the delimiter leaves its rows here."""

    def __init__(self, texts: list[str], progress: Progress = silent) -> None:
        self.texts = texts
        self.rows = cache(partial(split_rows, texts, progress=progress))


def text_table(text: str, options: ReadingSettings, progress: Progress) -> Table:
    total = count_of_lines(text)
    if total > limits.ROWS:
        raise InputError(f"The file has {total:,} lines, and our limit is {limits.ROWS:,}. Split it by station.")
    head = _Lines(text[:2_000_000].split("\n", _HEAD_LINES)[:-1])
    delimiter = options.delimiter or _guess_delimiter(head, options) if total > _BIG else None
    if delimiter and (table := _quickly(text, total, head, SEPARATORS[delimiter], options, progress)):
        return replace(table, found={**table.found, "delimiter": delimiter})

    lines = _Lines(text.split("\n"), progress)
    middle = len(lines.texts) // 2
    sample = lines if total <= _BIG else _Lines(lines.texts[middle - _HEAD_LINES : middle + _HEAD_LINES])
    delimiter = options.delimiter or _guess_delimiter(sample, options) or delimiter or "comma"
    rows = lines.rows(SEPARATORS[delimiter])
    table = chosen_table(rows, SEPARATORS[delimiter], options)
    _check_complete(rows, table, SEPARATORS[delimiter])
    if delimiter == "comma" and not options.delimiter and not table.found["header"] and _may_be_decimal_commas(sample):
        table.warnings.append("Read as two columns. If the comma is a decimal mark, say so with --decimal comma.")
    return replace(table, found={**table.found, "delimiter": delimiter})


def chosen_table(rows: Sequence[Row], separator: str | None, options: ReadingSettings) -> Table:
    blocks = find_blocks(rows)
    if not blocks:
        raise InputError(
            "No table was found: no line holds numbers or dates in columns. Check the file and --delimiter."
        )
    places = [f"{n} (lines {rows[b.start].line}–{rows[b.stop - 1].line})" for n, b in enumerate(blocks, 1)]
    number = options.table or 1 + blocks.index(max(blocks, key=_size))
    if number > len(blocks):
        raise InputError(f"There is no table {number}. Choose --table from {listing(places, 10)}.", "table")
    table = cut_table(rows, blocks[number - 1], separator, options.header)
    table.found["table"] = number
    if len(blocks) > 1 and not options.table:
        table.warnings.append(
            f"The file has tables {listing(places, 10)}. The largest, {number}, was read: --table picks another."
        )
    return table


def _quickly(
    text: str, total: int, head: _Lines, separator: str, options: ReadingSettings, progress: Progress
) -> Table | None:
    rows = head.rows(separator)
    try:
        start = chosen_table(rows, separator, options)
    except InputError:
        return None
    return continued(start, rows, text, total, separator, options, progress)


def _size(block: Block) -> tuple[int, int]:
    return block.size, block.width


def _guess_delimiter(lines: _Lines, options: ReadingSettings) -> str | None:
    """The first, from the least common in prose to the most, that splits about as many rows cleanly as any."""
    scores = {}
    for delimiter, separator in SEPARATORS.items():
        if separator and not any(separator in line for line in lines.texts):
            continue
        rows = lines.rows(separator)
        if blocks := find_blocks(rows):
            block = max(blocks, key=_size)
            scores[delimiter] = clean_rows(rows, block) * (1 if block.width > 1 else 0.5)
            above = rows[block.start - 1] if block.start else None
            one_name = above is not None and len(above.cells) == 1 and len(above.text.split(" (")[0].split()) == 1
            if delimiter == "comma" and (one_name or options.decimal == "comma") and _may_be_decimal_commas(lines):
                del scores[delimiter]
        if next(iter(scores.values()), 0) >= _ABOUT_AS_MANY * len(lines.texts):
            break  # No later one can beat the first.
    return next((name for name, score in scores.items() if score >= _ABOUT_AS_MANY * max(scores.values())), None)


def _may_be_decimal_commas(lines: _Lines) -> bool:
    numeric = [line.strip() for line in lines.texts if line.strip().lstrip("-")[:1].isdigit()]
    return bool(numeric) and all(re.fullmatch(r"-?\d+(,\d+)?", line) for line in numeric)


def _check_complete(rows: Sequence[Row], table: Table, separator: str) -> None:
    """A download that broke off ends within a row: without a line end, and short of cells."""
    last = rows[-1]
    recent = [row for row in rows[-21:-1] if row.has_values]
    if not last.has_values or not recent or table.lines[-1] < last.line - 1:
        return
    is_short = (
        len(last.cells) < min(len(row.cells) for row in recent)
        and last.kinds[0] in cells.NUMBER + cells.DATE + recent[-1].kinds[0]
    )
    # The current year of a table of months is short by nature.
    if (is_short and (separator or len(recent[-1].cells) < 13)) or last.text.count('"') % 2:
        raise InputError(
            f"The file seems truncated: its last line, {last.line}, breaks off after '{last.text[-40:].strip()}'. "
            "Download it again, or remove that line."
        )
