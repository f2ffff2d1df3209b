"""A test in place of the eye: the records' ΔX against refitted simulations, in the lower half and at the top."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from xtrend_tui.core.arrays import FloatArray, batches
from xtrend_tui.core.outliers.simulation import LARGEST_NETWORK
from xtrend_tui.core.progress import Progress, tracked

Verdict = Literal["fits", "overestimates", "underestimates", "second-population", "overfitted", "undecided"]

FEWEST_EVENTS = 10
RISK = 0.05
CEILING = 12.0
"""A larger ΔX counts as this much, so that an infinite one can be averaged."""
_TOP_ONLY = 0.12
"""With a second population, the lower half rises by less than this share of what the top does."""
_SHORT = 0.85
"""An overfitted family's simulated top reaches less than this share of a Gumbel fit's."""


@dataclass(frozen=True)
class Departure:
    """How far the mean ΔX lies above the simulated one: in the lower half, over all, and in the top tenth."""

    lower_half: float
    mean: float
    top: float
    p: float

    @property
    def verdict(self) -> Verdict:
        if self.p >= RISK:
            return "fits"
        if self.top < 0 or (self.mean < 0 and self.top < -self.lower_half):
            return "overestimates" if self.mean < 0 else "underestimates"
        return "underestimates" if self.lower_half > _TOP_ONLY * self.top else "second-population"


def _means(ordered: FloatArray) -> FloatArray:
    """The three means of sorted ΔX, along the last axis."""
    count, capped = ordered.shape[-1], np.minimum(ordered, CEILING)
    parts = capped[..., : count // 2], capped, capped[..., -math.ceil(count / 10) :]
    return np.stack([part.mean(axis=-1) for part in parts], axis=-1)


def departure(
    delta_x: FloatArray, pool: FloatArray, effective: float, nsim: int, rng: np.random.Generator, progress: Progress
) -> Departure:
    """The p-value is that of the most unusual of the three means, among `nsim` networks drawn from the pool."""
    size = min(len(delta_x), LARGEST_NETWORK)
    parts = tracked(batches(nsim, 1_000_000 // size), "Testing", progress)
    drawn = (np.sort(rng.choice(pool, (part.stop - part.start, size))) for part in parts)
    simulated = np.concatenate([_means(networks) for networks in drawn])
    centre = simulated.mean(axis=0)
    shift = _means(np.sort(delta_x)) - centre
    # Records that share events scatter like `effective` independent ones. The pool has its own small error.
    widening = math.sqrt(size / effective + size / len(pool))
    both = np.vstack([shift / widening, simulated - centre])
    distance = np.abs(both / np.maximum(simulated.std(axis=0), 1e-12)).max(axis=1)
    lower_half, mean, top = shift.tolist()
    return Departure(lower_half, mean, top, p=float(np.mean(distance >= distance[0])))


def is_overfitted(pool: FloatArray, gumbel_pool: FloatArray) -> bool:
    """Whether the family bends to its own outliers so much that it can't be caught out, even where it is wrong."""
    return bool(_means(pool)[2] < _SHORT * _means(gumbel_pool)[2])
