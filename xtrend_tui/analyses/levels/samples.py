"""Each record's sample as it is fitted: with its covariates, its dry years and its event, or with why it can't be."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xtrend_tui.analyses.levels import extremes
from xtrend_tui.analyses.levels.covariates import Covariate, covariates
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.arrays import IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.progress import tracked
from xtrend_tui.core.wording import count, number
from xtrend_tui.runs import records
from xtrend_tui.runs.run import step

_TEMPERATURE = re.compile(r"°|deg|celsius|fahrenheit|temp|\bt(as)?_?(min|max)\b|\bt[nx]\b|\[[cf]\]", re.IGNORECASE)


@dataclass(frozen=True)
class Case:
    """The levels hold for the first of the years `compared`. The `unmatched` years lack a covariate."""

    sample: Sample
    obstacle: str = ""
    compared: tuple[int, int] | None = None
    unmatched: tuple[int, ...] = ()


@step
def cases(run: LevelRun) -> list[Case]:
    """One for each record."""
    if run.settings.event is not None and run.settings.event_year is not None:
        raise InputError("Give the event by --event or by --event-year, not by both.", "event")
    bare, chosen = extremes.bare_samples(run), covariates(run)
    may_stop = not _TEMPERATURE.search(records.value_label(run))
    return [_case(run, row, bare[row], chosen, may_stop) for row in tracked(range(len(bare)), "Sampling", run.progress)]


def _case(run: LevelRun, row: int, sample: Sample, chosen: Sequence[Covariate], may_stop: bool) -> Case:
    sample = replace(sample, event=_event(run, sample))
    if obstacle := _too_few(run, row, sample):
        return Case(sample, obstacle)
    case = _with_covariates(run, sample, chosen) if chosen else Case(sample)
    if may_stop and (extremes.sign(run) * sample.values >= 0).all():
        stopping = replace(case.sample, stops_at_zero=True)
        case = replace(case, sample=stopping if extremes.of_peaks(run) else stopping.without_zeros())
    return case


def _event(run: LevelRun, sample: Sample) -> float:
    if run.settings.event is not None:
        return extremes.sign(run) * run.settings.event
    of_the_year = sample.values[sample.is_seen & (sample.years == run.settings.event_year)]
    return float(of_the_year.max()) if of_the_year.size else np.nan


def _too_few(run: LevelRun, row: int, sample: Sample) -> str:
    fewest, sign = run.settings.min_years, extremes.sign(run)
    beyond, lower = ("above", "lower") if sign > 0 else ("below", "higher")
    if extremes.of_peaks(run):
        peaks = extremes.peaks(run)[row]
        if peaks.failure or len(sample.seen) >= fewest:
            return peaks.failure
        threshold = f"{beyond} the threshold of {number(sign * peaks.threshold)}"
        if not sample.seen.size:
            return _nothing_beyond(run, peaks.threshold, peaks.largest)
        found = f"It has {count(len(sample.seen), 'peak')} {threshold}"
        return f"{found}, fewer than {fewest} (--min-years). Give a {lower} --threshold."
    if not sample.length and run.settings.months:
        return "It has no complete year in those --months."
    if sample.length < fewest:
        return f"It has {count(round(sample.length), 'year')} of extremes, fewer than {fewest} (--min-years)."
    if not sample.seen.size:
        return "It has no values."
    given = run.settings.threshold
    if isinstance(given, float) and sample.seen.max() < sign * given:
        return _nothing_beyond(run, sign * given, sample.seen.max())
    return ""


def _nothing_beyond(run: LevelRun, threshold: float, furthest: float) -> str:
    sign = extremes.sign(run)
    beyond, largest, lower = ("above", "largest", "lower") if sign > 0 else ("below", "smallest", "higher")
    return (
        f"No value lies {beyond} the threshold of {number(sign * threshold)}: the {largest} is "
        f"{number(sign * furthest)}. Give a {lower} --threshold."
    )


def _with_covariates(run: LevelRun, sample: Sample, chosen: Sequence[Covariate]) -> Case:
    values = np.column_stack([own.at(sample.name, sample.years) for own in chosen])
    has_all = np.asarray(~np.isnan(values).any(axis=1))
    matched, unmatched = replace(sample, covariates=values)[has_all], tuple(np.unique(sample.years[~has_all]).tolist())
    if (len(matched.seen) if extremes.of_peaks(run) else matched.length) < run.settings.min_years:
        scarcest = chosen[int(np.isnan(values).sum(axis=0).argmax())]
        shared = f"only {count(len(np.unique(matched.years)), 'year')}" if matched.years.size else "no year"
        return Case(
            sample,
            f"It covers {_span(sample.years)} and the covariate {scarcest.name} "
            f"{_span(scarcest.series(sample.name).years)}, so they overlap in {shared}. Choose another --covariate.",
        )

    year, versus = run.settings.year, run.settings.versus_year
    years = int(matched.years.max()) if year is None else year, int(matched.years.min()) if versus is None else versus
    compared = np.column_stack([own.at(sample.name, np.array(years)) for own in chosen])
    for which, place in np.argwhere(np.isnan(compared)):
        lacking = chosen[place]
        return Case(
            sample,
            f"The covariate {lacking.name} has no value for {years[which]}: it covers "
            f"{_span(lacking.series(sample.name).years)}. Choose another {('--year', '--versus-year')[which]}.",
        )
    return Case(replace(matched, compared=compared), compared=years, unmatched=unmatched)


def _span(years: IntArray) -> str:
    return f"{years.min()}–{years.max()}" if years.size else "no years"
