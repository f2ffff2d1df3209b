"""Two records, within the time that both were observed: whether one's rate gains on the other's, and when."""

import math
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.dispersion import Allowance, dispersion_of, scores
from xtrend_tui.core.occurrence.kernel import SQRT_2PI, kernel_sum

_UNIT = Observation(0, 1)


@dataclass(frozen=True)
class Comparison:
    """The first record's rate over the second's. A `score` above 0 means that the first gains as t grows."""

    score: float
    p: float
    dispersion: float
    h: float
    time: FloatArray
    ratio: FloatArray
    lower: FloatArray
    upper: FloatArray


def watched_by_both(first: Observation, second: Observation) -> Observation | None:
    ends = np.unique(np.append(first.pieces, second.pieces))
    middles = (ends[1:] + ends[:-1]) / 2
    shared = first.contains(middles) & second.contains(middles)
    if not shared.any():
        return None
    return Observation.of((ends[0], ends[-1]), map(tuple, np.column_stack([ends[:-1], ends[1:]])[~shared]))


def compare(
    first: FloatArray,
    second: FloatArray,
    both: Observation,
    allowance: Allowance,
    *,
    h: float,
    alpha: float,
    ngrid: int,
) -> Comparison:
    """Each time is replaced by its rank among all events, so any shape that the two rates share drops out.

    d_j is the difference of the records' mean q_j, over √(1/n₁ + 1/n₂), and d₁ is tested against the others.
    """
    pooled = np.sort(np.append(first, second))

    def mean_scores(events: FloatArray) -> FloatArray:
        # Tied times share their rank.
        ranks = (np.searchsorted(pooled, events) + np.searchsorted(pooled, events, side="right")) / 2
        return scores([(ranks / len(pooled), _UNIT)], _UNIT, allowance.orders()) / math.sqrt(len(events))

    differences = (mean_scores(first) - mean_scores(second)) / math.sqrt(1 / len(first) + 1 / len(second))
    dispersion = dispersion_of(differences)

    time = np.linspace(both.left, both.right, ngrid)
    total = np.where(both.contains(time), kernel_sum(pooled, time, h), np.nan)
    total[total < 1e-9 / h] = np.nan
    # The square of a Gaussian kernel is one that is √2 times narrower.
    squares = kernel_sum(pooled, time, h / math.sqrt(2)) / (math.sqrt(2) * SQRT_2PI * h)
    share = np.minimum(kernel_sum(first, time, h) / total, 1)
    lower, upper = _wilson(share, total**2 / np.maximum(squares, 1e-300), dispersion.reach(alpha))
    with np.errstate(divide="ignore"):
        ratio, lower, upper = (own / np.maximum(1 - own, 0) for own in (share, lower, upper))
    score = float(differences[0])
    return Comparison(score, dispersion.p(score), dispersion.value, h, time, ratio=ratio, lower=lower, upper=upper)


def _wilson(share: FloatArray, events: FloatArray, reach: float) -> tuple[FloatArray, FloatArray]:
    """The score interval of the first record's share among so many events."""
    slack = reach**2 / events
    centre, half_width = share + slack / 2, np.sqrt(slack * (share * (1 - share) + slack / 4))
    return np.maximum(centre - half_width, 0) / (1 + slack), (centre + half_width) / (1 + slack)
