"""The decision menus of the outlier test."""

from xtrend_tui.analyses.outliers import fits, pages, records, results
from xtrend_tui.analyses.outliers.records import OutlierRun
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
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.runs import grids, inputs

_BLOCKS = Decision("Years, region, blocks…", ["years", "region", "complete", "min_years"])
_FIT_SETS = {
    "Gumbel, GEV": ("gumbel", "gev"),
    "all three": ("gumbel", "gev", "gev-shared"),
    "Gumbel": ("gumbel",),
    "GEV": ("gev",),
    "shared GEV": ("gev-shared",),
}
_RESCUE = (Decision("Fits, fewest maxima…", ["fit", "method", "power", "min_years"]),)


def _record(run: OutlierRun) -> list[Decision]:
    places = records.blocks(run).places
    return station_decisions(places, places[records.focus(run)], "Record")


def _data(run: OutlierRun) -> list[Decision]:
    found, reading = records.blocks(run), None if grids.grid(run) else inputs.readings(run)[0]
    better = found.better_start
    return [
        *([Decision(f"Start blocks in {MONTHS[better - 1][:3]}", changes={"year_start": better})] if better else []),
        *_record(run),
        *(coordinate_decisions(run) if reading and pages.is_network(run) else []),
        *([month_decision("Blocks from", "year_start", found.first_month)] if not found.are_given else []),
        _BLOCKS,
        *([*value_decisions(reading), *reading_decisions(reading)] if reading else [GRID]),
        ADD_FILE,
        SWITCH,
    ]


def _shown(run: OutlierRun, simulated: bool = True) -> list[Decision]:
    keys = [fits.key(test) for test in fits.tests(run, simulated) if test.records]
    return [cycling("Show", "show", keys, fits.key(fits.shown(run, simulated)))] if len(keys) > 1 else []


def _fits(run: OutlierRun) -> list[Decision]:
    settings = run.settings
    named = next(
        (name for name, own in _FIT_SETS.items() if set(own) == set(settings.fit)), f"{len(settings.fit)} chosen"
    )
    powers = [None, *(["weibull"] if not records.blocks(run).are_given else []), 0.5, 2.0]
    return [
        cycling("Fits", "fit", list(_FIT_SETS.values()), settings.fit, named),
        cycling("Power", "power", powers, settings.power, str(settings.power or "none")),
    ]


def _fitting(run: OutlierRun) -> list[Decision]:
    detrend = cycling(
        "Detrend", "detrend", [False, True], run.settings.detrend, "yes" if run.settings.detrend else "no"
    )
    return [*_shown(run, False), *_fits(run), choosing(run, "Method", "method"), detrend]


def _events(run: OutlierRun) -> list[Decision]:
    days = run.settings.days_apart
    apart = stepping("Days apart", "days_apart", f"{days:g}", days - 1 if days >= 1 else None, days + 1)
    return [
        *_shown(run),
        *([apart, Decision("Distance…", ["distance", "stations"])] if records.blocks(run).has_dates else []),
    ]


def _test(run: OutlierRun) -> list[Decision]:
    return [*_shown(run), *_fits(run), Decision("Simulations, seed…", ["nsim", "seed"])]


def _one_record(run: OutlierRun) -> list[Decision]:
    return [*_record(run), *_shown(run), Decision("Periods, interval…", ["periods", "alpha"])]


STAGES = (
    Stage("Data", "outliers#Data", pages.data, _data, rescue=[_BLOCKS, GRID, *reading_decisions(), SWITCH]),
    Stage("Fits", "outliers#Fits", pages.fitting, _fitting, rescue=_RESCUE, opens="Record"),
    Stage("Test", "outliers#Test", pages.test, _test, pages.is_network, _RESCUE),
    Stage("Events", "outliers#Events", pages.events, _events, pages.is_network, _RESCUE, opens="Record"),
    Stage("Record", "outliers#Record", pages.record, _one_record, rescue=_RESCUE),
    Stage("Summary", "outliers#Summary", results.summary, lambda run: CLOSING, rescue=_RESCUE),
)
