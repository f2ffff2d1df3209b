"""A list of peaks has no rows for its quiet times, so a year with few rows is not an incomplete one."""

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.extremes.blocks import Maxima, block_years
from xtrend_tui.core.extremes.extraction import Series
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.sampling import sampling_of

_FEWEST_PER_YEAR, _MOST_PER_YEAR = 1.2, 10
_HISTORIC_SHARE = 0.25


def is_annual(series: Series) -> bool:
    """With about one value a year, wherever the year starts."""
    months = series[1]
    return len(months) <= _FEWEST_PER_YEAR * max(len(np.unique(block_years(months, start))) for start in (1, 4, 7, 10))


def looks_like_a_list(series: Series) -> bool:
    """A few values a year, at no regular step."""
    _, months, days = series
    if is_annual(series) or len(months) > _MOST_PER_YEAR * len(np.unique(months // 12)):
        return False
    if np.isnan(days).any():
        return bool((np.diff(months) == 0).any())
    times = np.unique(days)
    return len(times) > 1 and not sampling_of(times, is_dated=False).is_regular


def historic_period(maxima: Maxima) -> tuple[int, int, float] | None:
    """The first and last year and the level of a time before the regular record with only large floods.

    It has a value in few of its years, and each lies in the top quarter of the regular ones. The level is the smallest.
    """
    values, years = maxima.values, maxima.years
    for start in range(len(values) // 3, 0, -1):
        follows_a_gap = years[start] - years[start - 1] > 1
        is_sparse = start <= _HISTORIC_SHARE * (years[start] - years[0])
        if follows_a_gap and is_sparse and values[:start].min() >= np.quantile(values[start:], 0.75):
            return int(years[0]), int(years[start]) - 1, float(values[:start].min())
    return None


def watched_shares(years: IntArray, first_month: int, observation: Observation | None) -> FloatArray:
    """Of each of these blocks. Without an `observation`, in decimal years, all were watched throughout."""
    if observation is None:
        return np.ones(len(years))
    starts, ends = (calendar.first_day(years - (first_month > 1) + later, first_month) for later in (0, 1))
    before, after = (observation.elapsed(calendar.to_years(edges.astype(np.float64))) for edges in (starts, ends))
    return after - before


def listed_maxima(series: Series, first_month: int, incomplete: IntArray) -> Maxima:
    """The largest peak of each year that has one, but for the `incomplete` years."""
    values, months, days = series
    years = block_years(months, first_month)
    largest = np.lexsort((-values, years))[np.diff(years, prepend=years[:1] - 1) > 0]
    largest = largest[~np.isin(years[largest], incomplete)]
    return Maxima(values[largest], years[largest], days[largest], dropped=tuple(incomplete.tolist()))
