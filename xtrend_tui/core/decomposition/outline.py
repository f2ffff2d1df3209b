"""A quick fit without a search, which is enough to start a power and to compare families."""

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood
from xtrend_tui.core.decomposition.power import with_best_power
from xtrend_tui.core.decomposition.terms import CONSTANT, FIXED_CYCLE, TRENDS, Terms
from xtrend_tui.core.distributions.family import Family

_ANNUAL_WAVE = frozenset(FIXED_CYCLE[:1])
_FULLEST_FIRST: tuple[Terms, ...] = (
    (frozenset(FIXED_CYCLE[:3] + TRENDS[:1]), _ANNUAL_WAVE | {TRENDS[0]}),
    (_ANNUAL_WAVE, _ANNUAL_WAVE),
    (_ANNUAL_WAVE, frozenset()),
    CONSTANT,
)
_ROUGHLY = 0.01
"""The tolerance of the power."""


def outline(family: Family, values: FloatArray) -> Fit:
    """Three waves and a linear trend in p1, and one wave and such a trend in p2, or as much as the data can carry."""
    likelihood = Likelihood(family, values)
    for terms in _FULLEST_FIRST:
        if likelihood.determines(terms) and (fit := likelihood.fit(terms)).converged:
            break
    return with_best_power(fit, values, _ROUGHLY)
