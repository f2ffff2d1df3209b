"""The rate's results in plain words."""

import math
from collections.abc import Sequence

import numpy as np

from xtrend_tui.analyses.rate import estimates, events
from xtrend_tui.analyses.rate.record import RateRun, study
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.occurrence.rate import OccurrenceRate
from xtrend_tui.core.wording import confidence, count, listing, number, p_value
from xtrend_tui.files.reading.meaning.times import TimeAxis

SIGNIFICANT = 0.05


def direction(u: float, axis: TimeAxis) -> str:
    """Toward the present, whichever way t runs."""
    return "rising" if (u > 0) != (axis.kind == "age") else "falling"


def per_time(axis: TimeAxis) -> str:
    return f"per {'year' if axis.unit == 'yr' else axis.unit or 'unit of time'}"


def with_unit(value: float, axis: TimeAxis) -> str:
    return f"{number(value, 3)} {axis.unit}".strip()


def class_prefix(run: RateRun, number: int) -> str:
    return f"Class {number}: " if len(events.classes(run)) > 1 else ""


def event_rule(run: RateRun) -> str:
    side = "below" if events.is_low(run) else "above"
    if (threshold := events.threshold(run)) is not None:
        return f"{side} the fixed threshold {number(threshold)}"
    return (
        f"more than {abs(events.z(run)):g} MADs {side} the running median (k = {events.k(run)})"
        if events.uses_background(run)
        else ""
    )


def events_sentence(run: RateRun) -> str:
    found, rule = events.events(run), event_rule(run)
    what = (
        f"{found.exceedances:,} of {len(study(run).series.t):,} points lie {rule}"
        if rule
        else f"The record lists {count(found.exceedances, 'event')}"
    )
    if not run.settings.separation:
        return f"{what}."
    separation = f"{run.settings.separation:g} {events.separation_unit(run)[1]}".strip()
    return f"{what}; merged within {separation}, they make {count(len(found.t), 'event')}."


def doubts(run: RateRun) -> list[str]:
    """What makes the whole result unsafe belongs beside it, not among the warnings alone."""
    if events.flat_points(run) > 0.1 * len(study(run).series.t):
        return ["Do not rely on what follows: in much of the record the MAD is zero, and no event could be found."]
    if events.cluster_warnings(run):
        return ["The events come in clusters, so what follows looks more certain than it is."]
    return []


def trend_sentence(rate: OccurrenceRate, axis: TimeAxis) -> str:
    way = f"{direction(rate.u, axis)} {'toward the present' if axis.kind == 'age' else 'with time'}"
    test = f"u = {rate.u:.2f}, one-sided {p_value(rate.p)}"
    if rate.p < SIGNIFICANT:
        return f"The rate is {way} ({test})."
    return f"There is no clear trend. The rate is {way}, but that may be chance ({test})."


def _moment(time: float, rate: OccurrenceRate) -> str:
    """Rounded, since a smoothed rate places nothing finely."""
    decimals = max(0, -math.floor(math.log10(min(rate.estimate.observation.length / 20, 2 * rate.h))))
    return f"{round(time, decimals) + 0.0:.{decimals}f}"


def _period(start: str, end: str) -> str:
    return f"around {start}" if start == end else f"from {start} to {end}"


def _periods(periods: Sequence[Interval], rate: OccurrenceRate, axis: TimeAxis) -> str:
    ordered = [period[::-1] for period in reversed(periods)] if axis.kind == "age" else periods
    return listing([_period(*(_moment(end, rate) for end in period)) for period in ordered], 4)


def rate_sentence(rate: OccurrenceRate, axis: TimeAxis) -> str:
    decimals = max(2 - math.floor(math.log10(rate.mean_rate)), 0)

    def rounded(value: float) -> str:
        return f"{value:.{decimals}f}" if decimals < 8 else number(value, 3)

    def at(index: int) -> str:
        band = f" ({rounded(rate.lower[index])} to {rounded(rate.upper[index])})" if rate.band else ""
        return rounded(rate.rate[index]) + band

    first, last = (-1, 0) if axis.kind == "age" else (0, -1)
    return (
        f"On average there are {rounded(rate.mean_rate)} events {per_time(axis)}: {at(first)} at the start of the "
        f"record and {at(last)} at its end, smoothed with h = {with_unit(rate.h, axis)}."
    )


def band_sentence(run: RateRun, rate: OccurrenceRate) -> str:
    axis = study(run).series.axis
    if not rate.band:
        return "No band was computed, so the ups and downs of the curve may be chance."
    sides = [
        f"{side} the constant rate {_periods(periods, rate, axis)}"
        for side, periods in (("above", rate.above), ("below", rate.below))
        if periods
    ]
    band = f"the {confidence(run.settings.alpha)} {rate.band} band"
    return (
        f"By {band}, the rate lies clearly {', and '.join(sides)}."
        if sides
        else f"A constant rate lies within {band} at all times."
    )


def trials_sentence(run: RateRun) -> str:
    axis, tested = study(run).series.axis, [trial.trend for trial in estimates.trials(run) if trial.trend]
    if not tested:
        return ""
    clear = [direction(trend.u, axis) for trend in tested if trend.p < SIGNIFICANT]
    outcomes = [f"{clear.count(way)} a {way} rate" for way in ("rising", "falling") if way in clear]
    outcomes += [f"{len(tested) - len(clear)} no clear trend"] if len(clear) < len(tested) else []
    choices = "k and z" if events.uses_background(run) else "threshold"
    if len(outcomes) == 1:
        return f"All {len(tested)} choices of {choices} tried give {outcomes[0].split(' ', 1)[1]}."
    return (
        f"The trend depends on the choices. Of {len(tested)} choices of {choices}, "
        f"{listing([o.replace(' ', ' give ', 1) if i == 0 else o for i, o in enumerate(outcomes)])}."
    )


def slopes_sentence(run: RateRun, number: int) -> str:
    rows = int(np.sum(np.nan_to_num(estimates.slopes(run, number).sign).any(axis=1)))
    return (
        f"{rows} of {len(estimates.slopes(run, number).h)} bandwidths show a clear rise or fall; under a constant "
        f"rate each does so with a chance of {100 * (1 - run.settings.alpha):.3g} %. Trust what persists over several."
    )


def caveats(run: RateRun) -> list[str]:
    """What holds for any result of this kind."""
    rates = estimates.rates(run).values()
    notes = []
    if any(SIGNIFICANT / 2 <= rate.p < SIGNIFICANT for rate in rates):
        notes.append(
            "p is one-sided. If you did not expect this direction beforehand, double it: "
            "the trend is then not significant at 5 %."
        )
    if any(rate.band for rate in rates):
        notes.append("The band covers the smoothed rate: a peak narrower than h is higher than it looks.")
        if run.settings.band == "classic":
            notes.append(
                "The classic band is too narrow near the ends of the record. --band calibrated holds its level there."
            )
        if run.settings.band != "simultaneous" and any(rate.above or rate.below for rate in rates):
            notes.append(
                "This band holds at each time alone, so a short excursion may be chance. "
                "--band simultaneous tests the whole curve."
            )
    if study(run).series.datatype == "segmented":
        notes.append("One sample may hide several events, so the rate is too low where samples are long.")
    return notes
