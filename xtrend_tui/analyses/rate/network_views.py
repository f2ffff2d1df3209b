"""The charts and tables of several records."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from xtrend_tui.analyses.rate import network, network_words, words
from xtrend_tui.analyses.rate.rate_views import curve_layers, without_short_gaps
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.charts.model import Axis, Band, Chart, Colour, Layer, Line, Marker, Points, Rule
from xtrend_tui.core.occurrence.trend import Verdict
from xtrend_tui.core.wording import confidence, number
from xtrend_tui.runs import grids, networks
from xtrend_tui.runs.page import Facts, Table, View

_LOOKS: dict[Verdict, tuple[Marker, Colour]] = {"rising": ("up", "red"), "falling": ("down", "blue")}
_PAIR_COLOURS: tuple[Colour, Colour] = ("blue", "orange")
_LARGEST_FACTOR = 10
"""A change by more than this has the largest mark on the map."""


def facts(run: RateRun) -> Facts:
    found, common = network.network(run), network.regional_trend(run).in_time.observation
    return [
        ("Records", f"{len(found.places):,}" + (f", and {len(found.skipped):,} skipped" if found.skipped else "")),
        ("Observed", f"{found.axis.text(common.left)} to {found.axis.text(common.right)}"),
        ("Events", f"{found.figures['events'].sum():,}"),
        ("Region", network.regional_trend(run).verdict),
        ("Rising", f"{found.tally('rising'):,}"),
        ("Falling", f"{found.tally('falling'):,}"),
    ]


def views(run: RateRun) -> list[View]:
    table = View("records", "Records", records_table(run), network_words.discoveries_sentence(run))
    skipped = networks.skipped_views(network.network(run).skipped, "record")
    where = [*_map_views(run), table] if grids.is_large(run) else [table, *_map_views(run)]
    return [*_pair_views(run), _regional_view(run), *where, *skipped]


def data_views(run: RateRun) -> list[View]:
    curve, both = network.region(run), network.pair(run)
    columns = {name: getattr(curve, name) for name in ("time", "rate", "lower", "upper", "records")}
    found = [View("regional-rate-values", "", Table("The regional rate and its band", columns, is_data=True))]
    if both:
        columns = {name: getattr(both.comparison, name) for name in ("time", "ratio", "lower", "upper")}
        found.append(View("ratio-values", "", Table("The ratio of the two rates", columns, is_data=True)))
    return found


def records_table(run: RateRun, *, brief: bool = False) -> Table:
    """What matters most comes first, for a narrow screen."""
    found = network.network(run)
    own, ratio = found.figures, found.figures["ratio"]
    every: dict[str, list[Any]] = {
        "record": [place.id for place in found.places],
        "verdict": found.verdicts,
        "change": ratio["value"].tolist(),
        "from": ratio["lower"].tolist(),
        "to": ratio["upper"].tolist(),
        "p": own["p"].tolist(),
        "q": found.q.tolist(),
        "events": own["events"].tolist(),
        "rate": (own["events"] / own["exposure"]).tolist(),
        "threshold": [None if math.isnan(level) else level for level in own["threshold"].tolist()],
        **({} if brief else {name: found.axis.texts(own[name]) for name in ("start", "end")}),
        "name": [place.name for place in found.places],
    }
    rows = np.argsort(own["p"], kind="stable").tolist() if brief else range(len(own))
    note = (
        f"change is the recent rate over the oldest, with its {confidence(run.settings.alpha)} interval. "
        "The verdict follows q, which is p allowing for the number of records."
    )
    formats = dict.fromkeys(("change", "from", "to", "p", "q", "rate"), lambda value: number(value, 2))
    columns = {name: [cells[row] for row in rows] for name, cells in every.items() if set(cells) - {None, ""}}
    return Table("The trend of each record", columns, note, formats, opens="focus")


def _time_axis(run: RateRun) -> Axis:
    axis = network.network(run).axis
    return Axis(axis.label, reverse=axis.kind == "age")


def _regional_view(run: RateRun) -> View:
    axis, curve = network.network(run).axis, network.region(run)
    time, rate, lower, upper = without_short_gaps(curve.time, curve.rate, curve.lower, curve.upper)
    layers: list[Layer] = [
        Band(time, lower, upper, label=f"{confidence(run.settings.alpha)} band"),
        Rule([curve.mean_rate], label="constant rate", colour="grey"),
        Line(time, rate, label=f"rate, h = {words.with_unit(curve.h, axis)}"),
    ]
    y = Axis(f"Events {words.per_time(axis)} and record", (0, None))
    chart = Chart("Regional occurrence rate", _time_axis(run), y, layers)
    return View("regional-rate", "Region", chart, network_words.regional_sentence(run))


def _map_views(run: RateRun) -> list[View]:
    found = network.network(run)
    if not networks.can_map(found.places):
        return []
    where, verdicts = networks.lon_lat(found.places), np.array(found.verdicts)
    changes = np.log(found.figures["ratio"]["value"])
    sizes = np.minimum(np.abs(changes) / np.log(_LARGEST_FACTOR), 1)
    layers: list[Points] = []
    for verdict, (marker, colour) in _LOOKS.items():
        leaning = (verdicts == "unclear") & ((changes > 0) == (verdict == "rising"))
        layers.insert(
            0, networks.marks(where, leaning, sizes, marker=marker, label=f"{verdict}, unclear", colour="grey")
        )
        layers.append(networks.marks(where, verdicts == verdict, sizes, marker=marker, label=verdict, colour=colour))
    caption = network_words.tally_sentence(run)
    if grids.has_cells(run):
        layers[:2] = [networks.marks(where, verdicts == "unclear", marker="ring", label="unclear", colour="grey")]
    else:
        caption += f" A mark grows with the change, up to a factor of {_LARGEST_FACTOR}."
    return [View("trends-map", "Map", grids.result_map(run, "Trends in the occurrence rate", layers, where), caption)]


def _pair_views(run: RateRun) -> list[View]:
    found, both = network.network(run), network.pair(run)
    if both is None:
        return []
    alpha, (first, second) = run.settings.alpha, (place.id for place in found.places)
    rates = [
        replace(layer, label=f"{name}, {confidence(alpha)} band") if isinstance(layer, Band) else layer
        for rate, name, colour in zip(both.rates, (first, second), _PAIR_COLOURS, strict=True)
        for layer in curve_layers(rate, name, colour, alpha)
    ]
    title = f"The two rates, h = {words.with_unit(both.comparison.h, found.axis)}"
    chart = Chart(title, _time_axis(run), Axis(f"Events {words.per_time(found.axis)}", (0, None)), rates)

    compared, overall = both.comparison, both.rates[0].events / both.rates[1].events
    shown = (np.clip(own, overall / 30, overall * 30) for own in (compared.ratio, compared.lower, compared.upper))
    time, ratio, lower, upper = without_short_gaps(compared.time, *shown)
    layers: list[Layer] = [
        Band(time, lower, upper, label=f"{confidence(alpha)} band", colour="purple"),
        Rule([overall], label="constant ratio", colour="grey"),
        Line(time, ratio, label="ratio", colour="purple"),
    ]
    ratios = Chart("Ratio of the two rates", _time_axis(run), Axis(f"{first} over {second}", log=True), layers)
    return [
        View("two-rates", "Rates", chart, network_words.gain_sentence(run)),
        View("ratio", "Ratio", ratios, network_words.ratio_sentence(run)),
    ]
