"""A p-value for each claim, which allows for the search among terms, for persistence, and for a wrong family.

The best of the terms that could make the claim is tested against a model without any of them. Its likelihood ratio is
divided by how much more its coefficients vary than the family says (Rao and Scott 1981). The p-value is then ranked
among the best ones of simulated scores, which are jointly normal if the claim is false.
A claim that can't be tested gets NaN.
"""

import math
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

import numpy as np
from scipy.special import chdtrc, chdtri, fdtrc, fdtri

from xtrend_tui.core.arrays import FloatArray, batches
from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood
from xtrend_tui.core.decomposition.sandwich import uncertainty
from xtrend_tui.core.decomposition.search import candidates
from xtrend_tui.core.decomposition.terms import CHANGING_CYCLE, EPISODIC, FIXED_CYCLE, TRENDS, Term, Terms, toggled
from xtrend_tui.core.named import Named

SIGNIFICANT = 0.05
_DRAWS, _DRAWS_IN_CACHE = 20_000, 5000
_SLOW = frozenset(TRENDS + EPISODIC)


@dataclass(frozen=True)
class _Test:
    """Of one term. Its `statistic` is the likelihood ratio over a dispersion with so many `degrees` of freedom."""

    p: float
    statistic: float
    degrees: int
    fit: Fit


def claim_names(parameters: tuple[str, str]) -> tuple[str, ...]:
    return "changing_cycle", *(f"trend_{name}" for name in parameters), "episodic"


def claim_terms(fit: Fit) -> dict[str, tuple[int, Sequence[Term]]]:
    """Each claim's parameter, and the terms that make it."""
    terms = (0, CHANGING_CYCLE), (0, TRENDS), (1, TRENDS), (0, EPISODIC)
    return dict(zip(claim_names(fit.family.parameters), terms, strict=True))


def made_claims(fit: Fit) -> list[str]:
    return [name for name, (own, terms) in claim_terms(fit).items() if not fit.terms[own].isdisjoint(terms)]


def is_change_untested(fit: Fit, claims: Named[float], failed: Set[tuple[int, Term]]) -> bool:
    """Whether a change looked significant but `failed` to be fitted, and nothing that was fitted can speak for it."""
    made = made_claims(fit)
    lost = [
        name
        for name, (own, terms) in claim_terms(fit).items()
        if name not in made and any((own, term) in failed for term in terms)
    ]
    return any(not made or math.isnan(claims[name]) for name in lost)


def claim_p_values(likelihood: Likelihood, fit: Fit, seed: int) -> Named[float]:
    first, second = fit.terms
    # Each null model gets what could stand in for the claim, chosen or not: the cycle, and the other's trend.
    first_trend, second_trend = (() if own & _SLOW else TRENDS[:1] for own in fit.terms)
    growing_waves = sorted({Term("S", term.order, 1) for term in first if term.kind == "changing cycle"})
    steady = _extended(likelihood, (first - set(CHANGING_CYCLE), second), fit, more=(FIXED_CYCLE, ()))
    first_flat = _extended(likelihood, (first - _SLOW, second), fit, more=(growing_waves, second_trend))
    first_flat = _extended(likelihood, first_flat.terms, first_flat, more=(_hidden_growth(likelihood, first_flat), ()))
    second_flat = _extended(likelihood, (first, second - _SLOW), fit, more=(first_trend, ()))

    trend = _best(likelihood, first_flat, 0, TRENDS)
    p_trend = _p_value(likelihood, first_flat, 0, TRENDS, trend, seed)
    if not first.isdisjoint(EPISODIC) and (line := _best(likelihood, first_flat, 0, TRENDS[:1])):
        # A steep power of t can pass for the end of an episode. Beside one, a trend must hold as a straight line too.
        p_trend = max(p_trend, line.p)
    p_values = [
        _p_value(likelihood, steady, 0, CHANGING_CYCLE, _best(likelihood, steady, 0, CHANGING_CYCLE), seed),
        p_trend,
        _p_value(likelihood, second_flat, 1, TRENDS, _best(likelihood, second_flat, 1, TRENDS), seed),
        _episodic_p_value(likelihood, first_flat, trend, seed),
    ]
    return Named(zip(claim_terms(fit), p_values, strict=True))


def _extended(likelihood: Likelihood, terms: Terms, near: Fit, more: tuple[Sequence[Term], Sequence[Term]]) -> Fit:
    """A fit of the terms, and of each parameter's further ones too if the data can carry them."""
    larger = terms
    for parameter, further in enumerate(more):
        for candidate in candidates(likelihood, near, parameter, further):
            larger = toggled(larger, parameter, candidate.term)
    if larger != terms and likelihood.determines(larger) and (fit := likelihood.fit(larger, near)).converged:
        return fit
    return likelihood.fit(terms, near)


def _hidden_growth(likelihood: Likelihood, flat: Fit) -> list[Term]:
    """A growing annual wave that shows once the trends are gone, which the search may have taken in its place."""
    offered = candidates(likelihood, flat, 0, CHANGING_CYCLE[:1]) if flat.converged else []
    return [one.term for one in offered if chdtrc(len(one.places), one.statistic) < SIGNIFICANT]


def _best(likelihood: Likelihood, null: Fit, parameter: int, terms: Sequence[Term]) -> _Test | None:
    """The term with the best score test, judged by an F test of its likelihood ratio."""
    offered = candidates(likelihood, null, parameter, terms) if null.converged else []
    for candidate in sorted(offered, key=lambda one: (chdtrc(len(one.places), one.statistic), -one.statistic)):
        if (fit := likelihood.fit(toggled(null.terms, parameter, candidate.term), null)).converged:
            found, added = uncertainty(fit, likelihood.values), len(candidate.places)
            dispersion = found.dispersion([fit.used.index(place) for place in candidate.places])
            statistic = max(2 * (fit.log_likelihood - null.log_likelihood), 0) / dispersion
            # A wave's cosine and sine each bring an estimate of their own. The powers of t share one.
            degrees = found.degrees * (added if candidate.term.letter == "S" else 1)
            return _Test(float(fdtrc(added, degrees, statistic / added)), statistic, degrees, fit)
    return None


def _p_value(
    likelihood: Likelihood, null: Fit, parameter: int, terms: Sequence[Term], best: _Test | None, seed: int
) -> float:
    if best is None:
        return math.nan
    groups = [candidate.places for candidate in candidates(likelihood, null, parameter, terms)]
    scores, sizes = _score_vectors(likelihood, null, groups), [len(group) for group in groups]
    if terms[0].letter == "S":
        draws, critical = _noise(seed), chdtri(sizes, best.p)
    else:
        draws, critical = _noise(seed)[: len(TRENDS)] / _spreads(seed, best.degrees), _critical(sizes, best)
    return _bounded(_as_good([scores[group] for group in groups], draws, critical), best.p, len(groups))


def _episodic_p_value(likelihood: Likelihood, flat: Fit, trend: _Test | None, seed: int) -> float:
    """An episode is more than the best single trend. So each simulation has that trend, and picks its own best."""
    best = trend and _best(likelihood, trend.fit, 0, EPISODIC)
    if trend is None or best is None:
        return math.nan
    scores = _score_vectors(likelihood, flat, [EPISODIC[-1].rows])
    directions = scores[1:] / np.linalg.norm(scores[1:], axis=1, keepdims=True)
    (found,) = trend.fit.terms[0] - flat.terms[0]
    signal = np.sqrt(max(trend.statistic - 2, 0)) * directions[found.order - 1, :, None]
    draws = (_noise(seed)[: len(TRENDS)] + signal.astype(np.float32)) / _spreads(seed, best.degrees)
    tests = np.abs(directions.astype(np.float32) @ draws)
    picked = tests == tests.max(axis=0)
    as_good = 0
    for place, direction in enumerate(directions):
        rest = scores - np.outer(scores @ direction, direction)
        groups = [[row for row in term.rows if row != place + 1] for term in EPISODIC]
        critical = _critical([len(group) for group in groups], best)
        as_good += _as_good([rest[group] for group in groups], draws.compress(picked[place], axis=1), critical)
    return _bounded(as_good, best.p, len(EPISODIC))


def _critical(sizes: Sequence[int], best: _Test) -> FloatArray:
    """The statistics at which terms with so many coefficients would do as well."""
    return np.asarray(np.array(sizes) * fdtri(sizes, best.degrees, 1 - best.p))


def _score_vectors(likelihood: Likelihood, null: Fit, groups: Sequence[Sequence[int]]) -> FloatArray:
    """A row per coefficient, which turns independent normal draws into its score."""
    places = sorted({place for group in groups for place in group})
    sizes, directions = np.linalg.eigh(likelihood.around(null).left[np.ix_(places, places)])
    vectors = np.zeros((places[-1] + 1, len(places)))
    vectors[places] = directions * np.sqrt(np.maximum(sizes, 1e-16 * sizes[-1]))
    return vectors


def _as_good(terms: Sequence[FloatArray], draws: FloatArray, critical: FloatArray) -> int:
    """In how many draws any of the terms, each given by its score vectors, reaches its critical statistic."""
    # The score test is the sum of squares along an orthonormal basis of those vectors.
    sizes = [len(vectors) for vectors in terms]
    padded = np.zeros((len(terms), terms[0].shape[1], max(sizes)))
    for own, vectors in zip(padded, terms, strict=True):
        own[:, : len(vectors)] = vectors.T
    bases = zip(np.linalg.qr(padded)[0].astype(np.float32), sizes, strict=True)
    along = np.concatenate([basis.T[:size] for basis, size in bases])
    shares = np.repeat(np.diag(1 / np.maximum(critical, 1e-20)), sizes, axis=1).astype(np.float32)
    parts = (along @ draws[: along.shape[1], part] for part in batches(draws.shape[1], _DRAWS_IN_CACHE))
    return sum(int(np.count_nonzero((shares @ np.square(part, out=part)).max(axis=0) >= 1)) for part in parts)


def _bounded(as_good: int, p: float, terms: int) -> float:
    """Bonferroni's bound takes over where the draws are too few to tell."""
    return float(np.clip((as_good + 1) / (_DRAWS + 1), p, min(p * terms, 1)))


@lru_cache(maxsize=8)
def _spreads(seed: int, degrees: int) -> FloatArray:
    """Draws of an estimated standard deviation over the true one."""
    variances = np.random.default_rng([seed, degrees]).chisquare(degrees, _DRAWS) / degrees
    return cast("FloatArray", np.sqrt(variances).astype(np.float32))


@lru_cache(maxsize=1)
def _noise(seed: int) -> FloatArray:
    rows = sum(len(term.rows) for term in CHANGING_CYCLE)
    return cast("FloatArray", np.random.default_rng(seed).standard_normal((rows, _DRAWS), dtype=np.float32))
