"""Many stations together: their lists, and the tables of their changes."""

import numpy as np

from xtrend_tui.analyses.decomposition import fits, stations, tail_check, words
from xtrend_tui.analyses.decomposition.counts import counts_view
from xtrend_tui.analyses.decomposition.station_views import YEARS
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.charts.model import SERIES, Axis, Chart, Line
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.decomposition.components import curves
from xtrend_tui.core.decomposition.figures import models
from xtrend_tui.core.decomposition.network import change_table
from xtrend_tui.core.decomposition.probabilities import TAILS, Tail
from xtrend_tui.core.wording import count
from xtrend_tui.runs import networks, records
from xtrend_tui.runs.page import Table, View

_SHORT_MONTHS = [month[:3] for month in MONTHS]


def data_views(run: DecompositionRun) -> list[View]:
    network = stations.network(run)
    rows = [
        (one.place.id, one.place.name, one.start_year, one.end_year, one.months, "yes" if one.spans else "no")
        for one in network.stations
    ]
    table = Table.of_rows("Stations", ["station", "name", "from", "to", "months", "spans"], rows, opens="focus")
    caption = f"A change is given for those that span {network.period[0]}–{network.period[1]}."
    listed = [View("data", "Stations", networks.without_blanks(table), caption)] if len(rows) > 1 else []
    mapped = networks.stations_map(network.places, stations.focus(run).place)
    return [*listed, *mapped, *networks.skipped_views(network.skipped, "station")]


def change_view(run: DecompositionRun, tail: Tail) -> View:
    changes, (first, last) = fits.changes(run, tail).value, stations.network(run).period
    found, unknown = change_table(changes), np.isnan(changes).sum(axis=0)
    counts = {"month": _SHORT_MONTHS, "rose": found.rises, "fell": found.falls, "same": found.none}
    sizes = {"top rise": found.largest_rise, "top fall": found.largest_fall, "mean": found.mean}
    papers = zip(("H°", "H⁺", "H⁻", "A⁺", "A⁻", "μ_A"), vars(found).values(), strict=True)
    table = Table(
        f"Change of the chance of a month {words.beyond(run, tail)}, {first} to {last}",
        counts | ({"n/a": unknown} if unknown.any() else {}) | sizes,
        note="Stations, then their changes in points.",
        formats=dict.fromkeys(sizes, words.points),
        in_file=Table.of_rows("", ["row", *_SHORT_MONTHS], [(name, *own.tolist()) for name, own in papers]),
    )
    return View(
        f"network-{tail}", f"{tail.capitalize()} tail", table, words.month_sentence(run, tail, run.settings.month)
    )


def list_view(run: DecompositionRun) -> View:
    month, fitted = run.settings.month - 1, fits.fitted(run)
    changes = {f"{_SHORT_MONTHS[month]} {words.SIDE[tail]}": fits.changes(run, tail).value[:, month] for tail in TAILS}
    terms = [[" ".join(own) for own in result.terms.values()] for result in fitted.results]
    claims = dict(
        zip(("p cycle", "p trend p1", "p trend p2", "p episodic"), fitted.figures["claims"]["p"].T, strict=True)
    )
    columns = {
        "station": [station.place.id for station in fitted.stations],
        "name": [station.place.name for station in fitted.stations],
        **changes,
        **claims,
        "model": models(fitted.figures),
        "terms of p1": [own[0] for own in terms],
        "terms of p2": [own[1] for own in terms],
    }
    formats = {
        **dict.fromkeys(changes, words.points),
        **dict.fromkeys(claims, words.p_cell),
        "name": lambda name: name[:16],
    }
    table = Table(
        "Stations", columns, "Changes are in points. p1 and p2 are the model's two parameters.", formats, "focus"
    )
    return View(
        "stations", "Stations", networks.without_blanks(table), words.month_sentence(run, run.settings.tail, month + 1)
    )


def episodic_views(run: DecompositionRun) -> list[View]:
    """A grid that is summarized has none."""
    fitted = fits.fitted(run)
    found = [
        (station, own)
        for station, result in zip(fitted.stations, fitted.results, strict=False)
        if (own := curves(result.fit, 0).get("episodic")) is not None
    ]
    lines = [
        Line(
            station.time,
            curve,
            label=station.place.id if len(found) <= len(SERIES) else "",
            colour=SERIES[place % len(SERIES)],
        )
        for place, (station, curve) in enumerate(found)
    ]
    chart = Chart("Slow episodes", YEARS, Axis(records.value_label(run)), lines)
    caption = f"The slow episodes of {count(len(found), 'station')}. If they move together, the cause is regional."
    return [View("episodic", "Episodes", chart, caption)] if found else []


def tails_view(run: DecompositionRun) -> View:
    return tail_check.view(fits.fitted(run).figures, "network-tails", "All stations")


def network_views(run: DecompositionRun) -> list[View]:
    tables = [*(change_view(run, tail) for tail in TAILS), counts_view(run), list_view(run)]
    return [
        *tables,
        tails_view(run),
        *episodic_views(run),
        *networks.skipped_views(fits.fitted(run).skipped, "station"),
    ]


def changes_table(run: DecompositionRun) -> View:
    fitted, rows = fits.fitted(run), []
    for tail in TAILS:
        own = fitted.figures[tail]
        by_station = zip(fitted.stations, own["threshold"].tolist(), own["change"].swapaxes(1, 2).tolist(), strict=True)
        for station, threshold, months in by_station:
            rows += [(station.place.id, tail, threshold, month, *change) for month, change in enumerate(months, 1)]
    names = ["station", "tail", "threshold", "month", "change", "from", "to"]
    return View("changes", "", Table.of_rows("Every change", names, rows, is_data=True))
