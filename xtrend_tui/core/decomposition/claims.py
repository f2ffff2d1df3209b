"""A p-value for each claim, which allows for the search among the terms that could have made it.

The best of those terms is tested against a model without any of them. Its p-value is then ranked among the best
ones of simulated scores, which are jointly normal if the claim is false.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import cast

import numpy as np
from scipy.special import chdtrc, chdtri, fdtrc

from xtrend_tui.core.arrays import FloatArray, batches
from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood
from xtrend_tui.core.decomposition.search import Trial, candidates
from xtrend_tui.core.decomposition.terms import CHANGING_CYCLE, EPISODIC, FIXED_CYCLE, TRENDS, Term, Terms, toggled
from xtrend_tui.core.named import Named

SIGNIFICANT = 0.05
_DRAWS, _DRAWS_IN_CACHE = 20_000, 5000
_BARTLETT = 1.5
"""A likelihood ratio runs high by about this many times the coefficients per month. Settled by simulation."""
_SLOW = frozenset(TRENDS + EPISODIC)


def claim_terms(fit: Fit) -> dict[str, tuple[int, Sequence[Term]]]:
    """Each claim's parameter, and the terms that make it."""
    first, second = fit.family.parameters
    return {
        "changing_cycle": (0, CHANGING_CYCLE),
        f"trend_{first}": (0, TRENDS),
        f"trend_{second}": (1, TRENDS),
        "episodic": (0, EPISODIC),
    }


def made_claims(fit: Fit) -> list[str]:
    return [name for name, (own, terms) in claim_terms(fit).items() if not fit.terms[own].isdisjoint(terms)]


def claim_p_values(likelihood: Likelihood, fit: Fit, seed: int) -> Named[float]:
    first, second = fit.terms
    # Each null model gets what could stand in for the claim, chosen or not: the fixed cycle, and the other's trend.
    steady = _extended(likelihood, (first - set(CHANGING_CYCLE), second), fit, 0, FIXED_CYCLE)
    first_flat = _extended(likelihood, (first - _SLOW, second), fit, 1, () if second & _SLOW else TRENDS[:1])
    second_flat = _extended(likelihood, (first, second - _SLOW), fit, 0, () if first & _SLOW else TRENDS[:1])
    noise, trend = _noise(seed), _best(likelihood, first_flat, 0, TRENDS)
    p_values = [
        _p_value(likelihood, steady, 0, CHANGING_CYCLE, _best(likelihood, steady, 0, CHANGING_CYCLE), noise),
        _p_value(likelihood, first_flat, 0, TRENDS, trend, noise),
        _p_value(likelihood, second_flat, 1, TRENDS, _best(likelihood, second_flat, 1, TRENDS), noise),
        _episodic_p_value(likelihood, first_flat, trend, noise),
    ]
    return Named(zip(claim_terms(fit), p_values, strict=True))


def _extended(likelihood: Likelihood, terms: Terms, near: Fit, parameter: int, more: Sequence[Term]) -> Fit:
    """A fit of the terms, and of the further ones too if the data can carry them."""
    larger = terms
    for candidate in candidates(likelihood, near, parameter, more):
        larger = toggled(larger, parameter, candidate.term)
    if larger != terms and likelihood.determines(larger) and (fit := likelihood.fit(larger, near)).converged:
        return fit
    return likelihood.fit(terms, near)


def _best(likelihood: Likelihood, null: Fit, parameter: int, terms: Sequence[Term]) -> Trial | None:
    """The term with the best score test, judged by its likelihood ratio, corrected for the length of the series."""
    offered = candidates(likelihood, null, parameter, terms) if null.converged else []
    for candidate in sorted(offered, key=lambda one: (chdtrc(len(one.places), one.statistic), -one.statistic)):
        if (fit := likelihood.fit(toggled(null.terms, parameter, candidate.term), null)).converged:
            months, size, added = len(likelihood.x), len(fit.used), len(candidate.places)
            statistic = max(2 * (fit.log_likelihood - null.log_likelihood), 0) * (1 - _BARTLETT * size / months)
            return Trial(float(fdtrc(added, months - size, statistic / added)), statistic, fit)
    return None


def _p_value(
    likelihood: Likelihood, null: Fit, parameter: int, terms: Sequence[Term], best: Trial | None, noise: FloatArray
) -> float:
    if best is None:
        return 1.0
    groups = [candidate.places for candidate in candidates(likelihood, null, parameter, terms)]
    scores = _score_vectors(likelihood, null, groups)
    return _bounded(_as_good([scores[group] for group in groups], noise, best.p), best.p, len(groups))


def _episodic_p_value(likelihood: Likelihood, flat: Fit, trend: Trial | None, noise: FloatArray) -> float:
    """An episode is more than the best single trend. So each simulation has that trend, and picks its own best."""
    best = trend and _best(likelihood, trend.fit, 0, EPISODIC)
    if trend is None or best is None:
        return 1.0
    scores = _score_vectors(likelihood, flat, [EPISODIC[-1].rows])
    directions = scores[1:] / np.linalg.norm(scores[1:], axis=1, keepdims=True)
    (found,) = trend.fit.terms[0] - flat.terms[0]
    signal = np.sqrt(max(trend.statistic - 2, 0)) * directions[found.order - 1, :, None]
    draws = noise[: len(TRENDS)] + signal.astype(noise.dtype)
    tests = np.abs(directions.astype(noise.dtype) @ draws)
    picked = tests == tests.max(axis=0)
    as_good = 0
    for place, direction in enumerate(directions):
        rest = scores - np.outer(scores @ direction, direction)
        groups = [[row for row in term.rows if row != place + 1] for term in EPISODIC]
        as_good += _as_good([rest[group] for group in groups], draws.compress(picked[place], axis=1), best.p)
    return _bounded(as_good, best.p, len(EPISODIC))


def _score_vectors(likelihood: Likelihood, null: Fit, groups: Sequence[Sequence[int]]) -> FloatArray:
    """A row per coefficient, which turns independent normal draws into its score."""
    places = sorted({place for group in groups for place in group})
    sizes, directions = np.linalg.eigh(likelihood.around(null).left[np.ix_(places, places)])
    vectors = np.zeros((places[-1] + 1, len(places)))
    vectors[places] = directions * np.sqrt(np.maximum(sizes, 1e-16 * sizes[-1]))
    return vectors


def _as_good(terms: Sequence[FloatArray], draws: FloatArray, p: float) -> int:
    """In how many draws any of the terms, each given by its score vectors, gets so small a p-value."""
    # The score test is the sum of squares along an orthonormal basis of those vectors.
    sizes = [len(vectors) for vectors in terms]
    padded = np.zeros((len(terms), terms[0].shape[1], max(sizes)))
    for own, vectors in zip(padded, terms, strict=True):
        own[:, : len(vectors)] = vectors.T
    bases = zip(np.linalg.qr(padded)[0].astype(np.float32), sizes, strict=True)
    along = np.concatenate([basis.T[:size] for basis, size in bases])
    shares = np.repeat(np.diag(1 / np.maximum(chdtri(sizes, p), 1e-20)), sizes, axis=1).astype(np.float32)
    parts = (along @ draws[: along.shape[1], part] for part in batches(draws.shape[1], _DRAWS_IN_CACHE))
    return sum(int(np.count_nonzero((shares @ np.square(part, out=part)).max(axis=0) >= 1)) for part in parts)


def _bounded(as_good: int, p: float, terms: int) -> float:
    """Bonferroni's bound takes over where the draws are too few to tell."""
    return float(np.clip((as_good + 1) / (_DRAWS + 1), p, min(p * terms, 1)))


@lru_cache(maxsize=1)
def _noise(seed: int) -> FloatArray:
    rows = sum(len(term.rows) for term in CHANGING_CYCLE)
    return cast("FloatArray", np.random.default_rng(seed).standard_normal((rows, _DRAWS), dtype=np.float32))
