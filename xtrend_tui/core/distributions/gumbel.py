"""The standard Gumbel distribution, and the two families that the decomposition makes of it."""

import math
from typing import ClassVar

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.distributions.family import Family, Information, Pair

MEAN = float(np.euler_gamma)
SD = math.pi / math.sqrt(6)
CROSS_INFORMATION = MEAN - 1
SCALE_INFORMATION = SD**2 + CROSS_INFORMATION**2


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


class GumbelLocation(Family):
    name = "gumbel-location"
    parameters = ("location", "scale")
    positive: ClassVar[tuple[int, ...]] = (1,)
    residual_name = "Gumbel"
    _order: ClassVar[int] = 1

    def start(self, x: FloatArray) -> tuple[float, float]:
        b = float(x.std()) / SD
        a = float(x.min() - b * np.log(np.mean(np.exp((x.min() - x) / b))))
        return (a, b) if self._order == 1 else (b, a)

    def log_density(self, x: FloatArray, p: FloatArray) -> FloatArray:
        a, b = p[:: self._order]
        return np.asarray(log_density((x - a) / b) - np.log(b))

    def scores(self, x: FloatArray, p: FloatArray) -> Pair:
        a, b = p[:: self._order]
        z = (x - a) / b
        pull = 1 - np.exp(-z)
        first, second = (pull / b, (z * pull - 1) / b)[:: self._order]
        return first, second

    def information(self, p: FloatArray) -> Information:
        unit = p[:: self._order][1] ** -2
        first, cross, second = (unit, CROSS_INFORMATION * unit, SCALE_INFORMATION * unit)[:: self._order]
        return first, cross, second

    def residual(self, x: FloatArray, p: FloatArray) -> FloatArray:
        a, b = p[:: self._order]
        return np.asarray((x - a) / b)

    def value(self, residual: FloatArray, p: FloatArray) -> FloatArray:
        a, b = p[:: self._order]
        return np.asarray(a + b * residual)

    def tails(self, residual: FloatArray) -> Pair:
        return cdf(residual), sf(residual)

    def quantile(self, chance: FloatArray) -> FloatArray:
        return quantile(chance)

    def mean(self, p: FloatArray) -> FloatArray:
        return self.value(np.array(MEAN), p)


class GumbelScale(GumbelLocation):
    """The same distribution, with the scale as the parameter that is offered every term."""

    name = "gumbel-scale"
    parameters = ("scale", "location")
    positive = (0,)
    _order = -1
