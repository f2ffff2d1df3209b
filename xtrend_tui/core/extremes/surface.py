"""The GEV log-likelihood of many records at once, with its first two derivatives.

With u = −ln(−ln F(y)), an entry adds

    weight·(−ln σ − (1 + ξ)·u) − exposure·exp(−u).

A block maximum has weight 1 and exposure 1. A year known only to stay below y has weight 0, and so adds ln F(y).
A peak has exposure 0, and the years in which its threshold y was watched have weight 0: that is the point-process
likelihood (Coles 2001, section 7.5).

θ has a row per record, laid out as in `covariates`. Derivatives in the location are counted in units of the scale.
"""

from dataclasses import dataclass, replace

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.distributions.gev import variate
from xtrend_tui.core.extremes.covariates import Varies, location_and_log_scale, location_slopes, scale_slopes

LOWEST_SHAPE, HIGHEST_SHAPE = -1.0, 5.0
_SMALLEST_LOG_SCALE = -14.0
_NEARLY_GUMBEL = 1e-6
"""Below this shape, ln(1 + shape·z) loses too many digits."""


def _where_possible(theta: FloatArray, height: FloatArray) -> FloatArray:
    allowed = (theta[:, 2] > LOWEST_SHAPE) & (theta[:, 2] < HIGHEST_SHAPE) & (theta[:, 1] > _SMALLEST_LOG_SCALE)
    return np.where(allowed & (np.abs(height) < 1e100), height, -np.inf)


@dataclass(frozen=True)
class Standardized:
    """Each record as (value − centre)/spread. A row is padded with its first entry, at weight and exposure 0.

    `covariates` are by record, entry and covariate. `prior` holds the mean and the precision of a normal prior on
    each record's shape; a precision of 0 leaves the bare likelihood.
    """

    y: FloatArray
    weight: FloatArray
    exposure: FloatArray
    centre: FloatArray
    spread: FloatArray
    covariates: FloatArray
    prior: FloatArray
    varies: Varies = "location"

    @classmethod
    def of(cls, values: FloatArray) -> "Standardized":
        """From block maxima, padded with NaN."""
        known, centre = ~np.isnan(values), np.nanmean(values, axis=1)
        deviations = values - centre[:, None]
        spread = np.nanmean(np.abs(deviations), axis=1)
        first = np.take_along_axis(deviations, known.argmax(axis=1)[:, None], axis=1)
        return cls(
            y=np.where(known, deviations, first) / spread[:, None],
            weight=known.astype(np.float64),
            exposure=known.astype(np.float64),
            centre=centre,
            spread=spread,
            covariates=np.empty((*values.shape, 0)),
            prior=np.zeros((len(values), 2)),
        )

    def __getitem__(self, rows: IntArray) -> "Standardized":
        arrays = {name: own.take(rows, axis=0) for name, own in vars(self).items() if name != "varies"}
        return Standardized(**arrays, varies=self.varies)

    def without_covariates(self) -> "Standardized":
        return replace(self, covariates=self.covariates[:, :, :0])

    @property
    def zero(self) -> FloatArray:
        """Where the data's own 0 lies."""
        return -self.centre / self.spread

    def total(self, terms: FloatArray) -> FloatArray:
        return np.asarray(np.einsum("ij,ij->i", terms, self.weight))

    def parameters(self, theta: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The location, the log scale and the shape of every entry."""
        location, log_scale = location_and_log_scale(theta[:, None], self.covariates, self.varies, self.zero[:, None])
        return location, log_scale, theta[:, 2:3]

    def step_units(self, theta: FloatArray) -> FloatArray:
        """What a step of 1 adds to each part of θ."""
        units, scale = np.ones_like(theta), np.exp(theta[:, 1:2])
        units[:, :1] = units[:, location_slopes(self.varies, self.covariates.shape[2])] = scale
        return units

    def feasible(self, theta: FloatArray) -> FloatArray:
        """With the scale widened, where need be, so that every value lies inside the distribution's ends."""
        location, log_scale, shape = self.parameters(theta)
        way_to_the_end = -shape * (self.y - location) * np.exp(-log_scale)
        # A year may stay below a level that lies beyond the upper end.
        furthest = np.max(way_to_the_end, axis=1, where=(self.weight > 0) | (shape > 0), initial=0)
        widened = theta.copy()
        widened[:, 1] += np.log(np.where(furthest < 0.999, 1, 1.2 * furthest))
        return widened

    def height(self, theta: FloatArray) -> FloatArray:
        """−∞ where θ is impossible. One record may be given many θ."""
        with np.errstate(invalid="ignore", over="ignore"):
            location, log_scale, shape = self.parameters(theta)
            u = variate((self.y - location) * np.exp(-log_scale), shape)
            of_values = self.total(log_scale + (1 + shape) * np.minimum(u, 1e200))
            of_years = np.einsum("ij,ij->i", np.exp(-np.maximum(u, -700)), self.exposure)
            height = -of_values - of_years + self.log_prior(theta)
        return _where_possible(theta, height)

    def heights_of_one(self, theta: FloatArray) -> FloatArray:
        """`height` for a single record at many θ. Without covariates it is worked out in one array, in half the time.

        With z = (y − location)/scale, the variate is u = ln(1 + shape·z)/shape, or z for Gumbel.
        """
        location, log_scale, shape = theta[:, :3].T
        is_gumbel = not shape.any()
        if self.covariates.shape[2] or not (is_gumbel or (np.abs(shape) > _NEARLY_GUMBEL).all()):
            return self.height(theta)
        with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
            slope = np.exp(-log_scale) * (-1 if is_gumbel else shape)
            line = np.column_stack([slope, (not is_gumbel) - slope * location])
            minus_u = line @ np.vstack([self.y[0], np.ones_like(self.y[0])])
            if not is_gumbel:
                np.log(np.maximum(minus_u, 0, out=minus_u), out=minus_u)
                minus_u *= -1 / shape[:, None]
            np.maximum(minus_u, -1e200, out=minus_u)
            of_values = log_scale * self.weight.sum() - (1 + shape) * (minus_u @ self.weight[0])
            of_years = np.exp(minus_u, out=minus_u) @ self.exposure[0]
            return _where_possible(theta, -of_values - of_years + self.log_prior(theta))

    def log_prior(self, theta: FloatArray) -> FloatArray:
        mean, precision = self.prior.T
        return np.asarray(-precision * (theta[:, 2] - mean) ** 2 / 2)

    def derivatives(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The gradient and the negative Hessian."""
        location, log_scale, shape = self.parameters(theta)
        first, second = self._by_entry((self.y - location) * np.exp(-log_scale), shape)
        if self.covariates.shape[2]:
            gradient, hessian = self._chained(theta, location, log_scale, first, second)
        else:
            gradient = np.column_stack([np.einsum("ij->i", own) for own in first])
            mm, ms, ss, mx, sx, xx = (np.einsum("ij->i", own) for own in second)
            hessian = np.array([[mm, ms, mx], [ms, ss, sx], [mx, sx, xx]]).transpose(2, 0, 1)
        mean, precision = self.prior.T
        gradient[:, 2] -= precision * (theta[:, 2] - mean)
        hessian[:, 2, 2] -= precision
        return gradient, -hessian

    def _by_entry(self, z: FloatArray, shape: FloatArray) -> tuple[list[FloatArray], list[FloatArray]]:
        """Each entry's derivatives in its own location m, log scale s and shape x: (m, s, x), (mm, ms, ss, mx, sx, xx).

        Suffixes name derivatives, of the entry's term l and of its variate u.
        """
        xi, weight, exposure = np.where(np.abs(shape) < 1e-7, 1e-7, shape), self.weight, self.exposure
        stretched = xi * z
        if stretched.min(initial=0) <= -1:
            # Staying below a level beyond the upper end is certain, and adds nothing.
            beyond = stretched <= -1
            z, stretched, exposure = (np.where(beyond, 0, own) for own in (z, stretched, exposure))
        u, u_z = np.log1p(stretched) / xi, 1 / (1 + stretched)
        expected, ratio = exposure * np.exp(-u), z * u_z
        u_x, l_u = (ratio - u) / xi, expected - weight * (1 + xi)
        l_z, shared = l_u * u_z, expected * u_x + weight
        l_zz = -(expected * u_z + xi * l_z) * u_z
        l_mx = shared * u_z + l_z * ratio
        l_xx = -(shared + weight) * u_x - l_u * (ratio**2 + 2 * u_x) / xi
        l_ms = l_z + z * l_zz
        return [-l_z, -weight - z * l_z, l_u * u_x - weight * u], [l_zz, l_ms, z * l_ms, l_mx, z * l_mx, l_xx]

    def _chained(
        self,
        theta: FloatArray,
        location: FloatArray,
        log_scale: FloatArray,
        first: list[FloatArray],
        second: list[FloatArray],
    ) -> tuple[FloatArray, FloatArray]:
        """The chain rule, from each entry's own three parameters to θ."""
        c, count = self.covariates, self.covariates.shape[2]
        beta, gamma = location_slopes(self.varies, count), scale_slopes(self.varies, count)
        of_m, of_s, of_x = np.zeros((3, *self.y.shape, theta.shape[1]))
        of_s[:, :, 1] = of_x[:, :, 2] = 1
        if self.varies != "location":
            of_s[:, :, gamma] = c
        if self.varies == "proportional":
            of_m[:, :, 0] = 1
            of_m[:, :, gamma] = ((location - self.zero[:, None]) * np.exp(-log_scale))[:, :, None] * c
        else:
            of_m[:, :, 0] = np.exp(theta[:, 1:2] - log_scale)
            of_m[:, :, beta] = of_m[:, :, :1] * c[:, :, : beta.stop - beta.start]

        m, s, x = (own[:, None, :] for own in first)
        mm, ms, ss, mx, sx, xx = (own[:, :, None] for own in second)
        gradient = (m @ of_m + s @ of_s + x @ of_x)[:, 0]
        hessian = of_m.mT @ (mm * of_m + ms * of_s + mx * of_x) + of_s.mT @ (ms * of_m + ss * of_s + sx * of_x)
        hessian[:, 2] += (mx * of_m + sx * of_s + xx * of_x).sum(axis=1)
        if self.varies == "proportional":
            # Here the location is not linear in θ: differentiating it by α multiplies it by c.
            bend = (c.mT * m) @ of_m
            hessian[:, gamma, :] += bend
            hessian[:, 0, gamma] += bend[:, :, 0]
        return gradient, hessian
