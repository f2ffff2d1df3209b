"""The distributions that a month's value can come from. `p` has the parameters p1 and p2 along its first axis."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from scipy.special import gamma, ndtr, ndtri

from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import count, number

Model = Literal["gumbel-scale", "gumbel-location", "gauss", "weibull", "best"]
Pair = tuple[FloatArray, FloatArray]
Information = tuple[FloatArray, FloatArray, FloatArray]
"""A month's expected information on p1, on p1 with p2, and on p2."""

_GUMBEL_CROSS = gumbel.MEAN - 1
_GUMBEL_SPREAD = gumbel.SD**2 + _GUMBEL_CROSS**2


@dataclass(frozen=True)
class Family(ABC):
    """Only a family with a lower end uses `origin`, and the data's `resolution`."""

    origin: float = 0.0
    resolution: float = 0.0

    name: ClassVar[Model]
    parameters: ClassVar[tuple[str, str]]
    positive: ClassVar[tuple[int, ...]]
    """Which parameters must stay above zero."""

    @abstractmethod
    def start(self, x: FloatArray) -> tuple[float, float]:
        """Constant parameters near the best ones. Raises InputError if the family can't hold x."""

    @abstractmethod
    def log_density(self, x: FloatArray, p: FloatArray) -> FloatArray: ...

    @abstractmethod
    def scores(self, x: FloatArray, p: FloatArray) -> Pair:
        """The log density's derivatives by p1 and p2."""

    @abstractmethod
    def information(self, p: FloatArray) -> Information: ...

    @abstractmethod
    def residual(self, x: FloatArray, p: FloatArray) -> FloatArray:
        """x standardized: it follows the same distribution, whatever p is."""

    @abstractmethod
    def value(self, residual: FloatArray, p: FloatArray) -> FloatArray: ...

    @abstractmethod
    def tails(self, residual: FloatArray) -> Pair:
        """The chances of a lower and of a higher residual."""

    @abstractmethod
    def quantile(self, chance: FloatArray) -> FloatArray:
        """Of the residual."""

    @abstractmethod
    def mean(self, p: FloatArray) -> FloatArray: ...

    def censored(self, x: FloatArray) -> BoolArray:
        """Where the true value is only known to lie less than `resolution` above x."""
        return np.zeros(x.shape, dtype=bool)


class GumbelLocation(Family):
    name: ClassVar[Model] = "gumbel-location"
    parameters = ("location", "scale")
    positive: ClassVar[tuple[int, ...]] = (1,)
    _order: ClassVar[int] = 1

    def start(self, x: FloatArray) -> tuple[float, float]:
        b = float(x.std()) / gumbel.SD
        a = float(x.min() - b * np.log(np.mean(np.exp((x.min() - x) / b))))
        return (a, b) if self._order == 1 else (b, a)

    def log_density(self, x: FloatArray, p: FloatArray) -> FloatArray:
        a, b = p[:: self._order]
        return np.asarray(gumbel.log_density((x - a) / b) - np.log(b))

    def scores(self, x: FloatArray, p: FloatArray) -> Pair:
        a, b = p[:: self._order]
        z = (x - a) / b
        pull = 1 - np.exp(-z)
        first, second = (pull / b, (z * pull - 1) / b)[:: self._order]
        return first, second

    def information(self, p: FloatArray) -> Information:
        unit = p[:: self._order][1] ** -2
        first, cross, second = (unit, _GUMBEL_CROSS * unit, _GUMBEL_SPREAD * unit)[:: self._order]
        return first, cross, second

    def residual(self, x: FloatArray, p: FloatArray) -> FloatArray:
        a, b = p[:: self._order]
        return np.asarray((x - a) / b)

    def value(self, residual: FloatArray, p: FloatArray) -> FloatArray:
        a, b = p[:: self._order]
        return np.asarray(a + b * residual)

    def tails(self, residual: FloatArray) -> Pair:
        return gumbel.cdf(residual), gumbel.sf(residual)

    def quantile(self, chance: FloatArray) -> FloatArray:
        return gumbel.quantile(chance)

    def mean(self, p: FloatArray) -> FloatArray:
        return self.value(np.array(gumbel.MEAN), p)


class GumbelScale(GumbelLocation):
    """The same distribution, with the scale as the parameter that is offered every term."""

    name = "gumbel-scale"
    parameters = ("scale", "location")
    positive = (0,)
    _order = -1


class Gauss(Family):
    name = "gauss"
    parameters = ("mean", "standard_deviation")
    positive = (1,)

    def start(self, x: FloatArray) -> tuple[float, float]:
        return float(x.mean()), float(x.std())

    def log_density(self, x: FloatArray, p: FloatArray) -> FloatArray:
        return np.asarray(-0.5 * self.residual(x, p) ** 2 - np.log(p[1] * math.sqrt(2 * math.pi)))

    def scores(self, x: FloatArray, p: FloatArray) -> Pair:
        z = self.residual(x, p)
        return z / p[1], (z**2 - 1) / p[1]

    def information(self, p: FloatArray) -> Information:
        unit = p[1] ** -2
        return unit, 0 * unit, 2 * unit

    def residual(self, x: FloatArray, p: FloatArray) -> FloatArray:
        return np.asarray((x - p[0]) / p[1])

    def value(self, residual: FloatArray, p: FloatArray) -> FloatArray:
        return np.asarray(p[0] + p[1] * residual)

    def tails(self, residual: FloatArray) -> Pair:
        return ndtr(residual), ndtr(-residual)

    def quantile(self, chance: FloatArray) -> FloatArray:
        return np.asarray(ndtri(chance))

    def mean(self, p: FloatArray) -> FloatArray:
        return np.asarray(p[0])


class Weibull(Family):
    """Its residual is standard exponential. A value at the origin is censored below the resolution."""

    name = "weibull"
    parameters = ("scale", "shape")
    positive = (0, 1)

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
        return (p[1] / p[0]) ** 2, _GUMBEL_CROSS / p[0], _GUMBEL_SPREAD / p[1] ** 2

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


FAMILIES: dict[str, type[Family]] = {
    "gumbel-scale": GumbelScale,
    "gumbel-location": GumbelLocation,
    "gauss": Gauss,
    "weibull": Weibull,
}
