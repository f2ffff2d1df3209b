"""Newton's method on the GEV likelihood, for all records at once.

θ has a row per record: location, log scale and shape. A step in location is counted in units of the scale.
"""

from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import variate

LOWEST_SHAPE, HIGHEST_SHAPE = -1.0, 5.0
_SMALLEST_LOG_SCALE = -14.0
_STEPS, _HALVINGS = 80, 25
_CONVERGED = 1e-10
_LONGEST_STEP = np.array([2.0, 1.0, 0.3])


@dataclass(frozen=True)
class Standardized:
    """Each record as (value − centre)/spread. A row is padded with its first value, at weight 0."""

    y: FloatArray
    weight: FloatArray
    centre: FloatArray
    spread: FloatArray

    @classmethod
    def of(cls, values: FloatArray) -> "Standardized":
        known, centre = ~np.isnan(values), np.nanmean(values, axis=1)
        deviations = values - centre[:, None]
        spread = np.nanmean(np.abs(deviations), axis=1)
        first = np.take_along_axis(deviations, known.argmax(axis=1)[:, None], axis=1)
        return cls(np.where(known, deviations, first) / spread[:, None], known.astype(np.float64), centre, spread)

    def __getitem__(self, rows: IntArray) -> "Standardized":
        return Standardized(self.y[rows], self.weight[rows], self.centre[rows], self.spread[rows])

    def total(self, terms: FloatArray) -> FloatArray:
        return np.asarray(np.einsum("ij,ij->i", terms, self.weight))


@dataclass(frozen=True)
class Summit:
    """Where each climb ended. `information` is the negative Hessian there."""

    theta: FloatArray
    height: FloatArray
    gradient: FloatArray
    information: FloatArray
    converged: BoolArray

    def put(self, rows: IntArray, other: "Summit", which: BoolArray | slice = slice(None)) -> None:
        for name, own in vars(self).items():
            own[rows[which]] = getattr(other, name)[which]

    def shape_information(self) -> FloatArray:
        """The curvature of the likelihood in the shape, with the other two at their best. 0 without convergence."""
        information = np.where(self.converged[:, None, None], self.information, np.diag([1.0, 1.0, 0.0]))
        cross = information[:, :2, 2:]
        return np.asarray(information[:, 2, 2] - (cross * np.linalg.solve(information[:, :2, :2], cross)).sum((1, 2)))


def climb(records: Standardized, start: FloatArray, *, free_shape: bool) -> Summit:
    theta, size = _feasible(records, start), 3 if free_shape else 2
    count = len(theta)
    summit = Summit(
        theta, _height(records, theta), np.zeros((count, 3)), np.zeros((count, 3, 3)), np.zeros(count, bool)
    )
    rows = np.flatnonzero(np.isfinite(summit.height))
    for _ in range(_STEPS):
        if not rows.size:
            break
        gradient, information = _derivatives(records[rows], theta[rows])
        summit.gradient[rows], summit.information[rows] = gradient, information
        # Where the surface is not concave, its curvature is turned round, so that the step still leads uphill.
        curvatures, axes = np.linalg.eigh(information[:, :size, :size])
        along = np.einsum("ijk,ij->ik", axes, gradient[:, :size])
        step = np.zeros((len(rows), 3))
        step[:, :size] = np.einsum("ijk,ik->ij", axes, along / np.maximum(np.abs(curvatures), 1e-8))
        arrived = np.sum(step * gradient, axis=1) < _CONVERGED
        summit.converged[rows] = arrived & (curvatures[:, 0] > 1e-8)
        step /= np.maximum(np.abs(step / _LONGEST_STEP).max(axis=1, keepdims=True), 1)
        step[:, 0] *= np.exp(theta[rows, 1])
        rows = _advance(records, summit, rows[~arrived], step[~arrived])
    return summit


def _advance(records: Standardized, summit: Summit, rows: IntArray, step: FloatArray) -> IntArray:
    """Take the steps, each halved until it leads uphill. Returns the rows that moved."""
    waiting = np.arange(len(rows))
    for _ in range(_HALVINGS):
        if not waiting.size:
            break
        own = rows[waiting]
        theta = summit.theta[own] + step[waiting]
        height = _height(records[own], theta)
        better = height >= summit.height[own] - 1e-12
        summit.theta[own[better]], summit.height[own[better]] = theta[better], height[better]
        waiting = waiting[~better]
        step[waiting] /= 2
    moved = np.delete(rows, waiting)
    return np.asarray(moved[summit.theta[moved, 2] > LOWEST_SHAPE + 1e-4])


def _feasible(records: Standardized, theta: FloatArray) -> FloatArray:
    """With the scale widened, where need be, so that every value lies inside the distribution's ends."""
    location, log_scale, shape = theta.T
    needed = np.max(-shape[:, None] * (records.y - location[:, None]), axis=1)
    scale = np.exp(log_scale)
    return np.column_stack([location, np.log(np.where(needed < 0.999 * scale, scale, 1.2 * needed)), shape])


def _height(records: Standardized, theta: FloatArray) -> FloatArray:
    location, log_scale, shape = theta.T[:, :, None]
    u = variate((records.y - location) * np.exp(-log_scale), shape)
    allowed = (shape > LOWEST_SHAPE) & (shape < HIGHEST_SHAPE) & (log_scale > _SMALLEST_LOG_SCALE)
    with np.errstate(invalid="ignore", over="ignore"):
        height = records.total(gumbel.log_density(u) - shape * u - log_scale)
    return np.where(allowed[:, 0] & (np.abs(height) < 1e100), height, -np.inf)


def _derivatives(records: Standardized, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A value adds −ln σ − (1 + ξ)·u − exp(−u), where u is the variate of z. Suffixes name derivatives."""
    location, log_scale, xi = theta.T[:, :, None]
    xi = np.where(np.abs(xi) < 1e-7, 1e-7, xi)
    z = (records.y - location) * np.exp(-log_scale)
    u, u_z = np.log1p(xi * z) / xi, 1 / (1 + xi * z)
    e, ratio = np.exp(-u), z * u_z
    u_x, l_u = (ratio - u) / xi, e - 1 - xi
    l_z = l_u * u_z
    l_zz = -(e * u_z + xi * l_z) * u_z
    l_zx = -(e * u_x + 1) * u_z - l_z * ratio
    l_xx = -(e * u_x + 2) * u_x - l_u * (ratio**2 + 2 * u_x) / xi
    l_zs = l_z + z * l_zz

    total = records.total
    gradient = np.column_stack([-total(l_z), -total(1 + z * l_z), total(l_u * u_x - u)])
    ll, ls, ss, lx, sx, xx = -total(l_zz), -total(l_zs), -total(z * l_zs), total(l_zx), total(z * l_zx), -total(l_xx)
    return gradient, np.array([[ll, ls, lx], [ls, ss, sx], [lx, sx, xx]]).transpose(2, 0, 1)
