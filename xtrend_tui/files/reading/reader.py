"""From a source to its records."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import as_text, count, listing
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.content.decoding import decode
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.meaning.roles import RoleFinder, Roles
from xtrend_tui.files.reading.meaning.stations import lookalike_warnings, places_in_rows, with_header_coordinates
from xtrend_tui.files.reading.meaning.times import TimeAxis, Times, numeric_axis, read_times
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.records import Place, Reading, Record
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column, Table
from xtrend_tui.files.reading.tables.text_tables import text_table
from xtrend_tui.files.reading.tables.workbook import workbook_table


@contextmanager
def naming(file: str) -> Iterator[None]:
    """Put the file's name in front of any InputError."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{file}: "):
            raise
        raise InputError(f"{file}: {error}", error.setting, error.offers) from None


def read(source: Source, options: ReadingSettings, *, network: bool = True, progress: Progress = silent) -> Reading:
    return read_records(source, read_table(source, options, progress), options, network=network)


def read_table(source: Source, options: ReadingSettings, progress: Progress = silent) -> Table:
    with naming(source.name):
        content = source.content()
        if content.is_workbook:
            return workbook_table(content.data, options, progress)
        text, encoding = decode(content.data, options.encoding)
        table = text_table(text, options, progress)
        return replace(table, found={**table.found, "encoding": encoding})


def read_records(source: Source, table: Table, options: ReadingSettings, *, network: bool) -> Reading:
    with naming(source.name):
        numbers = NumberReader(table, options)
        roles = RoleFinder(table, numbers, options).find(network=network)
        _check_roles(roles)
        times, duration = _times(table, roles, numbers, options)
        values = numbers.values(roles.values) if roles.values else None
        warnings = [*table.warnings, *roles.warnings, *numbers.warnings]

        untimed = _untimed(table, roles, times, values)
        if untimed.size:
            warnings.append(
                f"Left out {count(len(untimed), 'row')} without a time, on lines {listing(untimed.tolist())}."
            )
        axis = times.axis
        if roles.layout == "months":
            axis = TimeAxis("month", "Year", "yr")
            if roles.steps[0] != 1:
                warnings.append(
                    "The months don't start in January: each row was taken to end in the year that it names."
                )
        elif roles.layout == "days":
            if not axis.is_calendar:
                raise InputError("Columns of days need a year and a month. Name them with --time year,month.", "time")
            axis = TimeAxis("date", "Year", "yr")
        elif roles.layout == "years":
            axis = TimeAxis("number", "Year", "yr")
        records = list(_records(source, table, roles, times.values, values, duration))
        warnings += lookalike_warnings([record.place.id for record in records])
        missing = dict(+numbers.missing)
        if untimed.size:
            missing["no time"] = (
                len(untimed) if values is None else int(np.sum(~np.isnan(values[:, np.isnan(times.values)])))
            )

        quantity, unit = "Value", roles.values[0].unit if roles.values else ""
        if roles.layout == "series" and roles.values and roles.values[0].heading:
            quantity, named_unit = names.split_unit(roles.values[0].name)
            unit = unit or named_unit
        resolved = _resolved(table, roles, times, numbers)
        return Reading(
            *(source.name, records, axis, quantity, as_text(options.value_unit or unit), table, roles, resolved),
            *(missing, dict(numbers.flags), tuple(warnings)),
        )


def _check_roles(roles: Roles) -> None:
    if not (roles.time or roles.ends or roles.values):
        raise InputError("No column of numbers or dates was found. Check --delimiter, --time and --value.", "time")
    for column in roles.values:
        if column in roles.time:
            raise InputError(f"{column.name} can't be both the time and the value. Change --time or --value.", "value")
        if column.kind != cells.MISSING and not any(
            cells.kind(label) == cells.NUMBER for label in column.sample or ["0"]
        ):
            example = as_text(column.sample[0])[:40]
            raise InputError(f"{column.name} holds no numbers, but text like '{example}'. Change --value.", "value")


def _times(
    table: Table, roles: Roles, numbers: NumberReader, options: ReadingSettings
) -> tuple[Times, FloatArray | None]:
    duration = numbers.times(roles.duration) if roles.duration else None
    none_wrong = np.zeros(len(table.lines), dtype=bool)
    if roles.ends:
        top, bottom = (numbers.times(end) for end in roles.ends)
        axis = numeric_axis(roles.ends[0], top, options)
        label = ("Age" if axis.kind == "age" else "Time") + (f" [{axis.unit}]" if axis.unit else "")
        return Times((top + bottom) / 2, none_wrong, replace(axis, label=label)), np.abs(bottom - top)
    if not roles.time:
        return Times(np.arange(1.0, len(table.lines) + 1), none_wrong, TimeAxis("row", "Row")), duration
    return read_times(table, roles.time, numbers, options), duration


def _untimed(table: Table, roles: Roles, times: Times, values: FloatArray | None) -> IntArray:
    """The lines that have a value but no time. A time that is there but wrong is an error."""
    matters = True if values is None else ~np.isnan(values).all(axis=0)
    wrong = np.flatnonzero(times.wrong & matters)
    if wrong.size:
        text = as_text(" ".join(column.cell(wrong[0]) for column in roles.time))[:60]
        more = f" ({count(len(wrong), 'line')} in all)" if len(wrong) > 1 else ""
        raise InputError(
            f"Line {table.lines[wrong[0]]}: '{text}' is no valid {'date' if times.axis.is_calendar else 'time'}{more}. "
            "Mend it, or check --time and --dates.",
            "time",
        )
    return table.lines[np.isnan(times.values) & matters]


def _records(
    source: Source, table: Table, roles: Roles, time: FloatArray, values: FloatArray | None, duration: FloatArray | None
) -> Iterator[Record]:
    headings = Counter(column.name for column in roles.values)
    for place, rows in _stations(source, table, roles):
        lines, durations = table.lines[rows], None if duration is None else duration[rows]
        if values is None:
            yield _record(place, time[rows], None, durations, lines)
        elif roles.steps:
            times = _spread(roles, time[rows])
            yield _record(place, times.ravel(), values[:, rows].T.ravel(), None, lines.repeat(len(roles.steps)))
        else:
            for column, value in zip(roles.values, values, strict=True):
                name = f"{column.name} ({column.number})" if headings[column.name] > 1 else column.name
                own = Place(f"{place.id} {name}" if roles.station or roles.element else name)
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


def _stations(source: Source, table: Table, roles: Roles) -> list[tuple[Place, IntArray | slice]]:
    keys = [column for column in (roles.station, roles.element) if column]
    if not keys:
        return [(with_header_coordinates(Place(as_text(source.stem)), table.above), slice(None))]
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


def _resolved(table: Table, roles: Roles, times: Times, numbers: NumberReader) -> dict[str, object]:
    def reference(*columns: Column | None) -> str:
        return ",".join(table.reference(column) for column in columns if column) or "none"

    resolved = {**table.found, "layout": roles.layout, "station": reference(roles.station), "dates": times.dates}
    if roles.ends:
        resolved |= {"top": reference(roles.ends[0]), "bottom": reference(roles.ends[1])}
    else:
        resolved |= {"time": reference(*roles.time), "duration": reference(roles.duration)}
    if roles.layout == "series":
        resolved["value"] = reference(*roles.values)
    if len(numbers.marks) == 1:
        resolved["decimal"] = next(iter(numbers.marks))
    return resolved | {"axis": "age" if times.axis.kind == "age" else "time", "time_unit": times.axis.unit or None}
