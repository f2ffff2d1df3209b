"""The page of each screen of the return levels."""

import numpy as np

from xtrend_tui.analyses.levels import (
    cautions,
    extremes,
    fits,
    network_views,
    record_views,
    sample_views,
    samples,
    words,
)
from xtrend_tui.analyses.levels.grid_fields import fields
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.levels.fitting import NOW, THEN
from xtrend_tui.core.wording import count, number
from xtrend_tui.runs import grids, networks, records
from xtrend_tui.runs.fields import summary_views
from xtrend_tui.runs.page import Facts, Page


def _data_facts(run: LevelRun) -> Facts:
    bare = extremes.bare_samples(run)
    years = np.concatenate([own.years for own in bare])
    facts = [("Records", f"{len(bare):,}")] if len(bare) > 1 else []
    facts += [
        (words.extremes_name(run).split()[-1].capitalize(), f"{sum(len(own.seen) for own in bare):,}"),
        ("Years", f"{years.min()}–{years.max()}" if years.size else "none"),
    ]
    if not extremes.of_peaks(run) and (censored := sum(int(np.sum(~own.is_seen)) for own in bare)):
        facts.append(("Censored", count(censored, "year")))
    if extremes.year_start(run).why or run.settings.year_start:
        facts.append(("Years from", MONTHS[extremes.year_start(run).month - 1]))
    return [*facts, *records.grid_facts(run)]


def _record_facts(run: LevelRun) -> Facts:
    return [("Record", fits.results(run).places[fits.focus(run)].title)] if fits.is_network(run) else []


def level_facts(run: LevelRun) -> Facts:
    found, row = fits.results(run), fits.focus(run)
    (now, then), years = found.estimates.levels[row, :, fits.main_period(run)], found.cases[row].compared
    facts = [
        *_record_facts(run),
        ("Period", f"{fits.periods(run)[fits.main_period(run)]:,.10g} years"),
        (f"In {years[NOW]}" if years else "Fitted", words.amount(run, now[0])),
        ("Interval", f"{number(now[1])} to {number(now[2])}"),
        ("Predictive", words.amount(run, now[3])),
    ]
    return facts + ([(f"In {years[THEN]}", words.amount(run, then[0]))] if years else [])


def data(run: LevelRun) -> Page:
    views = [sample_views.extremes_view(run), *sample_views.records_views(run)]
    views += records.reading_views(run)
    return Page(_data_facts(run), views, [*run.notes, *extremes.warnings(run)])


def threshold(run: LevelRun) -> Page:
    row = fits.sampled_focus(run)
    peaks = extremes.peaks(run)[row]
    if not peaks.values.size:
        raise InputError(samples.cases(run)[row].obstacle, "threshold")
    facts = [
        ("Threshold", words.amount(run, extremes.sign(run) * peaks.threshold)),
        ("Separation", f"{peaks.separation:g} {'day' if peaks.separation == 1 else 'days'}"),
        ("Peaks", f"{len(peaks.values):,}"),
        ("A year", number(len(peaks.values) / peaks.watched[1].sum(), 2)),
    ]
    return Page(facts, [*sample_views.threshold_views(run, row), sample_views.extremes_view(run)])


def fit(run: LevelRun) -> Page:
    found, row = fits.results(run), fits.focus(run)
    estimates = found.estimates
    is_pareto = extremes.of_peaks(run) and not found.cases[row].compared
    facts = [
        *_record_facts(run),
        ("Threshold" if is_pareto else "Location", number(estimates.location[row])),
        ("Scale", number(estimates.scale[row])),
        ("Shape", f"{estimates.shape[row]:+.3f}"),
        ("AIC", f"{estimates.aic[row]:.1f}"),
        ("p of fit", f"{fits.p_of_fit(run, row):.2g}"),
    ]
    views = [record_views.quantile_plot(run), network_views.parameters_view(run)]
    return Page(facts, [*views, *networks.skipped_views(found.skipped, "record")], cautions.fit_warnings(run))


def network(run: LevelRun) -> Page:
    found = fits.results(run)
    facts = [("Fitted", f"{len(found.places):,}"), ("Skipped", f"{len(found.skipped):,}")]
    table, maps = network_views.levels_view(run), network_views.map_views(run)
    views = [*maps, *summary_views(run, fields), table] if grids.is_large(run) else [table, *maps]
    return Page(facts, views, cautions.fit_warnings(run))


def levels(run: LevelRun) -> Page:
    return Page(
        level_facts(run), [record_views.level_plot(run), record_views.level_table(run)], cautions.fit_warnings(run)
    )


def change(run: LevelRun) -> Page:
    p = fits.results(run).estimates.p_change[fits.focus(run)]
    facts = [*level_facts(run), ("p of change", number(p, 2))]
    return Page(facts, [record_views.change_plot(run), *record_views.event_views(run)], cautions.fit_warnings(run))
