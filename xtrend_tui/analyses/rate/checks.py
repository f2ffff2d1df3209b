"""Whether the events look independent, and what else can be wrong with their detection."""

import numpy as np

from xtrend_tui.analyses.rate import events, record
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.extremes.peaks import choose_peaks
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence import clusters
from xtrend_tui.core.seasons import is_seasonal, seasonal_time
from xtrend_tui.core.wording import p_value
from xtrend_tui.runs.run import step

_FEWEST_TO_CHECK = 10


@step
def poisson_check(run: RateRun) -> clusters.PoissonCheck | None:
    """In seasonal time, unless the original's method is wanted."""
    studied = study(run)
    times, observation = studied.clock(events.events(run).t), studied.observation
    if len(times) < _FEWEST_TO_CHECK:
        return None
    separation = events.separation(run) * studied.series.short_unit[0] / (studied.season.share if studied.season else 1)
    if studied.series.in_years and (times % 1).any() and is_seasonal(times) and not events.is_poisson(run):
        ends = seasonal_time(observation.pieces.ravel(), times)
        separation = float(np.mean(seasonal_time(times + separation, times) - seasonal_time(times, times)))
        observation = Observation.of((ends[0], ends[-1]), map(tuple, ends[1:-1].reshape(-1, 2)))
        times = seasonal_time(times, times)
    return clusters.poisson_check(times, observation, separation, run.settings.seed)


def are_clustered(run: RateRun) -> bool:
    check = poisson_check(run)
    return check is not None and check.clustered


@step
def proposed_separation(run: RateRun) -> float | None:
    """A separation that cures the clustering, if there is any to cure."""
    if not are_clustered(run):
        return None
    studied = study(run)
    series, given = studied.series, events.separation(run)
    if series.axis.is_calendar and record.is_daily_or_finer(run) and not events.is_poisson(run):
        is_event = np.isin(np.arange(len(series.t)), events.events(run).index).astype(np.float64)
        found = choose_peaks(series.t, is_event, studied.observed, is_dated=True, threshold=0.5)
        return found.separation if found.separation > given else None
    return clusters.propose_separation(events.events(run).t, studied.observed, series.short_unit[0], given)


def cluster_warnings(run: RateRun) -> list[str]:
    """None where we chose the separation: the trend and the band allow for what is left."""
    check = poisson_check(run)
    is_ours = events.peak_choice(run) is not None and run.settings.separation is None
    if not check or not check.clustered or (is_ours and not events.is_poisson(run)):
        return []
    separation, unit = proposed_separation(run), study(run).series.short_unit[1]
    remedy = f"--separation {separation:g}" + (f" ({unit})" if unit else "") if separation else "--separation"
    effect = (
        "They are taken as independent, so the p-value is too small and the band too narrow: use --no-poisson, or count"
        if events.is_poisson(run)
        else "The trend and the band allow for that, but the rate counts every one. Count"
    )
    return [
        f"The events are clustered. {effect} each cluster once with {remedy}. {check.short:,} spacings are short where "
        f"a Poisson process has {check.expected_short:,.0f} ({p_value(check.p)})."
    ]


def event_warnings(run: RateRun) -> list[str]:
    """The gravest first."""
    settings, method, warnings = run.settings, events.method(run), []
    if flat := int(events.flat_points(run).sum()):
        warnings.append(
            f"No event can be found at {flat:,} of {len(events.searched(run)):,} points, where the running MAD is zero "
            "because most values are equal. Use --detect threshold, or a --threshold of your own."
        )
    elif method.detect == "median" and record.is_daily_or_finer(run) and events.k(run) < 100:
        warnings.append(
            "On daily data a short running median follows each flood or storm, and misses the largest. "
            "Use --detect threshold, or a --k of a year."
        )
    warnings += cluster_warnings(run)
    if method.detect == "median":
        if settings.z and abs(events.z(run)) != abs(settings.z):
            warnings.append(f"z = {settings.z:g} was rounded to the half-integer {events.z(run):g}.")
        if not events.k_cv(run).exhaustive:
            warnings.append(
                f"The series is long, so {len(events.k_cv(run).k)} values of k were tried: a geometric set, "
                "refined around the minima."
            )
    elif not study(run).series.needs_detection and (settings.k or settings.ku):
        warnings.append("k is not used, since each row is already an event. For a series, use --type ordinary.")
    elif settings.detect == "median" and settings.threshold is not None:
        warnings.append("The running median is not used, since a --threshold is given.")
    return warnings
