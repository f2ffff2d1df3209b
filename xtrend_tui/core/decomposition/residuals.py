"""Step 4: the residuals and their tests."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import kolmogorov

from xtrend_tui.core.arrays import FloatArray, batches
from xtrend_tui.core.decomposition.likelihood import Fit
from xtrend_tui.core.distributions.family import Family

RISK = 0.1
"""Both tests are at 90 %."""
_DRAWS, _GRID = 2000, 256
_DRAWS_IN_CACHE = 100
_OVERSHOOT = 0.5826
"""By how many standard deviations of a step a walk on a grid misses the maximum of the continuous one."""


@dataclass(frozen=True)
class ResidualTests:
    """The p-values of Kolmogorov–Smirnov tests. `calibrated` is `distribution`, allowing for the fitting."""

    distribution: float
    calibrated: float
    stationarity: float


def standardized(fit: Fit, values: FloatArray, rng: np.random.Generator) -> FloatArray:
    """A censored month gets a random residual from its range, so that these don't pile up on one value."""
    family, p = fit.family, fit.p
    residuals, censored = family.residual(values, p), family.censored(values)
    reach = family.tails(family.residual(values[censored] + family.resolution, p[:, censored]))[0]
    residuals[censored] = family.quantile(reach * rng.random(len(reach)))
    return residuals


def residual_tests(family: Family, residuals: FloatArray, seed: int) -> ResidualTests:
    chances = family.tails(residuals[~np.isnan(residuals)])[0]
    n = len(chances)
    distance = np.abs(np.sort(chances) - (np.arange(n) + 0.5) / n).max() + 0.5 / n
    scaled = math.sqrt(n) * distance + 1 / (6 * math.sqrt(n))
    fitted = _fitted_distances(type(family), seed)

    first, second = np.sort(chances[: n // 2]), np.sort(chances[n // 2 :])
    below = [np.searchsorted(half, chances, side="right") / len(half) for half in (first, second)]
    apart = np.abs(below[0] - below[1]).max() * math.sqrt(len(first) * len(second) / n)
    return ResidualTests(
        distribution=float(kolmogorov(scaled)),
        calibrated=min((int(np.sum(fitted >= scaled)) + 1) / (_DRAWS + 1), float(kolmogorov(scaled))),
        stationarity=float(kolmogorov(apart)),
    )


@lru_cache(maxsize=8)
def _fitted_distances(kind: type[Family], seed: int) -> FloatArray:
    """√N·D in long series with fitted parameters: a Brownian bridge, less what the scores take out of it.

    Terms beyond the constants average out of the pooled residuals, so one simulation serves every model.
    """
    family, p = kind(), np.ones((2, _GRID))
    x = family.value(family.quantile((np.arange(_GRID) + 0.5) / _GRID), p)
    taken = np.linalg.qr(np.column_stack([np.ones(_GRID), *family.scores(x, p), *family.power_scores(x, p)]))[0]
    rng, farthest = np.random.default_rng(seed), np.empty(_DRAWS)
    for part in batches(_DRAWS, _DRAWS_IN_CACHE):
        steps = rng.standard_normal((part.stop - part.start, _GRID))
        farthest[part] = np.abs(np.cumsum(steps - steps @ taken @ taken.T, axis=1)).max(axis=1)
    return (farthest + _OVERSHOOT) / math.sqrt(_GRID)
