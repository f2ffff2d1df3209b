"""The decision menus of the decomposition."""

import numpy as np

from xtrend_tui.analyses.decomposition import answer, fits, model_choice, pages, results, stations
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.app.walks.network import ADD_FILE, GRID, REGION, coordinate_decisions, station_decisions
from xtrend_tui.app.walks.stage import (
    CLOSING,
    SWITCH,
    Decision,
    Stage,
    choosing,
    cycling,
    month_decision,
    reading_decisions,
    stepping,
    value_decisions,
)
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.wording import number
from xtrend_tui.runs import grids, inputs

_PERIOD_FIELDS = ("years", "min_years", "aggregate", "complete", "start_year")
_SEARCH = Decision("Levels, origin, seed…", ["level", "event_risk", "origin", "seed"])
_RESCUE = (Decision("Model, station…", ["model", "origin", "focus"]),)


def _station(run: DecompositionRun) -> list[Decision]:
    return station_decisions(stations.network(run).places, stations.focus(run).place)


def _data(run: DecompositionRun) -> list[Decision]:
    reading, network = None if grids.grid(run) else inputs.readings(run)[0], stations.network(run)
    return [
        *_station(run),
        *(coordinate_decisions(run) if pages.is_network(run) else []),
        Decision("Period…", _PERIOD_FIELDS, proposed={"years": network.period, "aggregate": network.aggregate}),
        *([*value_decisions(reading), *reading_decisions(reading)] if reading else [REGION, GRID]),
        ADD_FILE,
        SWITCH,
    ]


def _better_model(run: DecompositionRun) -> list[Decision]:
    better = model_choice.better(run)
    return [Decision(f"Switch to {better}", changes={"model": better})] if better else []


def _model(run: DecompositionRun) -> list[Decision]:
    models = run.chosen.definitions()["model"].choices
    return [
        *_better_model(run),
        cycling("Model", "model", models, model_choice.model(run), fields=["model", "families"]),
        choosing(run, "Rule", "selection"),
        *_station(run),
        _SEARCH,
    ]


def _month_and_tail(run: DecompositionRun) -> list[Decision]:
    return [month_decision("Month", "month", run.settings.month), choosing(run, "Tail", "tail")]


def _network(run: DecompositionRun) -> list[Decision]:
    return [*_month_and_tail(run), Decision("Thresholds…", ["upper", "lower"]), *_better_model(run)]


def _largest_change(run: DecompositionRun) -> list[Decision]:
    named = answer.station_month(run)
    if named is None or named == (run.settings.tail, run.settings.month):
        return []
    tail, month = named
    return [Decision(f"Largest change: {MONTHS[month - 1][:3]}", changes={"tail": tail, "month": month})]


def _probabilities(run: DecompositionRun) -> list[Decision]:
    result, tail = fits.focus(run)[1], run.settings.tail
    threshold, year = fits.threshold(run, result, tail), fits.shown_years(run, result)[1]
    step = float(f"{np.nanstd(result.values) / 8:.1g}")
    down, up = (float(f"{step * (round(threshold / step) + side):.10g}") for side in (-1, 1))
    earlier, later = year - 1 if year > result.start_year else None, year + 1 if year < result.end_year else None
    month, side = _month_and_tail(run)
    return [
        stepping("Threshold", tail, number(threshold, 3), down, up),
        month,
        stepping("Year", "year", str(year), earlier, later, proposed={"year": year}),
        side,
        *_largest_change(run),
        *_station(run),
        Decision("Compare with…", ["versus_year", "versus_month", "more_months", "more_years", "alpha"]),
    ]


STAGES = (
    Stage(
        "Data",
        "decomposition#Data",
        pages.data,
        _data,
        rescue=[Decision("Period…", _PERIOD_FIELDS), *reading_decisions(), GRID, SWITCH],
    ),
    Stage("Model", "decomposition#Model", pages.model, _model, rescue=_RESCUE),
    Stage("Network", "decomposition#Network", pages.network, _network, pages.is_network, _RESCUE, opens="Terms"),
    Stage("Maps", "decomposition#Maps", pages.maps, _network, pages.has_maps, _RESCUE),
    Stage("Terms", "decomposition#Terms", pages.components, _station, rescue=_RESCUE),
    Stage("Residuals", "decomposition#Residuals", pages.residuals, _model, rescue=_RESCUE),
    Stage("Probability", "decomposition#Probability", pages.probabilities, _probabilities, rescue=_RESCUE),
    Stage(
        "Summary", "decomposition#Summary", results.summary, lambda run: [*CLOSING, *_better_model(run)], rescue=_RESCUE
    ),
)
