"""The normal distribution."""

import math
from typing import ClassVar

import numpy as np
from scipy.special import ndtr, ndtri

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.distributions.family import Family, Information, Pair


class NormalResiduals:
    """For a family whose residual is standard normal."""

    residual_name: ClassVar[str] = "normal"

    def tails(self, residual: FloatArray) -> Pair:
        return ndtr(residual), ndtr(-residual)

    def quantile(self, chance: FloatArray) -> FloatArray:
        return np.asarray(ndtri(chance))


class Gauss(NormalResiduals, Family):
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

    def mean(self, p: FloatArray) -> FloatArray:
        return np.asarray(p[0])
