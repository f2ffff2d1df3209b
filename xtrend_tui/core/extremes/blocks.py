"""Step 1: one record's maxima, from values of any spacing."""

from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class Maxima:
    """`years` name the blocks, and `days` are the maxima's day numbers, or NaN. `dropped` are incomplete blocks."""

    values: FloatArray
    years: IntArray
    days: FloatArray
    dropped: tuple[int, ...] = ()
    per_block: int = 1


def block_years(months: IntArray, first_month: int) -> IntArray:
    """From month numbers. Like a water year, a block is named after the year in which it ends."""
    return (months + (13 - first_month) % 12) // 12


def block_maxima(values: FloatArray, years: IntArray, days: FloatArray, complete: float) -> Maxima:
    """The values are sorted by time, and none is missing. With about one a year they are maxima already."""
    starts = np.flatnonzero(np.diff(years, prepend=years[:1] - 1))
    counts = np.diff(starts, append=len(years))
    # The median by block, and the upper one of two: a short first or last block must not set the standard.
    usual = int(np.sort(counts)[len(counts) // 2]) if counts.size else 1
    if len(values) <= 1.5 * len(counts):
        return Maxima(values, years, days)
    full = counts >= complete * usual
    places = [start + values[start : start + n].argmax() for start, n in zip(starts[full], counts[full], strict=True)]
    return Maxima(values[places], years[places], days[places], tuple(years[starts[~full]].tolist()), usual)


def splits_a_season(months: IntArray, first_month: int) -> int | None:
    """If only some calendar months have values, and the blocks cut through them: a month that starts better ones."""
    present = np.bincount(months % 12, minlength=12) > 0
    if present.all() or not (present[first_month - 1] and present[first_month - 2]):
        return None
    return 7 if not present[6] else int(np.argmin(present)) + 1
