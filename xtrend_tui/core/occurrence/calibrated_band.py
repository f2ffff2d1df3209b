"""Bands that hold their level: a nearly normal pivot, calibrated by simulation, and solved for the true rate."""

import math

import numpy as np

from xtrend_tui.core.arrays import FloatArray, batches
from xtrend_tui.core.occurrence.dispersion import NO_CLUSTERS, Dispersion
from xtrend_tui.core.occurrence.simulation import BATCH, Estimate, Simulator
from xtrend_tui.core.progress import Progress

POWER = 1 - 2 / (3 * math.sqrt(3))
"""This power of a sum of Gaussian kernels over Poisson events has no skewness."""


def pivot(found: FloatArray, true: FloatArray) -> FloatArray:
    """About standard normal, even for few events. Both rates are in effective counts: rate × mean/variance."""
    return np.asarray(((found / true) ** POWER - 1 + POWER * (1 - POWER) / (2 * true)) * np.sqrt(true) / POWER)


def calibrated_band(
    estimate: Estimate,
    alpha: float,
    nsim: int,
    rng: np.random.Generator,
    progress: Progress,
    *,
    simultaneous: bool,
    clusters: Dispersion = NO_CLUSTERS,
) -> tuple[FloatArray, FloatArray]:
    """All true rates at which the estimate's pivot would lie within the simulated quantiles.

    With `clusters`, the events count as so many times fewer, and each of those as so many times heavier.
    """
    design = _thinned_design(estimate)
    simulator = Simulator(estimate, design)
    calibration = np.zeros((3, len(design)))
    for batch in batches(max(nsim, 2), BATCH):
        rates = np.empty((batch.stop - batch.start, len(design)))
        for part in batches(len(rates), 1_000_000 // max(simulator.cost, len(design))):
            progress("Bootstrap", (batch.start + part.start) / nsim)
            rates[part] = simulator.rates(part.stop - part.start, rng)
        calibration += _calibrate(rates, alpha, simultaneous) * len(rates) / max(nsim, 2)

    weight, lowest, highest = (np.interp(estimate.time, design, row) for row in calibration)
    if (reach := float(np.median(highest - lowest)) / 2) > 0:
        weight *= (clusters.widened(reach) / reach) ** 2
    found = estimate.rate / weight
    lower, upper = weight * true_count(found, highest), weight * true_count(found, lowest)
    return np.minimum(lower, estimate.rate), np.maximum(upper, estimate.rate)


def _thinned_design(estimate: Estimate) -> FloatArray:
    """Observed design points about h/8 apart, and the edges of gaps: the calibration is smooth in between."""
    seen = np.flatnonzero(~np.isnan(estimate.rate))
    stride = int(np.clip(estimate.h / 8 / (estimate.time[1] - estimate.time[0]), 1, max(len(seen) // 32, 1)))
    stride = max(stride, len(seen) // 2048)
    edge = (np.diff(seen, prepend=-2) > 1) | (np.diff(seen, append=seen[-1] + 2) > 1)
    return np.asarray(estimate.time[seen[edge | (seen % stride == 0)]])


def _calibrate(rates: FloatArray, alpha: float, simultaneous: bool) -> FloatArray:
    """Rows: variance/mean of the simulated rates, and the lowest and highest pivot that the band accepts."""
    tiny = 1e-12 * rates.max() or 1e-300
    mean = np.maximum(rates.mean(axis=0), tiny)
    dispersion = np.maximum(rates.var(axis=0, ddof=1) / mean, tiny)
    pivots = pivot(rates / dispersion, mean / dispersion)
    if simultaneous:
        reach = np.full_like(mean, np.quantile(np.abs(pivots).max(axis=1), alpha))
        return np.array([dispersion, -reach, reach])
    ranks = np.clip(np.rint(np.array([1 - alpha, 1 + alpha]) / 2 * (len(rates) + 1)) - 1, 0, len(rates) - 1)
    return np.array([dispersion, *np.sort(pivots.T, axis=1).T[ranks.astype(np.int64)]])


def true_count(found: FloatArray, target: FloatArray) -> FloatArray:
    """The true count at which the pivot, which falls as that count grows, equals `target`."""
    low, high = np.zeros_like(found), np.sqrt(found) + 2 * np.abs(target) + 2
    for _ in range(40):
        root = (low + high) / 2
        too_small = pivot(found, root * root) > target
        low, high = np.where(too_small, root, low), np.where(too_small, high, root)
    return np.where(np.isnan(found), np.nan, low * low)
