"""Peaks over a threshold: each cluster of exceedances counts once, and both choices follow from the record."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.seasons import seasonal_time

PER_YEAR, FEWEST = 3, 30
SHORT = 0.25
"""A wait is short below this share of the mean wait."""

_SEPARATIONS = (1, 2, 3, 5, 7, 10, 15, 20, 30)
"""In days, or in steps if those are longer."""

_USUAL_SHARE, _LARGEST_SHARE = 0.1, 0.25
"""Of the values, that may exceed the threshold: for three peaks a year, and for the fewest peaks."""

_LEVEL = 0.05


@dataclass(frozen=True)
class PeakChoice:
    """The threshold is one of the values, so that no choice depends on their unit. Peaks lie strictly above it."""

    threshold: float
    separation: float
    looks_independent: bool = True


def cluster_peaks(times: FloatArray, heights: FloatArray, separation: float) -> IntArray:
    """The index of the highest event in each run of events that are no further apart than `separation`."""
    starts = _starts_a_cluster(times, separation)
    return np.asarray(np.lexsort((-heights, np.cumsum(starts)))[starts])


def _starts_a_cluster(times: FloatArray, separation: float) -> BoolArray:
    return np.diff(times, prepend=-np.inf) > separation * (1 + 1e-7)


def chance_of_short_waits(waits: FloatArray) -> float:
    """That a Poisson process has at least as many short ones. The waits are in units of their mean."""
    short = int(np.sum(waits < SHORT))
    return float(bdtrc(short - 1, len(waits), -math.expm1(-SHORT))) if short else 1.0


def choose_peaks(
    times: FloatArray,
    values: FloatArray,
    observation: Observation,
    *,
    is_dated: bool,
    threshold: float | None = None,
    separation: float | None = None,
    years: float | None = None,
) -> PeakChoice:
    """Whichever of the two is not given, for high extremes. If `is_dated`, times are years and the separation days.

    The threshold leaves about three peaks a year, and at least 30 where the record allows. The separation is the
    shortest that lasts half a typical exceedance, and after which the clusters look independent. Where only a season is
    studied, `years` is their number.
    """
    clock = calendar.to_days(times) if is_dated else times
    step = float(np.median(np.diff(clock)))
    unit = step if not is_dated else 1 if step < 1.5 else math.ceil(1.02 * step)
    wanted = PER_YEAR * (years or observation.exposure) if is_dated else 0.01 * len(values)
    ranking = _Ranking(clock, values)

    tried = []
    for candidate in [unit * multiple for multiple in _SEPARATIONS] if separation is None else [separation]:
        level = ranking.threshold(wanted, candidate) if threshold is None else threshold
        if separation is not None:
            return PeakChoice(level, separation)
        above = values > level
        starts = _starts_a_cluster(clock[above], candidate)
        if starts.sum() < 5:
            return PeakChoice(level, float(candidate))
        ends = np.roll(starts, -1)
        is_long_enough = candidate >= _mean_duration(clock[above], unit) / 2
        dead_time = candidate / calendar.DAYS_PER_YEAR if is_dated else candidate
        p = _independence(times[above][starts], times[above][ends] + dead_time, observation, is_dated)
        if p >= _LEVEL and is_long_enough:
            return PeakChoice(level, float(candidate))
        tried.append((p, PeakChoice(level, float(candidate), looks_independent=p >= _LEVEL)))
    return max(tried, key=lambda trial: trial[0])[1]


def _mean_duration(exceedances: FloatArray, step: float) -> float:
    """Of an unbroken run."""
    starts = _starts_a_cluster(exceedances, step)
    return float(np.mean(exceedances[np.roll(starts, -1)] - exceedances[starts]))


def _independence(starts: FloatArray, ends: FloatArray, observation: Observation, is_dated: bool) -> float:
    """The p-value of the waits from each cluster's end to the next one's start, in seasonal time if there are dates."""
    unbroken = observation.elapsed(starts[1:]) - observation.elapsed(ends[:-1]) > 0.5 * (starts[1:] - ends[:-1])
    if is_dated:
        starts, ends = seasonal_time(starts, starts), seasonal_time(ends, starts)
    waits = (starts[1:] - ends[:-1])[unbroken]
    return chance_of_short_waits(waits / waits.mean()) if waits.size else 1.0


class _Ranking:
    """The values from the largest down, to count the clusters above many thresholds quickly."""

    def __init__(self, times: FloatArray, values: FloatArray) -> None:
        self._times, self._order = times, np.argsort(-values, kind="stable")
        self._levels, self._exceedances = np.unique(-values[self._order], return_index=True)

    def threshold(self, wanted: float, separation: float) -> float:
        level, peaks = self._nearest(max(wanted, FEWEST), separation, _USUAL_SHARE)
        return level if peaks >= FEWEST else self._nearest(FEWEST, separation, _LARGEST_SHARE)[0]

    def _nearest(self, wanted: float, separation: float, share: float) -> tuple[float, int]:
        """The threshold whose number of clusters is nearest to that wanted, and that number."""
        lowest = int(np.searchsorted(self._exceedances, share * len(self._order), side="right")) - 1
        lowest = min(max(lowest, 1), len(self._levels) - 1)
        counts: dict[int, int] = {}

        def is_enough(place: int) -> bool:
            above = np.sort(self._order[: self._exceedances[place]])
            counts[place] = int(_starts_a_cluster(self._times[above], separation).sum())
            return counts[place] >= wanted

        # Lowering the threshold merges clusters too, so step down to the first that is enough before bisecting.
        high, low = 0, min(1, lowest)
        while not is_enough(low) and low < lowest:
            high, low = low, min(math.ceil(1.3 * low), lowest)
        while counts[low] >= wanted and low - high > 1:
            middle = (high + low) // 2
            high, low = (high, middle) if is_enough(middle) else (middle, low)
        best = min(counts, key=lambda place: (counts[place] < FEWEST, abs(counts[place] - wanted), place))
        return -float(self._levels[best]) + 0.0, counts[best]
