"""Dates and water years in what a provider declares."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import block_years
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.wording import as_text
from xtrend_tui.files.reading.records import Declared
from xtrend_tui.files.reading.tables import cells


def day_of(text: str) -> float:
    """The day number of a date in a file's header."""
    date = cells.date_parts(text.strip())
    if date is None:
        raise InputError(f"'{as_text(text)[:40]}' in the header is no date. Mend it.")
    return float(calendar.first_day(date.year, date.month) + max(date.day, 1) - 1 + date.day_fraction)


def between_days(first: float, last: float) -> Interval:
    start, end = calendar.to_years(np.array([first, last], dtype=np.float64)).tolist()
    return start, end


def water_years(first: int, last: int, year_start: int) -> Interval:
    """From the start of one water year to the end of another, each named after the year in which it ends."""
    starts = calendar.first_day(np.array([first, last + 1]) - (year_start > 1), year_start)
    return between_days(*starts)


def watched_in_years_of(times: FloatArray, declared: Declared) -> Declared:
    """A gauge was watched in the water years that have a maximum, and in no others."""
    start = declared.year_start or 1
    years = np.unique(block_years(calendar.month_numbers(calendar.to_days(times)), start)).tolist()
    skipped = [(before + 1, after - 1) for before, after in pairwise(years) if after > before + 1]
    return replace(
        declared,
        period=water_years(years[0], years[-1], start),
        gaps=tuple(water_years(first, last, start) for first, last in skipped),
    )
