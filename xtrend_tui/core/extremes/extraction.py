"""The series of a piece of a network, and their maxima: the work that is handed to a worker."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.extremes.blocks import Maxima, block_maxima, block_years
from xtrend_tui.core.extremes.weibull_shape import weibull_shape
from xtrend_tui.core.progress import Progress, silent, tracked

Series = tuple[FloatArray, IntArray, FloatArray]
"""Valid values in the order of time, with their month numbers, and their day numbers or NaN."""


class Piece(Protocol):
    def series(self, progress: Progress) -> Iterator[Series]: ...


@runtime_checkable
class MarkedPiece(Protocol):
    """One that finds missing values as it reads, and says how many of each kind each series had."""

    def marked_series(self, progress: Progress) -> Iterator[tuple[Series, Mapping[str, int]]]: ...


@dataclass(frozen=True)
class InMemory:
    held: Sequence[Series]

    def series(self, progress: Progress) -> Iterator[Series]:
        return tracked(self.held, "Finding maxima", progress)


def marked_series(piece: Piece, progress: Progress) -> Iterator[tuple[Series, Mapping[str, int]]]:
    if isinstance(piece, MarkedPiece):
        return piece.marked_series(progress)
    return ((series, {}) for series in piece.series(progress))


def extract(
    piece: Piece,
    first_month: int,
    complete: float,
    with_shape: bool,
    progress: Progress = silent,
    *,
    by_time: bool = True,
) -> list[tuple[Maxima, float]]:
    """Each record's maxima, and its Weibull shape if that is wanted and there are more values than maxima."""
    found = []
    for (values, months, days), unread in marked_series(piece, progress):
        maxima = block_maxima(values, block_years(months, first_month), days, complete, by_time=by_time)
        maxima = replace(maxima, unread=unread)
        found.append((maxima, weibull_shape(values) if with_shape and maxima.per_block > 1 else math.nan))
    return found
