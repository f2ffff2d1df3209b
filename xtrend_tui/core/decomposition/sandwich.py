"""How much a fit's scores vary, taken from the data: the family may be wrong, and months may hang together.

A month's scores are standardized by the family's information, and a year's are set side by side. Their long-run
covariance is the mean square of slow cosine transforms over the years (Lazarus, Lewis, Stock and Watson 2018).
It is pooled over the record, since a steep term such as t⁵ would otherwise rest on the last few years.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.decomposition.likelihood import Fit, inverted
from xtrend_tui.core.decomposition.terms import POWERS, SIZE, basis
from xtrend_tui.core.distributions.family import POWER_STEP, Family

_COSINES_PER_YEAR = 0.8
"""Fewer would see more of the persistence between years, and cost power. Settled by simulation."""
_FEWEST_DEGREES, _USUAL_COSINES, _MOST_COSINES = 8, 20, 80
_FURTHER_POWERS = 3
"""A true episode is no exact polynomial, so a long record spares some more of them."""
_STEP = 1e-4
"""Of a numerical derivative, in standard errors of one month."""


@dataclass(frozen=True)
class Uncertainty:
    """The `covariance` of a fit's `used` coefficients and then of any power, with its `degrees` of freedom.

    It would be the `nominal` one if the family were right, and the months independent.
    """

    covariance: FloatArray
    nominal: FloatArray
    degrees: int

    def dispersion(self, coefficients: Sequence[int]) -> float:
        """How many times the nominal variance these have, on average."""
        own = np.ix_(coefficients, coefficients)
        return max(float(np.trace(inverted(self.nominal[own]) @ self.covariance[own])) / len(coefficients), 1e-12)


def uncertainty(fit: Fit, values: FloatArray) -> Uncertainty:
    """H⁻¹·J·H⁻¹, with H the log-likelihood's curvature and J the scores' covariance."""
    known = ~np.isnan(values)
    parameters, rows = np.divmod(fit.used, SIZE)
    if fit.family.power is not None:
        parameters, rows = np.append(parameters, 2), np.append(rows, 0)
    design = basis(fit.months)[rows] * known

    scores, root, curvature = (
        _on_calendar(part, known) for part in _by_month(fit.family, values[known], fit.p[:, known])
    )
    standardized = np.empty_like(scores)
    for row in range(len(scores)):
        explained = np.sum(root[row, :row] * standardized[:row], axis=0)
        standardized[row] = (scores[row] - explained) / np.where(known, root[row, row], 1)
    of_a_year, degrees = _long_run_covariance(standardized, known)
    weights = _by_year(design[:, None] * root[parameters])
    of_scores = (weights @ of_a_year).reshape(len(rows), -1) @ weights.reshape(len(rows), -1).T

    observed = _summed(curvature, design, parameters)
    if not _is_positive(observed):
        observed = _summed(np.einsum("ikt,jkt->ijt", root, root), design, parameters)
    nominal = inverted(observed)
    return Uncertainty(covariance=nominal @ of_scores @ nominal, nominal=nominal, degrees=degrees)


def _by_month(family: Family, x: FloatArray, p: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each month's scores, the Cholesky root of their expected covariance, and minus their derivatives."""
    scores = np.array([*family.scores(x, p), *family.power_scores(x, p)])
    on_first, on_both, on_second = family.information(p)
    root, curvature = np.zeros((2, len(scores), len(scores), len(x)))
    root[0, 0] = np.sqrt(on_first)
    root[1, 0] = on_both / root[0, 0]
    root[1, 1] = np.sqrt(on_second - root[1, 0] ** 2)
    for own, information in enumerate((on_first, on_second)):
        step, moved = _STEP / np.sqrt(information), p.copy()
        moved[own] += step
        curvature[own, :2] = (scores[:2] - np.array(family.scores(x, moved))) / step
    curvature[1, 0] = curvature[0, 1]
    if family.power is not None:
        other = replace(family, power=family.power + POWER_STEP)
        root[2, 2] = np.sqrt(np.mean(scores[2] ** 2))
        curvature[2] = (scores - np.array([*other.scores(x, p), *other.power_scores(x, p)])) / POWER_STEP
        curvature[:2, 2] = curvature[2, :2]
    return scores, root, curvature


def _long_run_covariance(standardized: FloatArray, known: BoolArray) -> tuple[FloatArray, int]:
    """Of a year's scores, and its degrees of freedom. In a very short record the family makes up for missing ones."""
    is_seen = _by_year(np.broadcast_to(known, standardized.shape))
    years = np.flatnonzero(is_seen.any(axis=1))
    by_year, is_seen = _by_year(standardized)[years], is_seen[years]
    counts = np.maximum(is_seen.sum(axis=0), 1)
    anomalies = (by_year - by_year.sum(axis=0) / counts) * is_seen * np.sqrt(len(years) / counts)
    by_month = anomalies.reshape(len(years), -1, 12).transpose(2, 0, 1)
    transforms = (_cosines(tuple(years.tolist())) @ by_month).transpose(1, 2, 0).reshape(-1, by_year.shape[1])
    degrees = max(len(transforms), _FEWEST_DEGREES)
    assumed = (degrees - len(transforms)) * np.eye(by_year.shape[1])
    return (transforms.T @ transforms + assumed) / degrees, degrees


@lru_cache(maxsize=8)
def _cosines(years: tuple[int, ...]) -> FloatArray:
    """Orthonormal rows for each calendar month, at its own phase, so that New Year is no break.

    They are orthogonal to the slow polynomials too, so that a true change is not taken for noise.
    """
    n = len(years)
    polynomials = int(np.clip(n // 4, 2, POWERS + min(n // 30, _FURTHER_POWERS)))
    wanted = int(np.clip(_COSINES_PER_YEAR * n, _USUAL_COSINES, _MOST_COSINES))
    orders = np.arange(polynomials, min(polynomials + wanted, n))
    slow = np.polynomial.legendre.legvander(np.interp(years, (years[0], years[-1]), (-1, 1)), polynomials - 1)
    times = (np.arange(n) + (np.arange(12)[:, None] + 0.5) / 12) / n
    waves = np.cos(np.pi * times[..., None] * orders)
    columns, triangle = np.linalg.qr(np.concatenate([np.broadcast_to(slow, (12, *slow.shape)), waves], axis=2))
    signs = np.sign(np.diagonal(triangle, axis1=1, axis2=2))
    return np.asarray((columns * signs[:, None])[..., polynomials:].transpose(0, 2, 1))


def _on_calendar(of_known: FloatArray, known: BoolArray) -> FloatArray:
    """With zeros in the missing months."""
    spread = np.zeros((*of_known.shape[:-1], len(known)))
    spread[..., known] = of_known
    return spread


def _by_year(monthly: np.ndarray) -> np.ndarray:
    """From (…, scores, months) to (…, years, 12 months of each score)."""
    *outer, scores, months = monthly.shape
    return monthly.reshape(*outer, scores, months // 12, 12).swapaxes(-2, -3).reshape(*outer, months // 12, -1)


def _summed(monthly: FloatArray, design: FloatArray, parameters: np.ndarray) -> FloatArray:
    """A matrix over the coefficients, from each month's over the parameters."""
    matrix = np.empty((len(design),) * 2)
    for parameter, of_parameter in enumerate(monthly):
        own = parameters == parameter
        matrix[own] = design[own] @ (design * of_parameter[parameters]).T
    return matrix


def _is_positive(matrix: FloatArray) -> bool:
    try:
        return bool(np.isfinite(np.linalg.cholesky(matrix)).all())
    except np.linalg.LinAlgError:
        return False
