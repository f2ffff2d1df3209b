"""The third parameter that a family may have: a power, the same in every month."""

from dataclasses import replace

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood

_STEPS, _LONGEST_STEP = 20, 0.5


def with_best_power(fit: Fit, values: FloatArray, tolerance: float = 2e-4) -> Fit:
    """The maximum over the power too, by the secant method.

    The coefficients are at their own maximum, so the profile likelihood's slope is the sum of the power's scores.
    """
    known, before = ~np.isnan(values), None
    for _ in range(_STEPS):
        power = fit.family.power
        if power is None or not fit.converged:
            break
        (scores,) = fit.family.power_scores(values[known], fit.p[:, known])
        slope, curvature = float(scores.sum()), float(scores @ scores)
        if before and (secant := (before[1] - slope) / (power - before[0])) > 0:
            curvature = secant
        step = np.clip(slope / curvature, -_LONGEST_STEP, _LONGEST_STEP)
        higher = _higher(fit, values, float(np.clip(power + step, *fit.family.power_range(fit.p)) - power), tolerance)
        if higher is None:
            break
        before, fit = (power, slope), higher
    return fit


def _higher(fit: Fit, values: FloatArray, step: float, tolerance: float) -> Fit | None:
    """A likelier fit, with the power moved by the step or a part of it."""
    while abs(step) > tolerance:
        family = replace(fit.family, power=(fit.family.power or 0) + step)
        moved = Likelihood(family, values).fit(fit.terms, fit)
        if moved.converged and moved.log_likelihood > fit.log_likelihood:
            return moved
        step /= 4
    return None
