"""Many records: verdicts that allow for their number, and one rate for them all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.calibrated_band import true_count
from xtrend_tui.core.occurrence.dispersion import NO_CLUSTERS, POISSON, Allowance, Spread
from xtrend_tui.core.occurrence.kernel import kernel_matrix
from xtrend_tui.core.occurrence.rate import DOUBT, WIDEST
from xtrend_tui.core.occurrence.trend import Chances, Clock, Trend

_CELLS, _MOST_CELLS = 240, 2000
_BANDWIDTHS = 24
_ROUNDS = 30
_SAMPLED_CHANCES = 2048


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


@dataclass(frozen=True)
class Group:
    """The events of `size` records that watched at the same times, and their `chances` if those are uneven in time."""

    events: FloatArray
    observation: Observation
    chances: Chances | None = None
    size: int = 1


def evenly_sampled(chances: Spread) -> Chances:
    """Small enough to send, however long the record."""
    return Chances(chances.evenly(_SAMPLED_CHANCES), np.ones(_SAMPLED_CHANCES))


def merged(groups: Sequence[Group]) -> list[Group]:
    """One for each observed time. The regional results are sums over events, and so stay as they are."""
    alike: dict[Observation, list[Group]] = {}
    for group in groups:
        alike.setdefault(group.observation, []).append(group)
    return [
        Group(np.concatenate([own.events for own in some]), observation, _mixed(some), sum(own.size for own in some))
        for observation, some in alike.items()
    ]


def _mixed(groups: Sequence[Group]) -> Chances | None:
    if not any(own.chances for own in groups):
        return None
    samples = np.concatenate([(own.chances or own.observation).evenly(_SAMPLED_CHANCES) for own in groups])
    weights = np.repeat([float(len(own.events)) for own in groups], _SAMPLED_CHANCES)
    order = np.argsort(samples)
    return evenly_sampled(Chances(samples[order], weights[order]))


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


def pooled_trend(groups: Sequence[Group], *, poisson: bool, in_years: bool, is_age: bool) -> Trend:
    """Of all records' events on one clock."""
    records = [(group.events, group.observation) for group in groups]
    common = watched_by_any([group.observation for group in groups])
    pooled = np.concatenate([events for events, _ in records])
    allowance = POISSON if poisson else Allowance.of(pooled, common, in_years=in_years)
    in_time = Clock.pooling(records, common, allowance, is_age=is_age)
    if not any(group.chances for group in groups):
        return Trend(in_time)
    by_chances = [(group.events, group.chances or group.observation) for group in groups]
    return Trend(in_time, Clock.pooling(by_chances, common, allowance, is_age=is_age))


def regional_rate(clock: Clock, groups: Sequence[Group], *, h: float | None, alpha: float, ngrid: int) -> RegionalRate:
    """Each record's rate is its own level times one common curve, so that a record which joins late makes no step.

    The curve is Σ K(t − tᵢ) over what the levels lead one to expect, and is given for a record of average level.
    """
    common = clock.observation
    cells = int(np.clip(4 * common.length / h, _CELLS, _MOST_CELLS)) if h else _CELLS
    edges = np.linspace(common.left, common.right, cells + 1)
    centres = (edges[1:] + edges[:-1]) / 2
    exposure = np.array([np.diff(group.observation.elapsed(edges)) for group in groups])
    totals, sizes = np.array([(len(group.events), group.size) for group in groups], dtype=np.float64).T
    counts = np.histogram(clock.events, edges)[0].astype(np.float64)

    levels = totals / exposure.sum(axis=1)
    h = h or _bandwidth(clock, centres, counts, levels @ exposure)
    smoother = kernel_matrix(centres, centres, h)
    for _ in range(_ROUNDS):
        curve = counts @ smoother / np.maximum(levels @ exposure @ smoother, 1e-300)
        levels = totals / (exposure @ curve)

    time = np.linspace(common.left, common.right, ngrid)
    kernel, expected = kernel_matrix(centres, time, h), levels @ exposure * sizes.sum() / levels.sum()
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
        records=sizes @ [group.observation.contains(time) for group in groups],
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
