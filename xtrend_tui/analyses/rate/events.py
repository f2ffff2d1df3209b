"""Parts 2 and 3: from the points to events, and from the events to classes."""

from dataclasses import dataclass

import numpy as np

from xtrend_tui.analyses.rate.record import RateRun, study
from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.peaks import cluster_peaks
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.occurrence import clusters, detection
from xtrend_tui.core.occurrence.classes import class_bounds, classify
from xtrend_tui.core.occurrence.median_cv import MedianCV, median_cv
from xtrend_tui.core.wording import count, number, p_value
from xtrend_tui.runs.run import step
from xtrend_tui.runs.settings import level_value

FEWEST_EVENTS = 5
_FEWEST_TO_CHECK = 10


@dataclass(frozen=True)
class Events:
    """`x` is each event's value in the searched series. `exceedances` counts them before clusters were merged."""

    t: FloatArray
    x: FloatArray
    magnitude: FloatArray
    exceedances: int


@dataclass(frozen=True)
class EventClass:
    """A list of times has no magnitudes, and so no bounds."""

    number: int
    bounds: Interval | None
    t: FloatArray
    magnitude: FloatArray


def uses_background(run: RateRun) -> bool:
    return study(run).series.needs_detection and run.settings.threshold is None


@step
def raw_cv(run: RateRun) -> MedianCV:
    return median_cv(study(run).series.x, run.settings.krel, progress=run.progress)


def ku(run: RateRun) -> int:
    return run.settings.ku or min(raw_cv(run).proposal, detection.widest_k(len(study(run).series.t)))


@step
def raw_background(run: RateRun) -> FloatArray:
    return detection.running_median(study(run).series.x, ku(run), "ku")


@step
def searched(run: RateRun) -> FloatArray:
    """The series in which events are sought."""
    series = study(run).series
    return series.x if series.d is None else detection.weight_by_duration(series.x, raw_background(run), series.d)


@step
def k_cv(run: RateRun) -> MedianCV:
    return median_cv(searched(run), run.settings.krel, progress=run.progress)


def k(run: RateRun) -> int:
    return run.settings.k or min(k_cv(run).proposal, detection.widest_k(len(searched(run))))


@step
def background(run: RateRun, half_width: int) -> detection.Background:
    return detection.running_background(searched(run), half_width, run.progress)


def is_low(run: RateRun) -> bool:
    settings = run.settings
    if settings.tail:
        return settings.tail == "low"
    return settings.z < 0 or (isinstance(settings.threshold, str) and float(settings.threshold[:-1]) < 50)


def z(run: RateRun) -> float:
    return abs(detection.round_to_half(run.settings.z)) * (-1 if is_low(run) else 1)


def threshold(run: RateRun) -> float | None:
    if run.settings.threshold is None:
        return None
    if study(run).series.datatype == "times":
        raise InputError("A list of times has no values to hold against a threshold. Remove --threshold.", "threshold")
    return level_value(run.settings.threshold, searched(run))


def separation_unit(run: RateRun) -> tuple[float, str]:
    """The separation's unit in units of t, and its name."""
    axis = study(run).series.axis
    return (1 / calendar.DAYS_PER_YEAR, "days") if axis.is_calendar else (1.0, axis.unit)


def above_background(run: RateRun, half_width: int, factor: float) -> Events:
    magnitudes = background(run, half_width).magnitudes(searched(run))
    return _merged(run, detection.beyond(magnitudes, factor, low=factor < 0), magnitudes)


def above_threshold(run: RateRun, level: float) -> Events:
    x = searched(run)
    return _merged(run, detection.beyond(x, level, low=is_low(run), scale=1e-3 * abs(level)), x)


def _merged(run: RateRun, is_event: np.ndarray, magnitudes: FloatArray) -> Events:
    series, x, chosen = study(run).series, searched(run), np.flatnonzero(is_event)
    if run.settings.separation:
        times = calendar.to_days(series.t[chosen]) if series.axis.is_calendar else series.t[chosen]
        chosen = chosen[cluster_peaks(times, -x[chosen] if is_low(run) else x[chosen], run.settings.separation)]
    return Events(series.t[chosen], x[chosen], magnitudes[chosen], int(is_event.sum()))


@step
def events(run: RateRun) -> Events:
    if (level := threshold(run)) is not None:
        return above_threshold(run, level)
    if uses_background(run):
        return above_background(run, k(run), z(run))
    return _merged(run, np.ones(len(searched(run)), dtype=bool), searched(run))


@step
def poisson_check(run: RateRun) -> clusters.PoissonCheck | None:
    times, separation = events(run).t, run.settings.separation * separation_unit(run)[0]
    if len(times) < _FEWEST_TO_CHECK:
        return None
    return clusters.poisson_check(times, study(run).observation, separation, run.settings.seed)


@step
def proposed_separation(run: RateRun) -> float | None:
    """A separation that cures the clustering, if there is any to cure."""
    check = poisson_check(run)
    if not check or not check.clustered:
        return None
    return clusters.propose_separation(
        events(run).t, study(run).observation, separation_unit(run)[0], run.settings.separation
    )


def flat_points(run: RateRun) -> int:
    return int(np.sum(background(run, k(run)).mad == 0)) if uses_background(run) else 0


def event_warnings(run: RateRun) -> list[str]:
    """The gravest first."""
    warnings = cluster_warnings(run)
    if flat := flat_points(run):
        warnings.insert(
            0,
            f"The running MAD is zero at {flat:,} of {len(searched(run)):,} points, because most values around them "
            "are equal. No event can be found there. Use a fixed threshold instead, such as --threshold 99%.",
        )
    if uses_background(run):
        if abs(z(run)) != abs(run.settings.z):
            warnings.append(f"z = {run.settings.z:g} was rounded to the half-integer {z(run):g}.")
        if k(run) <= k_cv(run).proposal:
            warnings.append(
                f"Cross-validation proposes k = {k_cv(run).proposal}, but picks too small a k for persistent data. "
                "If the background follows the peaks, choose a larger --k."
            )
        if not k_cv(run).exhaustive:
            warnings.append(
                f"The series is long, so {len(k_cv(run).k)} values of k were tried: a geometric set, "
                "refined around the minima."
            )
    elif not study(run).series.needs_detection and (run.settings.k or run.settings.ku):
        warnings.append("k is not used, since each row is already an event. For a series, use --type ordinary.")
    return warnings


def cluster_warnings(run: RateRun) -> list[str]:
    check = poisson_check(run)
    if not check or not check.clustered:
        return []
    separation, unit = proposed_separation(run), separation_unit(run)[1]
    remedy = f"--separation {separation:g}" + (f" ({unit})" if unit else "") if separation else "--separation"
    return [
        f"The events are clustered: {check.short:,} spacings are short where a Poisson process has "
        f"{check.expected_short:,.0f} ({p_value(check.p)}). The trend's p-value is then too small and the band too "
        f"narrow. Count each cluster once with {remedy}."
    ]


@step
def classes(run: RateRun) -> list[EventClass]:
    found, settings = events(run), run.settings
    wanted = len(settings.bounds) + 1 if settings.bounds else settings.classes or 1
    if settings.classes not in (None, wanted):
        raise InputError(
            f"{count(len(settings.bounds), 'bound')} make {wanted} classes, not {settings.classes}. Drop --classes.",
            "classes",
        )
    if study(run).series.datatype == "times":
        if wanted > 1:
            raise InputError("A list of times has no magnitudes to classify. Remove --classes and --bounds.", "classes")
        return [EventClass(1, None, found.t, found.magnitude)]
    if not found.t.size:
        return []
    bounds = class_bounds(found.magnitude, wanted, settings.bounds)
    member = classify(found.magnitude, bounds)
    return [
        EventClass(
            index + 1,
            (float(bounds[index]), float(bounds[index + 1])),
            found.t[member == index],
            found.magnitude[member == index],
        )
        for index in range(wanted)
    ]


def class_interval(group: EventClass) -> str:
    return (
        "all events"
        if group.bounds is None
        else f"{'[' if group.number == 1 else ']'}{number(group.bounds[0])}, {number(group.bounds[1])}]"
    )


def class_warnings(run: RateRun) -> list[str]:
    groups, warnings = classes(run), []
    if not groups:
        return ["No event was found. Lower --z or --threshold."]
    for group in groups:
        subject = f"Class {group.number} has" if len(groups) > 1 else "The record has"
        if len(group.t) < FEWEST_EVENTS:
            warnings.append(f"{subject} {count(len(group.t), 'event')}, too few for a rate, and is skipped.")
        elif len(group.t) < run.settings.nmin:
            warnings.append(
                f"{subject} only {len(group.t)} events, fewer than {run.settings.nmin}: its rate is uncertain."
            )
    return warnings
