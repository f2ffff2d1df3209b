"""The chance of passing a threshold, with intervals by the delta method. They take the chosen terms as given."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import expit, stdtrit

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.decomposition.likelihood import Fit
from xtrend_tui.core.decomposition.sandwich import Uncertainty
from xtrend_tui.core.decomposition.terms import SIZE, basis
from xtrend_tui.core.distributions.family import POWER_STEP

Tail = Literal["upper", "lower"]
TAILS: tuple[Tail, Tail] = ("upper", "lower")


class Estimate(NamedTuple):
    value: FloatArray
    lower: FloatArray
    upper: FloatArray


def chance(fit: Fit, p: FloatArray, tail: Tail, threshold: float) -> FloatArray:
    """At a censored lower end, the lower tail is the chance of that very value: of a rainless month."""
    family = fit.family
    is_at_end = threshold == family.lower_end
    return family.tails(family.residual(np.array(threshold + is_at_end * family.resolution), p))[tail == "upper"]


def probability(fit: Fit, uncertainty: Uncertainty, tail: Tail, threshold: float, level: float) -> Estimate:
    """A row per year and a column per calendar month. The interval is symmetric in the log of the odds."""
    value, gradient = _with_gradient(fit, basis(fit.months), tail, threshold)
    inside = np.clip(value, 1e-300, 1 - 1e-16)
    reach = _reach(gradient, uncertainty, level) / (inside * (1 - inside))
    lower, upper = expit(np.log(inside / (1 - inside)) + np.array([-reach, reach]))
    return Estimate(*(part.reshape(-1, 12) for part in (value, np.minimum(lower, value), np.maximum(upper, value))))


def change(fit: Fit, uncertainty: Uncertainty, tail: Tail, threshold: float, level: float) -> Estimate:
    """From the first year to the last, in percentage points, for each calendar month."""
    value, gradient = _with_gradient(fit, basis(fit.months)[:, np.r_[:12, -12:0]], tail, threshold)
    points = 100 * (value[-12:] - value[:12])
    reach = 100 * _reach(gradient[:, -12:] - gradient[:, :12], uncertainty, level)
    return Estimate(points, np.maximum(points - reach, -100), np.minimum(points + reach, 100))


def _with_gradient(fit: Fit, months: FloatArray, tail: Tail, threshold: float) -> tuple[FloatArray, FloatArray]:
    """The chance in these columns of the basis, and its slope by each coefficient, from central differences."""
    p, slopes = fit.coefficients @ months, []
    first, _, second = fit.family.information(p)
    for unit, information in zip(np.eye(2), (first, second), strict=True):
        step = 1e-4 / np.sqrt(information)
        above, below = (chance(fit, p + sign * unit[:, None] * step, tail, threshold) for sign in (1, -1))
        slopes.append((above - below) / (2 * step))
    gradient = [slopes[place // SIZE] * months[place % SIZE] for place in fit.used]
    value = chance(fit, p, tail, threshold)
    if fit.family.power is not None:
        moved = replace(fit, family=replace(fit.family, power=fit.family.power + POWER_STEP))
        gradient.append((chance(moved, p, tail, threshold) - value) / POWER_STEP)
    return value, np.array(gradient)


def _reach(gradient: FloatArray, uncertainty: Uncertainty, level: float) -> FloatArray:
    variance = np.sum(gradient * (uncertainty.covariance @ gradient), axis=0)
    return np.asarray(stdtrit(uncertainty.degrees, (1 + level) / 2) * np.sqrt(np.maximum(variance, 0)))
