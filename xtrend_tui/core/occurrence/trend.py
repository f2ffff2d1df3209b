"""The test of Cox and Lewis for a monotonic trend in the rate, and our allowance for clusters and uneven sampling."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import chdtrc, fdtrc

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.change import Ratio, rate_ratio
from xtrend_tui.core.occurrence.dispersion import Allowance, Dispersion, scores

Verdict = Literal["rising", "falling", "unclear"]
SIGNIFICANT = 0.05
_SLOW_COSINES = 6


@dataclass(frozen=True)
class TrendTest:
    """u > 0 means that the rate rises with t. p is one-sided."""

    u: float
    p: float


def cox_lewis_test(times: FloatArray, observation: Observation) -> TrendTest:
    """Under a constant rate, the times are uniform over the observed time: compare their mean with its mean."""
    centres, lengths = observation.cells(widest=observation.length)
    midpoint = np.average(centres, weights=lengths)
    variance = np.average((centres - midpoint) ** 2 + lengths**2 / 12, weights=lengths)
    u = float(np.mean(times - midpoint)) / math.sqrt(variance / len(times))
    return TrendTest(u=u, p=math.erfc(abs(u) / math.sqrt(2)) / 2)


@dataclass(frozen=True)
class Clock:
    """The events on one measure of time. Its `score` is Cox and Lewis's u, with the sign toward the present."""

    events: FloatArray
    observation: Observation
    is_age: bool
    score: float
    dispersion: Dispersion
    allowance: Allowance

    @classmethod
    def of(cls, events: FloatArray, observation: Observation, allowance: Allowance, *, is_age: bool) -> "Clock":
        u = cox_lewis_test(events, observation).u
        dispersion = allowance.dispersion([(events, observation)], observation)
        return cls(events, observation, is_age, score=-u if is_age else u, dispersion=dispersion, allowance=allowance)

    @property
    def p(self) -> float:
        return self.dispersion.p(self.score)

    @property
    def p_swings(self) -> float:
        """Of slow ups and downs beside any trend: an F test of the slowest cosines against faster ones."""
        orders = range(2, 2 + _SLOW_COSINES + self.allowance.cosines)
        found = scores([(self.events, self.observation)], self.observation, orders)[1:] ** 2
        slow, fast = found[:_SLOW_COSINES].mean(), found[_SLOW_COSINES:]
        p = float(chdtrc(_SLOW_COSINES, _SLOW_COSINES * slow))
        return max(p, float(fdtrc(_SLOW_COSINES, len(fast), slow / fast.mean()))) if fast.size else p

    def ratio(self, level: float) -> Ratio:
        """The rate at the recent end over that at the old end."""
        along_t = rate_ratio([(self.events, self.observation)], self.observation, self.dispersion.reach(level))
        return along_t.inverse if self.is_age else along_t


@dataclass(frozen=True)
class Trend:
    """A trend counts only if it holds `in_time` and, where those differ, by the chances to see an event."""

    in_time: Clock
    by_chances: Clock | None = None

    @property
    def p(self) -> float:
        """Two-sided, since the direction comes from the data."""
        if self.by_chances is None:
            return self.in_time.p
        larger, agree = max(self.in_time.p, self.by_chances.p), self.in_time.score * self.by_chances.score > 0
        return larger if agree or larger >= SIGNIFICANT else 1.0

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.in_time.score, self.p)

    @property
    def swings(self) -> bool:
        return all(clock.p_swings < 0.01 for clock in (self.in_time, self.by_chances) if clock)

    @property
    def is_explained_by_chances(self) -> bool:
        return self.telling is not self.in_time and self.in_time.p < SIGNIFICANT <= self.p

    @property
    def telling(self) -> Clock:
        """The clock that gives the size of the change: time, unless the other shows clearly less of it."""
        if self.by_chances is None:
            return self.in_time
        excess = (self.in_time.score - self.by_chances.score) * math.copysign(1, self.in_time.score)
        is_weaker = excess > 0.5 and (self.by_chances.p > self.in_time.p or self.in_time.p < SIGNIFICANT)
        return self.by_chances if is_weaker else self.in_time


def verdict_of(score: float, p: float) -> Verdict:
    return "unclear" if not p < SIGNIFICANT else "rising" if score > 0 else "falling"


def share_of_chances(events: FloatArray, samples: FloatArray, chances: FloatArray) -> FloatArray:
    """For each event, the share of all samples' chances that came before it."""
    return np.asarray(np.interp(events, samples, (np.cumsum(chances) - chances / 2) / chances.sum()))
