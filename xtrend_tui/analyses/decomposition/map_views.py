"""The network's maps: of changes, of trends and of changing cycles."""

import numpy as np

from xtrend_tui.analyses.decomposition import fits, stations, words
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.charts.maps import map_chart
from xtrend_tui.charts.model import SERIES
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.decomposition.claims import SIGNIFICANT, made_claims
from xtrend_tui.core.decomposition.network import NO_CHANGE, trend_of
from xtrend_tui.core.decomposition.probabilities import Tail
from xtrend_tui.core.wording import count
from xtrend_tui.runs import networks
from xtrend_tui.runs.page import View


def change_map(run: DecompositionRun, tail: Tail) -> View:
    month, (first, last) = run.settings.month, stations.network(run).period
    where, changes = _where(run), fits.changes(run, tail).value
    change = changes[:, month - 1]
    # One scale for all months, so that stepping through them compares like with like.
    sizes = np.sqrt(np.abs(change) / np.fmax.reduce(np.abs(changes), axis=None, initial=NO_CHANGE))
    rise, fall = np.fmax.reduce(change, initial=0), np.fmin.reduce(change, initial=0)
    layers = [
        networks.marks(where, np.isnan(change), marker="dot", label="no span", colour="grey"),
        networks.marks(where, np.abs(change) < NO_CHANGE, marker="cross", label="none", colour="grey"),
        networks.marks(
            where, change <= -NO_CHANGE, sizes, marker="down", label=f"fall, to {fall:.1f} points", colour="red"
        ),
        networks.marks(where, change >= NO_CHANGE, sizes, marker="up", label=f"rise, to {rise:+.1f} points"),
    ]
    title = f"{MONTHS[month - 1]}: change of the chance of a month {words.beyond(run, tail)}, {first} to {last}"
    return View(f"map-{tail}", "Change", map_chart(title, layers, where), words.month_sentence(run, tail, month))


def component_maps(run: DecompositionRun) -> list[View]:
    parameters = dict.fromkeys(name for result in fits.fitted(run).results for name in result.terms)
    return [*(_trend_map(run, parameter) for parameter in parameters), _cycle_map(run)]


def _where(run: DecompositionRun) -> FloatArray:
    return networks.lon_lat([station.place for station in fits.fitted(run).stations])


def _trend_map(run: DecompositionRun, parameter: str) -> View:
    where = _where(run)
    orders, change = np.array([trend_of(result, parameter) for result in fits.fitted(run).results]).T
    layers, sizes = (
        [networks.marks(where, orders == 0, marker="cross", label="none", colour="grey")],
        np.full(len(where), 0.4),
    )
    for order, colour in enumerate(SERIES[:5], 1):
        for marker, word, going in (("up", "rising", change > 0), ("down", "falling", change < 0)):
            which = going & (orders == order)
            layers.append(networks.marks(where, which, sizes, marker=marker, label=f"T{order} {word}", colour=colour))
    title = f"Trends in the {words.spoken(parameter)}"
    caption = f"{title}, by order: T1 is linear, and the higher the order, the later the change sets in."
    return View(
        f"map-trend-{parameter}", f"Trend in {words.short(parameter)}", map_chart(title, layers, where), caption
    )


def _cycle_map(run: DecompositionRun) -> View:
    results, where = fits.fitted(run).results, _where(run)
    made = np.array(["changing_cycle" in made_claims(result.fit) for result in results])
    firm = made & np.array([result.claims["changing_cycle"] < SIGNIFICANT for result in results])
    layers = [
        networks.marks(where, ~made, marker="cross", label="fixed", colour="grey"),
        networks.marks(where, made & ~firm, marker="ring", label="changing"),
        networks.marks(where, firm, marker="square", label="and firm", colour="red"),
    ]
    caption = (
        f"The annual cycle changes at {count(int(made.sum()), 'station')}; "
        f"at {firm.sum():,} that survives allowing for the search."
    )
    return View("map-cycle", "Cycle", map_chart("Where the annual cycle changes", layers, where), caption)
