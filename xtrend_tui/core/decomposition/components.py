"""A fit in the terms that people read: amplitudes, phases, trends and curves."""

import math
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.calendar import DAYS_PER_YEAR
from xtrend_tui.core.decomposition.likelihood import Fit
from xtrend_tui.core.decomposition.terms import POWERS, SIZE, Kind, Term, basis, rows_of

_DAYS_TO_NEW_YEAR = 17
"""t = 0 is 15 December."""


@dataclass(frozen=True)
class Component:
    """One term. Its coefficients are those of powers of t/N; an episodic one has all six, from the constant's on.

    A harmonic has a signed `amplitude` (that of the last month, if it changes), a `phase` in days after 15 December
    within a quarter period of 0, and its first `peak` in days after 1 January. A trend has its `change`.
    """

    parameter: str
    term: str
    coefficients: tuple[float, ...]
    amplitude: float | None = None
    phase: float | None = None
    peak: float | None = None
    change: float | None = None


@dataclass(frozen=True)
class Wave:
    """All the terms of wave number j together, from the first month to the last. The phase moves in days."""

    parameter: str
    j: int
    first_amplitude: float
    last_amplitude: float
    phase_change: float


def components(fit: Fit) -> list[Component]:
    found = []
    for parameter, name in enumerate(fit.family.parameters):
        regular, episodic = _split(fit, parameter)
        found.append(Component(name, "constant", (float(regular[0]),)))
        for term in sorted(fit.terms[parameter]):
            own = tuple((episodic[:POWERS] if term.kind == "episodic" else regular[term.rows]).tolist())
            if term.letter == "S":
                found.append(Component(name, term.name, own, *_harmonic(complex(*own), DAYS_PER_YEAR / term.order)))
            else:
                change = own[0] * (1 - fit.months**-term.order) if term.kind == "trend" else None
                found.append(Component(name, term.name, own, change=change))
    return found


def _harmonic(wave: complex, period: float) -> tuple[float, float, float]:
    peak = float(np.angle(wave)) / (2 * math.pi) * period
    half_periods = round(2 * peak / period)
    return abs(wave) * (-1) ** half_periods, peak - half_periods * period / 2, (peak - _DAYS_TO_NEW_YEAR) % period


def waves(fit: Fit) -> list[Wave]:
    found = []
    for name, terms, coefficients in zip(fit.family.parameters, fit.terms, fit.coefficients, strict=True):
        for j in sorted({term.order for term in terms if term.letter == "S"}):
            by_power = [complex(*coefficients[Term("S", j, k).rows]) for k in range(3)]
            first, last = np.polynomial.polynomial.polyval([1 / fit.months, 1], by_power)
            turn = float(np.angle(last * first.conjugate())) / (2 * math.pi)
            found.append(Wave(name, j, float(abs(first)), float(abs(last)), turn * DAYS_PER_YEAR / j))
    return found


def curves(fit: Fit, parameter: int) -> dict[Kind, FloatArray]:
    """Each kind of component that the parameter has, in every month. With the constant they add up to it."""
    regular, episodic = _split(fit, parameter)
    found: dict[Kind, FloatArray] = {}
    for term in sorted(fit.terms[parameter]):
        rows = slice(POWERS) if term.kind == "episodic" else term.rows
        curve = (episodic if term.kind == "episodic" else regular)[rows] @ basis(fit.months)[rows]
        found[term.kind] = found.get(term.kind, 0) + curve
    return found


def _split(fit: Fit, parameter: int) -> tuple[FloatArray, FloatArray]:
    """The coefficients without the episodic component, and its own.

    It shares powers of t with the trends. It gets only what they can't describe, so that they keep their meaning.
    """
    coefficients, terms = fit.coefficients[parameter], fit.terms[parameter]
    if not any(term.kind == "episodic" for term in terms):
        return coefficients, np.zeros(SIZE)
    powers, rows = basis(fit.months)[:POWERS], rows_of(term for term in terms if term.kind == "trend")
    regular = np.where(np.arange(SIZE) < POWERS, 0, coefficients)
    regular[rows] = np.linalg.lstsq(powers[rows].T, coefficients[:POWERS] @ powers)[0]
    return regular, coefficients - regular


def annual_means(monthly: FloatArray) -> FloatArray:
    return np.asarray(monthly.reshape(-1, 12).mean(axis=1))


def least_squares_line(values: FloatArray) -> FloatArray:
    """In every month. Each calendar month has its own level, so that the cycle and the gaps don't tilt the line."""
    t, known = np.arange(len(values)), ~np.isnan(values)
    design = np.column_stack([t - t.mean(), np.eye(12)[t % 12]])
    slope, *levels = np.linalg.lstsq(design[known], values[known])[0]
    return np.asarray(slope * design[:, 0] + np.mean(np.array(levels)[np.unique(t[known] % 12)]))
