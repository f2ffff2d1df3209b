"""The time during which events could have been seen."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, places_in_groups
from xtrend_tui.core.errors import InputError

Interval = tuple[float, float]


@dataclass(frozen=True)
class Observation:
    """The observation interval [left, right], less its gaps. A gap is open: its two ends were observed."""

    left: float
    right: float
    gaps: tuple[Interval, ...] = ()

    @classmethod
    def of(cls, observed: Interval, gaps: Iterable[Interval] = ()) -> "Observation":
        """Check the interval, and merge the gaps. A gap that reaches a bound moves that bound."""
        if len(observed) != 2 or not np.isfinite(observed).all() or observed[0] >= observed[1]:
            raise InputError(f"The observation interval must be two numbers L < R, not {observed}.", "observed")
        left, right = map(float, observed)
        pieces, start = [], left
        for low, high in sorted(map(tuple, gaps)):
            if not low < high:
                raise InputError(f"A gap must be two numbers L < R, not {low:g} and {high:g}.", "gap")
            if start < min(low, right):
                pieces.append((start, float(min(low, right))))
            start = max(start, float(high))
        if start < right:
            pieces.append((start, right))
        if not pieces:
            raise InputError("The gaps cover the whole observation interval. Remove or shorten one.", "gap")
        inner = tuple((pieces[i][1], pieces[i + 1][0]) for i in range(len(pieces) - 1))
        return cls(pieces[0][0], pieces[-1][1], inner)

    @cached_property
    def pieces(self) -> FloatArray:
        """A row (start, end) for each observed stretch."""
        return np.concatenate([[self.left], np.ravel(self.gaps), [self.right]]).reshape(-1, 2)

    @property
    def length(self) -> float:
        return self.right - self.left

    @property
    def exposure(self) -> float:
        """The observed time."""
        return float(np.diff(self.pieces).sum())

    def contains(self, times: FloatArray) -> BoolArray:
        piece = np.searchsorted(self.pieces[:, 0], times, side="right") - 1
        return np.asarray((piece >= 0) & (times <= self.pieces[piece, 1]))

    def elapsed(self, times: FloatArray) -> FloatArray:
        """The observed time between the left bound and each time."""
        ends = np.cumsum(np.diff(self.pieces))
        return np.asarray(np.interp(times, self.pieces.ravel(), np.repeat(np.append(0, ends), 2)[1:-1]))

    def evenly(self, count: int) -> FloatArray:
        """The middles of so many equal shares of the observed time."""
        elapsed = (np.arange(count) + 0.5) * self.exposure / count
        return np.asarray(np.interp(elapsed, self.elapsed(self.pieces.ravel()), self.pieces.ravel()))

    def cells(self, widest: float) -> tuple[FloatArray, FloatArray]:
        return cut_into_cells(self.pieces, widest)


def cut_into_cells(intervals: FloatArray, widest: float) -> tuple[FloatArray, FloatArray]:
    """The centres and widths of cells that tile the intervals."""
    lengths = intervals[:, 1] - intervals[:, 0]
    counts = np.maximum(np.ceil(lengths / widest - 1e-6), 1).astype(np.int64)
    widths = np.repeat(lengths / counts, counts)
    return np.repeat(intervals[:, 0], counts) + (places_in_groups(counts) + 0.5) * widths, widths
