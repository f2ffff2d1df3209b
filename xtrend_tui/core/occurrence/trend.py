"""The test of Cox and Lewis for a monotonic trend in the rate, and our allowance for clusters and uneven sampling."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtri

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.change import Ratio, rate_ratio
from xtrend_tui.core.occurrence.dispersion import Allowance, Dispersion, Watched, dispersion_of, scores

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
class Chances:
    """Sorted `samples`, and each one's chance of being an event under a steady climate, in any unit."""

    samples: FloatArray
    weights: FloatArray

    @property
    def _passed(self) -> FloatArray:
        return np.asarray((np.cumsum(self.weights) - self.weights / 2) / self.weights.sum())

    def share_before(self, times: FloatArray) -> FloatArray:
        return np.asarray(np.interp(times, self.samples, self._passed))

    def evenly(self, count: int) -> FloatArray:
        possible = self.weights > 0
        return np.asarray(np.interp((np.arange(count) + 0.5) / count, self._passed[possible], self.samples[possible]))


@dataclass(frozen=True)
class Clock:
    """The events of one record or several, on one measure of time.

    Its `score` is Cox and Lewis's u, with the sign toward the present.
    """

    records: Sequence[Watched]
    observation: Observation
    is_age: bool
    score: float
    dispersion: Dispersion
    allowance: Allowance

    @classmethod
    def of(cls, events: FloatArray, observation: Observation, allowance: Allowance, *, is_age: bool) -> "Clock":
        u, records = cox_lewis_test(events, observation).u, [(events, observation)]
        dispersion = allowance.dispersion(records, observation)
        return cls(records, observation, is_age, score=-u if is_age else u, dispersion=dispersion, allowance=allowance)

    @classmethod
    def pooling(cls, records: Sequence[Watched], common: Observation, allowance: Allowance, *, is_age: bool) -> "Clock":
        """A storm that many records share is one more cluster."""
        found = scores(records, common, allowance.orders())
        score = float(-found[0] if is_age else found[0])
        return cls(records, common, is_age, score=score, dispersion=dispersion_of(found), allowance=allowance)

    @property
    def events(self) -> FloatArray:
        return np.sort(np.concatenate([events for events, _ in self.records]))

    @property
    def p(self) -> float:
        return self.dispersion.p(self.score)

    @property
    def p_swings(self) -> float:
        """Of slow ups and downs beside any trend: an F test of the slowest cosines against faster ones."""
        orders = range(2, 2 + _SLOW_COSINES + self.allowance.cosines)
        found = scores(self.records, self.observation, orders)[1:] ** 2
        slow, fast = found[:_SLOW_COSINES].mean(), found[_SLOW_COSINES:]
        p = float(chdtrc(_SLOW_COSINES, _SLOW_COSINES * slow))
        return max(p, float(fdtrc(_SLOW_COSINES, len(fast), slow / fast.mean()))) if fast.size else p

    def ratio(self, reach: float) -> Ratio:
        along_t = rate_ratio(self.records, self.observation, reach)
        return along_t.inverse if self.is_age else along_t


@dataclass(frozen=True)
class Trend:
    """A trend counts only if it holds `in_time`, `by_chances` to see an event, and across the `draws` of its dates."""

    in_time: Clock
    by_chances: Clock | None = None
    draws: Sequence[Clock] = ()

    @property
    def p_as_dated(self) -> float:
        """Two-sided, since the direction comes from the data."""
        return self.in_time.p if self.by_chances is None else max(self.in_time.p, self._backing(self.by_chances))

    @cached_property
    def p(self) -> float:
        across_draws = float(np.mean([self._backing(draw) for draw in self.draws])) if self.draws else 0.0
        return max(self.p_as_dated, across_draws)

    def _backing(self, other: Clock) -> float:
        """The p of another clock. One that shows the opposite trend gives no support at all."""
        return other.p if other.score * self.in_time.score > 0 or other.p >= SIGNIFICANT else 1.0

    def ratio(self, level: float) -> Ratio:
        """The rate at the recent end over that at the old end."""
        of_dating = float(ndtri((1 + level) / 2) * np.std([draw.score for draw in self.draws])) if self.draws else 0.0
        found = self.telling.ratio(math.hypot(self.telling.dispersion.reach(level), of_dating))
        if self.by_chances is None or self.by_chances is self.telling or self.by_chances.p <= self.in_time.p:
            return found
        # The other clock sets the p-value, so the interval must not claim more than that one does.
        other = self.by_chances.ratio(self.by_chances.dispersion.reach(level))
        return Ratio(found.value, min(found.lower, other.lower), max(found.upper, other.upper))

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.in_time.score, self.p)

    @property
    def swings(self) -> bool:
        return all(clock.p_swings < 0.01 for clock in (self.in_time, self.by_chances) if clock)

    @property
    def is_explained_by_chances(self) -> bool:
        return self.telling is not self.in_time and self.in_time.p < SIGNIFICANT <= self.p_as_dated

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
