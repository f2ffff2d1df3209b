"""The decision menus of the return levels."""

from xtrend_tui.analyses.levels import extremes, fits, pages, results, sample_views, words
from xtrend_tui.analyses.levels.settings import TIME, LevelRun
from xtrend_tui.app.walks.network import ADD_FILE, GRID, coordinate_decisions, station_decisions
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
from xtrend_tui.core.extremes.lists import is_annual
from xtrend_tui.core.levels import pooling
from xtrend_tui.core.wording import number
from xtrend_tui.runs import grids, inputs

_SEASON = Decision(
    "Window, season, years…", ["window", "aggregate", "months", "years", "year_start", "region", "complete"]
)
_QUIET_YEARS = Decision("Years without a value…", ["threshold", "historic"])
_COVARIATES = Decision("Column or second file…", ["covariate", "smooth"])
_RESCUE = (
    Decision("Fit, threshold…", ["fit", "threshold", "separation", "min_years", "pool"]),
    Decision("Covariates, event…", ["covariate", "varies", "year", "versus_year", "event", "event_year"]),
)


def _family(run: LevelRun) -> Decision:
    """A threshold means one thing for peaks and another for maxima, so it does not pass from one to the other."""
    families, current = list(words.FAMILIES), run.settings.fit
    if all(map(is_annual, extremes.source(run).held)) and not grids.grid(run) and not extremes.of_peaks(run):
        families.remove("gpd")

    def changes(step: int) -> dict[str, object]:
        family = families[(families.index(current) + step) % len(families)]
        return {"fit": family} | (dict.fromkeys(("threshold", "separation")) if "gpd" in (family, current) else {})

    return Decision(
        "Fit", ["fit"], {"gev": "GEV", "gumbel": "Gumbel", "gpd": "peaks"}[current], (changes(-1), changes(1))
    )


def _sampled_record(run: LevelRun) -> list[Decision]:
    places = extremes.places(run)
    return station_decisions(places, places[fits.sampled_focus(run)], "Record")


def _fitted_record(run: LevelRun) -> list[Decision]:
    places = fits.results(run).places
    return station_decisions(places, places[fits.focus(run)], "Record")


def _data(run: LevelRun) -> list[Decision]:
    reading, start = None if grids.grid(run) else inputs.readings(run)[0], extremes.year_start(run)
    return [
        *_sampled_record(run),
        *(coordinate_decisions(run) if reading and fits.is_network(run) else []),
        choosing(run, "Extremes", "tail"),
        _family(run),
        *([month_decision("Years from", "year_start", start.month)] if start.why or run.settings.year_start else []),
        _SEASON,
        _QUIET_YEARS,
        *([*value_decisions(reading), *reading_decisions(reading)] if reading else [GRID]),
        ADD_FILE,
        SWITCH,
    ]


def _threshold(run: LevelRun) -> list[Decision]:
    peaks = extremes.peaks(run)[fits.sampled_focus(run)]
    threshold, days = extremes.sign(run) * peaks.threshold, peaks.separation
    # One value would not suit the other records of a network.
    level = (
        Decision("Threshold…", ["threshold"])
        if fits.is_network(run)
        else stepping(
            "Threshold",
            "threshold",
            number(threshold),
            *sample_views.threshold_steps(run),
            proposed={"threshold": threshold},
        )
    )
    apart = stepping(
        "Days apart",
        "separation",
        f"{days:g}",
        days - 1 if days >= 1 else None,
        days + 1,
        proposed={"separation": days},
    )
    return [*_sampled_record(run), level, apart, _family(run)]


def _pooling(run: LevelRun) -> list[Decision]:
    can_pool = run.settings.fit != "gumbel" and len(fits.results(run).places) >= pooling.FEWEST_RECORDS
    text = "yes" if run.settings.pool else "no"
    return [cycling("Pool the shape", "pool", [False, True], run.settings.pool, text)] if can_pool else []


def _fit(run: LevelRun) -> list[Decision]:
    return [*_fitted_record(run), _family(run), *_pooling(run), Decision("Fewest years, seed…", ["min_years", "seed"])]


def _following(run: LevelRun) -> list[Decision]:
    chosen = run.settings.covariate
    options = list(dict.fromkeys([(), (TIME,), chosen]))
    text = words.covariate_names(run) or "nothing"
    entries = [
        cycling("Follows", "covariate", options, chosen, text if len(text) <= 15 else text[:14] + "…"),
        _COVARIATES,
    ]
    return [*entries, choosing(run, "Varies", "varies")] if chosen else entries


def _network(run: LevelRun) -> list[Decision]:
    return [*_pooling(run), *_following(run), Decision("Periods, interval…", ["periods", "alpha"])]


def _levels(run: LevelRun) -> list[Decision]:
    return [*_fitted_record(run), _family(run), Decision("Periods, interval…", ["periods", "alpha"])]


def _change(run: LevelRun) -> list[Decision]:
    years = fits.results(run).cases[fits.focus(run)].compared
    proposed = dict(zip(("year", "versus_year"), years or (), strict=False))
    return [
        *_fitted_record(run),
        *_following(run),
        *([Decision("Years to compare…", list(proposed), proposed=proposed)] if years else []),
        Decision("How rare is an event…", ["event", "event_year"]),
    ]


STAGES = (
    Stage("Data", "levels#Data", pages.data, _data, rescue=[_SEASON, _RESCUE[0], GRID, *reading_decisions(), SWITCH]),
    Stage("Threshold", "levels#Threshold", pages.threshold, _threshold, extremes.of_peaks, _RESCUE),
    Stage("Fit", "levels#Fit", pages.fit, _fit, rescue=_RESCUE),
    Stage("Network", "levels#Network", pages.network, _network, fits.is_network, _RESCUE, opens="Levels"),
    Stage("Levels", "levels#Levels", pages.levels, _levels, rescue=_RESCUE),
    Stage("Change", "levels#Change", pages.change, _change, rescue=_RESCUE),
    Stage("Summary", "levels#Summary", results.summary, lambda run: CLOSING, rescue=_RESCUE),
)
