"""Pseudodata: events continued past the bounds, so that the kernel finds something there."""

from typing import Literal

import numpy as np

from xtrend_tui.core.arrays import ROUNDING, FloatArray
from xtrend_tui.core.observation import Observation

Rule = Literal["reflection", "twopoint", "threepoint"]

RULES: dict[str, tuple[tuple[float, int], ...]] = {
    "reflection": ((1, 3),),
    "twopoint": ((9, 1), (-2, 3)),
    "threepoint": ((5, 1), (4, 2), (-10 / 3, 3)),
}
"""Pseudodatum i lies Σ weight·X(thirds·i/3) outside the bound; each pair is (weight, thirds)."""


def outward_distances(inward: FloatArray, rule: Rule) -> FloatArray:
    """Apply a rule along the last axis of sorted distances X(1), X(2), … A dropped pseudodatum is NaN."""
    known = np.concatenate([np.zeros_like(inward[..., :1]), inward, inward[..., -1:]], axis=-1)
    outward = np.zeros_like(inward)
    for weight, thirds in RULES[rule]:
        whole, rest = np.divmod(thirds * np.arange(1, inward.shape[-1] + 1), 3)
        below, above = known[..., whole], known[..., whole + (rest > 0)]
        outward += weight * (below + rest / 3 * (above - below))
    return np.where(outward >= -ROUNDING * inward, np.maximum(outward, 0), np.nan)


def with_pseudodata(events: FloatArray, observation: Observation, rule: Rule) -> FloatArray:
    """Sorted events and their pseudodata. Distances count observed time, so a gap has no mirror image."""
    elapsed = observation.elapsed(events)
    left = observation.left - outward_distances(elapsed, rule)
    right = observation.right + outward_distances(observation.exposure - elapsed[::-1], rule)
    points = np.concatenate([left, events, right])
    return np.sort(points[~np.isnan(points)])
