"""The decomposition as a whole: its finding, its files and its methods paragraph."""

from dataclasses import replace

from xtrend_tui.analyses.decomposition import (
    answer,
    counts,
    fits,
    map_views,
    model_choice,
    network_views,
    pages,
    probability_views,
    station_views,
    stations,
    tail_check,
    words,
)
from xtrend_tui.analyses.decomposition.grid_fields import fields
from xtrend_tui.analyses.decomposition.settings import DecompositionSettings
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.decomposition.figures import models
from xtrend_tui.core.decomposition.network import change_table
from xtrend_tui.core.decomposition.probabilities import TAILS
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.wording import confidence, count, listing
from xtrend_tui.runs import grids, records, references
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.fields import bounded_views, dataset, files, summarized, summary_views
from xtrend_tui.runs.page import Finding, Page, View, tables_of

_COUNTERPARTS = {"gauss": {"location": "mean", "scale": "standard_deviation"}, "weibull": {"location": "scale"}}
_AS_THEY_ARE = (
    *("station", "months", "start_year", "end_year", "model", "terms"),
    *("log_likelihood", "converged", "power", "claims", "warnings"),
)
_LISTS = ("extreme_events", "components", "waves", "comparison", "tails")


def _shows_station(run: DecompositionRun) -> bool:
    """A network's results include one station's own only if it was asked for, and could be fitted."""
    fitted = fits.fitted(run).stations
    return (not pages.is_network(run) or run.settings.focus is not None) and stations.focus(run).place.id in {
        one.place.id for one in fitted
    }


def finding(run: DecompositionRun) -> Finding:
    network, fitted = stations.network(run), fits.fitted(run)
    headline = answer.network_headline(run) if pages.is_network(run) else answer.station_headline(run)
    summary, shown, warnings = [], [], pages.network_warnings(run)
    if pages.is_network(run):
        largest = dict.fromkeys(words.network_sentence(run, tail) for tail in TAILS)
        summary += [
            counts.counts_sentence(run),
            *(text for text in largest if text not in headline),
            tail_check.sentence(fitted.figures),
        ]
        shown += [network_views.change_view(run, tail) for tail in TAILS]
        shown += [counts.counts_view(run), network_views.tails_view(run)]
    if _shows_station(run):
        result, own_headline = fits.focus(run)[1], answer.station_headline(run)
        if pages.is_network(run):
            summary.append(own_headline)
            own = [*answer.weak_term_warnings(result), *tail_check.station_warnings(run)]
            warnings += [f"{result.station}: {text}" for text in own]
        else:
            warnings += answer.weak_term_warnings(result)
        summary += [
            f"{words.terms_sentence(result)} {words.claims_sentence(result)}",
            *(words.largest_change_sentence(run, result, tail, said=own_headline) for tail in TAILS),
            words.trend_sentence(run, result),
            f"{tail_check.sentence(fits.focus_figures(run))} "
            f"{words.residual_sentence(result)} {words.events_sentence(result)}",
        ]
        shown += [probability_views.changes_view(run), station_views.tails_view(run), station_views.terms_view(run)]
    whole = Finding(
        headline=headline,
        summary=summary,
        choices=answer.choices(run),
        warnings=[*warnings, *network.warnings],
        data=_data(run),
        tables=tables_of(shown),
        caveats=words.caveats(run),
    )
    return summarized(run, whole, fields, grids.lists_points(run))


def _with_usual_names(result: Decomposition) -> dict[str, object]:
    """A program that names no model reads `location` and `scale`, so those stand for their counterparts too."""
    counterparts = _COUNTERPARTS.get(result.model, {})
    return {
        "terms": result.terms | {usual: result.terms[own] for usual, own in counterparts.items()},
        "claims": result.claims
        | {f"trend_{usual}": result.claims[f"trend_{own}"] for usual, own in counterparts.items()},
    }


def _entry(run: DecompositionRun, fitted: fits.Fitted, row: int, result: Decomposition) -> dict[str, object]:
    station, tails = fitted.stations[row], {tail: fitted.figures[tail][row] for tail in TAILS}
    return (
        {name: getattr(result, name) for name in _AS_THEY_ARE}
        | {name: [vars(item) for item in getattr(result, name)] for name in _LISTS}
        | (_with_usual_names(result) if model_choice.is_ours(run) else {})
        | {
            "name": station.place.name,
            "residual_tests": vars(result.residual_tests),
            "thresholds": {tail: float(own["threshold"]) for tail, own in tails.items()},
            "change": {tail: own["change"][0] for tail, own in tails.items()} if station.spans else None,
            "change_interval": {tail: list(own["change"][1:]) for tail, own in tails.items()}
            if station.spans
            else None,
        }
    )


def _data(run: DecompositionRun) -> dict[str, object]:
    fitted, changes = fits.fitted(run), {tail: fits.changes(run, tail) for tail in TAILS}
    entries = [_entry(run, fitted, row, result) for row, result in enumerate(fitted.results)]
    if not entries and _shows_station(run):
        station, result = fits.focus(run)
        entries = [_entry(run, fitted, fitted.stations.index(station), result)]
    return {
        "years": stations.network(run).period,
        "model": model_choice.model(run),
        "better_model": model_choice.better(run),
        "tails": [vars(own) for own in tail_check.at_quantiles(fitted.figures)],
        "stations": entries,
        "skipped": [{"station": id, "reason": reason} for id, reason in fitted.skipped],
        "network": {tail: vars(change_table(own.value)) for tail, own in changes.items()},
    }


def _views_of_the_answer(run: DecompositionRun) -> list[View]:
    """The finding speaks of the month that changed most, which need not be the one shown."""
    wanted = []
    if pages.has_maps(run):
        wanted.append((map_views.change_map, run.settings.tail, words.network_month(run, run.settings.tail)))
    if _shows_station(run) and (named := answer.station_month(run)):
        wanted.append((probability_views.through_years, *named))
    found = [
        (view(run.changed(month=month), tail), month) for view, tail, month in wanted if month != run.settings.month
    ]
    return [replace(view, name=f"{view.name}-{MONTHS[month - 1].lower()}") for view, month in found]


def views(run: DecompositionRun) -> list[View]:
    found = _views_of_the_answer(run)
    if pages.has_maps(run):
        found += [*(map_views.change_map(run, tail) for tail in TAILS), *map_views.component_maps(run)]
    if pages.is_network(run):
        found += network_views.network_views(run)
    if _shows_station(run):
        charts = (probability_views.through_years, probability_views.annual_cycle)
        found += [
            probability_views.density_view(run),
            *(chart(run, tail) for chart in charts for tail in TAILS),
            *probability_views.halves_views(run),
            probability_views.changes_view(run),
            station_views.series_view(run),
            *station_views.model_views(run),
            *station_views.component_views(run),
            *station_views.residual_views(run),
            station_views.months_table(run),
        ]
    is_listed = grids.lists_points(run)
    found += [network_views.changes_table(run)] if is_listed else []
    return bounded_views(run, found, fields, is_listed)


def resolved(run: DecompositionRun) -> dict[str, object]:
    network = stations.network(run)
    values = records.resolved_reading(run) | {
        "aggregate": network.aggregate,
        "model": model_choice.model(run),
    }
    # Given years would skip the stations that an open period fits on their own.
    return values if network.outside else values | {"years": network.period}


def methods(run: DecompositionRun) -> str:
    settings, network, results = run.settings, stations.network(run), fits.fitted(run).figures
    names = listing(sorted(set(models(results))))
    chosen = ", chosen for each station by likelihood" if settings.model == "best" else ""
    events = (
        f"A month was replaced by a random draw (seed {settings.seed}) if the chance that any lies so far out "
        f"was under {settings.event_risk:g}. "
        if settings.event_risk
        else ""
    )
    return (
        f"Monthly values of {count(len(results), 'station')} within {network.period[0]}–{network.period[1]} were "
        "described by a distribution whose two parameters change with time (Trömel and Schönwiese 2005; model "
        f"{names}{chosen}). Harmonics, trends and episodic polynomials were selected by stepwise maximum likelihood "
        f"(rule {settings.selection}, level {settings.level:g}). {events}Residuals were checked by Kolmogorov–Smirnov "
        "tests at 90 %. Each claim's p-value is that of its best term, with the likelihood ratio scaled by the scores' "
        "long-run variance, ranked among the best ones of simulated scores. "
        f"Changes are the chance of a month {words.beyond(run, 'upper')}, or {words.beyond(run, 'lower')}, in "
        f"the last year minus that in the first (Trömel and Schönwiese 2006), with {confidence(run.settings.alpha)} "
        "intervals by the delta method with a sandwich covariance, conditional on the chosen terms."
    )


ANALYSIS = Analysis(
    name="decompose",
    title="Decomposition",
    settings=DecompositionSettings,
    finding=finding,
    views=views,
    resolved=resolved,
    methods=methods,
    sources=[references.TROEMEL_2005, references.TROEMEL_2006, references.COLE_1992, references.LAZARUS_2018],
    texts=lambda run: files(run, fields),
    dataset=lambda run: dataset(run, fields),
)


def summary(run: DecompositionRun) -> Page:
    facts = pages.network_facts(run) if pages.is_network(run) else pages.model_facts(run)
    return Page(facts, [ANALYSIS.summary_view(run), *summary_views(run, fields)])
