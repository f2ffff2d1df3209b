"""From a source to its records: bytes to text, text to a table, the table to times and values."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import as_text, count, listing
from xtrend_tui.files.reading import names, providers
from xtrend_tui.files.reading.content.decoding import decode
from xtrend_tui.files.reading.content.foreign import refuse_foreign_text
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.meaning.assembly import records_in, repeats_handled, spread_times, watched_period
from xtrend_tui.files.reading.meaning.finding import find_roles
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.meaning.roles import Roles
from xtrend_tui.files.reading.meaning.stations import lookalike_warnings
from xtrend_tui.files.reading.meaning.times import TimeAxis, Times, numeric_axis, read_times
from xtrend_tui.files.reading.options import ReadingSettings, overlaid
from xtrend_tui.files.reading.providers.applying import guidance, informed
from xtrend_tui.files.reading.providers.format import Cut
from xtrend_tui.files.reading.records import Declared, Place, Reading
from xtrend_tui.files.reading.tables import cells, labelled
from xtrend_tui.files.reading.tables.table import Column, Labels, Table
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
    if source.held:
        return source.held.table
    with naming(source.name):
        content = source.content(providers.ARCHIVE_MEMBERS)
        if content.is_workbook:
            return workbook_table(content.data, options, progress)
        text, encoding = decode(content.data, options.encoding)
        if text.startswith(labelled.SIGNATURE):
            return labelled.table_in_labelled_text(text, progress)
        refuse_foreign_text(text)
        table = _table_in(text, options, progress)
        return replace(table, found={**table.found, "encoding": encoding})


def read_records(source: Source, table: Table, options: ReadingSettings, *, network: bool) -> Reading:
    with naming(source.name):
        if table.labels:
            return _labelled_reading(source, table, table.labels, options, network)
        if not table.format:
            return _reading(source, table, options, network)[0]
        guided = guidance(table, options)
        reading, is_read = _reading(source, guided.table, guided.options, network)
        return informed(reading, guided, is_read)


def _labelled_reading(source: Source, table: Table, labels: Labels, options: ReadingSettings, network: bool) -> Reading:
    options = overlaid(options, {"calendar": options.calendar or labels.calendar})
    reading, _ = _reading(source, table, options, network)
    records = reading.records
    if labels.places and reading.roles.layout == "columns" and len(records) == len(labels.places):
        records = [
            replace(record, place=Place(record.place.id, as_text(name), lon, lat))
            for record, (name, lon, lat) in zip(records, labels.places, strict=True)
        ]
    return replace(
        reading,
        records=records,
        quantity=as_text(labels.quantity) or reading.quantity,
        unit=as_text(options.value_unit or labels.unit) or reading.unit,
    )


def _table_in(text: str, options: ReadingSettings, progress: Progress) -> Table:
    """A provider's format holds unless a setting asks for another table than the format's own."""
    signed = providers.by_signature(text)
    if signed and signed.cut and options.recognise and (table := _own_table(signed.cut, text, options, progress)):
        return replace(table, format=signed.name)
    table = text_table(text, options, progress)
    fitting = providers.by_table(table)
    if fitting and options.recognise:
        return replace(table, format=fitting.name)
    if format := signed or fitting:
        cause = "--table, --header or --delimiter differs from its own" if options.recognise else "--recognise is off"
        table.warnings.append(f"The file's format is {format.name}, but it was read as a plain table: {cause}.")
    return table


def _own_table(cut: Cut, text: str, options: ReadingSettings, progress: Progress) -> Table | None:
    given = {name: value for name in ("table", "header", "delimiter") if (value := getattr(options, name)) is not None}
    try:
        table = cut(text, progress)
    except InputError:
        if given:
            return None
        raise
    return table if given.items() <= table.found.items() else None


def _reading(source: Source, table: Table, options: ReadingSettings, network: bool) -> tuple[Reading, BoolArray]:
    """The reading, and which of the table's rows gave it a value."""
    numbers = NumberReader(table, options)
    roles = find_roles(table, numbers, options, network=network)
    _check_roles(roles)
    times, duration = _times(table, roles, numbers, options)
    values = numbers.values(roles.values) if roles.values else None
    times = replace(times, axis=_axis(roles, times))
    warnings = [*table.warnings, *roles.warnings, *times.warnings, *numbers.warnings]
    missing = dict(+numbers.missing)

    has_value = np.ones(len(table.lines), dtype=bool) if values is None else np.asarray(~np.isnan(values).all(axis=0))
    untimed = _untimed(table, roles, times, has_value)
    if untimed.size:
        warnings.append(f"Left out {count(len(untimed), 'row')} without a time, on lines {listing(untimed.tolist())}.")
        missing["no time"] = (
            len(untimed) if values is None else int(np.sum(~np.isnan(values[:, np.isnan(times.values)])))
        )
    if roles.layout == "months" and roles.steps[0] != 1:
        warnings.append("The months don't start in January: each row was taken to end in the year that it names.")

    name = table.labels.name if table.labels else source.stem
    records, notes = repeats_handled(list(records_in(name, table, roles, times, values, duration)), options)
    warnings += notes + _impossible_days(roles, times, values)
    warnings += lookalike_warnings([record.place.id for record in records])

    declared = Declared()
    is_one_series = len(records) == 1 and roles.layout == "series" and bool(roles.time) and not table.format
    only_blanks = missing.keys() == {"blank"} and times.axis.kind != "month"
    if is_one_series and only_blanks and options.recognise and (period := watched_period(times.values, ~has_value)):
        declared = Declared(period=period, lists_events=True)
        warnings.append(
            f"Took the {count(missing.pop('blank'), 'blank row')} for times that were watched and had no event. "
            "If they are missing values, use --no-recognise."
        )

    quantity, unit = _quantity(roles)
    reading = Reading(
        name=source.name,
        records=records,
        axis=times.axis,
        quantity=quantity,
        unit=as_text(options.value_unit or unit),
        table=table,
        roles=roles,
        resolved=_resolved(table, roles, times, numbers),
        missing=missing,
        flags=dict(numbers.flags),
        warnings=tuple(warnings),
        declared=declared,
    )
    return reading, has_value & ~np.isnan(times.values)


def _axis(roles: Roles, times: Times) -> TimeAxis:
    if roles.layout == "days" and not times.axis.is_calendar:
        raise InputError("Columns of days need a year and a month. Name them with --time year,month.", "time")
    by_layout = {"months": TimeAxis("month", "Year", "yr"), "days": replace(times.axis, kind="date")}
    return TimeAxis("number", "Year", "yr") if roles.layout == "years" else by_layout.get(roles.layout, times.axis)


def _impossible_days(roles: Roles, times: Times, values: FloatArray | None) -> list[str]:
    """In rows of 31 days, the places after a month's end should be blank."""
    if roles.layout != "days" or values is None:
        return []
    is_impossible = np.isnan(spread_times(roles, times.values, times.axis.calendar)) & ~np.isnan(times.values)[:, None]
    lost = int(np.sum(is_impossible & (np.nan_to_num(values.T) != 0)))
    advice = "If they are a model's, use --calendar 360-day."
    return [f"Left out {count(lost, 'value')} on days that don't exist, such as 30 February. {advice}"] if lost else []


def _quantity(roles: Roles) -> tuple[str, str]:
    if not roles.values:
        return "Value", ""
    column = roles.values[0]
    name, unit = names.quantity_and_unit(column.name) if roles.layout == "series" and column.heading else ("Value", "")
    return name, column.unit or unit


def _check_roles(roles: Roles) -> None:
    if not (roles.time or roles.ends or roles.values or roles.lists_places):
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


def _untimed(table: Table, roles: Roles, times: Times, matters: BoolArray) -> IntArray:
    """The lines that have a value but no time. A time that is there but wrong is an error."""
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
    if times.axis.calendar != "standard":
        resolved["calendar"] = times.axis.calendar
    if len(numbers.marks) == 1:
        resolved["decimal"] = next(iter(numbers.marks))
    return resolved | {"axis": "age" if times.axis.kind == "age" else "time", "time_unit": times.axis.unit or None}
