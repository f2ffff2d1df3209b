"""The generalized extreme-value distribution. A shape ξ > 0 is a heavy tail, and ξ = 0 is Gumbel."""

from dataclasses import dataclass, fields

import numpy as np
from scipy.special import exprel

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.distributions import gumbel

SHAPE_SIGN = (
    "A shape ξ > 0 is a heavy tail, as in Coles (2001). SciPy and van den Brink and Können use the opposite sign."
)


def variate(z: FloatArray, shape: FloatArray) -> FloatArray:
    """−ln(−ln F) of z = (y − location)/scale: standard Gumbel, and infinite beyond the distribution's end."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(shape == 0, z, np.log1p(np.maximum(shape * z, -1)) / shape)


def standard_value(variate: FloatArray, shape: FloatArray | float) -> FloatArray:
    """The inverse of `variate`."""
    return np.asarray(variate * exprel(shape * variate))


def period_variate(periods: FloatArray) -> FloatArray:
    return -np.log(-np.log1p(-1 / periods))


@dataclass(frozen=True)
class Fits:
    """One fit per record. `shape_error` is a standard error. A record with a `failure` has no numbers to use."""

    location: FloatArray
    scale: FloatArray
    shape: FloatArray
    shape_error: FloatArray
    failure: np.ndarray

    @property
    def good(self) -> BoolArray:
        return np.asarray(self.failure == "")

    def __getitem__(self, records: BoolArray | IntArray | slice) -> "Fits":
        return Fits(*(getattr(self, field.name)[records] for field in fields(self)))

    def variates(self, y: FloatArray) -> FloatArray:
        """y has a row per record."""
        return variate((y - self.location[:, None]) / self.scale[:, None], self.shape[:, None])

    def values(self, variates: FloatArray) -> FloatArray:
        return self.location[:, None] + self.scale[:, None] * standard_value(variates, self.shape[:, None])

    def log_likelihood(self, y: FloatArray) -> FloatArray:
        """−∞ where a value lies beyond the fit's end."""
        u = self.variates(y)
        inside = np.where(np.isinf(u), 0, u)
        terms = gumbel.log_density(inside) - self.shape[:, None] * inside - np.log(self.scale)[:, None]
        return np.where(np.isinf(u).any(axis=1), -np.inf, np.nansum(terms, axis=1))

    def delta_x(self, y: FloatArray) -> FloatArray:
        """From the variate, since F itself rounds to 1."""
        return np.asarray(self.variates(np.nanmax(y, axis=1, keepdims=True))[:, 0] - np.log(lengths(y)))


def lengths(y: FloatArray) -> IntArray:
    return np.asarray(np.count_nonzero(~np.isnan(y), axis=1))
