"""From the records to their extremes: annual ones, or peaks. Low extremes are negated from here on."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import block_years
from xtrend_tui.core.extremes.extraction import InMemory, Series
from xtrend_tui.core.extremes.lists import historic_period, is_annual, looks_like_a_list
from xtrend_tui.core.extremes.preparation import Preparation, Prepared, quietest_month, start_of_given_years
from xtrend_tui.core.levels.peaks import PeakRule, Peaks, extract_peaks, listed_peaks
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.progress import tracked
from xtrend_tui.files.reading.records import Declared, Place
from xtrend_tui.runs import grids, inputs, maxima, series
from xtrend_tui.runs.run import step

_RECORDS_FOR_THE_START = 100


@dataclass(frozen=True)
class YearStart:
    """`why` is empty where there is nothing to say."""

    month: int
    why: str = ""


def sign(run: LevelRun) -> float:
    return -1.0 if run.settings.tail == "low" else 1.0


def of_peaks(run: LevelRun) -> bool:
    return run.settings.fit == "gpd"


def preparation(run: LevelRun) -> Preparation:
    settings = run.settings
    return Preparation(settings.months, settings.window, settings.aggregate, is_low=settings.tail == "low")


@step
def year_start(run: LevelRun) -> YearStart:
    if not grids.grid(run) and any(reading.axis.kind == "age" for reading in inputs.readings(run)):
        raise InputError(
            "The times are ages, and return levels need years. If they are years, give --axis time.", "axis"
        )
    if run.settings.year_start:
        return YearStart(run.settings.year_start)
    # A water year starts when rivers are lowest, so it would cut through the low extremes, and maybe through a season.
    suits_water_years = run.settings.tail == "high" and not run.settings.months
    if suits_water_years and (declared := series.declared_year_start(run)):
        return YearStart(declared, "as the file declares")
    pieces = (Prepared(piece, preparation(run)) for piece in series.pieces(run, 1).pieces)
    every = (own for piece in pieces for own in piece.series(run.progress))
    some = list(islice((own for own in every if own[0].size), _RECORDS_FOR_THE_START))
    if all(np.isnan(days).all() and not (months % 12).any() for _, months, days in some):
        return YearStart(1)
    if all(map(is_annual, some)):
        month = start_of_given_years(some)
        return YearStart(month, "so that each has one of the values" if month > 1 else "")
    month = quietest_month(some)
    why = "the month with the fewest extremes, so that no season is cut in two"
    return YearStart(month, why if month > 1 else "since no other month has clearly fewer extremes")


def source(run: LevelRun) -> series.Pieces:
    return series.pieces(run, year_start(run).month)


def places(run: LevelRun) -> list[Place]:
    return source(run).places


def prepared_series(run: LevelRun, row: int) -> Series:
    return preparation(run)(source(run).series(row, run.progress))


@step
def lists(run: LevelRun) -> frozenset[int]:
    """The rows that are lists of peaks. Annual values count as one if a threshold speaks for their missing years."""
    found, has_floor = source(run), run.settings.threshold is not None and not of_peaks(run)
    if run.settings.tail == "low" and any(own.threshold is not None for own in found.declared):
        raise InputError("The file lists high peaks alone, so it has no low extremes. Leave out --tail.", "tail")

    def is_list(held: Series, declared: Declared) -> bool:
        if declared.threshold is not None or looks_like_a_list(held):
            return True
        if is_annual(held):
            was_watched = declared.period is not None and not declared.gaps
            return has_floor or ((of_peaks(run) or was_watched) and _is_sparse(held))
        return declared.lists_events

    return frozenset(row for row, pair in enumerate(zip(found.held, found.declared, strict=True)) if is_list(*pair))


def _is_sparse(held: Series) -> bool:
    """Annual maxima fill most of their years, and rare peaks don't."""
    years = held[1] // 12
    return bool(years.size and len(np.unique(years)) < 0.75 * (np.ptp(years) + 1))


def blocks(run: LevelRun) -> maxima.Blocks:
    return maxima.blocks(run, maxima.Recipe(year_start(run).month, preparation(run), lists=lists(run)))


@step
def peaks(run: LevelRun) -> list[Peaks]:
    found, threshold, listed = source(run), run.settings.threshold, lists(run)
    rule = PeakRule(first_month=year_start(run).month, separation=run.settings.separation)
    if isinstance(threshold, str):
        percentile = float(threshold[:-1])
        rule = replace(rule, percentile=100 - percentile if run.settings.tail == "low" else percentile)
    elif threshold is not None:
        rule = replace(rule, threshold=sign(run) * threshold)

    pieces = [InMemory([own]) for row, own in enumerate(found.held) if row not in listed] if listed else found.pieces
    prepared = [Prepared(piece, preparation(run)) for piece in pieces]
    parts = run.workers.map(partial(extract_peaks, rule=rule), prepared, lambda _: "Finding peaks", run.progress)
    of_series = (own for part in parts for own in part)
    return [_of_a_list(run, row, rule) if row in listed else next(of_series) for row in range(len(found.places))]


def _of_a_list(run: LevelRun, row: int, rule: PeakRule) -> Peaks:
    held, declared = prepared_series(run, row), source(run).declared[row]
    watched = series.watched_years(run, rule.first_month, declared, block_years(held[1], rule.first_month))
    return listed_peaks(held, rule, watched, declared.threshold)


def quiet_level(run: LevelRun, row: int) -> float | None:
    """What a year without a value is known to have stayed below."""
    threshold = run.settings.threshold
    if isinstance(threshold, str):
        raise InputError("A percentile as --threshold needs --fit gpd. For annual extremes, give a value.", "threshold")
    if threshold is not None:
        return sign(run) * threshold
    if row not in lists(run):
        return None
    declared, values = source(run).declared[row].threshold, prepared_series(run, row)[0]
    return float(values.min()) if declared is None and values.size else declared


@step
def bare_samples(run: LevelRun) -> list[Sample]:
    """With their censored years, but as yet without covariates."""
    if of_peaks(run):
        samples = [own.sample(place.id) for place, own in zip(places(run), peaks(run), strict=True)]
    else:
        found = blocks(run)
        samples = [
            _annual_sample(run, found, row) for row in tracked(range(len(found.places)), "Sampling", run.progress)
        ]
    if not run.settings.historic:
        return samples
    first, last, level = run.settings.historic
    years, level = np.arange(first, last + 1), sign(run) * level
    if of_peaks(run):
        return [own.censored_peaks(max(level, own.floors.max(initial=-np.inf)), years) for own in samples]
    return [own.censored(level, years) for own in samples]


def _annual_sample(run: LevelRun, found: maxima.Blocks, row: int) -> Sample:
    own, level = found.maxima[row], quiet_level(run, row)
    sample = Sample.of_maxima(found.places[row].id, own.values, own.years)
    if historic := evident_history(run, found, row):
        return sample.censored(historic[2], np.arange(historic[0], historic[1] + 1))
    if level is None or not own.values.size:
        return sample
    declared = source(run).declared[row] if source(run).declared else Declared()
    if run.settings.threshold is None or declared.threshold is not None:
        years = np.append(own.years, found.quiet[row])
    else:
        # The threshold speaks for every year without a value, even if the file takes those for gaps.
        watched, _ = series.watched_years(run, found.first_month, Declared(rejected=declared.rejected), own.years)
        years = np.setdiff1d(watched, own.dropped)
    if run.settings.historic:
        first, last, _ = run.settings.historic
        years = years[(years < first) | (years > last)]
    return sample.censored(level, years)


def evident_history(run: LevelRun, found: maxima.Blocks, row: int) -> tuple[int, int, float] | None:
    """A provider's annual peaks may begin with a few old floods. As ordinary years they would inflate every level."""
    settings, declared = run.settings, source(run).declared
    is_left_to_us = settings.historic is None and settings.threshold is None and settings.tail == "high"
    if is_left_to_us and declared and declared[row].lists_events and row not in found.quiet:
        return historic_period(found.maxima[row])
    return None


def warnings(run: LevelRun) -> list[str]:
    if of_peaks(run):
        return series.warnings(run, source(run), (own.unread for own in peaks(run)))
    return maxima.warnings(run, blocks(run))
