"""Parts 0 and 1: the time that is studied, which is what was observed of the chosen interval and season."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xtrend_tui.analyses.rate import record, subjects
from xtrend_tui.analyses.rate.record import Series, check_count, whole_series
from xtrend_tui.analyses.rate.settings import as_time
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.arrays import ROUNDING, FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.observation import Interval, Observation
from xtrend_tui.core.sampling import missing_years
from xtrend_tui.core.seasons import Season
from xtrend_tui.core.wording import count, percent
from xtrend_tui.runs.run import step


@dataclass(frozen=True)
class Study:
    """The points within the `observed` time. Rates are estimated on a clock that stands still outside the `season`."""

    series: Series
    observed: Observation
    season: Season | None
    warnings: tuple[str, ...]

    def clock(self, times: FloatArray) -> FloatArray:
        return self.season.clock(times) if self.season else times

    @cached_property
    def observation(self) -> Observation:
        return _on_clock(self.observed, self.season)

    @property
    def unobserved(self) -> float:
        """As a share of the interval."""
        return 1 - self.observation.exposure / self.observation.length

    @cached_property
    def samples_by_tenth(self) -> FloatArray:
        """How many points lie in each tenth of the observed time, from the oldest."""
        shares = self.observation.elapsed(self.clock(self.series.t)) / self.observation.exposure
        counts = np.diff(np.interp(np.linspace(0, 1, 11), shares, np.arange(len(shares))))
        return counts[::-1] if self.series.axis.kind == "age" else counts


def _on_clock(observed: Observation, season: Season | None) -> Observation:
    if season is None:
        return observed
    ends = season.clock(observed.pieces.ravel())
    gaps = [(start, end) for start, end in ends[1:-1].reshape(-1, 2) if start < end]
    return Observation.of((ends[0], ends[-1]), gaps)


@step
def observed(run: RateRun) -> Interval:
    series, declared = whole_series(run), subjects.subject(run).declared.period
    first, last = float(series.t[0]), float(series.t[-1])
    if run.settings.observed is None:
        # A series was watched only where it has values, whatever its header says.
        left, right = declared if declared and not series.needs_detection else (first, last)
        return min(left, first), max(right, last)
    left, right = map(as_time, run.settings.observed)
    slack = ROUNDING * (last - first)
    if first < left - slack or last > right + slack:
        raise InputError(
            f"The observation interval, {series.between((left, right))}, must hold all the data, which run from "
            f"{series.between((first, last))}. "
            + (
                "If the file has grown since the config was saved, add --refresh."
                if "observed" in run.kept
                else "Widen --observed, or study a part with --extract."
            ),
            "observed",
        )
    return min(left, first), max(right, last)


@step
def season(run: RateRun) -> Season | None:
    """The chosen months, as far as the file holds them."""
    series, sampling, months = whole_series(run), record.sampling(run), run.settings.months
    held, wanted = sampling.season if sampling else None, Season.of_months(months) if months else None
    if wanted is None:
        return None if months else held
    if not series.in_years or not (series.t % 1).any() or (sampling and sampling.step > 0.1):
        raise InputError("--months needs dates, or months at least, and these data have none. Remove it.", "months")
    shared = wanted.shared_with(held) if held else wanted
    if held and not shared.spans:
        raise InputError(f"The data hold only {held.text}. Choose --months among those.", "months")
    return shared


@step
def proposed_gaps(run: RateRun) -> tuple[Interval, ...]:
    """The holes of a series, and what the file itself gives as unobserved or rejected. An off-season is no hole."""
    series, sampling, declared = whole_series(run), record.sampling(run), subjects.subject(run).declared
    holes = np.reshape(sampling.holes if sampling else (), (-1, 2))
    if series.year_start:
        holes = np.reshape(missing_years(series.t, series.year_start), (-1, 2))
    if sampling and series.d is not None:
        before = np.searchsorted(series.t, holes[:, 0]) - 1
        holes = np.column_stack([(series.t + series.d / 2)[before], (series.t - series.d / 2)[before + 1]])
        holes = holes[np.diff(holes).ravel() > sampling.steps[before] / 2]
    if sampling and (studied := season(run)):
        in_season = np.diff(studied.clock(holes.ravel()).reshape(-1, 2)).ravel() * studied.share
        holes = holes[in_season > 0.75 * sampling.step]
    return tuple(sorted([*map(tuple, holes.tolist()), *declared.gaps, *declared.rejected]))


@step
def study(run: RateRun) -> Study:
    series, settings, (left, right) = whole_series(run), run.settings, observed(run)
    warnings = []
    if settings.extract:
        start, end = map(as_time, settings.extract)
        inside = (series.t >= start) & (series.t <= end)
        check_count(int(inside.sum()), settings.nmin, f"The extract from {series.between((start, end))} has", "extract")
        if start > left or end < right:
            warnings.append("An extract is studied: if it was picked by eye, the p-value is too small.")
        left, right = max(left, start), min(right, end)

    gaps = [(as_time(start), as_time(end)) for start, end in settings.gap]
    given = Observation.of((left, right), gaps)
    with_proposed = Observation.of((left, right), [*gaps, *proposed_gaps(run)])
    watched = with_proposed if settings.auto_gaps else given
    if (unseen := 1 - with_proposed.exposure / watched.exposure) > 0.01:
        warnings.append(
            f"The series has holes over {percent(unseen)} of its length, which count as time without events. "
            "Take them as gaps with --auto-gaps."
        )

    kept = watched.contains(series.t)
    if in_gaps := int(np.sum((series.t >= left) & (series.t <= right) & ~kept)):
        warnings.append(f"Left out {count(in_gaps, 'point')} inside the gaps.")
        check_count(int(kept.sum()), settings.nmin, "Outside the gaps, the record has", "gap")
    if studied := season(run):
        kept &= studied.contains(series.t)
        check_count(int(kept.sum()), settings.nmin, f"In {studied.text}, the record has", "months")
    return Study(series.part(kept), watched, studied, tuple(warnings))


def assumed_interval(run: RateRun) -> list[str]:
    series = whole_series(run)
    if observed(run) != (series.t[0], series.t[-1]) or run.settings.extract or record.is_daily_or_finer(run):
        return []
    return [
        f"The observation interval is assumed to be the data's range, {series.between(observed(run))}. "
        "If watching began earlier or ended later, give it with --observed."
    ]
