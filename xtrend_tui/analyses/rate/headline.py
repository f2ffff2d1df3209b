"""The rate's answer, in one or two sentences."""

import math
import re

import numpy as np

from xtrend_tui.analyses.rate import checks, estimates, events, record, trends, words
from xtrend_tui.analyses.rate.classes import classes
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.change import Ratio
from xtrend_tui.core.occurrence.trend import SIGNIFICANT, Trend, Verdict
from xtrend_tui.core.wording import confidence, count, listing, measured, number
from xtrend_tui.files.reading.meaning.times import TimeAxis

_FLOW = re.compile(r"(?i)discharge|(?<![a-z])(stream)?flow|runoff|abfluss|durchfluss|d[ée]bit")
_LEAST_FOR_A_HINT = 0.9
_NAMELESS = ("value", "x", "data", "wert")


def headline(run: RateRun) -> str:
    studied, trend, found = study(run), trends.overall(run), len(events.events(run).t)
    if trend is None:
        text = f"There is no rate to give: we found {count(found, 'event')}, and need {events.FEWEST_EVENTS}."
        if studied.series.needs_detection and events.uses_background(run):
            return f"{text} Lower --z or give a --threshold; for annual maxima, try 'xtrend-tui levels'."
        return text
    axis = studied.series.axis
    first = f"{subject(run)} came {how_often(found / studied.observation.exposure, axis)}"
    if trend.is_explained_by_chances:
        seeming = "rise" if trend.in_time.score > 0 else "fall"
        cause = words.uneven_chances(run)
        return f"{first}, with no clear trend. An apparent {seeming} vanishes once we allow that {cause}."
    alpha = run.settings.alpha
    change = change_clause(trend.verdict, trend.ratio(alpha), alpha, studied.observed, axis)
    return f"{first}, {change}. {_qualification(run, trend)}".strip()


def subject(run: RateRun) -> str:
    """What the events are, such as 'Floods above 2,400 cfs in June to August'."""
    season, threshold = study(run).season, events.threshold(run)
    beyond = "" if threshold is None else f" {'below' if events.is_low(run) else 'above'} {words.level(run, threshold)}"
    return noun(run) + beyond + (f" in {season.text}" if season else "")


def noun(run: RateRun) -> str:
    series, low, has_threshold = study(run).series, events.is_low(run), events.threshold(run) is not None
    # A word loses its capital within a sentence; a symbol or a column's name does not.
    quantity = series.quantity.lower() if re.fullmatch(r"[A-Z][a-z ]{3,}", series.quantity) else series.quantity
    of_what = "" if quantity.casefold() in _NAMELESS else f" of {quantity}"
    is_flow = bool(_FLOW.search(quantity)) and run.settings.transform == "none" and series.datatype != "times"
    if series.year_start and has_threshold:
        return f"Years with {'a flood' if is_flow else 'an extreme'}"
    if series.needs_detection and not events.separation(run) and checks.are_clustered(run):
        sampling = record.sampling(run)
        is_daily = sampling is not None and sampling.is_daily_or_finer and sampling.finest > 0.9 / 366
        each = f"Days with {quantity}" if is_daily and of_what else f"Values{of_what}"
        return each if has_threshold else f"{each} far {'below' if low else 'above'} the background"
    if is_flow:
        return "Low flows" if low else "Floods"
    if series.needs_detection:
        return f"{'Lows' if low else 'Peaks'}{of_what}"
    return f"Events with {quantity}" if has_threshold and of_what else "Events"


def how_often(rate: float, axis: TimeAxis) -> str:
    if axis.unit != "yr":
        times = number(rate, 2)
        return f"about {'once' if times == '1' else f'{times} times'} {words.per_time(axis)}"
    if rate < 0.9:
        return f"about once in {number(1 / rate, 2)} years"
    return "about once a year" if rate < 1.1 else f"about {number(rate, 2)} times a year"


def change_clause(verdict: Verdict, ratio: Ratio, alpha: float, observed: Observation, axis: TimeAxis) -> str:
    """Such as 'and became rarer: 0.5 times as often in 2020 as in 1944 (90 % interval 0.3 to 0.8)'."""
    is_hinted = alpha >= _LEAST_FOR_A_HINT and not ratio.lower <= 1 <= ratio.upper
    finding = {
        "rising": "and became more frequent",
        "falling": "and became rarer",
        "unclear": "with no clear trend" + (f", only a hint of a {'rise' if ratio.value > 1 else 'fall'}" * is_hinted),
    }[verdict]
    ends = "at the recent end of the record as at its old end"
    if axis.kind != "age" and axis.unit == "yr" and observed.length > 3:
        # A dated interval that ends on New Year's Day lies in the year before.
        last = math.floor(observed.right - 1e-6 * axis.is_calendar)
        ends = f"in {last} as in {math.floor(observed.left)}"
    value, interval = words.ratio_text(ratio)
    return f"{finding}: {value} times as often {ends} ({confidence(alpha)} interval {interval})"


def _qualification(run: RateRun, trend: Trend) -> str:
    """The one thing more that a reader must know, if any."""
    studied, rates = study(run), estimates.rates(run, bands=False)
    if any(rate.verdict != trend.verdict for rate in rates.values()):
        verdicts = [f"{rate.verdict} in class {number}" for number, rate in rates.items()]
        return f"By size, from the smallest, the trend is {listing(verdicts, len(classes(run)))}."
    if trend.p_as_dated < SIGNIFICANT <= trend.p:
        return "As dated there would be a trend, but it does not stand across the dating errors."
    if trend.telling is not trend.in_time:
        return f"That allows for the fact that {words.uneven_chances(run)}."
    if studied.unobserved >= 0.05:
        longest = max(studied.observed.gaps, key=lambda gap: gap[1] - gap[0])
        return (
            f"There are no data for {100 * studied.unobserved:.0f} % of that time, above all from "
            f"{studied.series.between(longest)}, and that is not counted as quiet."
        )
    if trend.verdict == "unclear" and len(rates) == 1 and trend.swings:
        (rate,) = rates.values()
        peak = words.moment(rate.time[np.nanargmax(rate.rate)], rate)
        axis = studied.series.axis
        when = f"an age of {measured(peak, axis.unit)}" if axis.kind == "age" else peak
        return f"But the rate was not constant: it was highest around {when}."
    return ""
