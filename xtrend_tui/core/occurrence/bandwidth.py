"""Cross-validation of the kernel's bandwidth h, by binning and FFT."""

import math
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import ROUNDING, FloatArray, batches, first_minimum, resolution
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.kernel import SQRT_2PI, quadrature
from xtrend_tui.core.progress import Progress, silent

_NODES_PER_H = 16
_REACH = 6.5


@dataclass(frozen=True)
class BandwidthCV:
    """`own` is what the events' own kernels add to Σ λ(tᵢ): leaving each event out takes that off."""

    h: FloatArray
    cv: FloatArray
    own: FloatArray

    @property
    def best(self) -> float:
        return float(self.h[first_minimum(self.cv)])

    def without_clusters(self, size: float) -> "BandwidthCV":
        """As if each event's whole cluster, of `size` events, were left out with it, for kernels wider than that."""
        return BandwidthCV(self.h, self.cv + 2 * (size - 1) * self.own, size * self.own)

    def within(self, smallest: float, largest: float) -> "BandwidthCV":
        """Two bandwidths are left at least."""
        stop = max(int(np.searchsorted(self.h, largest, side="right")), 2)
        kept = slice(min(int(np.searchsorted(self.h, smallest)), stop - 2), stop)
        return BandwidthCV(self.h[kept], self.cv[kept], self.own[kept])


def tie_resolution(events: FloatArray) -> float:
    """The resolution of sorted times if some are tied, else 0."""
    return resolution(events) if (np.diff(events) <= ROUNDING * np.ptp(events)).any() else 0.0


def search_range(events: FloatArray, observation: Observation, span: float, hrelmax: float) -> tuple[float, float]:
    """Ties pull CV(h) down without end as h shrinks, so the search stops at their resolution."""
    lowest = max(0.001 * span, tie_resolution(events), observation.length / 20_000)
    return lowest, max(hrelmax * span, 2 * lowest)


def bandwidth_cv(
    events: FloatArray, points: FloatArray, observation: Observation, hs: FloatArray, progress: Progress = silent
) -> BandwidthCV:
    """CV(h) = ∫λ² − 2·Σ λ₋ᵢ(tᵢ) over observed time. `points` are the events with their pseudodata."""
    cv, own = np.empty_like(hs), np.empty_like(hs)
    octaves = np.floor(np.log2(hs / hs[0]))
    for octave in np.unique(octaves):
        members = np.flatnonzero(octaves == octave)
        grid = _Grid.covering(observation, hs[members[0]], hs[members[-1]])
        spectrum = np.fft.rfft(grid.bin(points))
        at_events = grid.bin(events)[grid.inside]
        over_time = grid.bin(*quadrature(observation.pieces, grid.step))[grid.inside]
        gaps = np.fft.rfft(grid.bin(*quadrature(np.reshape(observation.gaps, (-1, 2)), grid.step)))
        for part in batches(len(members), 2_000_000 // grid.size):
            progress("Cross-validating h", members[part][0] / len(hs))
            h = hs[members[part], None]
            share = np.maximum(1 - grid.smooth(gaps, h), 1e-6) if observation.gaps else 1.0
            rate = grid.smooth(spectrum, h) / share
            own_kernel = np.broadcast_to(1 / (h * SQRT_2PI * share), rate.shape)
            cv[members[part]] = np.square(rate) @ over_time - 2 * (rate - own_kernel) @ at_events
            own[members[part]] = own_kernel @ at_events
    return BandwidthCV(hs, cv, own)


@dataclass(frozen=True)
class _Grid:
    """Equidistant nodes that reach far enough past the bounds for the FFT not to wrap around."""

    start: float
    step: float
    size: int
    inside: slice

    @classmethod
    def covering(cls, observation: Observation, smallest_h: float, largest_h: float) -> "_Grid":
        step = smallest_h / _NODES_PER_H
        margin = math.ceil(_REACH * largest_h / step)
        cells = math.ceil(observation.length / step)
        size = 2 ** math.ceil(math.log2(cells + 2 * margin + 4))
        return cls(observation.left - margin * step, step, size, slice(margin - 2, margin + cells + 3))

    def bin(self, points: FloatArray, weights: FloatArray | None = None) -> FloatArray:
        """Spread each point over four nodes, so that a sum over the nodes interpolates cubically at the points."""
        place = (points - self.start) / self.step
        on_grid = (place >= 1) & (place < self.size - 2)
        node, s = np.divmod(place[on_grid], 1)
        shares = np.array(
            [-s * (s - 1) * (s - 2), 3 * (s * s - 1) * (s - 2), -3 * s * (s + 1) * (s - 2), s * (s * s - 1)]
        ) * (1 / 6 if weights is None else weights[on_grid] / 6)
        nodes = node.astype(np.int64) + np.arange(-1, 3)[:, None]
        return np.bincount(nodes.ravel(), shares.ravel(), self.size).astype(np.float64)

    def smooth(self, spectrum: np.ndarray, h: FloatArray) -> FloatArray:
        """The kernel sum at the inside nodes, a row per bandwidth."""
        frequency = 2 * np.pi * np.fft.rfftfreq(self.size, self.step)
        frequency = frequency[frequency * h.min() < 8]
        damped = spectrum[: len(frequency)] * np.exp(-0.5 * np.square(frequency * h))
        return np.fft.irfft(damped, self.size)[:, self.inside] / self.step
