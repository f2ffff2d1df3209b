"""From timed values to one value per month. A month's number is 12·year + month − 1."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.errors import InputError

Aggregate = Literal["sum", "mean"]


def is_daily(days: FloatArray) -> bool:
    """Or finer still."""
    steps = np.diff(days)
    return bool((steps > 0).any() and np.median(steps[steps > 0]) < 1.5)


def usual_aggregate(values: FloatArray) -> Aggregate:
    """Rain is summed, and is known by its dry days. All else is averaged."""
    has_one_code_at_most = len(np.unique(values[values < 0])) <= 1
    return "sum" if has_one_code_at_most and np.mean(values == 0) >= 0.05 else "mean"


def aggregated(
    days: FloatArray,
    values: FloatArray,
    how: Aggregate,
    share: float,
    own_lengths: Callable[[IntArray], IntArray] = np.asarray,
) -> tuple[IntArray, FloatArray, int]:
    """The months with that share of their values, their own value, and the number of others. `days` are sorted.

    `own_lengths` gives the days of each month in a model's calendar, from those in ours.
    """
    if (twice := np.flatnonzero(np.diff(days) == 0)).size:
        raise InputError(f"It has two values for the same time on {calendar.iso_date(days[twice[0]])}.")
    per_day = np.bincount(np.unique(np.floor(days), return_counts=True)[1]).argmax()
    months, starts, counts = np.unique(calendar.month_numbers(days), return_index=True, return_counts=True)
    due = per_day * own_lengths(calendar.days_in_month(months // 12, months % 12 + 1))
    complete = counts >= share * due
    totals = np.add.reduceat(values, starts) * (1 / counts if how == "mean" else np.maximum(due / counts, 1))
    return months[complete], totals[complete], int(np.sum(~complete))


def check_monthly(months: IntArray) -> None:
    steps = np.diff(months)
    if not steps.all():
        year, month = divmod(int(months[:-1][steps == 0][0]), 12)
        raise InputError(
            f"It has several values for {calendar.MONTHS[month]} {year}, but not one for each day. "
            "Give dry days as zeros, or check --time and --station."
        )
    if steps.size and not np.any(steps % 12):
        raise InputError("It has one value a year, and this analysis needs months. If there are any, check --time.")


def on_calendar(months: IntArray, values: FloatArray, years: tuple[int, int]) -> FloatArray:
    """Every month of those years, with NaN for the missing ones."""
    series = np.full(12 * (years[1] - years[0] + 1), np.nan)
    places = months - 12 * years[0]
    inside = (places >= 0) & (places < len(series))
    series[places[inside]] = values[inside]
    return series
