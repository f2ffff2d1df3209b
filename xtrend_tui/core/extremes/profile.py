"""Profile-likelihood intervals of any smooth quantity g(θ), for many records at once.

The summit of ln L − stiffness·(g − target)²/2 has the highest likelihood among all θ with its own value of g, so it
lies on the profile of g. The target is moved outward until the likelihood there has fallen by half the χ² quantile.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.extremes.newton import Summit, climb, free_parts
from xtrend_tui.core.extremes.surface import Standardized

Quantity = Callable[[FloatArray, IntArray], FloatArray]
"""g by row and point, from θ by row, point and part, and the rows' numbers. It should be on a logarithmic scale."""

FAR = 20.0
"""An end that lies beyond ± this is infinite."""
_MODERATE = 4.0
"""Near a tail's end g is too steep to climb along, so a search that would start there starts here."""
_SLACK = 0.4
"""Of the pull, in standard errors. A stiffer one makes a narrower valley, which is slower to climb."""
_MOVES, _CLOSE = 30, 4e-3
_STEPS, _TOLERANCE = 30, 1e-7
_DIFFERENCE = 3e-5
_LOWEST_HELD_SHAPE = -0.95


@dataclass(frozen=True)
class _Pulled:
    """The likelihood, with a spring that draws g toward the target."""

    records: Standardized
    quantity: Quantity
    rows: IntArray
    target: FloatArray
    stiffness: FloatArray

    def __getitem__(self, rows: IntArray) -> "_Pulled":
        return _Pulled(self.records[rows], self.quantity, self.rows[rows], self.target[rows], self.stiffness[rows])

    def step_units(self, theta: FloatArray) -> FloatArray:
        return self.records.step_units(theta)

    def value(self, theta: FloatArray) -> FloatArray:
        return self.quantity(theta[:, None], self.rows)[:, 0]

    def feasible(self, theta: FloatArray) -> FloatArray:
        """Beyond a tail's end g is not finite. A shape nearer to 0 moves that end away."""
        theta = self.records.feasible(theta)
        for _ in range(40):
            if not (beyond := ~(np.abs(self.value(theta)) < FAR)).any():
                break
            theta[beyond, 2] *= 0.8
        return theta

    def height(self, theta: FloatArray) -> FloatArray:
        stretch = self.value(theta) - self.target
        return np.where(np.isfinite(stretch), self.records.height(theta) - self.stiffness * stretch**2 / 2, -np.inf)

    def derivatives(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
        gradient, information = self.records.derivatives(theta)
        value, slope, bend = self.differences(theta)
        force = self.stiffness * (value - self.target)
        spring = self.stiffness[:, None, None] * slope[:, :, None] * slope[:, None, :]
        return gradient - force[:, None] * slope, information + spring + force[:, None, None] * bend

    def differences(self, theta: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """g with its gradient and Hessian, by finite differences. They are 0 where g is about to become infinite."""
        size = theta.shape[1]
        one, (i, j) = np.eye(size), np.array(list(combinations(range(size), 2))).T
        moves = _DIFFERENCE * np.vstack([np.zeros(size), one, -one, one[i] + one[j]])
        g = self.quantity(theta[:, None] + moves * self.step_units(theta)[:, None], self.rows)
        is_smooth = np.isfinite(g).all(axis=1, keepdims=True)
        rises = np.subtract(g[:, 1:], g[:, :1], out=np.zeros_like(g[:, 1:]), where=is_smooth)
        up, down, both = np.split(rises, [size, 2 * size], axis=1)
        bend = (up + down)[:, :, None] * one
        bend[:, i, j] = bend[:, j, i] = both - up[:, i] - up[:, j]
        return g[:, 0], (up - down) / (2 * _DIFFERENCE), bend / _DIFFERENCE**2


def profile_ends(
    records: Standardized, top: Summit, quantity: Quantity, deviance: FloatArray, *, free_shape: bool
) -> FloatArray:
    """The lower and the upper end of g in each row. `top` is the maximum, and `deviance` twice the fall from it."""
    count = len(top.theta)
    rows, direction = np.tile(np.arange(count), 2), np.repeat([-1.0, 1.0], count)
    top, wanted_roots = top[rows], np.sqrt(deviance[rows])
    pulled = _Pulled(records[rows], quantity, rows, target=np.zeros(2 * count), stiffness=np.zeros(2 * count))
    best, slope, _ = pulled.differences(top.theta)
    error = _standard_error(top, slope, free_shape)
    pulled = replace(pulled, stiffness=(_SLACK * error) ** -2.0)

    # Along `direction`, the target is known to be too near at `near` and too far at `far`. A root is √deviance.
    origin = direction * np.clip(np.nan_to_num(best), -FAR, FAR)
    near, far = origin.copy(), np.full(2 * count, np.inf)
    target = np.where(origin < -2 * _MODERATE, -_MODERATE, origin + wanted_roots * error * (1 + _SLACK**2))
    ends, theta = np.where(origin < FAR, origin, np.inf), top.theta.copy()
    going = np.flatnonzero(origin < FAR)
    for _ in range(_MOVES):
        if not going.size:
            break
        own, wanted = replace(pulled[going], target=(direction * target)[going]), wanted_roots[going]
        reached = _on_profile(own, theta[going], free_shape)
        value = direction[going] * own.value(reached.theta)
        root = np.sqrt(np.maximum(2 * (top.height[going] - own.records.height(reached.theta)), 1e-12))
        is_inside = root < wanted
        near[going[is_inside]], far[going[~is_inside]] = target[going[is_inside]], target[going[~is_inside]]
        ends[going] = np.where(is_inside, np.fmax(ends[going], value), ends[going])
        is_start = reached.converged & (root < wanted + 1)
        theta[going[is_start]] = reached.theta[is_start]

        # Newton's method on the root. The spring's force is the slope of the profile, and grows with the root.
        with np.errstate(invalid="ignore", divide="ignore"):
            stretch = target[going] - value
            estimate = value + (wanted - root) * root / (own.stiffness * stretch)
            proposed = estimate + stretch * wanted / root
        is_found = reached.converged & (np.abs(root - wanted) < _CLOSE)
        is_spent = is_inside & (target[going] >= FAR)
        # A g that did not follow the target is flat, as is a chance that is 1 for any θ, and its end stays finite.
        is_open = is_spent & (value > _MODERATE)
        ends[going[is_found]], ends[going[is_open]] = estimate[is_found], np.inf

        furthest = np.minimum(origin[going] + 3 * (target - origin)[going], FAR)
        limit = np.where(np.isinf(far[going]), furthest, far[going])
        otherwise = np.where(np.isinf(far[going]), furthest, (near + far)[going] / 2)
        target[going] = np.where((near[going] < proposed) & (proposed < limit), proposed, otherwise)
        going = going[~is_found & ~is_spent & ((far - near)[going] > _CLOSE * error[going])]
    return np.asarray(direction * np.where(ends > -FAR, ends, -np.inf)).reshape(2, count)


def _standard_error(top: Summit, slope: FloatArray, free_shape: bool) -> FloatArray:
    """Of g, by the delta method. It only sets the stride, which is 1 near a tail's end, where that method fails."""
    free = free_parts(slope.shape[1], free_shape=free_shape)
    slope, information = slope[:, free], top.information[:, free[:, None], free]
    variance = np.sum(slope * np.linalg.solve(information, slope[:, :, None])[:, :, 0], axis=1)
    return np.sqrt(np.where(variance > 0, np.clip(variance, 1e-12, 1), 1))


def _on_profile(pulled: _Pulled, start: FloatArray, free_shape: bool) -> Summit:
    """A climb that runs into the lowest shape would stick there, so it goes on along that edge."""
    summit = climb(pulled, start, free_shape=free_shape, tolerance=_TOLERANCE, steps=_STEPS)
    stuck = np.flatnonzero(~summit.converged & (summit.theta[:, 2] < _LOWEST_HELD_SHAPE))
    if stuck.size:
        on_edge = summit.theta[stuck]
        on_edge[:, 2] = _LOWEST_HELD_SHAPE
        summit.put(stuck, climb(pulled[stuck], on_edge, free_shape=False, tolerance=_TOLERANCE, steps=_STEPS))
    return summit
