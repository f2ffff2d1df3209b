"""Dates as decimal years, in the Gregorian calendar continued backwards. 1 January 1901, 00:00 is 1901.0."""

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.core.arrays import FloatArray, IntArray

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
DAYS_PER_YEAR = 365.2425
SECONDS_PER_DAY = 86_400
_MANY = 2000


def first_day(year: ArrayLike, month: ArrayLike = 1) -> IntArray:
    """The day number, counted from 1 January 1970, on which a month begins. Month 13 is the next January."""
    months = (np.asarray(year, dtype=np.int64) - 1970) * 12 + np.asarray(month, dtype=np.int64) - 1
    # A long record names each month many times, and looking one up is quicker than converting it.
    if months.size > _MANY:
        first, last = int(months.min()), int(months.max())
        if last - first < months.size / 2:
            return _day_numbers(first + np.arange(last - first + 1))[months - first]
    return _day_numbers(months)


def _day_numbers(months: IntArray) -> IntArray:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def days_in_month(year: IntArray, month: IntArray) -> IntArray:
    return first_day(year, month + 1) - first_day(year, month)


def to_years(days: FloatArray) -> FloatArray:
    if not days.size:
        return days
    first, last = (1970 + int(day // DAYS_PER_YEAR) for day in (days.min(), days.max()))
    years = np.arange(first - 1, last + 3)
    return np.interp(days, first_day(years), years)


def to_days(years: FloatArray) -> FloatArray:
    """Day numbers, rounded to the second so that midnight comes back as midnight."""
    year = np.floor(years)
    start = first_day(year)
    days = start + (years - year) * (first_day(year + 1) - start)
    return np.asarray(np.round(days * SECONDS_PER_DAY) / SECONDS_PER_DAY)


def month_numbers(days: FloatArray) -> IntArray:
    """12·year + month − 1 for each day number."""
    return np.floor(days).astype(np.int64).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) + 1970 * 12


def iso_date(day: float) -> str:
    return str(np.datetime64(int(day // 1), "D"))
