"""Dates in all their forms, as day numbers: in a model's calendar, with unknown days, or under a changing clock."""

import re
import warnings
from dataclasses import dataclass, replace

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.files.reading.options import Calendar, Dates, ReadingSettings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column, Table

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?")
_LAST_DAY_OF_FEBRUARY = 28


@dataclass(frozen=True)
class Days:
    """Each row's day number, with the time of day as its fraction, or NaN. `zones` are as in `cells.DateParts`."""

    numbers: FloatArray
    is_monthly: bool = False
    order: Dates | None = None
    calendar: Calendar = "standard"
    unknown_days: int = 0
    zones: FloatArray | None = None


def as_years(days: FloatArray) -> FloatArray:
    """Decimal years, with NaN kept."""
    known = np.abs(days) < 5e6
    if known.all():
        return calendar.to_years(days)
    years = np.full_like(days, np.nan)
    years[known] = calendar.to_years(days[known])
    return years


def from_fields(year: FloatArray, month: FloatArray, day: FloatArray, given: Calendar | None) -> Days:
    """NaN for a date that doesn't exist. An unknown month or day, written 0, is the first."""
    is_monthly = not (day > 0).any() and (month > 0).any()
    is_unknown = (month == 0) | ((day == 0) & (not is_monthly))
    month, day = np.where(month == 0, 1, month), np.where(day == 0, 1, day)
    valid = (np.abs(year) < 10_000) & (month >= 1) & (month <= 12) & (year % 1 == 0) & (month % 1 == 0)
    y, m = (np.where(valid, part, 1).astype(np.int64) for part in (year, month))
    first, length = calendar.first_day(y, m), calendar.days_in_month(y, m)
    own = given or ("360-day" if _has_months_of_30_days(m, day) else "standard")
    own_length = month_lengths(length, own)
    valid &= (day >= 1) & (day < own_length + 1)
    numbers = np.where(valid, first + (day - 1) * (length / own_length), np.nan)
    return Days(numbers, bool(is_monthly), calendar=own, unknown_days=int(np.sum(is_unknown & valid)))


def month_lengths(real: np.ndarray, own: Calendar) -> np.ndarray:
    """A model's month is spread over the real one, so that each day stays in its month and the step stays even."""
    if own == "360-day":
        return np.full_like(real, 30)
    return np.where(real < 30, _LAST_DAY_OF_FEBRUARY, real) if own == "no-leap" else real


def stretch_at(days: FloatArray, own: Calendar) -> tuple[FloatArray, FloatArray]:
    """The day number on which each day's month begins, and the length of a model's day in that month."""
    months = calendar.month_numbers(np.nan_to_num(days))
    year, month = months // 12, months % 12 + 1
    length = calendar.days_in_month(year, month)
    return calendar.first_day(year, month).astype(np.float64), length / month_lengths(length, own)


def _has_months_of_30_days(month: np.ndarray, day: FloatArray) -> bool:
    """One 30 February among a few dates is a slip. A model has it in a series without any 31st."""
    return bool(((month == 2) & (day == 30)).any() and np.sum(day == 30) >= 12 and not (day >= 31).any())


def with_leap_days_judged(days: Days, given: Calendar | None) -> Days:
    """A daily series that steps from 28 February to 1 March in each of several leap years has no leap days."""
    numbers = days.numbers
    if days.calendar != "standard" or given not in (None, "no-leap") or np.isnan(numbers).all():
        return days
    if given is None:
        first, last = calendar.to_years(np.clip([np.nanmin(numbers), np.nanmax(numbers)], -5e6, 5e6))
        years = np.arange(int(first), int(last) + 1)
        leap_days = calendar.first_day(years[calendar.days_in_month(years, np.full_like(years, 2)) == 29], 3) - 1
        whole = numbers if (numbers[1:] >= numbers[:-1]).all() else np.sort(numbers)
        before, on, after = (np.diff(np.searchsorted(whole, leap_days[:, None] + [day, day + 1])) for day in (-1, 0, 1))
        if on.any() or np.sum((before > 0) & (after > 0)) < 2:
            return days
    start, stretch = stretch_at(numbers, "no-leap")
    is_leap_day = (stretch > 1) & (numbers - start >= _LAST_DAY_OF_FEBRUARY)
    stretched = np.where(stretch > 1, start + (numbers - start) * stretch, numbers)
    return replace(days, numbers=np.where(is_leap_day, np.nan, stretched), calendar="no-leap")


def on_one_clock(days: Days) -> Days | None:
    """Where the offset from UTC changes, all times are put on the clock that is furthest behind: standard time.

    Not on UTC, since a local day must stay in its own date. None if nothing needs to move, as when all rows have
    the same time of day.
    """
    if days.zones is None or np.isnan(days.zones).all():
        return None
    ahead = np.nan_to_num(days.zones - np.nanmin(days.zones))
    clock = np.round(days.numbers % 1 * calendar.SECONDS_PER_DAY)
    if not ahead.any() or np.fmin.reduce(clock) == np.fmax.reduce(clock):
        return None
    return replace(days, numbers=days.numbers - ahead)


def from_compact(values: FloatArray, given: Calendar | None = None) -> Days:
    """YYYYMM, YYYYMMDD, and so on to the second."""
    digits = len(f"{np.nanmedian(values):.0f}")
    month, day, hour, minute, second = (
        values // 10.0 ** (digits - end) % 100 if end <= digits else np.zeros_like(values) for end in (6, 8, 10, 12, 14)
    )
    valid = (digits in (6, 8, 10, 12, 14)) & (hour <= 24) & (minute < 60) & (second < 60)
    valid &= (month > 0) | (digits > 6)
    days = from_fields(np.where(valid, values // 10.0 ** (digits - 4), np.nan), month, day, given)
    return with_time_of_day(days, hour / 24 + minute / 1440 + second / calendar.SECONDS_PER_DAY)


def with_time_of_day(days: Days, fraction: FloatArray) -> Days:
    if days.calendar != "standard":
        fraction = fraction * stretch_at(days.numbers, days.calendar)[1]
    return replace(days, numbers=days.numbers + fraction)


def from_text(table: Table, column: Column, options: ReadingSettings) -> Days:
    is_iso = all(map(_ISO.fullmatch, column.sample)) and options.calendar != "360-day"
    if is_iso and (numbers := _from_iso(column)) is not None:
        return Days(numbers, order="year-first")
    no_date = [np.nan] * 4 + [0, 0, np.nan]
    parts = np.array([own or no_date for own in _parts_of(column)], dtype=np.float64)
    year, month, day, fraction = parts.T[:4]
    either_order, short_year = parts.T[4:6] > 0
    order: Dates | None = None
    if either_order.any():
        is_given = options.dates in ("day-first", "month-first")
        order = options.dates if is_given else _order(table, column, year, month, day, either_order)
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
    rows = column.codes
    days = from_fields(year[rows], month[rows], np.maximum(day, 0)[rows], options.calendar)
    return replace(with_time_of_day(days, fraction[rows]), order=order, zones=parts.T[6][rows])


def _parts_of(column: Column) -> list[cells.DateParts | None]:
    """Of each label. Among events, a year alone has an unknown month and day. In a series it is a damaged date."""
    parts = list(map(cells.date_parts, column.labels))
    years = [place for place, own in enumerate(parts) if not own and re.fullmatch(r"[12]\d{3}", column.labels[place])]
    dated = [own for own in parts if own]
    if years and any(own.day > 0 for own in dated) and len(dated) < 5 * len({own[:2] for own in dated}):
        for place in years:
            parts[place] = cells.date_parts(f"{column.labels[place]}-00-00")
    return parts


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


def _order(
    table: Table, column: Column, year: FloatArray, first: FloatArray, second: FloatArray, written_so: BoolArray
) -> Dates:
    day_first, month_first = written_so & (first > 12), written_so & (second > 12)
    if day_first.any() != month_first.any() or (first == second)[written_so].all():
        return "month-first" if month_first.any() else "day-first"
    # Over several years, a 1 that never changes is the first of each month, not twelve days of each January.
    varies = [len(np.unique(part[written_so])) >= 6 for part in (first, second)]
    is_always_1 = [(part[written_so] == 1).all() for part in (first, second)]
    if np.ptp(year[written_so]) > 0 and any(varies) and any(is_always_1):
        return "day-first" if is_always_1[0] else "month-first"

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
