"""The evidence for the rate's headline, in plain words."""

import math
from collections.abc import Sequence

import numpy as np

from xtrend_tui.analyses.rate import estimates, events, subjects, trends
from xtrend_tui.analyses.rate.study import assumed_interval, study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.occurrence.change import Ratio
from xtrend_tui.core.occurrence.rate import OccurrenceRate
from xtrend_tui.core.occurrence.trend import Trend, verdict_of
from xtrend_tui.core.wording import confidence, count, grouped, listing, measured, number, p_value
from xtrend_tui.files.reading.meaning.times import TimeAxis

NOTABLE_DISPERSION = 1.05


def direction(u: float, axis: TimeAxis) -> str:
    """Toward the present, whichever way t runs."""
    return "rising" if (u > 0) != (axis.kind == "age") else "falling"


def per_time(axis: TimeAxis) -> str:
    return f"per {'year' if axis.unit == 'yr' else axis.unit or 'unit of time'}"


def with_unit(value: float, axis: TimeAxis) -> str:
    return measured(number(value, 3), axis.unit)


def span(run: RateRun, length: float) -> str:
    """A length in the record's short unit: '1 day', '0.5 yr'."""
    unit = study(run).series.short_unit[1]
    return measured(f"{length:g}", unit.removesuffix("s") if length == 1 else unit)


def level(run: RateRun, value: float) -> str:
    """A value of the searched series."""
    series = study(run).series
    return measured(grouped(value, 5), series.unit if series.d is None else "")


def ratio_text(ratio: Ratio) -> tuple[str, str]:
    """The value, and its interval."""

    def rounded(value: float) -> str:
        if not 0.001 <= value <= 1000:
            return "over 1,000" if value > 1 else "0"
        return f"{value:.2f}" if 0.1 <= value < 1.1 else f"{value:.1f}" if 1 < value < 10 else number(value, 2)

    return rounded(ratio.value), f"{rounded(ratio.lower)} to {rounded(ratio.upper)}"


def event_rule(run: RateRun) -> str:
    side = "below" if events.is_low(run) else "above"
    if (threshold := events.threshold(run)) is not None:
        return f"{side} the threshold of {level(run, threshold)}"
    return (
        f"more than {abs(events.z(run)):g} MADs {side} the running median (k = {events.k(run)})"
        if events.uses_background(run)
        else ""
    )


def events_sentence(run: RateRun) -> str:
    found, rule, studied = events.events(run), event_rule(run), study(run)
    season = f" in {studied.season.text}" if studied.season else ""
    what = (
        f"{found.exceedances:,} of {len(studied.series.t):,} values{season} lie {rule}"
        if rule
        else f"The record lists {count(found.exceedances, 'event')}{season}"
    )
    if not events.separation(run):
        return f"{what}."
    return f"{what}; merged within {span(run, events.separation(run))}, they make {count(len(found.t), 'event')}."


def trend_sentence(run: RateRun, rate: OccurrenceRate) -> str:
    axis, trend = study(run).series.axis, rate.trend_test
    test = f"two-sided {p_value(rate.p_trend)}"
    if trend.is_explained_by_chances:
        first = (
            f"There is no clear trend ({test}). In time the rate seems to be {direction(rate.u, axis)} "
            f"({p_value(trend.in_time.p)}), but not once we allow that {uneven_chances(run)}."
        )
    elif rate.verdict == "unclear":
        first = f"There is no clear trend ({test})."
    else:
        first = f"The rate is {rate.verdict} {'toward the present' if axis.kind == 'age' else 'with time'} ({test})."
    original = f"u = {rate.u:.2f}, one-sided {p_value(rate.p)}"
    if events.is_poisson(run):
        return f"{first} The events are taken as independent ({original})."
    dispersion, worth = f"dispersion {number(rate.dispersion, 2)}", round(rate.events / max(rate.dispersion, 1))
    clusters = (
        f"The events vary no more than independent ones ({dispersion})."
        if rate.dispersion < NOTABLE_DISPERSION
        else f"That allows for clusters: the {rate.events:,} events weigh as {worth:,} independent ones ({dispersion})."
    )
    return f"{first} {clusters} Cox and Lewis's test, which takes them as independent, gives {original}."


def uneven_chances(run: RateRun) -> str:
    """Why events are not equally likely to be seen at all times."""
    if events.flat_points(run).mean() > 0.02:
        return "no event can be found where most values are equal"
    if not trends.is_notably_uneven(run):
        return "the record covers some seasons less than others"
    tenths = study(run).samples_by_tenth
    if max(tenths[0], tenths[-1]) < 1.2 * min(tenths[0], tenths[-1]):
        return "the samples are unevenly spread"
    return (
        f"the samples get {'denser' if tenths[-1] > tenths[0] else 'sparser'}, from {tenths[0]:,.0f} in the oldest "
        f"tenth of the record to {tenths[-1]:,.0f} in the latest"
    )


def dating_sentences(run: RateRun, rate: OccurrenceRate) -> list[str]:
    trend, as_dated = rate.trend_test, rate.as_dated
    if as_dated is None:
        return []
    kind = "draws of the dates" if subjects.subject(run).ensemble is None else "age models"
    same = sum(
        verdict_of(draw.score, draw.p) == verdict_of(trend.in_time.score, trend.in_time.p) for draw in trend.draws
    )
    text = (
        f"The curve is the mean over {len(trend.draws):,} {kind}, of which {same:,} give the verdict that the dates "
        f"as they stand give ({p_value(trend.p_as_dated)})."
    )
    if rate.band:
        growth = np.nanmean(rate.upper - rate.lower) / np.nanmean(as_dated.upper - as_dated.lower) - 1
        text += f" The dating errors widen the band by {100 * growth:.0f} %."
    return [text]


def trend_mark(trend: Trend) -> str:
    """For a crowded table."""
    arrow = {"rising": "↑", "falling": "↓", "unclear": "~"}[trend.verdict]
    return arrow + ("<.001" if trend.p < 0.001 else f"{min(trend.p, 0.999):.3f}"[1:])


def moment(time: float, rate: OccurrenceRate) -> str:
    """Rounded, since a smoothed rate places nothing finely."""
    decimals = max(0, -math.floor(math.log10(min(rate.estimate.observation.length / 12, 2 * rate.h))))
    return f"{round(time, decimals) + 0.0:.{decimals}f}"


def _period(start: str, end: str) -> str:
    return f"around {start}" if start == end else f"from {start} to {end}"


def _periods(periods: Sequence[Interval], rate: OccurrenceRate, axis: TimeAxis) -> str:
    """A break that is short beside the kernel, such as a small gap, is passed over."""
    joined: list[Interval] = []
    for start, end in periods:
        is_continued = bool(joined) and start - joined[-1][1] < rate.h / 4
        joined.append((joined.pop()[0] if is_continued else start, end))
    ordered = [period[::-1] for period in reversed(joined)] if axis.kind == "age" else joined
    return listing([_period(*(moment(end, rate) for end in period)) for period in ordered], 4)


def rate_sentence(rate: OccurrenceRate, axis: TimeAxis) -> str:
    decimals = max(2 - math.floor(math.log10(rate.mean_rate)), 0)

    def rounded(value: float) -> str:
        return f"{value:.{decimals}f}" if decimals < 8 else number(value, 3)

    def at(index: int) -> str:
        band = f" ({rounded(rate.lower[index])} to {rounded(rate.upper[index])})" if rate.band else ""
        return rounded(rate.rate[index]) + band

    first, last = (-1, 0) if axis.kind == "age" else (0, -1)
    fitted = trends.fitted_trend(rate)
    unsmoothed = (
        "" if fitted is None else f" The fitted trend goes from {rounded(fitted[first])} to {rounded(fitted[last])}."
    )
    return (
        f"On average there are {rounded(rate.mean_rate)} events {per_time(axis)}: {at(first)} at the start of the "
        f"record and {at(last)} at its end, smoothed with h = {with_unit(rate.h, axis)}.{unsmoothed}"
    )


def band_sentence(run: RateRun, rate: OccurrenceRate) -> str:
    axis = study(run).series.axis
    if not rate.band:
        return "No band was computed, so the ups and downs of the curve may be chance."
    of_sampling = trends.rate_of_sampling(run, rate)
    steady = np.array([rate.constant, rate.constant if of_sampling is None else of_sampling])
    above, below = rate.periods(rate.lower > steady.max(axis=0)), rate.periods(rate.upper < steady.min(axis=0))
    sides = [
        f"{side} the constant rate {_periods(periods, rate, axis)}"
        for side, periods in (("above", above), ("below", below))
        if periods
    ]
    band = f"the {confidence(run.settings.alpha)} {rate.band} band"
    if not sides and of_sampling is not None:
        return f"By {band}, the rate nowhere departs from a constant one by more than the uneven sampling explains."
    if not sides:
        return f"A constant rate lies within {band} at all times."
    found = ", and ".join(sides) + ("" if of_sampling is None else ", even allowing for the uneven sampling")
    if rate.verdict != "unclear" or rate.trend_test.swings or rate.band == "simultaneous":
        return f"By {band}, the rate lies clearly {found}."
    return f"By {band}, the rate lies {found}. Over a whole record, that much can be chance."


def trials_sentence(run: RateRun) -> str:
    verdicts = [trial.trend.verdict for trial in estimates.trials(run) if trial.trend]
    if len(verdicts) < 2:
        return ""
    names = {"rising": "a rising rate", "falling": "a falling rate", "unclear": "no clear trend"}
    tally = [(verdicts.count(verdict), name) for verdict, name in names.items() if verdict in verdicts]
    tried = f"{len(verdicts)} {'choices of k and z' if events.uses_background(run) else 'thresholds'} tried"
    if len(tally) == 1:
        return f"All {tried} give {tally[0][1]}."
    outcomes = [f"{n} {'gives' if n == 1 else 'give'} {name}" for n, name in tally]
    return f"The finding depends on the choices. Of {tried}, {listing(outcomes)}."


def slopes_sentence(run: RateRun, number: int) -> str:
    rows = int(np.sum(np.nan_to_num(estimates.slopes(run, number).sign).any(axis=1)))
    return (
        f"{rows} of {len(estimates.slopes(run, number).h)} bandwidths show a clear rise or fall; under a constant "
        f"rate each does so with a chance of {100 * (1 - run.settings.alpha):.3g} %. Trust what persists over several."
    )


def caveats(run: RateRun) -> list[str]:
    """What holds for any result of this kind."""
    rates = estimates.rates(run).values()
    notes = assumed_interval(run) if study(run).series.needs_detection else []
    if rates and not events.is_poisson(run):
        notes.append("Clusters are allowed for, but a natural swing as long as the record still passes for a trend.")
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
