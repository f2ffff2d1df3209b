"""What is said of many stations together."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.decomposition.result import Decomposition

NO_CHANGE = 0.005
"""In percentage points."""


@dataclass(frozen=True)
class ChangeTable:
    """By calendar month, the papers' H°, H⁺, H⁻, A⁺, A⁻ and μ_A. The last three are NaN where no station has any."""

    none: IntArray
    rises: IntArray
    falls: IntArray
    largest_rise: FloatArray
    largest_fall: FloatArray
    mean: FloatArray


def change_table(changes: FloatArray) -> ChangeTable:
    """From a row per station. NaN counts nowhere."""
    rose, fell = changes >= NO_CHANGE, changes <= -NO_CHANGE
    moved = np.sum(rose | fell, axis=0)
    return ChangeTable(
        none=np.sum(np.abs(changes) < NO_CHANGE, axis=0),
        rises=rose.sum(axis=0),
        falls=fell.sum(axis=0),
        largest_rise=np.fmax.reduce(np.where(rose, changes, np.nan), axis=0, initial=np.nan),
        largest_fall=np.fmin.reduce(np.where(fell, changes, np.nan), axis=0, initial=np.nan),
        mean=np.sum(changes, axis=0, where=rose | fell) / np.where(moved, moved, np.nan),
    )


def trend_of(result: Decomposition, parameter: str) -> tuple[int, float]:
    """The highest order among the parameter's trends, or 0, and their change together."""
    trends = [one for one in result.components if one.parameter == parameter and one.change is not None]
    return max((int(one.term[1:]) for one in trends), default=0), sum(one.change or 0 for one in trends)


def common_period(months: Iterable[IntArray], min_years: int) -> tuple[int, int]:
    """The years that keep the most values among the stations that have one in both the first and the last of them.

    Each station is given by the numbers of its months with a value: 12·year + month − 1.
    """
    yearly = [(own[0] // 12, np.bincount(own // 12 - own[0] // 12)) for own in months]
    first, last = min(start for start, _ in yearly), max(start + len(own) - 1 for start, own in yearly)
    counts = np.zeros((len(yearly), last - first + 1))
    for row, (start, own) in zip(counts, yearly, strict=True):
        row[start - first :][: len(own)] = own
    best = (0.0, int(first), int(last))
    for start in np.flatnonzero(counts.any(axis=0)):
        onward = counts[counts[:, start] > 0, start:]
        totals = onward.cumsum(axis=1)
        kept = np.sum(totals, axis=0, where=(onward > 0) & (totals >= 12 * min_years))
        if kept.max() > best[0]:
            best = (kept.max(), int(first + start), int(first + start + kept.argmax()))
    return best[1:]
