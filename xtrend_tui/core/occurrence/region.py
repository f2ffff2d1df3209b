"""Many records: verdicts that allow for their number, and one rate for them all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.calibrated_band import true_count
from xtrend_tui.core.occurrence.dispersion import NO_CLUSTERS, POISSON, Allowance
from xtrend_tui.core.occurrence.kernel import kernel_matrix
from xtrend_tui.core.occurrence.rate import DOUBT, WIDEST
from xtrend_tui.core.occurrence.trend import Chances, Clock, Trend

_CELLS, _MOST_CELLS = 240, 2000
_BANDWIDTHS = 24
_ROUNDS = 30


@dataclass(frozen=True)
class RegionalRate:
    """Events per record and unit of time, and how many `records` were watching."""

    h: float
    mean_rate: float
    time: FloatArray
    rate: FloatArray
    lower: FloatArray
    upper: FloatArray
    records: FloatArray


def false_discovery_rates(p: FloatArray) -> FloatArray:
    """For each test, the smallest rate at which Benjamini and Hochberg's procedure would claim it."""
    order = np.argsort(p)
    scaled = p[order] * len(p) / np.arange(1, len(p) + 1)
    rates = np.empty_like(p)
    rates[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return rates


def watched_by_any(observations: Sequence[Observation]) -> Observation:
    pieces = np.concatenate([observation.pieces for observation in observations])
    pieces = pieces[np.argsort(pieces[:, 0])]
    reached, following = np.maximum.accumulate(pieces[:, 1]), pieces[1:, 0]
    gaps = np.column_stack([reached[:-1], following])[following > reached[:-1]]
    return Observation.of((pieces[0, 0], reached[-1]), map(tuple, gaps))


def pooled_trend(
    records: Sequence[tuple[FloatArray, Observation]],
    chances: Sequence[Chances | None],
    *,
    poisson: bool,
    in_years: bool,
    is_age: bool,
) -> Trend:
    """Of all records' events on one clock. `chances` are each one's, where those are uneven in time."""
    common = watched_by_any([observation for _, observation in records])
    pooled = np.concatenate([events for events, _ in records])
    allowance = POISSON if poisson else Allowance.of(pooled, common, in_years=in_years)
    in_time = Clock.pooling(records, common, allowance, is_age=is_age)
    if not any(chances):
        return Trend(in_time)
    by_chances = [(events, own or observation) for (events, observation), own in zip(records, chances, strict=True)]
    return Trend(in_time, Clock.pooling(by_chances, common, allowance, is_age=is_age))


def regional_rate(
    clock: Clock, observations: Sequence[Observation], *, h: float | None, alpha: float, ngrid: int
) -> RegionalRate:
    """Each record's rate is its own level times one common curve, so that a record which joins late makes no step.

    The curve is Σ K(t − tᵢ) over what the levels lead one to expect, and is given for a record of average level.
    """
    common = clock.observation
    cells = int(np.clip(4 * common.length / h, _CELLS, _MOST_CELLS)) if h else _CELLS
    edges = np.linspace(common.left, common.right, cells + 1)
    centres = (edges[1:] + edges[:-1]) / 2
    exposure = np.array([np.diff(observation.elapsed(edges)) for observation in observations])
    totals = np.array([len(events) for events, _ in clock.records])
    counts = np.histogram(clock.events, edges)[0].astype(np.float64)

    levels = totals / exposure.sum(axis=1)
    h = h or _bandwidth(clock, centres, counts, levels @ exposure)
    smoother = kernel_matrix(centres, centres, h)
    for _ in range(_ROUNDS):
        curve = counts @ smoother / np.maximum(levels @ exposure @ smoother, 1e-300)
        levels = totals / (exposure @ curve)

    time = np.linspace(common.left, common.right, ngrid)
    kernel, expected = kernel_matrix(centres, time, h), levels @ exposure / levels.mean()
    total = np.where(common.contains(time), np.maximum(expected @ kernel, 1e-150), np.nan)
    rate = counts @ kernel / total
    # The variance is rate·weight, and the dispersion takes in the storms that the records share.
    normal, reach = NO_CLUSTERS.reach(alpha), clock.allowance.dispersion(clock.records, common, h).reach(alpha)
    weight = np.maximum(expected @ kernel**2, 1e-300) / total**2 * (reach / normal) ** 2
    lower, upper = (weight * true_count(rate / weight, np.full(ngrid, side * normal)) for side in (1, -1))
    return RegionalRate(
        h=h,
        mean_rate=float(np.nanmean(rate)),
        time=time,
        rate=rate,
        lower=np.minimum(lower, rate),
        upper=upper,
        records=np.sum([observation.contains(time) for observation in observations], axis=0, dtype=np.float64),
    )


def _bandwidth(clock: Clock, centres: FloatArray, counts: FloatArray, expected: FloatArray) -> float:
    """Mallows's C_p on the cells, with its penalty raised for clusters and doubted as for one record."""
    common, seen = clock.observation, expected > 0
    size = clock.allowance.dispersion(clock.records, common, 0.02 * common.exposure).factor
    smallest = max(clock.allowance.smallest_h, common.length / 80)
    hs = np.geomspace(min(smallest, WIDEST * common.length), WIDEST * common.length, _BANDWIDTHS)

    def criterion(h: float) -> float:
        kernel = kernel_matrix(centres[seen], centres[seen], h)
        leverage = expected[seen] / (expected[seen] @ kernel)
        misfit = np.sum((counts[seen] - leverage * (counts[seen] @ kernel)) ** 2 / expected[seen])
        return float(misfit + 2 * DOUBT * size * leverage @ np.diag(kernel))

    return float(min(hs, key=criterion))
