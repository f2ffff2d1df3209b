"""Step 1: one record's maxima, from values of any spacing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.sampling import sampling_of

_SAME_STEP = 1.12
"""Months differ by less than this factor."""


@dataclass(frozen=True)
class Maxima:
    """`years` name the blocks, and `days` are the maxima's day numbers, or NaN. `dropped` are incomplete blocks.

    `unread` counts the values that a grid's marks made missing, by the kind of mark.
    """

    values: FloatArray
    years: IntArray
    days: FloatArray
    dropped: tuple[int, ...] = ()
    per_block: int = 1
    unread: Mapping[str, int] = field(default_factory=dict)


def block_years(months: IntArray, first_month: int) -> IntArray:
    """From month numbers. Like a water year, a block is named after the year in which it ends."""
    return (months + (13 - first_month) % 12) // 12


def block_maxima(
    values: FloatArray, years: IntArray, days: FloatArray, complete: float, *, by_time: bool = True
) -> Maxima:
    """The values are sorted by time, and none is missing. With about one a year they are maxima already.

    A block is complete if it covers that share of the time which the usual block covers. Without day numbers, or
    unless `by_time`, its values are counted instead.
    """
    starts = np.flatnonzero(np.diff(years, prepend=years[:1] - 1))
    counts = np.diff(starts, append=len(years))
    if len(values) <= 1.5 * len(counts):
        return Maxima(values, years, days)
    covered = _time_covered(days, starts, counts) if by_time else counts
    full = covered >= complete * _usual(covered)
    places = [start + values[start : start + n].argmax() for start, n in zip(starts[full], counts[full], strict=True)]
    dropped = tuple(years[starts[~full]].tolist())
    return Maxima(values[places], years[places], days[places], dropped, per_block=int(_usual(counts)))


def _usual(sizes: np.ndarray) -> float:
    """The median by block, and the upper one of two: a short first or last block must not set the standard."""
    return float(np.sort(sizes)[len(sizes) // 2])


def _time_covered(days: FloatArray, starts: IntArray, counts: IntArray) -> np.ndarray:
    """By each block, in any one unit."""
    waits = np.diff(days, append=np.inf)
    shortest = np.minimum.reduceat(waits, starts)[counts > 1]
    if np.isnan(shortest).any() or 0 < shortest.max() < _SAME_STEP * shortest.min():
        return counts
    is_last_at_its_time = waits > 0
    if is_last_at_its_time.sum() < 2:
        return counts
    sampling = sampling_of(days[is_last_at_its_time], is_dated=False)
    if not sampling.is_regular:
        # A year with few events in a list of them was quiet, not short. A series of spot readings has many.
        return np.ones_like(counts) if _usual(counts) < 24 else counts
    # Readings once a month can't stand for the days between them in a record that is mostly daily.
    longest = max(1.0, sampling.step) * _SAME_STEP
    stands_for = np.zeros_like(days)
    stands_for[is_last_at_its_time] = np.minimum(sampling.steps, longest)
    return np.add.reduceat(stands_for, starts)


def splits_a_season(months: IntArray, first_month: int) -> int | None:
    """If only some calendar months have values, and the blocks cut through them: a month that starts better ones."""
    present = np.bincount(months % 12, minlength=12) > 0
    if present.all() or not (present[first_month - 1] and present[first_month - 2]):
        return None
    return 7 if not present[6] else int(np.argmin(present)) + 1
