"""Fits by L-moments (Hosking). Records are rows, padded with NaN."""

import math

import numpy as np
from scipy.special import exprel, gamma

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import Fits, lengths

_SHAPE_VARIANCE = 0.5633
"""Of the shape's estimate, times the number of values, near ξ = 0."""


def sample_moments(y: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The mean, the L-scale and the L-skewness."""
    n, rank, mean = lengths(y)[:, None], np.arange(y.shape[1]), np.nanmean(y, axis=1)
    weighted = np.nan_to_num(np.sort(y, axis=1) - mean[:, None]) * rank / (n * (n - 1))
    b1, b2 = weighted.sum(axis=1), (weighted * (rank - 1) / (n - 2)).sum(axis=1)
    return mean, 2 * b1, 3 * (b2 - b1) / b1


def shape_of(skewness: FloatArray) -> FloatArray:
    """The ξ between −1 and 1 that has this L-skewness, by bisection."""
    shape = np.zeros_like(skewness)
    for halvings in range(1, 42):
        own = 2 * math.log(3, 2) * exprel(shape * math.log(3)) / exprel(shape * math.log(2)) - 3
        shape += np.where(own < skewness, 1, -1) / 2**halvings
    return shape


def with_shape(mean: FloatArray, spread: FloatArray, shape: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The location and the scale."""
    scale = spread / (math.log(2) * exprel(shape * math.log(2)) * gamma(1 - shape))
    is_gumbel = np.abs(shape) < 1e-8
    return mean - scale * np.where(
        is_gumbel, gumbel.MEAN, (gamma(1 - shape) - 1) / np.where(is_gumbel, 1, shape)
    ), scale


def fit_gumbel(y: FloatArray) -> Fits:
    mean, spread, _ = sample_moments(y)
    zeros = np.zeros(len(y))
    return Fits(*with_shape(mean, spread, zeros), zeros, zeros, np.full(len(y), "", dtype=object))


def fit_gev(y: FloatArray, sharing: int = 1) -> Fits:
    """Each run of `sharing` records has one shape, from their mean L-skewness weighted by length."""
    mean, spread, skewness = sample_moments(y)
    n = lengths(y).reshape(-1, sharing)
    shape = shape_of(np.average(skewness.reshape(n.shape), axis=1, weights=n)).repeat(sharing)
    failure = np.where(np.abs(shape) > 1 - 1e-6, "Its L-skewness needs a shape outside −1 < ξ < 1.", "").astype(object)
    error = np.sqrt(_SHAPE_VARIANCE / n.sum(axis=1)).repeat(sharing)
    return Fits(*with_shape(mean, spread, shape), shape, error, failure)
