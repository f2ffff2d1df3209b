"""Intervals of return levels. Each function returns the lower and the upper ends, by record and period."""

import numpy as np
from scipy.special import ndtri

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.distributions.gev import Fits, lengths, standard_value
from xtrend_tui.core.extremes import lmoments
from xtrend_tui.core.extremes.likelihood import with_shape
from xtrend_tui.core.extremes.newton import Summit
from xtrend_tui.core.extremes.surface import Standardized

_STEP, _STEPS = 0.125, 120
"""The shape moves outward by this share of its standard error, at most so many times."""
_ANGLES = np.linspace(0, 2 * np.pi, 48, endpoint=False)
_DRAWS = 1000
_SHAPES = np.linspace(-1, 1.5, 51)


def by_likelihood(y: FloatArray, fits: Fits, variates: FloatArray, level: float, *, own_shape: bool) -> FloatArray:
    """The range of the levels over the likelihood region: exact in the shape, and an ellipse in the other two."""
    records, allowed = Standardized.of(y), ndtri((1 + level) / 2) ** 2
    best = np.column_stack([(fits.location - records.centre) / records.spread, np.log(fits.scale / records.spread)])
    top = with_shape(records, best, fits.shape)
    ends = _on_ellipse(top, np.arange(len(y)), np.full(len(y), allowed), variates)
    for direction in (-_STEP, _STEP):
        rows = np.flatnonzero(fits.shape_error > 0)
        theta = top.theta[rows]
        for errors in direction * np.arange(1, _STEPS + 1):
            if not rows.size:
                break
            summit = with_shape(records[rows], theta, fits.shape[rows] + errors * fits.shape_error[rows])
            # A shared shape rests on all records, and its profile is a parabola.
            left = allowed - (2 * (top.height[rows] - summit.height) if own_shape else np.full(len(rows), errors**2))
            inside = np.flatnonzero(summit.converged & (left > 0))
            ends[1, rows[~summit.converged & (left > 0) & (direction > 0)]] = np.inf
            rows, theta = rows[inside], summit.theta[inside]
            lower, upper = _on_ellipse(summit, inside, left[inside], variates)
            ends[0, rows], ends[1, rows] = np.minimum(ends[0, rows], lower), np.maximum(ends[1, rows], upper)
        ends[1, rows if direction > 0 else []] = np.inf
    return np.asarray(records.centre[:, None] + records.spread[:, None] * ends)


def _on_ellipse(summit: Summit, rows: IntArray, deviance: FloatArray, variates: FloatArray) -> FloatArray:
    location, log_scale, shape = summit.theta[rows].T[:, :, None, None]
    curvatures, axes = np.linalg.eigh(summit.information[rows, :2, :2])
    radii = np.sqrt(deviance[:, None] / np.maximum(curvatures, 1e-2))
    moves = ((axes * radii[:, None, :]) @ np.array([np.cos(_ANGLES), np.sin(_ANGLES)]))[..., None]
    levels = location + np.exp(log_scale) * (moves[:, 0] + np.exp(moves[:, 1]) * standard_value(variates, shape))
    return np.array([levels.min(axis=1), levels.max(axis=1)])


def by_simulation(
    y: FloatArray, fits: Fits, variates: FloatArray, level: float, *, own_shape: bool, seed: int
) -> FloatArray:
    """For L-moments. Each simulated record gives the parameters with which it has the real record's moments."""
    mean, spread, skewness = lmoments.sample_moments(y)
    ends = np.empty((2, len(y), len(variates)))
    for n in np.unique(lengths(y)):
        rng = np.random.default_rng([seed, n])
        draws, errors = rng.gumbel(size=(_DRAWS, n)), rng.standard_normal(_DRAWS)
        grid = _SHAPES if fits.shape_error.any() else np.array([0.0, 1e-9])
        table = np.array([lmoments.sample_moments(standard_value(draws, shape)) for shape in grid])
        for row in np.flatnonzero(lengths(y) == n):
            if own_shape:
                place = _crossing(table[:, 2], skewness[row])
            else:
                place = np.interp(fits.shape[row] + fits.shape_error[row] * errors, grid, np.arange(len(grid)))
            scale = spread[row] / _between(table[:, 1], place)
            standard = standard_value(variates, np.interp(place, np.arange(len(grid)), grid)[:, None])
            levels = mean[row] + scale[:, None] * (standard - _between(table[:, 0], place)[:, None])
            ends[:, row] = np.quantile(levels, [(1 - level) / 2, (1 + level) / 2], axis=0)
    return ends


def _crossing(rising: FloatArray, value: float) -> FloatArray:
    """The fractional row at which each column passes the value."""
    row, columns = np.clip(np.sum(rising < value, axis=0) - 1, 0, len(rising) - 2), np.arange(rising.shape[1])
    below, above = rising[row, columns], rising[row + 1, columns]
    return np.asarray(row + np.clip((value - below) / (above - below), 0, 1))


def _between(table: FloatArray, place: FloatArray) -> FloatArray:
    row, columns = np.minimum(place.astype(int), len(table) - 2), np.arange(table.shape[1])
    return np.asarray(table[row, columns] + (place - row) * (table[row + 1, columns] - table[row, columns]))
