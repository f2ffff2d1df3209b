"""All records together: their tables and maps."""

from typing import Any

import numpy as np

from xtrend_tui.analyses.levels import fits, network_words, words
from xtrend_tui.analyses.levels.covariates import covariates
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.charts.model import Colour, Marker, Points
from xtrend_tui.core.distributions.gev import SHAPE_SIGN
from xtrend_tui.core.levels.estimates import LEVEL_PARTS
from xtrend_tui.core.levels.fitting import NOW, THEN
from xtrend_tui.core.wording import confidence, number
from xtrend_tui.runs import grids, networks, records
from xtrend_tui.runs.page import Table, View

_QUARTERS: tuple[tuple[Marker, Colour], ...] = (
    ("ring", "least"),
    ("circle", "less"),
    ("diamond", "more"),
    ("square", "most"),
)
_TWO_DIGITS = "{:.2g}".format


def _ids(run: LevelRun) -> list[str]:
    return [place.id for place in fits.results(run).places]


def parameters_view(run: LevelRun) -> View:
    found = fits.results(run)
    estimates = found.estimates
    is_pareto = run.settings.fit == "gpd" and not covariates(run)
    columns: dict[str, Any] = {"record": _ids(run), "n": [own.sample.size for own in found.cases]}
    columns |= {"threshold" if is_pareto else "location": estimates.location, "scale": estimates.scale}
    columns |= {"shape": estimates.shape} if run.settings.fit != "gumbel" else {}
    columns |= {f"slope: {name}": own for name, own in zip(words.slope_names(run), estimates.slopes.T, strict=True)}
    columns |= {"ln L": estimates.log_likelihood, "AIC": estimates.aic, "p of fit": estimates.p_fit}
    note = "The location and the scale are those of the year of the levels." if covariates(run) else ""
    table = Table("Parameters", columns, note, {"shape": "{:+.3f}".format, "p of fit": _TWO_DIGITS}, opens="focus")
    caption = "ln L is the log-likelihood. A p of 0.05 or less says that the data depart from the fit."
    return View("parameters", "Parameters", table, caption + f" {SHAPE_SIGN}" * (run.settings.fit != "gumbel"))


def levels_view(run: LevelRun) -> View:
    estimates = fits.results(run).estimates
    now, then = estimates.levels[:, [NOW, THEN], fits.main_period(run)].transpose(1, 2, 0)
    columns: dict[str, Any] = {"record": _ids(run), "predictive": now[3], "level": now[0], "from": now[1], "to": now[2]}
    columns |= {"before": then[0]} if covariates(run) else {}
    columns["p of change"] = estimates.p_change
    if not np.isnan(estimates.chances).all():
        with np.errstate(divide="ignore", over="ignore"):
            columns["event [yr]"] = 1 / estimates.chances[:, NOW, 0]
        columns |= {"times as likely": estimates.ratio[:, 0]} if covariates(run) else {}
    note = f"From and to bound the {confidence(run.settings.alpha)} interval of the fitted level."
    note += " Before is the level in the year that is compared." * bool(covariates(run))
    formats = {"p of change": _TWO_DIGITS, "event [yr]": words.rough, "times as likely": words.rough}
    table = Table(f"The {words.level_name(run)} of each record", columns, note, formats, opens="focus")
    return View("network", "Table", table, network_words.headline(run))


def map_views(run: LevelRun) -> list[View]:
    found = fits.results(run)
    if not networks.can_map(found.places):
        return []
    where, predictive = networks.lon_lat(found.places), found.estimates.levels[:, NOW, fits.main_period(run), 3]
    quarter, levels = np.searchsorted(np.quantile(predictive, [0.25, 0.5, 0.75]), predictive), list[Points]()
    for own, (marker, colour) in enumerate(_QUARTERS):
        if (values := predictive[quarter == own]).size:
            label = f"{number(values.min(), 3)} to {number(values.max(), 3)}"
            levels.append(networks.marks(where, quarter == own, marker=marker, label=label, colour=colour))
    unit = f" [{records.unit(run)}]" if records.unit(run) else ""
    ways = network_words.changes(run)
    changes = [
        networks.marks(where, ways == 0, marker="ring", label="no clear change", colour="grey"),
        networks.marks(where, ways < 0, marker="down", label="falling", colour="blue"),
        networks.marks(where, ways > 0, marker="up", label="rising", colour="red"),
    ]
    level_map = grids.result_map(run, f"The predictive {words.level_name(run)}{unit}", levels, where)
    change_map = grids.result_map(run, f"Change with {words.covariate_names(run) or 'time'}", changes, where)
    return [
        View(
            "levels-map",
            "Map",
            level_map,
            f"Each {'colour' if grids.has_cells(run) else 'kind of mark'} holds a quarter of the records.",
        ),
        View("change-map", "Change", change_map, network_words.change_sentence(run)),
    ]


def all_levels(run: LevelRun) -> View:
    found, periods = fits.results(run), fits.periods(run)
    levels = found.estimates.levels[:, : 2 if covariates(run) else 1]
    records, years, _ = levels.shape[:3]
    columns: dict[str, Any] = {"record": [id for id in _ids(run) for _ in range(years * len(periods))]}
    if covariates(run):
        columns["year"] = np.repeat([own.compared or () for own in found.cases], len(periods))
    columns["period"] = np.tile(periods, records * years)
    columns |= dict(zip(LEVEL_PARTS, levels.reshape(-1, len(LEVEL_PARTS)).T, strict=True))
    return View("levels", "", Table("Every return level", columns, is_data=True))
