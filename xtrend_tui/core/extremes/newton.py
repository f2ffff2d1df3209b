"""Newton's method on a likelihood, for all records at once. θ has a row per record, with the shape in column 2."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.extremes.surface import LOWEST_SHAPE

_STEPS, _HALVINGS = 80, 25
_CONVERGED = 1e-10
_LONGEST_STEP = (2.0, 1.0, 0.3)
"""In the location, the log scale and the shape. A slope's is 1."""


class Surface(Protocol):
    """What can be climbed. `Standardized` explains the methods."""

    def __getitem__(self, rows: IntArray) -> Self: ...
    def feasible(self, theta: FloatArray) -> FloatArray: ...
    def height(self, theta: FloatArray) -> FloatArray: ...
    def derivatives(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]: ...
    def step_units(self, theta: FloatArray) -> FloatArray: ...


@dataclass(frozen=True)
class Summit:
    """Where each climb ended. `information` is the negative Hessian there, in the surface's step units."""

    theta: FloatArray
    height: FloatArray
    gradient: FloatArray
    information: FloatArray
    converged: BoolArray

    def __getitem__(self, rows: IntArray) -> "Summit":
        return Summit(**{name: own[rows] for name, own in vars(self).items()})

    def put(self, rows: IntArray, other: "Summit", which: BoolArray | slice = slice(None)) -> None:
        for name, own in vars(self).items():
            own[rows[which]] = getattr(other, name)[which]

    def shape_information(self) -> FloatArray:
        """The curvature of the likelihood in the shape, with the others at their best. 0 without convergence."""
        size = self.theta.shape[1]
        others = free_parts(size, free_shape=False)
        information = np.where(self.converged[:, None, None], self.information, np.diag(np.arange(size) != 2))
        cross, among_others = information[:, others, 2:3], information[:, others[:, None], others]
        return np.asarray(information[:, 2, 2] - (cross * np.linalg.solve(among_others, cross)).sum((1, 2)))


def free_parts(size: int, *, free_shape: bool) -> IntArray:
    """The columns of θ that may move."""
    return np.flatnonzero(free_shape | (np.arange(size) != 2))


def climb(
    surface: Surface, start: FloatArray, *, free_shape: bool, tolerance: float = _CONVERGED, steps: int = _STEPS
) -> Summit:
    """A climb has arrived once its next step promises less than half the `tolerance` in height."""
    theta, (count, size) = surface.feasible(start), start.shape
    free, longest = free_parts(size, free_shape=free_shape), np.append(_LONGEST_STEP, np.ones(size - 3))
    summit = Summit(
        theta=theta,
        height=surface.height(theta),
        gradient=np.zeros((count, size)),
        information=np.zeros((count, size, size)),
        converged=np.zeros(count, bool),
    )
    rows = np.flatnonzero(np.isfinite(summit.height))
    for _ in range(steps):
        if not rows.size:
            break
        gradient, information = surface[rows].derivatives(theta[rows])
        summit.gradient[rows], summit.information[rows] = gradient, information
        # Where the surface is not concave, its curvature is turned round, so that the step still leads uphill.
        curvatures, axes = np.linalg.eigh(information[:, free[:, None], free])
        along = np.einsum("ijk,ij->ik", axes, gradient[:, free])
        step = np.zeros((len(rows), size))
        step[:, free] = np.einsum("ijk,ik->ij", axes, along / np.maximum(np.abs(curvatures), 1e-8))
        arrived = np.sum(step * gradient, axis=1) < tolerance
        summit.converged[rows] = arrived & (curvatures[:, 0] > 1e-8)
        step /= np.maximum(np.abs(step / longest).max(axis=1, keepdims=True), 1)
        step *= surface.step_units(theta[rows])
        rows = _advance(surface, summit, rows[~arrived], step[~arrived])
    return summit


def _advance(surface: Surface, summit: Summit, rows: IntArray, step: FloatArray) -> IntArray:
    """Take the steps, each halved until it leads uphill. Returns the rows that moved."""
    waiting = np.arange(len(rows))
    for _ in range(_HALVINGS):
        if not waiting.size:
            break
        own = rows[waiting]
        theta = summit.theta[own] + step[waiting]
        height = surface[own].height(theta)
        better = height >= summit.height[own] - 1e-12
        summit.theta[own[better]], summit.height[own[better]] = theta[better], height[better]
        waiting = waiting[~better]
        step[waiting] /= 2
    moved = np.delete(rows, waiting)
    return np.asarray(moved[summit.theta[moved, 2] > LOWEST_SHAPE + 1e-4])
