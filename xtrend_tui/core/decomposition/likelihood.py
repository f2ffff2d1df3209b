"""The best coefficients for given terms, by Fisher scoring."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.decomposition.terms import OFFERED, SIZE, Terms, basis, rows_of
from xtrend_tui.core.distributions.family import Family

_OFFERED_ROWS = [rows_of(offered)[-1] + 1 for offered in OFFERED]
_STEPS, _HALVINGS = 100, 30
_CONVERGED = 1e-7
"""Twice the gain in log-likelihood that a further step promises."""


@dataclass(frozen=True, eq=False)
class Fit:
    """`coefficients` has a row per parameter and a column per row of the basis, with zeros for the unused ones."""

    family: Family
    months: int
    terms: Terms
    coefficients: FloatArray
    log_likelihood: float
    converged: bool

    @cached_property
    def used(self) -> list[int]:
        """The places of the fitted coefficients, with those of p2 after those of p1."""
        return rows_of(self.terms[0]) + [SIZE + row for row in rows_of(self.terms[1])]

    @property
    def size(self) -> int:
        """How many numbers were fitted."""
        return len(self.used) + (self.family.power is not None)

    @property
    def p(self) -> FloatArray:
        """Both parameters, in every month."""
        return self.coefficients @ basis(self.months)


@dataclass(frozen=True)
class Surroundings:
    """The likelihood around a fit. `covariance` is of its `used` coefficients.

    For every coefficient, `score` is the slope, and `left` the information that the used ones leave for it. Both
    are scaled so that each parameter's constant would have an information of 1.
    """

    covariance: FloatArray
    score: FloatArray
    left: FloatArray


class Likelihood:
    """Of one series under one family. NaN is a missing month."""

    def __init__(self, family: Family, values: FloatArray) -> None:
        self.family, self.values, self.months = family, values, len(values)
        known = ~np.isnan(values)
        self.x = values[known]
        self._constants = family.start(self.x)
        # The months with a value come first. In the others, the parameters need only stay in their range.
        self._basis = np.ascontiguousarray(basis(self.months)[:, np.argsort(~known, kind="stable")])
        self._fits: dict[Terms, Fit] = {}
        self._surroundings: dict[Fit, Surroundings] = {}

    def fit(self, terms: Terms, near: Fit | None = None) -> Fit:
        """A search comes back to the same terms often, and a maximum once found is kept."""
        if terms not in self._fits or not self._fits[terms].converged:
            self._fits[terms] = self._fit(terms, near)
        return self._fits[terms]

    def _fit(self, terms: Terms, near: Fit | None) -> Fit:
        rows = [rows_of(own) for own in terms]
        designs = [self._basis[own] for own in rows]
        theta = self._start(rows, designs, near)
        theta, log_likelihood, converged = self._climb(theta, designs)
        coefficients = np.zeros((2, SIZE))
        coefficients[0, rows[0]], coefficients[1, rows[1]] = theta[: len(rows[0])], theta[len(rows[0]) :]
        return Fit(self.family, self.months, terms, coefficients, log_likelihood, converged)

    def determines(self, terms: Terms) -> bool:
        """Whether the months with a value suffice to tell all the terms apart."""
        designs = (self._basis[rows_of(own), : len(self.x)] for own in terms)
        return all(np.linalg.eigvalsh(design @ design.T)[0] > 1e-10 * len(self.x) for design in designs)

    def around(self, fit: Fit) -> Surroundings:
        if fit not in self._surroundings:
            p = fit.coefficients @ self._basis[:, : len(self.x)]
            designs = [self._basis[:rows] for rows in _OFFERED_ROWS]
            score, information = self._score(p, designs), self._information(p, designs)
            shared = information[fit.used]
            covariance = inverted(shared[:, fit.used])
            unit = information.diagonal()[np.arange(len(score)) // SIZE * SIZE] ** -0.5
            left = (information - shared.T @ covariance @ shared) * np.outer(unit, unit)
            self._surroundings[fit] = Surroundings(covariance, score * unit, left)
        return self._surroundings[fit]

    def _start(self, rows: list[list[int]], designs: list[FloatArray], near: Fit | None) -> FloatArray:
        """The curves closest to those of `near`, if they are in range, or else constants."""
        if near:
            parts = [
                own[used]
                if np.count_nonzero(own[used]) == np.count_nonzero(own)
                else np.linalg.solve(design @ design.T, design @ (own @ self._basis))
                for own, used, design in zip(near.coefficients, rows, designs, strict=True)
            ]
            if np.isfinite(self._evaluate(np.concatenate(parts), designs)[1]):
                return np.concatenate(parts)
        return np.concatenate([value * np.eye(len(own))[0] for value, own in zip(self._constants, rows, strict=True)])

    def _climb(self, theta: FloatArray, designs: list[FloatArray]) -> tuple[FloatArray, float, bool]:
        """Near the top, BFGS updates correct the expected information, which is off where the family is wrong."""
        p, height = self._evaluate(theta, designs)
        score, inverse = self._score(p, designs), None
        for _ in range(_STEPS):
            if inverse is None:
                try:
                    inverse = inverted(self._information(p, designs))
                except np.linalg.LinAlgError:
                    break
            step = inverse @ score
            promise = step @ score
            if promise < _CONVERGED:
                return theta, height, bool(promise > -_CONVERGED)
            for _ in range(_HALVINGS):
                p, higher = self._evaluate(theta + step, designs)
                if higher >= height + 0.1 * (step @ score) - 1e-14 * abs(height):
                    break
                step = step / 2
            else:
                break
            theta, height, before, score = theta + step, higher, score, self._score(p, designs)
            inverse = _updated(inverse, step, before - score) if promise < 10 else None
        return theta, height, False

    def _evaluate(self, theta: FloatArray, designs: list[FloatArray]) -> tuple[FloatArray, float]:
        split = len(designs[0])
        p = np.array([theta[:split] @ designs[0], theta[split:] @ designs[1]])
        # A spread that all but vanishes is a spike on a few equal values, not a fit.
        for own in self.family.positive:
            if not p[own].min() > 1e-6 * self._constants[own]:
                return p, -np.inf
        p = p[:, : len(self.x)]
        height = float(np.maximum(self.family.log_density(self.x, p), -1e100).sum())
        return p, height if height > -1e50 else -np.inf

    def _score(self, p: FloatArray, designs: list[FloatArray]) -> FloatArray:
        scores = self.family.scores(self.x, p)
        return np.concatenate([design[:, : len(self.x)] @ own for design, own in zip(designs, scores, strict=True)])

    def _information(self, p: FloatArray, designs: list[FloatArray]) -> FloatArray:
        first, second = (design[:, : len(self.x)] for design in designs)
        on_first, on_both, on_second = self.family.information(p)
        split = len(first)
        matrix = np.empty((split + len(second),) * 2)
        matrix[:split, :split] = (first * on_first) @ first.T
        matrix[:split, split:] = first @ (second * on_both).T
        matrix[split:, :split] = matrix[:split, split:].T
        matrix[split:, split:] = (second * on_second) @ second.T
        return matrix


def inverted(matrix: FloatArray) -> FloatArray:
    """With a unit diagonal for the while, since a scale and a shape can differ by many orders of magnitude."""
    sizes = matrix.diagonal() ** -0.5
    unit = sizes[:, None] * sizes
    return np.asarray(np.linalg.inv(matrix * unit) * unit)


def _updated(inverse: FloatArray, step: FloatArray, fall: FloatArray) -> FloatArray | None:
    """The BFGS update, for a step over which the score fell by `fall`."""
    curvature = step @ fall
    if not curvature > 0:
        return None
    expected = inverse @ fall
    change = step[:, None] * (step * (1 + fall @ expected / curvature) / 2 - expected) / curvature
    return np.asarray(inverse + change + change.T)
