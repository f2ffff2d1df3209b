"""What is done to a series before its extremes are taken, and where its year should start."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import block_years
from xtrend_tui.core.extremes.extraction import Piece, Series, marked_series
from xtrend_tui.core.progress import Progress
from xtrend_tui.core.sampling import sampling_of

Aggregate = Literal["mean", "sum"]
_EXTREME_SHARE, _EXTREMES_PER_YEAR = 0.01, 2
_USUAL_STARTS = (1, 10, 7, 4, 9, 11, 8, 6, 5, 3, 12, 2)


@dataclass(frozen=True)
class Preparation:
    """In this order: keep the `months`, if any are named; run a `window` of so many days; and negate low extremes."""

    months: tuple[int, ...] = ()
    window: float | None = None
    aggregate: Aggregate = "mean"
    is_low: bool = False

    def __call__(self, series: Series) -> Series:
        values, months, days = series
        if self.months:
            kept = np.isin(months % 12 + 1, self.months)
            values, months, days = values[kept], months[kept], days[kept]
        if self.window and len(values) > 1:
            values, ends = running(values, days, self.window, self.aggregate)
            months, days = months[ends], days[ends]
        return 0 - values if self.is_low else values, months, days


@dataclass(frozen=True)
class Prepared:
    piece: Piece
    preparation: Preparation

    def series(self, progress: Progress) -> Iterator[Series]:
        return map(self.preparation, self.piece.series(progress))

    def marked_series(self, progress: Progress) -> Iterator[tuple[Series, Mapping[str, int]]]:
        return ((self.preparation(own), unread) for own, unread in marked_series(self.piece, progress))


def running(values: FloatArray, days: FloatArray, window: float, aggregate: Aggregate) -> tuple[FloatArray, IntArray]:
    """The mean or the sum of each window that has no value missing, and the index of its last value."""
    if np.isnan(days).any():
        raise InputError("--window needs values with dates, and these have none.", "window")
    distinct = np.flatnonzero(np.diff(days, prepend=-np.inf) > 0)
    values, days = values[distinct], days[distinct]
    steps = sampling_of(days, is_dated=False).steps if len(days) > 1 else np.ones(1)
    starts = np.minimum(np.searchsorted(days, days - window + steps / 2), np.arange(len(days)))

    def window_sums(terms: FloatArray) -> FloatArray:
        totals = np.append(0, np.cumsum(terms))
        return np.asarray(totals[1:] - totals[starts])

    covered = window_sums(steps)
    whole = np.abs(covered - window) < np.minimum(steps / 2, 0.1 * window)
    if not whole.any() and len(days) * np.median(steps) > 10 * window:
        raise InputError(
            f"The values are {np.median(steps):.3g} days apart, and no run of them fills a --window of {window:g}. "
            "Give a multiple of their step.",
            "window",
        )
    results = window_sums(values) if aggregate == "sum" else window_sums(values * steps) / covered
    return results[whole], distinct[whole]


def quietest_month(records: Iterable[Series]) -> int:
    """The month with the fewest extremes, and among equals the one furthest from the months that have them.

    January stands unless New Year is busier by more than chance, since calendar years are the easiest to read.
    """
    counts, is_held = np.zeros(12), np.zeros(12, bool)
    for values, months, _ in records:
        if values.size:
            share = max(_EXTREME_SHARE, _EXTREMES_PER_YEAR * len(np.unique(months // 12)) / len(values))
            counts += np.bincount(months[values >= np.quantile(values, max(1 - share, 0))] % 12, minlength=12)
            is_held[months % 12] = True
    if not (is_held[0] or is_held[11]):
        return 1
    months_apart = np.abs((np.arange(12)[:, None] - 0.5 - np.arange(12) + 6) % 12 - 6)
    crowding = 0.5**months_apart @ counts
    cuts_the_season = is_held & np.roll(is_held, 1)
    quietest = int(np.lexsort((crowding, counts, cuts_the_season))[0])
    at_new_year, at_best = counts[0] + counts[-1], counts[quietest] + counts[quietest - 1]
    is_as_quiet = at_new_year - at_best <= 2 * np.sqrt(at_new_year + at_best)
    return 1 if is_as_quiet and cuts_the_season[0] <= cuts_the_season[quietest] else quietest + 1


def start_of_given_years(records: Iterable[Series]) -> int:
    """For dated annual values: the month from which the fewest years hold two of them."""
    doubles = np.zeros(12)
    for _, months, _ in records:
        doubles += [np.sum(np.diff(block_years(months, month)) == 0) for month in _USUAL_STARTS]
    return _USUAL_STARTS[int(np.argmin(doubles))]
