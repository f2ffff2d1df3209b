"""The network's maps: of changes, of trends and of changing cycles."""

import numpy as np

from xtrend_tui.analyses.decomposition import fits, stations, words
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.charts.model import Colour
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.decomposition.claims import SIGNIFICANT
from xtrend_tui.core.decomposition.figures import by_claim
from xtrend_tui.core.decomposition.network import NO_CHANGE
from xtrend_tui.core.decomposition.probabilities import Tail
from xtrend_tui.core.decomposition.terms import TRENDS
from xtrend_tui.core.wording import count
from xtrend_tui.runs import grids, networks
from xtrend_tui.runs.page import View


def change_map(run: DecompositionRun, tail: Tail) -> View:
    month, (first, last) = run.settings.month, stations.network(run).period
    where, changes = _where(run), fits.changes(run, tail).value
    change = changes[:, month - 1]
    # One scale for all months, so that stepping through them compares like with like.
    sizes = np.sqrt(np.abs(change) / np.fmax.reduce(np.abs(changes), axis=None, initial=NO_CHANGE))
    rise, fall = np.fmax.reduce(change, initial=0), np.fmin.reduce(change, initial=0)
    layers = [
        networks.marks(where, np.isnan(change), marker="dot", label="not computed", colour="grey"),
        networks.marks(where, np.abs(change) < NO_CHANGE, marker="cross", label="no change", colour="grey"),
        networks.marks(
            where, change <= -NO_CHANGE, sizes, marker="down", label=f"fall, to {fall:.1f} points", colour="blue"
        ),
        networks.marks(
            where, change >= NO_CHANGE, sizes, marker="up", label=f"rise, to {rise:+.1f} points", colour="red"
        ),
    ]
    title = f"{MONTHS[month - 1]}: change of the chance of a month {words.beyond(run, tail)}, {first} to {last}"
    return View(
        f"map-{tail}", "Change", grids.result_map(run, title, layers, where), words.month_sentence(run, tail, month)
    )


def component_maps(run: DecompositionRun) -> list[View]:
    claims = by_claim(fits.fitted(run).figures)
    parameters = [name.removeprefix("trend_") for name in claims if name.startswith("trend_")]
    return [*(_trend_map(run, parameter) for parameter in parameters), _cycle_map(run)]


def _where(run: DecompositionRun) -> FloatArray:
    return networks.lon_lat([station.place for station in fits.fitted(run).stations])


def _trend_map(run: DecompositionRun, parameter: str) -> View:
    where = _where(run)
    rows, own = by_claim(fits.fitted(run).figures)[f"trend_{parameter}"]
    orders, change = np.zeros((2, len(where)))
    orders[rows], change[rows] = own["trend_order"], own["trend_change"]
    sizes = orders / len(TRENDS)
    layers = [
        networks.marks(where, orders == 0, marker="cross", label="no trend", colour="grey"),
        networks.marks(where, change < 0, sizes, marker="down", label="falling", colour="blue"),
        networks.marks(where, change > 0, sizes, marker="up", label="rising", colour="red"),
    ]
    title = f"Trends in the {words.spoken(parameter)}"
    caption = f"{title}, as the search picked them."
    caption += "" if grids.has_cells(run) else " The smallest marks are linear; the larger, the later it sets in."
    return View(
        f"map-trend-{parameter}",
        f"Trend in {words.short(parameter)}",
        grids.result_map(run, title, layers, where),
        caption,
    )


def _cycle_map(run: DecompositionRun) -> View:
    (_, own), where = by_claim(fits.fitted(run).figures)["changing_cycle"], _where(run)
    made, supported = own["is_made"], own["is_made"] & (own["p"] < SIGNIFICANT)
    doubtful: Colour = "orange" if grids.has_cells(run) else "purple"
    layers = [
        networks.marks(where, ~made, marker="cross", label="fixed", colour="grey"),
        networks.marks(where, made & ~supported, marker="ring", label="perhaps changing", colour=doubtful),
        networks.marks(where, supported, marker="square", label="changing", colour="purple"),
    ]
    caption = (
        f"The data support a changing seasonal swing at {count(int(supported.sum()), 'station')}. "
        f"The search picked one at {np.sum(made & ~supported):,} more, which may well be chance."
    )
    return View("map-cycle", "Swing", grids.result_map(run, "Where the seasonal swing changes", layers, where), caption)
