"""The trend of any events of the record: in time, and on the clock of the chances to see one."""

from dataclasses import replace

import numpy as np

from xtrend_tui.analyses.rate import dating, events
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.dispersion import POISSON, Allowance
from xtrend_tui.core.occurrence.rate import OccurrenceRate
from xtrend_tui.core.occurrence.trend import Chances, Clock, Trend
from xtrend_tui.core.progress import tracked
from xtrend_tui.core.seasons import is_seasonal
from xtrend_tui.runs.run import step

_EVEN = 0.005
"""Samples whose running share strays less than this from that of the time are evenly spread."""

_NOTABLY_UNEVEN = 1.25
_SAMPLES_PER_YEAR = 48


def allowance(run: RateRun, times: FloatArray) -> Allowance:
    studied = study(run)
    if events.is_poisson(run):
        return POISSON
    return Allowance.of(studied.clock(times), studied.observation, in_years=studied.series.in_years)


def trend_of(run: RateRun, times: FloatArray) -> Trend:
    studied, allowed = study(run), allowance(run, times)
    is_age = studied.series.axis.kind == "age"
    in_time = Clock.of(studied.clock(times), studied.observation, allowed, is_age=is_age)
    if (found := chances(run, times)) is None:
        return Trend(in_time)
    return Trend(in_time, Clock.of(found.share_before(in_time.events), Observation(0, 1), allowed, is_age=is_age))


def across_dates(run: RateRun, index: IntArray) -> Trend:
    """The trend of the events at these places among the points, with their dating errors."""
    trend = trend_of(run, study(run).series.t[index])
    clock, draws = trend.in_time, tracked(dating.draws(run, index), "Drawing the dates", run.progress)
    return replace(trend, draws=[Clock.of(*draw, clock.allowance, is_age=clock.is_age) for draw in draws])


@step
def overall(run: RateRun) -> Trend | None:
    """Of all classes together."""
    index = events.events(run).index
    return across_dates(run, index) if len(index) >= events.FEWEST_EVENTS else None


def chances(run: RateRun, times: FloatArray) -> Chances | None:
    """None if they are even in time.

    Denser samples give more chances, a MAD of zero gives none, and a month gives as many as it has events.
    """
    studied = study(run)
    series = studied.series
    by_month = series.in_years and (times % 1).any() and is_seasonal(times) and not events.is_poisson(run)
    if series.needs_detection:
        samples, weights = series.t, np.where(events.flat_points(run), 0.0, 1.0)
        if not by_month and _is_even(run):
            return None
    elif by_month:
        samples = studied.observed.evenly(int(np.clip(_SAMPLES_PER_YEAR * studied.observed.exposure, 500, 500_000)))
        weights = studied.season.contains(samples).astype(np.float64) if studied.season else np.ones_like(samples)
    else:
        return None
    if by_month:
        month, event_month = (np.minimum(12 * (own % 1), 11).astype(np.int64) for own in (samples, times))
        per_sample = np.bincount(event_month, minlength=12) / np.maximum(np.bincount(month, weights, 12), 1)
        weights = weights * per_sample[month]
    return Chances(studied.clock(samples), weights) if weights.any() else None


@step
def _is_even(run: RateRun) -> bool:
    studied = study(run)
    shares = studied.observation.elapsed(studied.clock(studied.series.t)) / studied.observation.exposure
    stray = np.abs(shares - np.linspace(0, 1, len(shares))).max()
    return bool(stray < _EVEN + 1 / len(shares)) and not events.flat_points(run).any()


def is_notably_uneven(run: RateRun) -> bool:
    """Whether the samples' density changes enough to shape the rate's curve."""
    studied = study(run)
    if not studied.series.needs_detection or _is_even(run):
        return False
    return bool(studied.samples_by_tenth.max() > _NOTABLY_UNEVEN * studied.samples_by_tenth.min() + 2)


def rate_of_sampling(run: RateRun, rate: OccurrenceRate) -> FloatArray | None:
    """The rate if every sample had the same chance of being an event, where that differs from a constant one."""
    if not is_notably_uneven(run):
        return None
    studied = study(run)
    samples = replace(rate.estimate, events=studied.clock(studied.series.t))
    return samples.rate * rate.events / len(samples.events)


def fitted_trend(rate: OccurrenceRate) -> FloatArray | None:
    """The rate exp(a + bt) whose ends the headline compares, where that is a clear trend in time."""
    clock = rate.trend_test.in_time
    if rate.verdict == "unclear" or rate.trend_test.telling is not clock:
        return None
    slope = np.log(rate.ratio.value) * (-1 if clock.is_age else 1) / clock.observation.length

    def shape(times: FloatArray) -> FloatArray:
        return np.asarray(np.exp(slope * (times - clock.observation.left)))

    return np.asarray(rate.mean_rate * shape(rate.time) / shape(clock.observation.evenly(512)).mean())
