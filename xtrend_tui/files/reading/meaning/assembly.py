"""From a table's times and values to a record for each station."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.sampling import sampling_of
from xtrend_tui.core.wording import as_text, count, listing
from xtrend_tui.files.reading.meaning import dates
from xtrend_tui.files.reading.meaning.roles import Roles
from xtrend_tui.files.reading.meaning.stations import places_in_rows, with_header_coordinates
from xtrend_tui.files.reading.meaning.times import Times
from xtrend_tui.files.reading.options import Calendar, ReadingSettings
from xtrend_tui.files.reading.records import Place, Record
from xtrend_tui.files.reading.tables.table import Table


def records_in(
    name: str, table: Table, roles: Roles, times: Times, values: FloatArray | None, duration: FloatArray | None
) -> Iterator[Record]:
    """A table without a column of stations is one record, called `name`."""
    time, headings = times.values, Counter(column.name for column in roles.values)
    for place, rows in _stations(name, table, roles):
        lines, durations = table.lines[rows], None if duration is None else duration[rows]
        if values is None:
            yield _record(place, time[rows], None, durations, lines)
        elif roles.steps:
            spread = spread_times(roles, time[rows], times.axis.calendar)
            yield _record(place, spread.ravel(), values[:, rows].T.ravel(), None, lines.repeat(len(roles.steps)))
        else:
            for column, value in zip(roles.values, values, strict=True):
                id = f"{column.name} ({column.number})" if headings[column.name] > 1 else column.name
                own = Place(f"{place.id} {id}" if roles.station or roles.element else id)
                yield _record(own if roles.layout == "columns" else place, time[rows], value[rows], durations, lines)


def spread_times(roles: Roles, time: FloatArray, own_calendar: Calendar) -> FloatArray:
    """The time of each cell, where a row holds many: NaN for one that doesn't exist, such as 30 February."""
    steps, known = np.array(roles.steps), ~np.isnan(time)
    times = np.full((len(time), len(steps)), np.nan)
    if roles.layout == "years":
        times[:] = steps
    elif roles.layout == "months":
        years = time[known, None] - (steps > steps[-1])
        times[known] = calendar.to_years(calendar.first_day(years, steps).astype(np.float64))
    else:
        months, days = np.broadcast_arrays(calendar.month_numbers(calendar.to_days(time[known]))[:, None], steps)
        numbers = dates.from_fields(1.0 * (months // 12), months % 12 + 1.0, 1.0 * days, own_calendar).numbers
        times[known] = dates.as_years(numbers)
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
    record = Record(place, time, value, duration, lines)
    if valid.all() and not (time[1:] < time[:-1]).any():
        return record
    return _part(record, np.flatnonzero(valid)[np.argsort(time[valid], kind="stable")])


def _part(record: Record, rows: IntArray | BoolArray) -> Record:
    value, duration = (None if own is None else own[rows] for own in (record.value, record.duration))
    return Record(record.place, record.time[rows], value, duration, record.lines[rows])


def repeats_handled(records: list[Record], options: ReadingSettings) -> tuple[list[Record], list[str]]:
    """The records without their repeated rows, and warnings of those and of times that have two values."""
    kept, repeated, clashing = [], set(), set()
    for record in records:
        if not (ties := _ties_in_series(record)):
            kept.append(record)
            continue
        is_repeat, is_clash = ties
        repeated.update(record.lines[is_repeat].tolist())
        clashing.update(record.lines[is_clash].tolist())
        kept.append(_part(record, ~is_repeat) if options.recognise else record)
    warnings = []
    if repeated:
        rows = f"{count(len(repeated), 'repeated row')}, with the time and value of another"
        lines = f"line {listing(sorted(repeated))}"
        warnings.append(
            f"Left out {rows}: {lines}." if options.recognise else f"Kept {rows}: {lines}. --recognise leaves them out."
        )
    if clashing:
        warnings.append(
            f"A time is given again with another value on line {listing(sorted(clashing))}. Both were kept."
        )
    return kept, warnings


def _ties_in_series(record: Record) -> tuple[BoolArray, BoolArray] | None:
    """The rows with the time of the one before: those with its value too, and the others.

    Two events may well be alike, so this is only for records that keep to a step and have one value for each time.
    """
    if record.value is None or not (record.time[1:] == record.time[:-1]).any():
        return None
    is_tie = np.diff(record.time, prepend=-np.inf) == 0
    is_repeat = is_tie & (np.diff(record.value, prepend=np.nan) == 0)
    is_clash, times = is_tie & ~is_repeat, record.time[~is_tie]
    is_series = np.mean(is_clash) <= 0.05 and len(times) >= 5 and _keeps_to_a_step(times)
    return (is_repeat, is_clash) if is_series else None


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
