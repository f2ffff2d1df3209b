"""Cross-validation of the running median's half-width k."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.core.arrays import FloatArray, IntArray, as_series, first_minimum
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.occurrence.order_statistics import middle_three
from xtrend_tui.core.progress import Progress, silent, tracked

SMALLEST_PROPOSAL = 7
"""A MAD of fewer points is too noisy."""

EXHAUSTIVE_WORK = 25_000_000
"""Every k is tried while points × candidates stays below this: 10,000 points at the default krel."""

_TASK = "Cross-validating k"
_Scores = dict[int, tuple[float, float, float]]


@dataclass(frozen=True)
class MedianCV:
    """The three criteria at each k that was tried. `exhaustive` says whether that was every k."""

    k: IntArray
    cv1: FloatArray
    cv2: FloatArray
    cvm: FloatArray
    exhaustive: bool

    @property
    def curves(self) -> dict[str, FloatArray]:
        return {"cv1": self.cv1, "cv2": self.cv2, "cvm": self.cvm}

    @property
    def minima(self) -> dict[str, int]:
        return {name: int(self.k[first_minimum(curve)]) for name, curve in self.curves.items()}

    @property
    def proposal(self) -> int:
        return max(self.minima["cv1"], self.minima["cvm"], SMALLEST_PROPOSAL)


def median_cv(x: ArrayLike, krel: float = 0.25, *, progress: Progress = silent) -> MedianCV:
    """How well the median of its 2k neighbours predicts each point, for k = 1 … n·krel.

    Trying every k is quadratic in n. A long series gets every small k, a geometric set above, and more around the
    minima; the value at each k is exact either way.
    """
    series = as_series(x, "x")
    if not 0 < krel <= 0.5:
        raise InputError(f"krel must be above 0 and at most 0.5, not {krel!r}.", "krel")
    largest = min(int(len(series) * krel + 1e-9), (len(series) - 1) // 2)
    if largest < 1:
        raise InputError(f"{len(series)} points are too few to search k with krel = {krel:g}.", "krel")

    exhaustive = len(series) * largest <= EXHAUSTIVE_WORK
    scores: _Scores = {}
    for ks in tracked(_blocks(largest if exhaustive else min(18, largest), len(series)), _TASK, progress):
        scores |= _score(series, ks)
    if not exhaustive:
        wanted: Iterable[float] = np.geomspace(min(18, largest), largest, 24)
        for _ in range(4):
            for k in tracked(sorted({round(k) for k in wanted} - scores.keys()), _TASK, progress):
                scores |= _score(series, range(k, k + 1))
            wanted = _beside_minima(_collect(scores, exhaustive))
    return _collect(scores, exhaustive)


def _blocks(largest: int, points: int) -> list[range]:
    """Consecutive k that share their rank filters. Long series take short blocks, to stay quick to cancel."""
    most = 9 if points < 500_000 else 1
    blocks, start = [], 1
    while start <= largest:
        blocks.append(range(start, min(start + most, largest + 1)))
        start += most
    return blocks


def _score(x: FloatArray, ks: range) -> _Scores:
    scores = {}
    for k, rows in middle_three(x, ks):
        below, median, above = np.concatenate([rows[:, :1].repeat(k, 1), rows, rows[:, -1:].repeat(k, 1)], axis=1)
        # Without x(i), the two middle values are those of the three that x(i) is not.
        others = np.where(x < median, median, below) + np.where(x > median, median, above)
        error = np.abs(x - others / 2)
        scores[k] = (float(error.mean()), float(np.sqrt(np.square(error).sum())) / len(x), _median(error))
    return scores


def _median(values: FloatArray) -> float:
    """As np.median, which partitions several times and takes longer than the rank filters do."""
    half = len(values) // 2
    parted = np.partition(values, half)
    return float(parted[half] if len(values) % 2 else (parted[:half].max() + parted[half]) / 2)


def _collect(scores: _Scores, exhaustive: bool) -> MedianCV:
    ks = sorted(scores)
    cv1, cv2, cvm = np.array([scores[k] for k in ks]).T
    return MedianCV(np.array(ks), cv1, cv2, cvm, exhaustive)


def _beside_minima(found: MedianCV) -> list[float]:
    places = {first_minimum(curve) for curve in found.curves.values()}
    return [(found.k[i] + found.k[j]) / 2 for i in places for j in (i - 1, i + 1) if 0 <= j < len(found.k)]
