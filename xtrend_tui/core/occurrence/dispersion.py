"""How much more the events vary than those of a Poisson process, measured on cosines of time.

This is the orthonormal-series estimator of a long-run variance (Lazarus, Lewis, Stock and Watson 2018).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import chdtrc, ndtr, ndtri, stdtr, stdtrit

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.seasons import is_seasonal

MOST_COSINES, _FEWEST_COSINES = 30, 8
_HIGHEST_ORDER = 1000
_SEASONAL_H = 2.0
"""In years. A narrower kernel would show little but which years were wet."""


class Spread(Protocol):
    """Where in time the events of a constant rate would fall."""

    def evenly(self, count: int) -> FloatArray: ...


Watched = tuple[FloatArray, Spread]
"""A record's events, and where they could have been seen."""


@dataclass(frozen=True)
class Dispersion:
    """n events carry the evidence of n/`value`. That is the mean square of so many `cosines`, or else assumed."""

    value: float = 1.0
    cosines: int = 0

    @property
    def factor(self) -> float:
        """By which variances grow. Events are never taken to be more regular than a Poisson process."""
        return max(self.value, 1.0)

    @property
    def is_clear(self) -> bool:
        """Whether a Poisson process would seldom show so much."""
        return self.cosines > 0 and chdtrc(self.cosines, self.cosines * self.value) < 0.05

    def p(self, score: float) -> float:
        """Two-sided, for a score that is standard normal in a Poisson process: the larger of Student's and that one."""
        poisson = 2 * float(ndtr(-abs(score)))
        if not self.cosines or self.value <= 0:
            return poisson
        return max(poisson, 2 * float(stdtr(self.cosines, -abs(score) / math.sqrt(self.value))))

    def widened(self, score: float) -> float:
        """The score whose `p` is that of this one in a Poisson process."""
        if not self.cosines:
            return score
        return max(score, -math.sqrt(self.value) * float(stdtrit(self.cosines, ndtr(-score))))

    def reach(self, level: float) -> float:
        """The score within which a two-sided interval of this level stays."""
        return self.widened(float(ndtri((1 + level) / 2)))


@dataclass(frozen=True)
class Allowance:
    """How clusters and seasons are allowed for. The default allows for neither, as the original does.

    No cosine is faster than `highest_order`, and no kernel that we choose is narrower than `smallest_h`.
    """

    cosines: int = 0
    highest_order: int = _HIGHEST_ORDER
    smallest_h: float = 0.0

    @classmethod
    def of(cls, events: FloatArray, observation: Observation, *, in_years: bool) -> "Allowance":
        """The cosine of order 2·years is the annual cycle. Ours stay well below it, so that none sees the seasons."""
        if not in_years:
            return cls(MOST_COSINES)
        years = observation.exposure
        return cls(
            cosines=int(np.clip(math.ceil(years / 2) - 1, _FEWEST_COSINES, MOST_COSINES)),
            highest_order=min(int(1.5 * years), _HIGHEST_ORDER),
            smallest_h=min(_SEASONAL_H, observation.length / 4) if is_seasonal(events) else 0.0,
        )

    def orders(self, first: int = 2) -> range:
        first = max(min(first, self.highest_order - self.cosines + 1), 2)
        return range(first, first + self.cosines)

    def dispersion(self, records: Sequence[Watched], clock: Observation, h: float = math.inf) -> Dispersion:
        """From cosines that are too fast for a kernel of bandwidth `h`, so that what it shows does not count."""
        if not self.cosines:
            return Dispersion()
        first = math.floor(1 + clock.exposure / (math.pi * h)) + 1
        return dispersion_of(scores(records, clock, self.orders(first)))


NO_CLUSTERS, POISSON = Dispersion(), Allowance()


def dispersion_of(found: FloatArray) -> Dispersion:
    """From the scores of a trend and of the cosines."""
    cosines = found[1:]
    return Dispersion(float(np.mean(cosines**2)), len(cosines)) if cosines.size else Dispersion()


def scores(records: Sequence[Watched], clock: Observation, orders: range) -> FloatArray:
    """c_j = Σ q_j(t_i)/√n, where the q_j are 1, t and cos(order·π·s) made orthonormal, and s is the share of `clock`.

    The first is Cox and Lewis's u. In Poisson processes of constant rate all are standard normal and independent.
    Each record is centred on its own observed time, so a record that starts late adds no trend.
    """

    def functions(times: FloatArray) -> FloatArray:
        shares = clock.elapsed(times) / clock.exposure
        return np.column_stack([(times - clock.left) / clock.length, np.cos(np.pi * np.outer(shares, orders))])

    total, covariance = np.zeros(len(orders) + 1), np.zeros((len(orders) + 1,) * 2)
    for events, observation in records:
        everywhere = functions(observation.evenly(max(1024, 4 * orders.stop)))
        mean = everywhere.mean(axis=0)
        total += functions(events).sum(axis=0) - len(events) * mean
        covariance += len(events) * (everywhere - mean).T @ (everywhere - mean) / len(everywhere)
    covariance += 1e-12 * covariance.max() * np.eye(len(total))
    return np.linalg.solve(np.linalg.cholesky(covariance), total).astype(np.float64)
