"""The page of each of the decomposition's screens."""

import numpy as np

from xtrend_tui.analyses.decomposition import (
    answer,
    fits,
    map_views,
    model_choice,
    network_views,
    probability_views,
    station_views,
    stations,
    tail_check,
    words,
)
from xtrend_tui.analyses.decomposition.model_choice import FOR_RAIN
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.wording import confidence, count, listing, percent
from xtrend_tui.runs import inputs, networks, records
from xtrend_tui.runs.page import Facts, Page


def is_network(run: DecompositionRun) -> bool:
    return len(stations.network(run).stations) > 1


def has_maps(run: DecompositionRun) -> bool:
    return networks.can_map(stations.network(run).places)


def network_facts(run: DecompositionRun) -> Facts:
    network = stations.network(run)
    facts = [("Period", f"{network.period[0]}–{network.period[1]}")]
    if is_network(run):
        facts += [
            ("Stations", f"{len(network.stations):,}"),
            ("Spanning", f"{sum(one.spans for one in network.stations):,}"),
        ]
    return facts + ([("Skipped", f"{len(network.skipped):,}")] if network.skipped else [])


def _station_facts(run: DecompositionRun) -> Facts:
    station = stations.focus(run)
    return [
        ("Station", station.place.title),
        ("Years", f"{station.start_year}–{station.end_year}"),
        ("Months", f"{station.months:,}"),
    ]


def model_facts(run: DecompositionRun) -> Facts:
    station, result = fits.focus(run)
    terms = [
        (f"In {words.short(name)}", ", ".join(words.parts_of(own)).replace("seasonal ", "") or "constant")
        for name, own in zip(result.terms, result.fit.terms, strict=True)
    ]
    return [
        ("Station", station.place.title),
        ("Model", result.model),
        *terms,
        ("ln L", f"{result.log_likelihood:.1f}"),
        *_station_facts(run)[1:],
    ]


def _fit_warnings(run: DecompositionRun) -> list[str]:
    """A warning that several stations share, but for its numbers and terms, is given once."""
    fitted, alike = fits.fitted(run), dict[str, list[tuple[str, str]]]()
    warnings = networks.skipped_warnings(fitted.skipped, "station")
    if not is_network(run):
        return warnings + [text for _, text in fitted.warnings]
    for id, warning in fitted.warnings:
        alike.setdefault(warning[-30:], []).append((id, warning))
    for cases in alike.values():
        ids, (example, warning) = [id for id, _ in cases], cases[0]
        where = f"At {count(len(ids), 'station')} ({listing(ids, 3)}), such as " if len(ids) > 1 else ""
        warnings.append(f"{where}{example}: {warning}")
    return warnings


def _station_warnings(run: DecompositionRun) -> list[str]:
    return [*answer.model_warnings(run, fits.focus_figures(run)), *fits.focus(run)[1].warnings]


def network_warnings(run: DecompositionRun) -> list[str]:
    """Of all the stations, be they one or many."""
    fitted = fits.fitted(run)
    lone = fitted.results[0] if len(fitted.results) == 1 else None
    of_tails = tail_check.warnings(run, fitted.figures, lone=lone)
    return [*answer.model_warnings(run, fitted.figures), *of_tails, *_fit_warnings(run)]


def data(run: DecompositionRun) -> Page:
    network = stations.network(run)
    views = [
        station_views.series_view(run),
        *network_views.data_views(run),
        *records.reading_views(run),
    ]
    warnings = [*run.notes, *networks.skipped_warnings(network.skipped, "station"), *network.warnings, *network.choices]
    return Page([*network_facts(run), *_station_facts(run), *records.grid_facts(run)], views, warnings)


def model(run: DecompositionRun) -> Page:
    return Page(
        model_facts(run),
        station_views.model_views(run),
        [*_station_warnings(run), *(answer.model_choices(run) if model_choice.model(run) != FOR_RAIN else [])],
    )


def network(run: DecompositionRun) -> Page:
    facts = [*network_facts(run), ("Model", model_choice.model(run)), ("Selection", run.settings.selection)]
    return Page(facts, network_views.network_views(run), network_warnings(run))


def maps(run: DecompositionRun) -> Page:
    views = [map_views.change_map(run, run.settings.tail), *map_views.component_maps(run)]
    return Page(network_facts(run), views, inputs.coordinate_warnings(run, stations.network(run).places))


def components(run: DecompositionRun) -> Page:
    return Page(model_facts(run), station_views.component_views(run))


def residuals(run: DecompositionRun) -> Page:
    station, result = fits.focus(run)
    tests = zip(("Model p", " calibrated", "Halves p"), vars(result.residual_tests).values(), strict=True)
    facts = [
        ("Station", station.place.title),
        *((name, words.p_cell(p)) for name, p in tests),
        ("Replaced", count(len(result.extreme_events), "month")),
    ]
    return Page([*facts, ("Model", result.model)], station_views.residual_views(run), _station_warnings(run))


def probabilities(run: DecompositionRun) -> Page:
    (station, result), tail, month = fits.focus(run), run.settings.tail, run.settings.month
    estimate = result.probability(tail, fits.threshold(run, result, tail), run.settings.alpha)
    facts = [("Station", station.place.title), ("Chance", words.beyond(run, tail, result))]
    for year in dict.fromkeys(reversed(fits.shown_years(run, result))):
        value, lower, upper = (part[year - result.start_year, month - 1] for part in estimate)
        text = "no data" if np.isnan(value) else f"{percent(value)} ({100 * lower:.1f}–{100 * upper:.1f})"
        facts.append((f"{MONTHS[month - 1][:3]} {year}", text))
    doubts = [*tail_check.station_warnings(run, [tail]), *answer.weak_term_warnings(result)]
    return Page(
        [*facts, ("Interval", confidence(run.settings.alpha))],
        probability_views.probability_views(run),
        [*doubts, *(result.warnings if tail == "lower" else [])],
    )
