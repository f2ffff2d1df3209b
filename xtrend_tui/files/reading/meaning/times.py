"""The time of each row, from one column or several, and what kind of axis it makes."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text, count, listing, number
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning import dates
from xtrend_tui.files.reading.meaning.dates import Days
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.options import Calendar, Dates, ReadingSettings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import MONTH, Column, Table

_EXCEL_DAY_ZERO = -25_569


@dataclass(frozen=True)
class TimeAxis:
    """Dates and months are decimal years. An age grows toward the past. Rows without any time are numbered."""

    kind: Literal["number", "age", "month", "date", "row"]
    label: str
    unit: str = ""
    calendar: Calendar = "standard"

    @property
    def is_calendar(self) -> bool:
        return self.kind in ("month", "date")

    def text(self, time: float) -> str:
        return self.texts(np.array([time]))[0]

    def texts(self, times: FloatArray) -> list[str]:
        if self.kind == "date" and self.calendar != "standard":
            days = calendar.to_days(times)
            starts, stretch = dates.stretch_at(days, self.calendar)
            own = np.floor((days - starts) / stretch + 1e-4) + 1
            return [f"{calendar.iso_date(start)[:-2]}{day:02.0f}" for start, day in zip(starts, own, strict=True)]
        if self.is_calendar:
            return [calendar.iso_date(day)[: None if self.kind == "date" else -3] for day in calendar.to_days(times)]
        return [number(time, 6) for time in times]


@dataclass(frozen=True)
class Times:
    """NaN where a row has none. `wrong` marks those whose cell is not blank, but no valid time."""

    values: FloatArray
    wrong: BoolArray
    axis: TimeAxis
    dates: Dates | None = None
    warnings: tuple[str, ...] = ()


def read_times(table: Table, columns: list[Column], numbers: NumberReader, options: ReadingSettings) -> Times:
    first, notes = columns[0], []
    if len(columns) > 1 and not _holds_dates(first, numbers, options):
        return _dated(table, *_from_parts(columns, numbers, options), options)
    if (years := _seasons(first)) is not None:
        return Times(years, np.isnan(years) & ~_blank(first, years), TimeAxis("number", "Year", "yr"), "none")
    if first.kind == cells.DATE:
        days = dates.from_text(table, first, options)
    elif first.kind != cells.NUMBER:
        example = f": it holds '{as_text(first.sample[0])[:40]}'" if first.sample else ""
        raise InputError(f"{first.name} has neither numbers nor dates{example}. Choose another with --time.", "time")
    elif _holds_day_numbers(first, numbers, options):
        days = Days(numbers.times(first) + _EXCEL_DAY_ZERO, order="excel")
        if not options.dates:
            notes.append(f"Took {first.name} for a spreadsheet's day numbers. --dates none keeps them as numbers.")
    elif _holds_dates(first, numbers, options):
        days = replace(dates.from_compact(numbers.times(first), options.calendar), order="year-first")
    else:
        return _numbered(first, numbers, options)
    times = _dated(table, _with_clock(days, columns[1:], numbers), _blank(first, days.numbers), options)
    return replace(times, warnings=(*notes, *times.warnings))


def _dated(table: Table, days: Days, blank: BoolArray, options: ReadingSettings) -> Times:
    notes = []
    if shifted := dates.on_one_clock(_with_named_zones(days, table)):
        days = shifted if options.recognise else days
        outcome = "so all times were put on standard time" if options.recognise else "which only --recognise heeds"
        notes.append(f"The clock's offset from UTC changes, {outcome}.")
    days = dates.with_leap_days_judged(days, options.calendar)
    if days.calendar != "standard" and not options.calendar:
        notes.append(f"The dates follow a {days.calendar} calendar, and were read so. --calendar changes that.")
    if days.unknown_days:
        notes.append(
            f"The month or day is unknown in {count(days.unknown_days, 'date')}, and was taken to be the first."
        )
    axis = TimeAxis("month" if days.is_monthly else "date", "Year", "yr", days.calendar)
    return Times(dates.as_years(days.numbers), np.isnan(days.numbers) & ~blank, axis, days.order, tuple(notes))


def _numbered(column: Column, numbers: NumberReader, options: ReadingSettings) -> Times:
    """A unit or an era may follow each number, as in '12 ka' or '44 BC'."""
    values, as_written = numbers.times(column), numbers.numbers(column)
    wrong = np.isnan(as_written) & ~_blank(column, as_written)
    if all(label[-1].isdigit() for label in column.sample):
        return Times(values, wrong, numeric_axis(column, values, options), "none")
    suffixes = [(match["flag"] or "").strip() if (match := cells.NUMERAL.fullmatch(c)) else "" for c in column.labels]
    is_bc = np.array([bool(names.BEFORE_COMMON_ERA.match(suffix)) for suffix in suffixes])
    if is_bc.any() and options.axis != "age":
        # There is no year 0: 1 BC comes just before AD 1.
        years = np.where(is_bc[column.codes], 1 - np.abs(values), values)
        note = "Years BC were counted as negative, with 1 BC as the year 0."
        return Times(years, wrong, TimeAxis("number", "Year", "yr"), "none", (note,))
    units = sorted({suffix for suffix in suffixes if names.AGE.fullmatch(suffix) or names.MILLION_YEARS.match(suffix)})
    if len(units) > 1:
        raise InputError(f"{column.name} mixes ages in {listing(units)}. Give them all in one unit.", "time")
    axis = numeric_axis(replace(column, unit=units[0]) if units else column, values, options)
    return Times(values, wrong, axis, "none")


def _holds_day_numbers(column: Column, numbers: NumberReader, options: ReadingSettings) -> bool:
    """A spreadsheet's, from 1927 to 2119: a column called just "date" that holds no years and no YYYYMMDD."""
    if options.dates or not names.DATE_ALONE.fullmatch(column.heading):
        return options.dates == "excel"
    values = numbers.times(column)
    return bool(np.fmin.reduce(values) >= 1 and 10_000 < np.fmax.reduce(values) < 80_000)


def _seasons(column: Column) -> FloatArray | None:
    """Labels like 1961/62 as their last year. Up to 2011/12 they could be months, so all must run on by one."""

    def last_year(label: str) -> float:
        match = re.fullmatch(r"(\d{4})[-/](\d\d)", label)
        return int(match[1]) + 1 if match and (int(match[1]) + 1) % 100 == int(match[2]) else np.nan

    filled = [label for label in column.sample if label]
    if column.kind != cells.DATE or len(filled) < 2 or np.isnan([last_year(label) for label in filled]).any():
        return None
    return np.asarray(np.array([last_year(label) for label in column.labels])[column.codes])


def numeric_axis(column: Column, values: FloatArray, options: ReadingSettings) -> TimeAxis:
    name = f"{column.name} {column.unit}"
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    # Years BC that are written as negative numbers run forward already.
    counts_back = names.AGE.search(name) or names.MILLION_YEARS.search(name)
    counts_back = counts_back or (names.BEFORE_COMMON_ERA.search(name) if lowest >= 0 else None)
    is_age = options.axis == "age" if options.axis else bool(counts_back) and not names.COMMON_ERA.search(name)
    in_years = names.YEAR.match(name) or names.COMMON_ERA.search(name) or (lowest >= 1000 and highest <= 2300)
    unit = options.time_unit or names.age_unit(name) or ("yr" if in_years and not is_age else "")
    unit = unit or column.unit or ("" if is_age else names.split_unit(column.name)[1])
    label = names.time_label(column.name) if column.heading else "Age" if is_age else "Time"
    return TimeAxis(
        "age" if is_age else "number",
        f"{label} [{unit}]" if is_age and unit and not re.search(rf"{re.escape(unit)}|(?i:year)", label) else label,
        unit,
    )


def looks_like_compact_dates(column: Column, values: FloatArray) -> bool:
    """YYYYMM, YYYYMMDD, or longer. A few bad dates don't make it a column of numbers: they are reported."""
    sample = values[:: max(len(values) // 2000, 1)]
    sample = sample[~np.isnan(sample)]
    if not sample.size or (sample % 1 != 0).any() or np.median(sample) < 100_000 or names.AGE.search(column.name):
        return False
    days = dates.from_compact(sample, "standard")
    # Round numbers are no dates with unknown days.
    if days.unknown_days > len(sample) / 2 and not names.DATE.search(column.name):
        return False
    if days.is_monthly and np.median(sample) > 1e6 and not names.DATE.search(column.name):
        return False
    years = dates.as_years(days.numbers)
    return bool(np.mean((years >= 1000) & (years < (10_000 if names.DATE.search(column.name) else 2400))) >= 0.9)


def _holds_dates(column: Column, numbers: NumberReader, options: ReadingSettings) -> bool:
    if column.kind != cells.NUMBER or options.dates == "none":
        return column.kind == cells.DATE
    return options.dates == "excel" or looks_like_compact_dates(column, numbers.numbers(column))


def _blank(column: Column, numbers: FloatArray) -> BoolArray:
    """Which of the rows that gave no number have a missing mark, and so are no error."""
    is_blank = np.isnan(numbers)
    if column.plain is None:
        codes, rows = np.unique(column.codes[is_blank], return_inverse=True)
        is_blank[is_blank.copy()] = np.array([cells.is_missing(column.labels[code]) for code in codes], dtype=bool)[
            rows
        ]
    return is_blank


def _with_clock(days: Days, columns: list[Column], numbers: NumberReader) -> Days:
    """From a column of times of day, or one of hours and one of minutes."""
    for column, per_day in zip(columns, (24, 1440), strict=False):
        if column.kind == cells.CLOCK:
            clocks = list(map(cells.TIME_OF_DAY.fullmatch, column.labels))
            fraction = np.array([cells.day_fraction(clock) if clock else 0.0 for clock in clocks])[column.codes]
            zones = np.array([cells.zone_offset(clock["zone"] if clock else None) for clock in clocks])
            days = replace(days, zones=zones[column.codes])
        else:
            counted = np.nan_to_num(numbers.numbers(column))
            is_hhmm = per_day == 24 and (counted > 24).mean() > 0.5
            fraction = (counted // 100 + counted % 100 / 60 if is_hhmm else counted) / per_day
        days = dates.with_time_of_day(days, fraction)
    return days


def _with_named_zones(days: Days, table: Table) -> Days:
    """From a column that says whether it is summer time, such as EDT or EST."""
    zones = {*cells.SUMMER_TIME, *cells.SUMMER_TIME.values()}
    column = next((c for c in table.columns if len(c.labels) == 2 and zones.issuperset(c.labels)), None)
    if column is None:
        return days
    return replace(days, zones=np.array([cells.zone_offset(label) for label in column.labels])[column.codes])


def _from_parts(columns: list[Column], numbers: NumberReader, options: ReadingSettings) -> tuple[Days, BoolArray]:
    """Year, month, and perhaps day, hour and minute; or year and day of the year. Also the rows that lack a part."""
    year, second = numbers.times(columns[0]), columns[1]
    month = numbers.numbers(second)
    if second.kind == MONTH:
        month = np.array([cells.month_number(label) or np.nan for label in second.labels])[second.codes]
    blank = _blank(columns[0], year) | _blank(second, month)
    if names.DAY_OF_YEAR.fullmatch(second.heading) or (not second.heading and np.nanmedian(month) > 31):
        day, one = numbers.numbers(second), np.ones_like(year)
        new_year = dates.from_fields(year, one, one, "standard").numbers
        days = Days(np.where((day >= 1) & (day < 367), new_year + day - 1, np.nan))
        return _with_clock(days, columns[2:], numbers), blank
    day = np.zeros_like(year)
    if len(columns) > 2:
        day = numbers.numbers(columns[2])
        no_day = _blank(columns[2], day)
        # Among events a blank day is unknown. Among a month's days, such a row is their total.
        if no_day.any() and options.recognise and len(year) < 5 * len(np.unique(12 * year + month)):
            day, no_day = np.where(no_day, 0, day), np.zeros_like(no_day)
        blank |= no_day
    return _with_clock(dates.from_fields(year, month, day, options.calendar), columns[3:], numbers), blank
