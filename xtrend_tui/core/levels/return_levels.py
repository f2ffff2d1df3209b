"""Fitted return levels, with their profile intervals."""

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.distributions.gev import period_variate, standard_value
from xtrend_tui.core.extremes.profile import profile_ends
from xtrend_tui.core.levels.fitting import NOW, Fitted


def fitted_levels(fitted: Fitted, periods: FloatArray, year: int = NOW) -> FloatArray:
    """By record and period. The T-year level has a chance of 1/T of being passed in a year."""
    location, scale, shape = fitted.best(year)
    variates = period_variate(1 / fitted.fitted_chance(1 / periods))
    return np.where(np.isnan(variates), 0, fitted.in_own_units(location + scale * standard_value(variates, shape)))


def level_intervals(fitted: Fitted, periods: FloatArray, confidence: float, year: int = NOW) -> FloatArray:
    """The lower and the upper ends, by record and period. The share of dry years is taken as known."""
    variates = period_variate(1 / fitted.fitted_chance(1 / periods))
    rows, columns = np.nonzero(~np.isnan(variates))
    best_location, best_scale, _ = fitted.best(year)

    def compressed_level(theta: FloatArray, cases: IntArray) -> FloatArray:
        """Far out, asinh is a logarithm, and that of a level is nearly linear in θ."""
        own = rows[cases]
        location, scale, shape = fitted.at(year, theta, own)
        level = location + scale * standard_value(variates[own, columns[cases], None], shape)
        return np.asarray(np.arcsinh((level - best_location[own]) / best_scale[own]))

    compressed = np.zeros((2, *variates.shape))
    compressed[:, rows, columns] = profile_ends(
        fitted.records[rows],
        fitted.top[rows],
        compressed_level,
        fitted.critical_deviance(confidence)[rows],
        free_shape=fitted.model.has_shape,
    )
    ends = fitted.in_own_units(best_location + best_scale * np.sinh(compressed))
    return np.where(np.isnan(variates), 0, np.sort(ends, axis=0))


def levels_by_entry(fitted: Fitted, period: float) -> FloatArray:
    """By record and entry: the level at that entry's own covariates."""
    location, log_scale, shape = fitted.records.parameters(fitted.top.theta)
    variates = period_variate(1 / fitted.fitted_chance(np.array([1 / period])))
    levels = np.broadcast_to(location + np.exp(log_scale) * standard_value(variates, shape), fitted.records.y.shape)
    return np.where(np.isnan(variates), 0, fitted.in_own_units(levels))
