"""Part 2: from the points to events."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from xtrend_tui.analyses.rate import record
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes import peaks
from xtrend_tui.core.occurrence import detection
from xtrend_tui.core.occurrence.median_cv import MedianCV, median_cv
from xtrend_tui.core.wording import number, percent
from xtrend_tui.runs.run import step
from xtrend_tui.runs.settings import level_value

FEWEST_EVENTS = 5
_USUAL_Z = 3.5

Reason = Literal["given", "daily", "flat", "background", "annual", "listed"]


@dataclass(frozen=True)
class Method:
    """How events are found, and why. In a list of events, none need be."""

    detect: Literal["median", "threshold"] | None
    reason: Reason


@dataclass(frozen=True)
class Events:
    """`x` is each event's value in the searched series, and `values` are the data's own.

    `index` is its place among the points. `exceedances` counts them before clusters were merged.
    """

    index: IntArray
    t: FloatArray
    x: FloatArray
    values: FloatArray
    magnitude: FloatArray
    exceedances: int


@step
def method(run: RateRun) -> Method:
    settings, series = run.settings, study(run).series
    if series.datatype == "times" and (settings.threshold is not None or settings.detect == "threshold"):
        blamed = "detect" if settings.threshold is None else "threshold"
        raise InputError(f"A list of times has no values to hold against a threshold. Remove --{blamed}.", blamed)
    if settings.threshold is not None or settings.detect == "threshold":
        return Method("threshold", "given")
    if not series.needs_detection:
        return (
            Method("threshold", "annual") if series.year_start and settings.detect == "auto" else Method(None, "listed")
        )
    if settings.detect == "median" or settings.k or settings.ku or settings.z or settings.trial_z:
        return Method("median", "given")
    if record.is_daily_or_finer(run):
        return Method("threshold", "daily")
    if np.mean(background(run, cross_validated_k(run)).mad == 0) > 0.5:
        return Method("threshold", "flat")
    return Method("median", "background")


def uses_background(run: RateRun) -> bool:
    return method(run).detect == "median"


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


def cross_validated_k(run: RateRun) -> int:
    return min(k_cv(run).proposal, detection.widest_k(len(searched(run))))


def k(run: RateRun) -> int:
    """Whoever asks for the running median gets the original's proposal."""
    return run.settings.k or (_k_below_the_peaks(run) if method(run).reason == "background" else cross_validated_k(run))


@step
def _k_below_the_peaks(run: RateRun) -> int:
    """Peaks that span several samples draw cross-validation to a k whose background follows them, and hides them."""
    x, half_width = searched(run), cross_validated_k(run)
    wide = len(x) // 100
    if 2 * half_width > wide:
        return half_width
    sign = -1 if is_low(run) else 1
    outstanding = detection.outstanding_peaks(sign * background(run, wide).magnitudes(x), apart=half_width)
    while len(outstanding) >= FEWEST_EVENTS and 2 * half_width <= wide:
        if np.mean(sign * background(run, half_width).magnitudes(x)[outstanding] > _USUAL_Z) >= 0.9:
            break
        half_width *= 2
    return half_width


@step
def background(run: RateRun, half_width: int) -> detection.Background:
    return detection.running_background(searched(run), half_width, run.progress)


def is_low(run: RateRun) -> bool:
    settings = run.settings
    if settings.tail:
        return settings.tail == "low"
    return (settings.z or 0) < 0 or (isinstance(settings.threshold, str) and float(settings.threshold[:-1]) < 50)


def z(run: RateRun) -> float:
    return abs(detection.round_to_half(run.settings.z or _USUAL_Z)) * (-1 if is_low(run) else 1)


@step
def peak_choice(run: RateRun) -> peaks.PeakChoice | None:
    """Ours, where a threshold is wanted and none is given. Its separation is in the record's short unit."""
    if method(run).detect != "threshold" or run.settings.threshold is not None:
        return None
    studied, sign, given = study(run), -1 if is_low(run) else 1, run.settings.separation
    series, x = studied.series, sign * searched(run)
    if (share := float(np.mean(x == x.max()))) > 0.25:
        raise InputError(
            f"{percent(share)} of the values are {number(sign * x.max())}, and none lies beyond, so no threshold "
            "singles out extremes. Change --tail, average to a longer step with --resample, or give a --threshold.",
            "threshold",
        )
    if not series.needs_detection:
        # The largest third, but enough for a trend.
        wanted = int(np.clip(peaks.FEWEST, len(x) // 3, len(x) // 2))
        return peaks.PeakChoice(sign * float(np.sort(x)[-wanted - 1]), given or 0.0)
    # The times may be decimal years, where the separation is in years too.
    days_per_unit = calendar.DAYS_PER_YEAR if series.in_years and not series.axis.is_calendar else 1
    found = peaks.choose_peaks(
        series.t,
        x,
        studied.observed,
        is_dated=series.in_years,
        separation=None if given is None else given * days_per_unit,
        years=studied.observation.exposure,
    )
    ours = found.separation if days_per_unit == 1 else float(f"{(found.separation + 0.1) / days_per_unit:.3g}")
    return peaks.PeakChoice(sign * found.threshold + 0.0, ours if given is None else given, found.looks_independent)


def threshold(run: RateRun) -> float | None:
    if choice := peak_choice(run):
        return choice.threshold
    return None if run.settings.threshold is None else level_value(run.settings.threshold, searched(run))


def separation(run: RateRun) -> float:
    """In the record's short unit. Where the user chose the detection, nothing is merged unasked."""
    return choice.separation if (choice := peak_choice(run)) else run.settings.separation or 0.0


def above_background(run: RateRun, half_width: int, factor: float) -> Events:
    magnitudes = background(run, half_width).magnitudes(searched(run))
    return _merged(run, detection.beyond(magnitudes, factor, low=factor < 0), magnitudes)


def above_threshold(run: RateRun, level: float) -> Events:
    x = searched(run)
    return _merged(run, detection.beyond(x, level, low=is_low(run), scale=1e-3 * abs(level)), x)


def _merged(run: RateRun, is_event: BoolArray, magnitudes: FloatArray) -> Events:
    series, x, chosen = study(run).series, searched(run), np.flatnonzero(is_event)
    if separation(run):
        heights = -x[chosen] if is_low(run) else x[chosen]
        chosen = chosen[peaks.cluster_peaks(series.in_short_unit(series.t[chosen]), heights, separation(run))]
    return Events(
        index=chosen,
        t=series.t[chosen],
        x=x[chosen],
        values=series.values[chosen],
        magnitude=magnitudes[chosen],
        exceedances=int(is_event.sum()),
    )


@step
def events(run: RateRun) -> Events:
    if (level := threshold(run)) is not None:
        return above_threshold(run, level)
    if uses_background(run):
        return above_background(run, k(run), z(run))
    return _merged(run, np.ones(len(searched(run)), dtype=bool), searched(run))


def flat_points(run: RateRun) -> BoolArray:
    """Where the MAD is zero, so that no event can be found."""
    return background(run, k(run)).mad == 0 if uses_background(run) else np.zeros(len(searched(run)), dtype=bool)


def is_poisson(run: RateRun) -> bool:
    return run.settings.band == "classic" if run.settings.poisson is None else run.settings.poisson
