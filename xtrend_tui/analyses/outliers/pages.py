"""The page of each of the outlier test's screens."""

import numpy as np

from xtrend_tui.analyses.outliers import fits, network_views, record_views, records, words
from xtrend_tui.analyses.outliers.records import OutlierRun
from xtrend_tui.core.wording import number
from xtrend_tui.runs.page import Facts, Page
from xtrend_tui.runs.records import grid_facts, reading_views


def is_network(run: OutlierRun) -> bool:
    return len(records.blocks(run).places) > 1


def data_facts(run: OutlierRun) -> Facts:
    found = records.blocks(run)
    years = found.network.years[~np.isnan(found.network.maxima)]
    facts = [
        ("Records", f"{len(found.places):,}"),
        ("Maxima", f"{len(years):,}"),
        ("Years", f"{years.min():.0f}–{years.max():.0f}" if years.size else "none"),
        ("Dates", "yes" if found.has_dates else "no"),
    ]
    return [*facts, *grid_facts(run)]


def test_facts(run: OutlierRun) -> Facts:
    shown = fits.shown(run)
    verdicts = [(fits.key(test), test.verdict) for test in fits.tests(run)]
    return [*verdicts, ("Events", f"{shown.events:,} of {len(shown.records):,}"), ("Tested to", f"{shown.t_max:,} yr")]


def data(run: OutlierRun) -> Page:
    views = [record_views.maxima_view(run), *network_views.data_views(run)]
    views += reading_views(run)
    return Page(data_facts(run), views, [*run.notes, *records.warnings(run)])


def fitting(run: OutlierRun) -> Page:
    found = fits.tests(run, False)
    facts = [(fits.key(test), f"{len(test.records):,} fitted") for test in found]
    views = [
        network_views.parameters_view(fits.shown(run, False)),
        *network_views.shape_views(found),
        *network_views.skipped_views(found),
    ]
    return Page([*facts, *data_facts(run)], views, words.fit_warnings(found))


def test(run: OutlierRun) -> Page:
    return Page(test_facts(run), network_views.test_views(run), words.dependence_warnings(run, fits.shown(run)))


def events(run: OutlierRun) -> Page:
    return Page(test_facts(run), network_views.event_views(run), words.dependence_warnings(run, fits.shown(run)))


def record(run: OutlierRun) -> Page:
    shown, place = fits.shown(run), records.blocks(run).places[records.focus(run)]
    facts = [("Record", place.title), ("Verdict", shown.verdict)]
    if (row := fits.place_in(shown, place.id)) is not None:
        own = shown.records[row]
        numbers = {
            "Location": own.location,
            "Scale": own.scale,
            "Shape ξ": own.shape,
            "Maximum": own.maximum,
            "ΔX": own.delta_x,
        }
        facts += [(label, number(value)) for label, value in numbers.items()] + (
            [("Power k", number(own.exponent, 3))] if shown.power else []
        )
    return Page(
        facts, record_views.record_views(run), [] if shown.verdict == "fits" else [words.verdict_sentence(shown)]
    )
