"""How rare a given event is in each of two years, and how much likelier it has become.

Each function returns the value and the two ends of its profile interval, by record.
"""

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import variate
from xtrend_tui.core.extremes.profile import Quantity, profile_ends
from xtrend_tui.core.levels.fitting import NOW, THEN, Fitted


def event_chance(fitted: Fitted, confidence: float, year: int = NOW) -> FloatArray:
    """The chance that a year reaches the event. It is 0 beyond the end of a bounded tail."""
    variates = _with_interval(fitted, _event_variate(fitted, year), confidence)
    chances = fitted.chance_in_any_year(gumbel.sf(variates.T)).T
    return np.asarray(chances[[0, 2, 1]])


def probability_ratio(fitted: Fitted, confidence: float) -> FloatArray:
    """The chance now over that then. It is NaN if the event is impossible in both years."""
    now, then = _event_variate(fitted, NOW), _event_variate(fitted, THEN)
    certain = fitted.chance_in_any_year(np.zeros(1))
    described = fitted.chance_in_any_year(np.ones(1)) - certain

    def log_ratio(theta: FloatArray, rows: IntArray) -> FloatArray:
        chance_now, chance_then = (certain[rows] + described[rows] * gumbel.sf(own(theta, rows)) for own in (now, then))
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.log(chance_now) - np.log(chance_then))

    return np.exp(_with_interval(fitted, log_ratio, confidence))


def _event_variate(fitted: Fitted, year: int) -> Quantity:
    events = fitted.standardized(np.array([[sample.event] for sample in fitted.samples]))

    def event_variate(theta: FloatArray, rows: IntArray) -> FloatArray:
        location, scale, shape = fitted.at(year, theta, rows)
        return variate((events[rows] - location) / scale, shape)

    return event_variate


def _with_interval(fitted: Fitted, quantity: Quantity, confidence: float) -> FloatArray:
    best = quantity(fitted.top.theta[:, None], np.arange(len(fitted)))[:, 0]
    rows, ends = np.flatnonzero(~np.isnan(best)), np.full((2, len(fitted)), np.nan)
    ends[:, rows] = profile_ends(
        fitted.records[rows],
        fitted.top[rows],
        lambda theta, cases: quantity(theta, rows[cases]),
        fitted.critical_deviance(confidence)[rows],
        free_shape=fitted.model.has_shape,
    )
    return np.array([best, np.minimum(ends[0], best), np.maximum(ends[1], best)])
