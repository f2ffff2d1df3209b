"""One record's peaks over a threshold, and the time for which that threshold was watched."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray, IntArray, resolution
from xtrend_tui.core.extremes.blocks import block_years
from xtrend_tui.core.extremes.extraction import Piece, Series, marked_series
from xtrend_tui.core.extremes.lists import is_annual
from xtrend_tui.core.extremes.peaks import choose_peaks, cluster_peaks
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.sampling import sampling_of

Watched = tuple[IntArray, FloatArray]
"""Years, and the share of each that was watched."""


@dataclass(frozen=True)
class PeakRule:
    """The threshold is a value, or a `percentile` of the values, or else left to us. `separation` is in days."""

    first_month: int = 1
    threshold: float | None = None
    percentile: float | None = None
    separation: float | None = None


@dataclass(frozen=True)
class Peaks:
    """`largest` is of all the values. A record with a `failure` has no peaks. `unread` is as in `Maxima`."""

    values: FloatArray = field(default_factory=lambda: np.empty(0))
    years: IntArray = field(default_factory=lambda: np.empty(0, np.int64))
    days: FloatArray = field(default_factory=lambda: np.empty(0))
    watched: Watched = field(default_factory=lambda: (np.empty(0, np.int64), np.empty(0)))
    threshold: float = np.nan
    separation: float = 0.0
    largest: float = np.nan
    looks_independent: bool = True
    failure: str = ""
    unread: Mapping[str, int] = field(default_factory=dict)

    def sample(self, name: str) -> Sample:
        return Sample.of_peaks(name, self.values, self.years, self.threshold, *self.watched)


def extract_peaks(piece: Piece, rule: PeakRule, progress: Progress = silent) -> list[Peaks]:
    return [replace(series_peaks(series, rule), unread=unread) for series, unread in marked_series(piece, progress)]


def series_peaks(series: Series, rule: PeakRule) -> Peaks:
    if not series[0].size:
        return Peaks(failure="It has no values.")
    if is_annual(series):
        return Peaks(failure="It has one value a year, and --fit gpd needs every peak. Use --fit gev.")
    values, months, _ = series
    times, distinct = np.unique(_times(series), return_index=True)
    sampling, threshold = sampling_of(times, is_dated=True), _given_threshold(values, rule)
    watched = _time_covered(months[distinct], sampling.steps, rule.first_month)
    choice = choose_peaks(
        times,
        np.maximum.reduceat(values, distinct),
        Observation.of((times[0], times[-1]), sampling.holes),
        is_dated=True,
        threshold=threshold,
        separation=rule.separation,
        years=float(watched[1].sum()),
    )
    level = between_values(values, choice.threshold) if rule.threshold is None else rule.threshold
    return peaks_above(series, level, choice.separation, rule.first_month, watched, choice.looks_independent)


def listed_peaks(series: Series, rule: PeakRule, watched: Watched, floor: float | None) -> Peaks:
    """A list holds every peak above its `floor`. If that is not known, it lies just below the smallest."""
    values = series[0]
    if not values.size:
        return Peaks(failure="It has no values.")
    just_below = float(values.min()) - resolution(values) / 2
    threshold = _given_threshold(values, rule)
    if threshold is None:
        threshold = just_below if floor is None or floor >= values.min() else floor
    elif floor is not None and threshold < min(floor, just_below):
        return Peaks(failure=f"It only lists the peaks above {floor:g}. Give no lower --threshold.")
    return peaks_above(series, threshold, rule.separation or 0.0, rule.first_month, watched)


def peaks_above(
    series: Series,
    threshold: float,
    separation: float,
    first_month: int,
    watched: Watched,
    looks_independent: bool = True,
) -> Peaks:
    values, months, days = series
    years = block_years(months, first_month)
    above = np.flatnonzero((values > threshold) & np.isin(years, watched[0]))
    if separation and above.size:
        in_days = calendar.to_days(_times((values[above], months[above], days[above])))
        above = above[cluster_peaks(in_days, values[above], separation)]
    return Peaks(
        values=values[above],
        years=years[above],
        days=days[above],
        watched=watched,
        threshold=threshold,
        separation=separation,
        largest=float(values.max()),
        looks_independent=looks_independent,
    )


def between_values(values: FloatArray, threshold: float) -> float:
    """Halfway to the next value. That leaves the same peaks, and rounded values then exceed it by their true amount."""
    lower, higher = values[values <= threshold], values[values > threshold]
    return float(lower.max() + higher.min()) / 2 if lower.size and higher.size else threshold


def _given_threshold(values: FloatArray, rule: PeakRule) -> float | None:
    return rule.threshold if rule.percentile is None else float(np.percentile(values, rule.percentile))


def _times(series: Series) -> FloatArray:
    _, months, days = series
    return calendar.to_years(calendar.first_day(0, months + 1).astype(np.float64) if np.isnan(days).any() else days)


def _time_covered(months: IntArray, steps: FloatArray, first_month: int) -> Watched:
    """Where only a season is held, a whole season counts as a year."""
    years, block = np.unique(block_years(months, first_month), return_inverse=True)
    covered = np.bincount(block, steps)
    shares = covered / (1 if len(np.unique(months % 12)) == 12 else np.quantile(covered, 0.75))
    # Leap years and the calendars of models are whole years too.
    return years, np.where(shares > 0.98, 1.0, shares)
