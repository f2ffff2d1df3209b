"""A check of the tails: how many months lay beyond a level, beside how many should have."""

from dataclasses import dataclass

import numpy as np
from scipy.special import pdtr, pdtrc

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.decomposition import probabilities
from xtrend_tui.core.decomposition.likelihood import Fit
from xtrend_tui.core.decomposition.probabilities import TAILS, Tail
from xtrend_tui.core.distributions.family import Family

CHANCES = (0.05, 0.01, 0.002)
_RISK, _TOLERATED_RATIO = 0.05, 1.3


@dataclass(frozen=True)
class TailCount:
    """The model gives a month this `chance`, on average, of lying beyond the level."""

    tail: Tail
    chance: float
    observed: int
    expected: float

    @property
    def is_off(self) -> bool:
        """By enough to matter, and by more than a Poisson count would be."""
        as_few, as_many = pdtr(self.observed, self.expected), pdtrc(self.observed - 1, self.expected)
        is_close = self.expected / _TOLERATED_RATIO <= self.observed <= self.expected * _TOLERATED_RATIO
        return not is_close and bool((as_few if self.observed < self.expected else as_many) < _RISK / 2)


def beyond_quantiles(family: Family, residuals: FloatArray) -> list[TailCount]:
    """Each month is held against its own distribution."""
    known = residuals[~np.isnan(residuals)]
    as_far_out = dict(zip(("lower", "upper"), family.tails(known), strict=True))
    return [
        TailCount(tail, chance, observed=int(np.sum(as_far_out[tail] < chance)), expected=chance * len(known))
        for tail in TAILS
        for chance in CHANCES
    ]


def beyond_threshold(fit: Fit, values: FloatArray, tail: Tail, threshold: float) -> TailCount:
    """Rounded values can equal the threshold. Those count half, but for dry months at a lower threshold of zero."""
    known = ~np.isnan(values)
    x, chances = values[known], probabilities.chance(fit, fit.p[:, known], tail, threshold)
    share_of_ties = float(tail == "lower") if threshold in (0, fit.family.lower_end) else 0.5
    observed = np.sum(x > threshold if tail == "upper" else x < threshold) + share_of_ties * np.sum(x == threshold)
    return TailCount(tail, float(chances.mean()), observed=round(observed), expected=float(chances.sum()))
