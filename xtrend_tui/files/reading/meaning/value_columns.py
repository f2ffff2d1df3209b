"""Which columns hold values, and whether they are stations or different quantities."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.wording import as_text, listing
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.numbers import SENTINELS
from xtrend_tui.files.reading.meaning.survey import Survey
from xtrend_tui.files.reading.meaning.time_columns import is_time
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column

_MOST_NAMED = 60
_ENOUGH_TO_JUDGE = 50
_MARKED_NUMBER = re.compile(r"\(\d+[.,]\d+\)|\d+[.,]\d+-")


def find_values(survey: Survey, *, network: bool) -> None:
    """In a `network`, several columns of one quantity are taken for stations."""
    roles, layout = survey.roles, survey.options.layout
    free = survey.free(cells.NUMBER, cells.MISSING)
    likely = [column for column in free if _may_be_value(survey, column)]
    passed_over = _running_columns(survey, likely)
    likely = [column for column in likely if column not in passed_over]
    codes = [] if layout == "columns" else [column for column in likely if _holds_codes(survey, column)]
    if len(codes) > 1 and len(codes) == len(likely) - 1:
        likely = [column for column in likely if column not in codes]
    elif not layout and len(likely) > len(codes) >= max(2, len(likely) / 5) and not any(survey.table.headings):
        raise _question([column for column in likely if column not in codes])
    is_one_record = roles.station or roles.element or roles.duration or roles.ends or len(likely) < 2
    if layout == "columns" or (network and not layout and not is_one_record and not _are_variables(likely)):
        roles.layout, roles.values = "columns", _station_columns(free, likely)
        if not layout:
            stations = listing([column.name for column in roles.values], 3)
            roles.warnings.append(f"Took {stations} for stations. If they are not, pick one with --value.")
        if rest := [column.name for column in survey.free() if not is_time(survey, column)]:
            roles.warnings.append(f"Not taken for stations: {listing(rest, _MOST_NAMED)}.")
        return

    filled = sorted((column for column in likely if column.kind == cells.NUMBER), key=partial(_is_unlikely, survey))
    empty = [c for c in likely if names.VALUE.fullmatch(c.heading) or names.VARIABLE.search(c.heading)]
    last_resort = [column for column in survey.free() if _is_count_or_water_depth(survey, column)]
    roles.values = (_named_as_values(filled) or filled or empty or last_resort)[:1]
    others = [column for column in survey.free() if not is_time(survey, column)]
    if roles.values:
        roles.warnings += choice_of_value(roles.values[0], others, always=filled + passed_over)
    elif others:
        unused = listing([column.name for column in others], _MOST_NAMED)
        roles.warnings.append(f"Read as times alone, without values. --value takes those of a column: {unused}.")
    else:
        _check_for_marked_numbers(survey)


def _check_for_marked_numbers(survey: Survey) -> None:
    """(7.6) may be negative or estimated. Without it, every row would pass for an event."""
    for column in survey.free(cells.TEXT, cells.MIXED):
        marked = [label for label in column.sample if _MARKED_NUMBER.fullmatch(label)]
        if 2 * len(marked) > len(column.sample) and not _is_label(column.heading):
            raise InputError(
                f"{column.name} holds numbers with marks that we can't read, like '{as_text(marked[0])[:40]}'. "
                "Save them as plain numbers, or read the times alone with --value none.",
                "value",
            )


def choice_of_value(chosen: Column, others: Sequence[Column], always: Sequence[Column], title: str = "") -> list[str]:
    """A warning that names the columns which might have been meant: those in `always`, and any that is no label."""
    rivals = [column.name for column in others if column in always or not _is_label(column.heading)]
    if not rivals:
        return []
    name = f"{chosen.name} ({title.lower()})" if title else chosen.name
    return [f"Took the values from {name}. --value picks another column: {listing(rivals, _MOST_NAMED)}."]


def _is_label(heading: str) -> bool:
    """Whether it heads a flag, an id, a coordinate or a date."""
    is_named = any(name.fullmatch(heading) for name in (names.STATION, names.LATITUDE, names.LONGITUDE, names.HOUR))
    return is_named or any(name.search(heading) for name in (names.FLAG, names.IDENTIFIER, names.DATE))


def _may_be_value(survey: Survey, column: Column) -> bool:
    heading, time = column.heading, survey.roles.time
    if _is_label(heading) or names.AUXILIARY.search(heading) or is_time(survey, column):
        return False
    if column.kind == cells.MISSING:
        # A station may have no values yet. A remark in the margin stands apart from the table.
        before = survey.table.columns[column.number - 2]
        is_apart = not before.heading and before.kind == cells.MISSING
        return bool(heading) and not is_apart and not names.REMARK.search(heading)
    precedes_time = time and column.number < time[0].number
    return not (precedes_time and (survey.is_index(column) or survey.is_constant(column)))


def _holds_codes(survey: Survey, column: Column) -> bool:
    """One number throughout, like a coordinate, or a few digits, like a flag."""
    values = survey.known(column)
    if len(values) < _ENOUGH_TO_JUDGE or values[0] in SENTINELS:
        return False
    return survey.is_constant(column) or (survey.whole_between(column, 0, 9) and len(np.unique(values)) <= 3)


def _question(measured: list[Column]) -> InputError:
    offers = [Offer(f"The values are {column.name}", {"value": str(column.number)}) for column in measured[:4]]
    return InputError(
        "The columns have no names, and flags or constants stand among them, so they seem to be different quantities. "
        f"Choose --value from {listing([column.number for column in measured], _MOST_NAMED)}. "
        "If they are stations, say --layout columns.",
        "value",
        (*offers, Offer("The columns are stations", {"layout": "columns"})),
    )


def _is_unlikely(survey: Survey, column: Column) -> bool:
    """A gauge's stage gives way to its flow."""
    is_stage = names.STAGE.search(column.heading) and survey.first(lambda c: names.FLOW.search(c.heading))
    is_code = survey.is_constant(column) or (len(column.heading) == 1 and _holds_codes(survey, column))
    return is_code or bool(is_stage or names.DIRECTION.search(column.heading))


def _running_columns(survey: Survey, likely: list[Column]) -> list[Column]:
    """Depths, second ages and counters under any name, if measurements stand beside them."""
    running = [c for c in likely if not names.VALUE.fullmatch(c.heading) and survey.runs_one_way(c)]
    varies = (c not in running and c.kind == cells.NUMBER and not survey.is_constant(c) for c in likely)
    return running if running and any(varies) else []


def _is_count_or_water_depth(survey: Survey, column: Column) -> bool:
    """Unlike the depth in a core, such a column goes up and down."""
    return bool(names.MEASURED_TOO.search(column.heading)) and not (
        survey.is_index(column) or survey.runs_one_way(column) or names.FLAG.search(column.heading)
    )


def _named_as_values(columns: list[Column]) -> list[Column]:
    """Beside its minimum and maximum, the mean is the series itself."""
    means = [column for column in columns if names.MEAN.fullmatch(column.heading)]
    has_range = any(names.MINIMUM.fullmatch(column.heading) for column in columns)
    return means if means and has_range else [column for column in columns if names.VALUE.fullmatch(column.heading)]


def _are_variables(columns: list[Column]) -> bool:
    """Whether the columns hold different quantities, and so are no stations."""
    units = {column.unit or names.split_unit(column.heading)[1] for column in columns}
    quantities = {match[0].lower() for column in columns if (match := names.VARIABLE.search(column.heading))}
    statistics = {match[0].lower() for column in columns if (match := names.STATISTIC.search(column.heading))}
    # Among many stations, one may happen to be called like a quantity.
    by_chance = 1 if len(columns) > 4 else 0
    return len(units) > 1 or len(quantities) > by_chance or len(statistics) > 1 or bool(_named_as_values(columns))


def _station_columns(free: list[Column], likely: list[Column]) -> list[Column]:
    """Among stations, a heading like SD or LON is just a name."""
    if not likely:
        return free
    codes = [c for c in free if c.heading.isupper() and c.heading.isalpha() and c.number > likely[0].number]
    codes = [c for c in codes if len(c.heading) <= 3 and c.heading not in ("QC", "QN")]
    return [column for column in free if column in likely or column in codes]
