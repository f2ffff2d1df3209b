"""The generalized Pareto distribution of peaks over a threshold, and the GEV of their annual maxima.

With λ peaks a year and survival function S, a year's maximum has F(x) = exp(−λ·S(x)): a GEV with the same shape.
"""

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.distributions.gev import variate


def scale_above(threshold: FloatArray, location: FloatArray, scale: FloatArray, shape: FloatArray) -> FloatArray:
    """The Pareto scale that belongs to a GEV."""
    return scale + shape * (threshold - location)


def log_likelihood(excesses: FloatArray, scale: float, shape: float) -> float:
    """The density is exp(−(1 + ξ)·u)/σ, where u = −ln S."""
    return float(np.sum(-np.log(scale) - (1 + shape) * variate(excesses / scale, np.asarray(shape))))
