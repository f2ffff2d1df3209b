"""One record's data beside its fit, for the plots that judge it."""

from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import standard_value, variate
from xtrend_tui.core.levels.fitting import Fitted
from xtrend_tui.core.levels.goodness import residuals
from xtrend_tui.core.progress import Progress, silent


@dataclass(frozen=True)
class Quantiles:
    """Sorted by `expected`. The `envelope` has the two edges between which 95 % of simulated, refitted values lie.

    Values that have different distributions can't be compared `in_own_units`, and are on Gumbel's standard scale.
    """

    expected: FloatArray
    observed: FloatArray
    envelope: FloatArray
    in_own_units: bool


def plotting_points(fitted: Fitted) -> tuple[FloatArray, FloatArray]:
    """The values, each shifted to its like in the year of the levels, and their chances by their ranks."""
    location, log_scale, shape = fitted.records.parameters(fitted.top.theta)
    variates = variate((fitted.records.y - location) * np.exp(-log_scale), shape)
    location_now, scale_now, _ = fitted.best()
    shifted, sample = location_now + scale_now * standard_value(np.clip(variates, -50, 50), shape), fitted.samples[0]
    chances = fitted.chance_in_any_year(sample.empirical_chances(shifted[0]))
    return fitted.in_own_units(shifted)[0, sample.is_seen], chances[0]


def quantiles(fitted: Fitted, seed: int, progress: Progress = silent) -> Quantiles:
    found, sample = residuals(fitted, seed, progress), fitted.samples[0]
    count, floors = len(found.observed), np.unique(sample.floors[sample.is_seen])
    shares = np.array([np.arange(1, count + 1) / (count + 1), found.observed, found.lower, found.upper])
    in_own_units = not fitted.has_covariates and len(floors) == 1
    expected, observed, *edges = _values_above(fitted, floors[0], shares) if in_own_units else gumbel.quantile(shares)
    order = np.argsort(expected)
    return Quantiles(expected[order], observed[order], np.sort(edges, axis=0)[:, order], in_own_units)


def _values_above(fitted: Fitted, floor: float, shares: FloatArray) -> FloatArray:
    """The values below which these shares of those above the floor lie."""
    location, scale, shape = fitted.best()
    at_floor = (
        -np.inf if np.isinf(floor) else variate((fitted.standardized(np.array([floor])) - location) / scale, shape)
    )
    if fitted.model.family == "gpd":
        variates = at_floor - np.log1p(-shares)
    else:
        variates = -np.log(-np.log1p(-(1 - shares) * gumbel.sf(np.asarray(at_floor))))
    return fitted.in_own_units(location + scale * standard_value(variates, shape))
