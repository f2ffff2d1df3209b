"""Order statistics of many windows of one series, without sorting any window."""

from collections.abc import Iterator

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.progress import Progress, silent, tracked


class WindowRanks:
    """A wavelet matrix: finds the r-th smallest value of any window in log n steps, whatever its width."""

    def __init__(self, x: FloatArray, progress: Progress = silent) -> None:
        order = np.argsort(x, kind="stable")
        ranks = np.empty(len(x), dtype=np.int32)
        ranks[order] = np.arange(len(x))
        self._zeros_before = []
        for bit in tracked(range((len(x) - 1).bit_length())[::-1], "Ranking the values", progress):
            zero = (ranks >> bit) & 1 == 0
            self._zeros_before.append(np.append(0, np.cumsum(zero)).astype(np.int32))
            ranks = np.concatenate([ranks[zero], ranks[~zero]])
        self._values = x[order][ranks]

    def smallest(self, rank: IntArray, start: IntArray, width: int) -> FloatArray:
        """sorted(x[start : start + width])[rank], for each start and rank."""
        rank, low, high = np.array([rank, start, start + width], dtype=np.int32)
        for zeros_before in self._zeros_before:
            zeros_low, zeros_high = zeros_before.take(low), zeros_before.take(high)
            zeros = zeros_high - zeros_low
            among_ones = rank >= zeros
            rank = rank - zeros * among_ones
            low = np.where(among_ones, zeros_before[-1] + low - zeros_low, zeros_low)
            high = np.where(among_ones, zeros_before[-1] + high - zeros_high, zeros_high)
        return np.asarray(self._values.take(low))


def middle_three(x: FloatArray, ks: range) -> Iterator[tuple[int, FloatArray]]:
    """For each k, the three middle order statistics (rows) of every full window of 2k + 1 points (columns).

    Rank filters run for the central k alone. Adding a point to a window, or taking one out, shifts its order
    statistics by at most one place, so each neighbouring k follows from the last at the cost of two spare rows.
    """
    from scipy.ndimage import rank_filter

    centre = ks[len(ks) // 2]
    spare = centre - ks[0]
    padded = np.pad(x, spare)
    ranks = range(centre - 1 - spare, centre + 2 + spare)
    anchor = np.array([rank_filter(padded, rank, size=2 * centre + 1)[centre:-centre] for rank in ranks])

    roomy = np.pad(padded, spare)

    def outermost(k: int) -> list[FloatArray]:
        return [roomy[spare + centre + offset :][: anchor.shape[1]] for offset in (-k, k)]

    def full_windows(rows: FloatArray, k: int) -> tuple[int, FloatArray]:
        skipped, middle = k - ks[0], len(rows) // 2
        return k, rows[middle - 1 : middle + 2, skipped : rows.shape[1] - skipped]

    yield full_windows(anchor, centre)
    rows = anchor
    for k in range(centre, ks[0], -1):
        for point in outermost(k):
            rows = np.where(point > rows[:-1], rows[:-1], rows[1:])
        yield full_windows(rows, k - 1)
    rows = anchor
    for k in range(centre + 1, ks[-1] + 1):
        for point in outermost(k):
            rows = np.minimum(np.maximum(point, rows[:-1]), rows[1:])
        yield full_windows(rows, k)
