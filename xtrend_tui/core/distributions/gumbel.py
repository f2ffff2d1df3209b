"""The standard Gumbel distribution, on which the decomposition and the outlier test both build."""

import math

import numpy as np

from xtrend_tui.core.arrays import FloatArray

MEAN = float(np.euler_gamma)
SD = math.pi / math.sqrt(6)


def _tail(z: FloatArray) -> FloatArray:
    """exp(−z), short of overflow."""
    return np.exp(-np.maximum(z, -700))


def cdf(z: FloatArray) -> FloatArray:
    return np.exp(-_tail(z))


def sf(z: FloatArray) -> FloatArray:
    return -np.expm1(-_tail(z))


def log_density(z: FloatArray) -> FloatArray:
    return -z - _tail(z)


def quantile(chance: FloatArray) -> FloatArray:
    return -np.log(-np.log(chance))


def plotting_positions(count: int) -> FloatArray:
    """Where the sorted values of a sample belong on a Gumbel plot."""
    return quantile(np.arange(1, count + 1) / (count + 1))
