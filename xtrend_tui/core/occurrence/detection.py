"""Part 2: the background of a series, its variability, and the points that stand out from them."""

import math
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import ROUNDING, BoolArray, FloatArray, IntArray, batches
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.peaks import cluster_peaks
from xtrend_tui.core.occurrence.order_statistics import WindowRanks
from xtrend_tui.core.progress import Progress, silent, tracked


@dataclass(frozen=True)
class Background:
    """The running median b and the running, unscaled MAD v of 2k + 1 points."""

    k: int
    median: FloatArray
    mad: FloatArray

    def threshold(self, z: float) -> FloatArray:
        return self.median + z * self.mad

    def magnitudes(self, x: FloatArray) -> FloatArray:
        """(x − b)/v, and 0 where v is 0: no event can be found there."""
        return np.asarray(np.divide(x - self.median, self.mad, out=np.zeros_like(x), where=self.mad > 0))


def widest_k(points: int) -> int:
    return (points - 1) // 2


def running_median(x: FloatArray, k: int, setting: str = "k") -> FloatArray:
    """The first and last k points use the outermost full window."""
    # Imported here, since daily records don't need it.
    from scipy.ndimage import median_filter

    if not 1 <= k <= widest_k(len(x)):
        raise InputError(
            f"{setting} = {k} needs a window of {2 * k + 1:,} points, but the series has {len(x):,}. "
            f"Choose --{setting} from 1 to {widest_k(len(x))}.",
            setting,
        )
    return np.pad(median_filter(x, size=2 * k + 1)[k:-k], k, mode="edge")


def running_background(x: FloatArray, k: int, progress: Progress = silent) -> Background:
    median = running_median(x, k)
    ranks = WindowRanks(x, progress)
    mad = np.empty(len(x) - 2 * k)
    for part in tracked(batches(len(mad), 32_768), "Running MAD", progress):
        mad[part] = _mad(ranks, part, median[k:-k][part], k)
    mad[mad <= 1e-13 * np.abs(median[k:-k])] = 0
    return Background(k, median, np.pad(mad, k, mode="edge"))


def _mad(ranks: WindowRanks, windows: slice, median: FloatArray, k: int) -> FloatArray:
    """The k + 1 values nearest the median are neighbours in sorted order: bisect for the first of them."""
    start = np.arange(windows.start, windows.stop)
    low, high = np.zeros_like(start), np.full_like(start, k)
    mad = np.full(len(start), np.inf)
    for _ in range((k + 1).bit_length()):
        first = np.clip((low + high) // 2, 0, k)
        below = median - ranks.smallest(first, start, 2 * k + 1)
        above = ranks.smallest(first + k, start, 2 * k + 1) - median
        mad = np.minimum(mad, np.maximum(below, above))
        low, high = np.where(below > above, first + 1, low), np.where(below > above, high, first - 1)
    return mad


def weight_by_duration(raw: FloatArray, raw_background: FloatArray, duration: FloatArray) -> FloatArray:
    """Segmented data: undo the dilution of a peak in a long sample."""
    return (raw - raw_background) * duration


def round_to_half(z: float) -> float:
    """The nearest half-integer that is not zero."""
    return math.copysign(max(math.floor(2 * abs(z) + 0.5), 1) / 2, z)


def beyond(values: FloatArray, threshold: float, *, low: bool, scale: float = 1.0) -> BoolArray:
    """Which values lie strictly past the threshold, rounding error aside."""
    margin = ROUNDING * scale
    return values < threshold - margin if low else values > threshold + margin


def outstanding_peaks(magnitudes: FloatArray, apart: int) -> IntArray:
    """The places of the 20 highest peaks that nobody would doubt: those over 10 MADs."""
    places = np.flatnonzero(magnitudes > 10)
    peaks = places[cluster_peaks(places.astype(np.float64), magnitudes[places], apart)]
    return np.asarray(peaks[np.argsort(-magnitudes[peaks], kind="stable")[:20]])
