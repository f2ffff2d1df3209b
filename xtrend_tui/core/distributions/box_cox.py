"""The Box–Cox normal distribution (Cole and Green 1992)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.distributions.family import Family, Information, Pair
from xtrend_tui.core.distributions.gauss import NormalResiduals
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import count

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_NO_CUT = 37.0
"""Standard deviations beyond which a normal tail underflows."""
_NEAREST_CUT, _LOWEST_POWER, _HIGHEST_POWER = 1.25, -2.0, 3.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)


@dataclass(frozen=True)
class BoxCox(NormalResiduals, Family):
    """z = ((x/μ)^ν − 1)/(ν·σ) is standard normal, cut at c = 1/(σ·|ν|) from its mean, where x is 0 or ∞.

    The location μ is about the median, and the scale σ about the coefficient of variation. The `power` ν is a
    constant, and 0 gives the lognormal. A zero is censored below the resolution. The residual is Φ⁻¹(F(x)).
    """

    power: float | None = 0.0

    name = "box-cox"
    parameters = ("location", "scale")
    positive = (0, 1)
    unitless = ("scale",)

    @property
    def lower_end(self) -> float:
        return 0.0

    @property
    def _nu(self) -> float:
        return self.power or 0.0

    @property
    def _side(self) -> int:
        """z times this is cut below."""
        return -1 if self._nu < 0 else 1

    def start(self, x: FloatArray) -> tuple[float, float]:
        if below := int(np.sum(x < 0)):
            raise InputError(
                f"The Box–Cox model can't hold {count(below, 'value')} below zero. Choose another --model.", "model"
            )
        x = self._or_resolution(x)
        location = float(np.exp(np.log(x).mean()))
        return location, max(float(self._transformed(np.log(x / location)).std()), 1e-12)

    def power_range(self, p: FloatArray) -> tuple[float, float]:
        """A cut near the middle would leave the location far from the median, and without a best value."""
        reach = 1 / (_NEAREST_CUT * float(p[1].mean()))
        return max(-reach, _LOWEST_POWER), min(reach, _HIGHEST_POWER)

    def censored(self, x: FloatArray) -> BoolArray:
        return x <= 0

    def log_density(self, x: FloatArray, p: FloatArray) -> FloatArray:
        """A censored month gets its mean density, so that likelihoods compare across families in any unit."""
        y, dry = self._or_resolution(x), self.censored(x)
        log_ratio = np.log(y / p[0])
        z = self._transformed(log_ratio) / p[1]
        of_log_y = self._nu * log_ratio - z**2 / 2 - np.log(p[1] * _share_kept(self._cut(p))) - _LOG_ROOT_TWO_PI
        if dry.any():
            of_log_y[dry] = self._log_chance_of_zero(_in_each_month(p, x)[:, dry])
        return np.asarray(of_log_y - np.log(y))

    def scores(self, x: FloatArray, p: FloatArray) -> Pair:
        location, scale = p = _in_each_month(p, x)
        log_ratio, cut = np.log(self._or_resolution(x) / location), self._cut(p)
        z, pull_of_cut = self._transformed(log_ratio) / scale, cut * _hazard(cut)
        by_log_location = z / scale + self._nu * (z**2 - 1)
        by_log_scale = z**2 - 1 + pull_of_cut
        if (dry := self.censored(x)).any():
            log_chance = self._log_chance_of_zero(p[:, dry])
            density_over_chance = np.exp(-(z[dry] ** 2) / 2 - _LOG_ROOT_TWO_PI - log_ndtr(cut[dry]) - log_chance)
            by_log_location[dry] = -density_over_chance * np.exp(self._nu * log_ratio[dry]) / scale[dry]
            odds_against = np.expm1(-log_chance) if self._nu > 0 else -1
            by_log_scale[dry] = -density_over_chance * z[dry] - odds_against * pull_of_cut[dry]
        return by_log_location / location, by_log_scale / scale

    def information(self, p: FloatArray) -> Information:
        """The scores are linear in z and z², whose moments are those of a truncated normal distribution."""
        location, scale = p
        cut, nu = self._cut(p), self._nu
        hazard = _hazard(cut)
        mean_square = 1 - cut * hazard
        of_z = mean_square - hazard**2
        of_both = self._side * hazard * (2 + cut**2 - mean_square)
        of_square = 3 - cut * (cut**2 + 3) * hazard - mean_square**2
        return (
            (of_z / scale**2 + 2 * nu * of_both / scale + nu**2 * of_square) / location**2,
            (of_both / scale + nu * of_square) / (location * scale),
            of_square / scale**2,
        )

    def residual(self, x: FloatArray, p: FloatArray) -> FloatArray:
        z = self._transformed(np.log(np.maximum(x, 1e-300)) - np.log(p[0])) / p[1]
        log_open_tail = np.minimum(log_ndtr(-self._side * z) - log_ndtr(self._cut(p)), 0)
        return np.asarray(np.where(x <= 0, -np.inf, -self._side * ndtri_exp(log_open_tail)))

    def value(self, residual: FloatArray, p: FloatArray) -> FloatArray:
        z = -self._side * ndtri_exp(log_ndtr(-self._side * residual) + log_ndtr(self._cut(p)))
        if self._nu == 0:
            return np.asarray(p[0] * np.exp(p[1] * z))
        return np.asarray(p[0] * np.exp(np.log1p(np.maximum(self._nu * p[1] * z, -1 + 1e-15)) / self._nu))

    def mean(self, p: FloatArray) -> FloatArray:
        """By quadrature. A negative power can make the mean infinite, so the outermost 0.05 % are then left out."""
        residuals = (3.3 if self._nu < 0 else 7.0) * _NODES
        weights = _WEIGHTS * np.exp(-(residuals**2) / 2)
        return np.asarray(self.value(residuals, p[..., None]) @ weights / weights.sum())

    def _or_resolution(self, x: FloatArray) -> FloatArray:
        return np.where(self.censored(x), self.resolution, x)

    def _transformed(self, log_ratio: FloatArray) -> FloatArray:
        """(ratio^ν − 1)/ν, short of overflow."""
        return np.asarray(np.expm1(np.minimum(self._nu * log_ratio, 150)) / self._nu) if self._nu else log_ratio

    def _cut(self, p: FloatArray) -> FloatArray:
        return np.asarray(1 / np.maximum(p[1] * abs(self._nu), 1 / _NO_CUT))

    def _log_chance_of_zero(self, p: FloatArray) -> FloatArray:
        return np.asarray(np.maximum(log_ndtr(self.residual(np.array(self.resolution), p)), -600))


def _in_each_month(p: FloatArray, x: FloatArray) -> FloatArray:
    return p if p.shape[1] == len(x) else np.broadcast_to(p, (2, len(x)))


def _share_kept(cut: FloatArray) -> FloatArray:
    """Φ(c). It is the costliest step of a fit, and rounds to 1 near the lognormal."""
    return np.ones(cut.shape) if cut.min() > 9 else np.asarray(ndtr(cut))


def _hazard(cut: FloatArray) -> FloatArray:
    """φ(c)/Φ(c), the mean of a standard normal value that is cut below at −c."""
    return np.asarray(np.exp(-(cut**2) / 2 - _LOG_ROOT_TWO_PI) / _share_kept(cut))
