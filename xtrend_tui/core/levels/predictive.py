"""The predictive level: the one whose chance of being passed, averaged over the posterior, is 1/T.

The prior is flat in the location, the log scale and the slopes, and normal in the shape. The posterior is integrated
by importance sampling from a Student distribution, which starts at the mode and is then moved to the draws' moments.
All records use the same standard draws, so a record's result does not depend on the others.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import chdtri, ndtri

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray, batches
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import period_variate, standard_value, variate
from xtrend_tui.core.extremes.fitting import BATCH
from xtrend_tui.core.extremes.newton import climb, free_parts
from xtrend_tui.core.extremes.surface import Standardized
from xtrend_tui.core.levels.fitting import NOW, THEN, Fitted
from xtrend_tui.core.progress import Progress, silent, tracked

SHAPE_PRIOR = (0.0, 0.45)
"""Its mean and standard deviation."""
_DRAWS = (512, 2048, 8192, 16384)
"""In each round. The first only finds the posterior, and later ones follow while too few draws carry weight."""
_ENOUGH = 400
_FREEDOM = 5


@dataclass(frozen=True)
class Predictive:
    """`levels` are by year (NOW and THEN), record and period. `draws` is the effective number behind each record's."""

    levels: FloatArray
    draws: FloatArray


def has_converged(draws: FloatArray) -> BoolArray:
    return draws >= _ENOUGH


def predictive_levels(fitted: Fitted, periods: FloatArray, seed: int, progress: Progress = silent) -> Predictive:
    mean, deviation = fitted.model.shape_prior or SHAPE_PRIOR
    posterior = replace(fitted.records, prior=np.tile([mean, deviation**-2], (len(fitted), 1)))
    mode = climb(posterior, fitted.top.theta, free_shape=fitted.model.has_shape)
    mode.put(np.arange(len(fitted)), fitted.top, ~mode.converged)
    free = free_parts(mode.theta.shape[1], free_shape=fitted.model.has_shape)
    units = posterior.step_units(mode.theta)[:, free]
    covariances = np.linalg.inv(mode.information[:, free[:, None], free]) * units[:, :, None] * units[:, None, :]

    chances = fitted.fitted_chance(1 / periods)
    levels, draws = np.zeros((2, *chances.shape)), np.empty(len(fitted))
    for row in tracked(range(len(fitted)), "Predictive levels", progress):
        own, wanted = np.array([row]), ~np.isnan(chances[row])
        theta, weights = _weighted_draws(posterior[own], mode.theta[row], covariances[row], free, seed)
        draws[row] = 1 / np.sum(weights**2)
        for year in (NOW, THEN) if fitted.has_covariates else (NOW,):
            location, scale, shape = fitted.at(year, theta[None], own)
            levels[year:, row, wanted] = _mixture_levels(location, scale, shape, weights, chances[row, wanted])
    return Predictive(np.where(np.isnan(chances), 0, fitted.in_own_units(levels)), draws)


@lru_cache(maxsize=16)
def _standard_draws(count: int, size: int, seed: int) -> tuple[FloatArray, FloatArray]:
    """Student's draws and their log density, from a randomly shifted Kronecker sequence, which covers evenly."""
    golden = 2.0
    for _ in range(40):
        golden = (1 + golden) ** (1 / (size + 2))
    strides = golden ** -np.arange(1.0, size + 2)
    uniform = (np.random.default_rng([seed, 2]).random(size + 1) + np.arange(count)[:, None] * strides) % 1
    draws = ndtri(uniform[:, 1:]) * np.sqrt(_FREEDOM / chdtri(_FREEDOM, uniform[:, :1]))
    return draws, -(_FREEDOM + size) / 2 * np.log1p(np.sum(draws**2, axis=1) / _FREEDOM)


def _weighted_draws(
    posterior: Standardized, mode: FloatArray, covariance: FloatArray, free: IntArray, seed: int
) -> tuple[FloatArray, FloatArray]:
    """θ by draw, and weights that sum to 1."""
    centre = mode[free]
    for count in _DRAWS:
        standard, log_density = _standard_draws(count, len(free), seed)
        theta = np.tile(mode, (count, 1))
        theta[:, free] = centre + standard @ np.linalg.cholesky(covariance).T
        parts = batches(count, BATCH // posterior.y.shape[1])
        log_weights = np.concatenate([posterior.heights_of_one(theta[part]) for part in parts]) - log_density
        weights = np.exp(log_weights - log_weights.max())
        weights /= weights.sum()
        effective = 1 / np.sum(weights**2)
        if count > _DRAWS[0] and effective >= _ENOUGH:
            break
        # Moments that rest on a few draws are blended with the earlier ones.
        trust = effective / (effective + 10)
        deviations = theta[:, free] - weights @ theta[:, free]
        covariance = trust * (weights * deviations.T) @ deviations + (1 - trust) * covariance
        centre = trust * weights @ theta[:, free] + (1 - trust) * centre
    counts = weights > 1e-12
    return theta[counts], weights[counts]


def _mixture_levels(
    location: FloatArray, scale: FloatArray, shape: FloatArray, weights: FloatArray, chances: FloatArray
) -> FloatArray:
    """Solve Σ weight·(1 − F(x)) = chance. The parameters are rows, with a column per draw.

    Newton's method runs on the logarithm of the chance against asinh x, inside the range of the draws' own levels.
    """
    middle, width = location @ weights, scale @ weights
    own_levels = location + scale * standard_value(period_variate(1 / chances)[:, None], shape)
    compressed = np.arcsinh((own_levels - middle) / width)
    low, high, at = compressed.min(axis=1), compressed.max(axis=1), compressed @ weights
    for _ in range(60):
        u = np.clip(variate(((middle + width * np.sinh(at))[:, None] - location) / scale, shape), -30, 100)
        passing = gumbel.sf(u) @ weights
        density = (np.exp(gumbel.log_density(u) - shape * u) / scale) @ weights
        miss = np.log(passing / chances)
        if (np.abs(miss) < 1e-6).all():
            break
        low, high = np.where(miss > 0, at, low), np.where(miss > 0, high, at)
        proposed = at + miss * passing / np.maximum(density * width * np.cosh(at), 1e-300)
        at = np.where((low <= proposed) & (proposed <= high), proposed, (low + high) / 2)
    return np.asarray(middle + width * np.sinh(at))
