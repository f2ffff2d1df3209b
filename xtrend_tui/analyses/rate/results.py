"""The occurrence rate as a whole, for one record or for many."""

from collections.abc import Mapping
from dataclasses import replace

from xtrend_tui.analyses.rate import network_results, network_views, rate_views, record_results, subjects
from xtrend_tui.analyses.rate.dat_files import dat_files
from xtrend_tui.analyses.rate.grid_fields import fields
from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.analyses.rate.subjects import RateRun, is_network
from xtrend_tui.runs import grids, inputs, records, references
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.fields import bounded_views, dataset, files, summarized, summary_views
from xtrend_tui.runs.page import Finding, Page, Prose, View


def _shows_a_record(run: RateRun) -> bool:
    return not is_network(run) or run.settings.focus is not None


def finding(run: RateRun) -> Finding:
    if not is_network(run):
        return record_results.finding(run)
    return summarized(run, network_results.finding(run), fields, grids.lists_points(run))


def views(run: RateRun) -> list[View]:
    own = record_results.views(run) if _shows_a_record(run) else []
    if not is_network(run):
        return own
    title = subjects.subject(run).record.place.title
    named = [
        replace(view, content=replace(view.content, title=f"{title}: {view.content.title}"))
        for view in own
        if not isinstance(view.content, Prose)
    ]
    every = [*network_views.views(run), *network_views.data_views(run), *named]
    return bounded_views(run, every, fields, grids.lists_points(run))


def resolved(run: RateRun) -> Mapping[str, object]:
    """In a network each record has choices of its own, which are made again."""
    if grids.grid(run):
        return records.resolved_reading(run)
    return inputs.resolved_reading(subjects.readings(run)) if is_network(run) else record_results.resolved(run)


ANALYSIS = Analysis(
    name="rate",
    title="Occurrence rate",
    settings=RateSettings,
    finding=finding,
    views=views,
    resolved=resolved,
    methods=lambda run: network_results.methods(run) if is_network(run) else record_results.methods(run),
    sources=[references.MUDELSEE_2001, references.COX_1966, references.LAZARUS_2018, references.BENJAMINI_1995],
    texts=lambda run: {**(dat_files(run) if _shows_a_record(run) else {}), **files(run, fields)},
    dataset=lambda run: dataset(run, fields),
)


def summary(run: RateRun) -> Page:
    if is_network(run):
        return Page(
            network_views.facts(run),
            [ANALYSIS.summary_view(run), *summary_views(run, fields), *network_views.views(run)],
        )
    shown = [ANALYSIS.summary_view(run), *rate_views.rate_views(run, bands=True), rate_views.class_table(run)]
    return Page(record_results.summary_facts(run), shown)
