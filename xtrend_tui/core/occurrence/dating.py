"""Uncertain dates: the estimate is repeated over draws of the times, with one h."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.rate import OccurrenceRate
from xtrend_tui.core.occurrence.simulation import Estimate
from xtrend_tui.core.progress import Progress, tracked

DRAWS, MOST_MEMBERS = 200, 500

Draw = tuple[FloatArray, Observation]
"""Sorted events, and the time that was observed."""


def independent_draws(
    events: FloatArray, errors: FloatArray, observation: Observation, rng: np.random.Generator
) -> list[Draw]:
    """Normal errors with each event's own standard deviation. A draw into a gap stays as dated."""
    drawn = _reflected(events + errors * rng.standard_normal((DRAWS, len(events))), observation)
    return [(np.sort(np.where(observation.contains(times), times, events)), observation) for times in drawn]


def member_draw(
    events: FloatArray, observation: Observation, dated: FloatArray, member: FloatArray, *, fixed_bounds: bool
) -> Draw:
    """One age model, which moves the samples from `dated` to `member`, and the observed time with them.

    The `events` are that model's already.
    """
    ends = observation.pieces.ravel()
    moved = np.maximum.accumulate(ends + np.interp(ends, dated, member - dated))
    gaps = [(start, end) for start, end in moved[1:-1].reshape(-1, 2) if start < end]
    if fixed_bounds:
        watched = Observation.of((observation.left, observation.right), gaps)
        return np.sort(_reflected(events, watched)), watched
    return np.sort(events), Observation.of((min(moved[0], events.min()), max(moved[-1], events.max())), gaps)


def _reflected(times: FloatArray, observation: Observation) -> FloatArray:
    folded = (times - observation.left) % (2 * observation.length)
    return np.asarray(observation.left + np.minimum(folded, 2 * observation.length - folded))


def with_dating(
    rate: OccurrenceRate, draws: Sequence[Draw], alpha: float, progress: Progress, *, independent: bool
) -> OccurrenceRate:
    """The mean of the draws' curves. Their spread is added to the band's own in quadrature.

    The band never loses what it held as dated. `independent` errors have blurred the dated curve, and the draws blur
    it once more: so the band also reaches as far to the other side, where the true curve lies.
    """
    curves = np.array([_curve(rate.estimate, draw) for draw in tracked(draws, "Drawing the dates", progress)])
    curves[:, np.isnan(rate.rate)] = np.nan
    mean, seen = curves.mean(axis=0), ~np.isnan(rate.rate)
    below, above = np.abs(np.quantile(curves, [(1 - alpha) / 2, (1 + alpha) / 2], axis=0) - mean)
    if rate.band == "simultaneous":
        spread = np.maximum(curves.std(axis=0), 1e-9 * rate.mean_rate)
        below = above = spread * np.quantile((np.abs(curves - mean) / spread)[:, seen].max(axis=1), alpha)
    lower = np.maximum(mean - np.hypot(rate.rate - rate.lower, below), 0)
    upper = mean + np.hypot(rate.upper - rate.rate, above)
    sharpening = rate.rate - mean if independent else np.zeros_like(mean)
    lower = np.minimum(lower, np.maximum(rate.lower + np.minimum(sharpening, 0), 0))
    upper = np.maximum(upper, rate.upper + np.maximum(sharpening, 0))
    return replace(rate, rate=mean, lower=lower, upper=upper, as_dated=rate)


def _curve(estimate: Estimate, draw: Draw) -> FloatArray:
    """At design points h/8 apart, and linear between. Past a draw's own bounds its curve stays level."""
    events, observation = draw
    nodes = int(np.clip(8 * observation.length / estimate.h, 32, len(estimate.time)))
    design = np.linspace(observation.left, observation.right, nodes)
    values = replace(estimate, events=events, observation=observation, time=design).rate
    known = ~np.isnan(values)
    return np.asarray(np.interp(estimate.time, design[known], values[known]))
