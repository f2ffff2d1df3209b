"""From a table's times and values to a record for each station."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.sampling import sampling_of
from xtrend_tui.core.wording import as_text
from xtrend_tui.files.reading.meaning.roles import Roles
from xtrend_tui.files.reading.meaning.stations import places_in_rows, with_header_coordinates
from xtrend_tui.files.reading.records import Place, Record
from xtrend_tui.files.reading.tables.table import Table


def records_in(
    name: str, table: Table, roles: Roles, time: FloatArray, values: FloatArray | None, duration: FloatArray | None
) -> Iterator[Record]:
    """A table without a column of stations is one record, called `name`."""
    headings = Counter(column.name for column in roles.values)
    for place, rows in _stations(name, table, roles):
        lines, durations = table.lines[rows], None if duration is None else duration[rows]
        if values is None:
            yield _record(place, time[rows], None, durations, lines)
        elif roles.steps:
            times = _spread(roles, time[rows])
            yield _record(place, times.ravel(), values[:, rows].T.ravel(), None, lines.repeat(len(roles.steps)))
        else:
            for column, value in zip(roles.values, values, strict=True):
                id = f"{column.name} ({column.number})" if headings[column.name] > 1 else column.name
                own = Place(f"{place.id} {id}" if roles.station or roles.element else id)
                yield _record(own if roles.layout == "columns" else place, time[rows], value[rows], durations, lines)


def _spread(roles: Roles, time: FloatArray) -> FloatArray:
    """The time of each cell, where a row holds many: NaN for one that doesn't exist, such as 30 February."""
    steps, known = np.array(roles.steps), ~np.isnan(time)
    times = np.full((len(time), len(steps)), np.nan)
    if roles.layout == "years":
        times[:] = steps
    elif roles.layout == "months":
        years = time[known, None] - (steps > steps[-1])
        times[known] = calendar.to_years(calendar.first_day(years, steps).astype(np.float64))
    else:
        days = calendar.to_days(time[known])[:, None] + steps - 1
        months = calendar.month_numbers(days)
        times[known] = np.where(months == months[:, :1], calendar.to_years(days), np.nan)
    return times


def _stations(name: str, table: Table, roles: Roles) -> list[tuple[Place, IntArray | slice]]:
    keys = [column for column in (roles.station, roles.element) if column]
    if not keys:
        return [(with_header_coordinates(Place(as_text(name)), table.above), slice(None))]
    codes = np.zeros(len(table.lines), dtype=np.int64)
    for key in keys:
        distinct, own = np.unique(key.labels if key.plain is None else key.plain, return_inverse=True)
        codes = codes * len(distinct) + (own[key.codes] if key.plain is None else own)
    order = np.argsort(codes, kind="stable")
    groups = sorted(np.split(order, np.flatnonzero(np.diff(codes[order])) + 1), key=lambda rows: rows[0])
    firsts = [int(rows[0]) for rows in groups]
    ids = [" ".join(key.cell(row) or "(blank)" for key in keys) for row in firsts]
    return list(zip(places_in_rows(table, ids, firsts), groups, strict=True))


def _record(
    place: Place, time: FloatArray, value: FloatArray | None, duration: FloatArray | None, lines: IntArray
) -> Record:
    valid = ~(np.isnan(time) if value is None else np.isnan(time) | np.isnan(value))
    kept: IntArray | slice = slice(None)
    if not valid.all() or (time[1:] < time[:-1]).any():
        kept = np.flatnonzero(valid)[np.argsort(time[valid], kind="stable")]
    return Record(
        place,
        time[kept],
        None if value is None else value[kept],
        None if duration is None else duration[kept],
        lines[kept],
    )


def without_repeats(record: Record) -> tuple[Record, IntArray]:
    """A series without the rows that repeat another's time and value, and the lines of those.

    In a list of events two may be alike, so this is for records that keep to a step and have a value for each time.
    """
    none = np.empty(0, dtype=np.int64)
    is_tie = np.diff(record.time, prepend=-np.inf) == 0
    if record.value is None or not is_tie.any():
        return record, none
    is_repeat = is_tie & (np.diff(record.value, prepend=np.nan) == 0)
    times = record.time[~is_tie]
    if np.mean(is_tie & ~is_repeat) > 0.05 or len(times) < 5 or not _keeps_to_a_step(times):
        return record, none
    kept = ~is_repeat
    durations = None if record.duration is None else record.duration[kept]
    rest = Record(record.place, record.time[kept], record.value[kept], durations, record.lines[kept])
    return rest, record.lines[is_repeat]


def watched_period(time: FloatArray, is_blank: BoolArray) -> Interval | None:
    """Where every step of time has a row, and a scattered few have a value, the blank rows say "no event"."""
    if np.mean(is_blank) < 0.5 or np.sum(~is_blank) < 3 or np.isnan(time).any():
        return None
    times, waits = np.unique(time), np.diff(np.flatnonzero(~is_blank))
    # Stretches of values, or values at a step of their own, are a series with holes.
    is_scattered = np.bincount(waits).max() <= 0.6 * len(waits)
    if len(times) < len(time) or not is_scattered or not _keeps_to_a_step(times, holes=0):
        return None
    return float(times[0]), float(times[-1])


def _keeps_to_a_step(times: FloatArray, holes: float = 0.1) -> bool:
    sampling = sampling_of(times, is_dated=False)
    return sampling.is_regular and len(sampling.holes) <= holes * len(times)
