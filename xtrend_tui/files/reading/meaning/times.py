"""The time of each row, from one column or several, and what kind of axis it makes."""

import re
import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.wording import as_text, number
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.options import Calendar, Dates, ReadingSettings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import MONTH, Column, Table

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?")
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
    first = columns[0]
    if len(columns) > 1 and not _holds_dates(first, numbers, options):
        return _from_parts(columns, numbers)
    if (years := _seasons(first)) is not None:
        return Times(years, np.isnan(years) & ~_blank(first), TimeAxis("number", "Year", "yr"), "none")
    if first.kind == cells.DATE:
        days, monthly, order = _from_text(table, first, options)
    elif _holds_dates(first, numbers, options):
        order = "excel" if options.dates == "excel" else "year-first"
        days, monthly = (
            (numbers.times(first) + _EXCEL_DAY_ZERO, False) if order == "excel" else _from_compact(numbers.times(first))
        )
    elif first.kind == cells.NUMBER:
        values = numbers.times(first)
        return Times(
            values, np.isnan(numbers.numbers(first)) & ~_blank(first), numeric_axis(first, values, options), "none"
        )
    else:
        example = f": it holds '{as_text(first.sample[0])[:40]}'" if first.sample else ""
        raise InputError(f"{first.name} has neither numbers nor dates{example}. Choose another with --time.", "time")
    for clock, per_day in zip(columns[1:], (24, 1440), strict=False):
        days = days + _time_of_day(clock, numbers, per_day)
    return Times(_years(days), np.isnan(days) & ~_blank(first), _calendar_axis(monthly), order)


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
    is_age = bool(names.AGE.search(name)) and not names.COMMON_ERA.search(name)
    is_age = options.axis == "age" if options.axis else is_age
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    in_years = names.YEAR.match(name) or names.COMMON_ERA.search(name) or (lowest >= 1000 and highest <= 2300)
    unit = options.time_unit or names.age_unit(name) or ("yr" if in_years and not is_age else "")
    unit = unit or column.unit or ("" if is_age else names.split_unit(column.name)[1])
    label = column.name if column.heading else "Age" if is_age else "Time"
    return TimeAxis(
        "age" if is_age else "number", f"{label} [{unit}]" if is_age and unit and unit not in label else label, unit
    )


def looks_like_compact_dates(column: Column, values: FloatArray) -> bool:
    """YYYYMM, YYYYMMDD, or longer. A few bad dates don't make it a column of numbers: they are reported."""
    sample = values[:: max(len(values) // 2000, 1)]
    sample = sample[~np.isnan(sample)]
    if not sample.size or (sample % 1 != 0).any() or np.median(sample) < 100_000 or names.AGE.search(column.name):
        return False
    years = _years(_from_compact(sample)[0])
    return bool(np.mean((years >= 1000) & (years < (10_000 if names.DATE.search(column.name) else 2400))) >= 0.9)


def _holds_dates(column: Column, numbers: NumberReader, options: ReadingSettings) -> bool:
    if column.kind != cells.NUMBER or options.dates == "none":
        return column.kind == cells.DATE
    return options.dates == "excel" or looks_like_compact_dates(column, numbers.numbers(column))


def _calendar_axis(monthly: bool) -> TimeAxis:
    return TimeAxis("month" if monthly else "date", "Year", "yr")


def _blank(column: Column) -> BoolArray:
    if column.plain is not None:
        return np.isnan(column.plain)
    if len(column.labels) > 50_000:
        return np.asarray((np.array(column.labels, dtype=object) == "")[column.codes])
    return np.array([cells.is_missing(label) for label in column.labels])[column.codes]


def _years(days: FloatArray) -> FloatArray:
    known = np.abs(days) < 5e6
    if known.all():
        return calendar.to_years(days)
    years = np.full_like(days, np.nan)
    years[known] = calendar.to_years(days[known])
    return years


def _day_numbers(year: FloatArray, month: FloatArray, day: FloatArray) -> FloatArray:
    """NaN for a date that doesn't exist."""
    valid = (np.abs(year) < 10_000) & (month >= 1) & (month <= 12) & (year % 1 == 0) & (month % 1 == 0)
    y, m = (np.where(valid, part, 1).astype(np.int64) for part in (year, month))
    valid &= (day >= 1) & (day < calendar.days_in_month(y, m) + 1)
    return np.where(valid, calendar.first_day(y, m) + day - 1, np.nan)


def _from_compact(values: FloatArray) -> tuple[FloatArray, bool]:
    digits = len(f"{np.nanmedian(values):.0f}")
    fields = [
        values // 10.0 ** (digits - end) % 100 if end <= digits else np.full_like(values, end == 8)
        for end in (6, 8, 10, 12)
    ]
    days = _day_numbers(values // 10.0 ** (digits - 4), fields[0], fields[1]) + fields[2] / 24 + fields[3] / 1440
    return np.where((digits in (6, 8, 10, 12)) & (fields[2] <= 24) & (fields[3] < 60), days, np.nan), digits == 6


def _from_text(table: Table, column: Column, options: ReadingSettings) -> tuple[FloatArray, bool, Dates | None]:
    if all(map(_ISO.fullmatch, column.sample)) and (days := _from_iso(column)) is not None:
        return days, False, "year-first"
    parts = np.array([cells.date_parts(label) or [np.nan] * 4 + [0, 0] for label in column.labels], dtype=np.float64)
    year, month, day, fraction = parts.T[:4]
    either_order, short_year = parts.T[4:] > 0
    order = None
    if either_order.any():
        order = (
            options.dates
            if options.dates in ("day-first", "month-first")
            else _order(table, column, month, day, either_order)
        )
        if order == "day-first":
            month, day = np.where(either_order, day, month), np.where(either_order, month, day)
    if short_year.any():
        if options.century is None:
            raise InputError(
                f"'{column.labels[int(np.argmax(short_year))]}' in {column.name} has a two-digit year. "
                "Give the earliest year that it can mean, as in --century 1950.",
                "century",
            )
        year = np.where(short_year, options.century + (year - options.century) % 100, year)
    monthly = bool((day[~np.isnan(day)] == -1).all())
    # Day 00 is how some archives write "unknown".
    return (_day_numbers(year, month, np.maximum(day, 1)) + fraction)[column.codes], monthly, order


def _from_iso(column: Column) -> FloatArray | None:
    """NumPy's parser is fast, but takes a bare number for a year: so all cells must be long enough."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            moments = np.array(column.labels, dtype="datetime64[s]")
    except (ValueError, OverflowError, Warning):
        return None
    if np.isnat(moments).any() or min(map(len, column.labels)) < 10:
        return None
    return (moments.astype(np.int64) / calendar.SECONDS_PER_DAY)[column.codes]


def _order(table: Table, column: Column, first: FloatArray, second: FloatArray, written_so: BoolArray) -> Dates:
    day_first, month_first = written_so & (first > 12), written_so & (second > 12)
    if day_first.any() != month_first.any() or (first == second)[written_so].all():
        return "month-first" if month_first.any() else "day-first"

    def example(mask: BoolArray) -> str:
        return f"'{column.labels[int(np.argmax(mask))]}' (line {table.lines[np.argmax(mask[column.codes])]})"

    if day_first.any():
        cause = (
            f"{column.name} mixes day-first dates, {example(day_first)}, with month-first ones, {example(month_first)}."
        )
    else:
        cause = (
            f"The dates in {column.name}, such as {example(written_so & (first != second))}, "
            "can be day-first or month-first."
        )
    offers = tuple(Offer(f"Dates are {order}", {"dates": order}) for order in ("day-first", "month-first"))
    raise InputError(f"{cause} Say which with --dates day-first or --dates month-first.", "dates", offers)


def _time_of_day(column: Column, numbers: NumberReader, per_day: int) -> FloatArray:
    if column.kind != cells.CLOCK:
        return np.nan_to_num(numbers.numbers(column)) / per_day
    clocks = map(cells.TIME_OF_DAY.fullmatch, column.labels)
    return np.array([cells.day_fraction(clock) if clock else 0.0 for clock in clocks])[column.codes]


def _from_parts(columns: list[Column], numbers: NumberReader) -> Times:
    """Year, month, and perhaps day, hour and minute; or year and day of the year."""
    year, second = numbers.times(columns[0]), columns[1]
    one = np.ones_like(year)
    by_day_of_year = bool(names.DAY_OF_YEAR.fullmatch(second.heading))
    if by_day_of_year:
        day = numbers.numbers(second)
        days = np.where((day >= 1) & (day < 367), _day_numbers(year, one, one) + day - 1, np.nan)
    else:
        named = np.array([cells.month_number(label) or np.nan for label in second.labels])
        month = named[second.codes] if second.kind == MONTH else numbers.numbers(second)
        days = _day_numbers(year, month, numbers.numbers(columns[2]) if len(columns) > 2 else one)
    for clock, per_day in zip(columns[2 if by_day_of_year else 3 :], (24, 1440), strict=False):
        days = days + _time_of_day(clock, numbers, per_day)
    blank = np.any([_blank(column) for column in columns[:3]], axis=0)
    return Times(_years(days), np.isnan(days) & ~blank, _calendar_axis(len(columns) == 2 and not by_day_of_year))
