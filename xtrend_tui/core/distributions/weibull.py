"""The Weibull distribution above a fixed origin."""

import numpy as np
from scipy.special import gamma

from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.family import Family, Information, Pair
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import count, number


class Weibull(Family):
    """Its residual is standard exponential. A value at the origin is censored below the resolution."""

    name = "weibull"
    parameters = ("scale", "shape")
    positive = (0, 1)
    unitless = ("shape",)
    residual_name = "exponential"

    @property
    def lower_end(self) -> float:
        return self.origin

    def start(self, x: FloatArray) -> tuple[float, float]:
        if below := int(np.sum(x < self.origin)):
            raise InputError(
                f"The Weibull model can't hold {count(below, 'value')} below its origin, {number(self.origin)}. "
                f"Set --origin below {number(x.min())}, or choose another --model.",
                "model",
            )
        y = self._excess(x)
        shape = gumbel.SD / max(float(np.log(y).std()), 1e-6)
        return float(y.max() * np.mean((y / y.max()) ** shape) ** (1 / shape)), shape

    def censored(self, x: FloatArray) -> BoolArray:
        return x <= self.origin

    def _excess(self, x: FloatArray) -> FloatArray:
        return np.where(self.censored(x), self.resolution, x - self.origin)

    def log_density(self, x: FloatArray, p: FloatArray) -> FloatArray:
        """A censored month gets its mean density, so that likelihoods compare across families in any unit."""
        y = self._excess(x)
        log_w = np.clip(p[1] * np.log(y / p[0]), -700, 700)
        w = np.exp(log_w)
        return np.asarray(np.where(self.censored(x), np.log(-np.expm1(-w)), np.log(p[1]) + log_w - w) - np.log(y))

    def scores(self, x: FloatArray, p: FloatArray) -> Pair:
        log_w = np.maximum(p[1] * np.log(self._excess(x) / p[0]), -700)
        w, censored = np.exp(log_w), self.censored(x)
        by_log_w = np.where(censored, w * np.exp(-w) / -np.expm1(-w), 1 - w)
        return -by_log_w * p[1] / p[0], (by_log_w * log_w + ~censored) / p[1]

    def information(self, p: FloatArray) -> Information:
        return (p[1] / p[0]) ** 2, gumbel.CROSS_INFORMATION / p[0], gumbel.SCALE_INFORMATION / p[1] ** 2

    def residual(self, x: FloatArray, p: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            return np.asarray((np.maximum(x - self.origin, 0) / p[0]) ** p[1])

    def value(self, residual: FloatArray, p: FloatArray) -> FloatArray:
        return np.asarray(self.origin + p[0] * residual ** (1 / p[1]))

    def tails(self, residual: FloatArray) -> Pair:
        return -np.expm1(-residual), np.exp(-residual)

    def quantile(self, chance: FloatArray) -> FloatArray:
        return -np.log1p(-chance)

    def mean(self, p: FloatArray) -> FloatArray:
        return np.asarray(self.origin + p[0] * gamma(1 + 1 / p[1]))
