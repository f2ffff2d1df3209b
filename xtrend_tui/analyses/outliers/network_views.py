"""All records together: the data, the fits, the pooled plots and the events."""

import numpy as np

from xtrend_tui.analyses.outliers import fits, records, words
from xtrend_tui.analyses.outliers.records import OutlierRun
from xtrend_tui.charts.maps import map_chart
from xtrend_tui.charts.model import MARKERS, SERIES, Axis, Band, Chart, Colour, Layer, Line, Marker, Points
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import SHAPE_SIGN
from xtrend_tui.core.outliers.result import OutlierTest, period_key
from xtrend_tui.core.wording import count
from xtrend_tui.runs import grids, networks
from xtrend_tui.runs.page import Table, View

_HIGHEST_DRAWN = 25.0
_EXCESS_BOUNDS = (-1, 2, 3)
_EXCESS_CLASSES: tuple[tuple[str, Marker, Colour], ...] = (
    ("below −1", "down", "blue"),
    ("−1 to 2", "ring", "grey"),
    ("2 to 3", "diamond", "orange"),
    ("above 3", "square", "red"),
)
_DELTA_X = "ΔX: how far a record's largest value lies beyond what the fit expects."


def colour_of(found: list[OutlierTest], test: OutlierTest) -> Colour:
    return SERIES[found.index(test)]


def data_views(run: OutlierRun) -> list[View]:
    found = records.blocks(run)
    rows = [
        (
            place.id,
            place.name,
            len(own.values),
            *(own.years[[0, -1]].tolist() if own.years.size else (None, None)),
            len(own.dropped),
        )
        for place, own in zip(found.places, found.maxima, strict=True)
    ]
    table = Table.of_rows("Records", ["record", "name", "maxima", "from", "to", "dropped"], rows, opens="focus")
    listed = View(
        "blocks", "Records", networks.without_blanks(table), "Dropped counts the blocks with too many values missing."
    )
    return [
        *([listed] if len(rows) > 1 else []),
        *networks.stations_map(found.places, found.places[records.focus(run)]),
    ]


def skipped_views(found: list[OutlierTest]) -> list[View]:
    rows = [(record, which, reason) for record, reason, which in words.skipped(found)]
    table = Table.of_rows("Skipped records", ["record", "fits", "reason"], rows)
    return [View("skipped", "Skipped", table, "These records have no result. The others go on.")] if rows else []


def parameters_view(test: OutlierTest) -> View:
    names = {"record": "record", "n": "n", "location": "location", "scale": "scale"}
    names |= {"ξ": "shape"} if test.fit != "gumbel" else {}
    names |= {"k": "exponent"} if test.power else {}
    names |= {"ln L": "log_likelihood", "ΔX": "delta_x", "note": "note"}
    columns = {heading: [getattr(own, field) for own in test.records] for heading, field in names.items()}
    formats = {"ξ": "{:+.3f}".format, "ΔX": "{:.2f}".format, "k": "{:.2f}".format}
    table = Table(
        f"{words.name(test)}: parameters", columns, "Of y^k, not of y. " * bool(test.power) + _DELTA_X, formats, "focus"
    )
    caption = (
        f"{words.name(test)} was fitted to {count(len(test.records), 'record')}. "
        f"{'' if test.fit == 'gumbel' else SHAPE_SIGN}"
    )
    return View("parameters", "Parameters", networks.without_blanks(table), caption.strip())


def shape_views(found: list[OutlierTest]) -> list[View]:
    layers: list[Layer] = []
    for test in found:
        if test.fit != "gumbel" and len(test.records) > 1:
            shapes = np.sort(test.fits.shape)
            share = 100 * (np.arange(len(shapes)) + 0.5) / len(shapes)
            layers.append(Line(share, shapes, label=words.name(test), colour=colour_of(found, test)))
    chart = Chart("The records' shapes, sorted", Axis("Share of the records [%]"), Axis("Shape ξ"), layers)
    caption = (
        "Shapes scatter by about 0.8/√n through chance alone. If they centre on 0, Gumbel may do; "
        "else try a shared one."
    )
    return [View("shapes", "Shapes", chart, caption)] if layers else []


def verdicts_view(found: list[OutlierTest]) -> View:
    rows = [
        (
            fits.key(test),
            test.verdict,
            test.p,
            test.events,
            test.t_max,
            len(test.records),
            float(np.mean([own.delta_x for own in test.records] or [np.nan])),
        )
        for test in found
    ]
    names = ["fit", "verdict", "p", "events", "T_max", "records", "mean ΔX"]
    note = "T_max: the return period in years out to which the fit is tested. " + _DELTA_X
    table = Table.of_rows(
        "Verdicts", names, rows, note=note, formats={"p": "{:.2g}".format, "mean ΔX": "{:.3f}".format}
    )
    return View("verdicts", "Verdicts", table, words.advice(found))


def pooled_view(run: OutlierRun, *, events: bool) -> View:
    found, shown = fits.tests(run), fits.shown(run)
    envelope, layers, reach = shown.event_envelope if events else shown.envelope, list[Layer](), [0.0, 1.0]
    for test in sorted(found, key=lambda test: test is shown):
        delta_x = np.sort([own.delta_x for own in test.records if own.kept or not events])
        position, look = gumbel.plotting_positions(len(delta_x)), found.index(test)
        layers.append(
            Points(
                position,
                np.minimum(delta_x, _HIGHEST_DRAWN),
                MARKERS[look],
                label=words.name(test),
                colour=SERIES[look],
            )
        )
        reach += [*position[:1], *position[-1:]]
    ends = np.array([min(reach) - 0.2, max(reach) + 0.2])
    backdrop: list[Layer] = [Line(ends, ends, dashed=True, label="1:1", colour="grey")]
    if envelope:
        edges = (np.minimum(edge, _HIGHEST_DRAWN) for edge in (envelope.lower, envelope.upper))
        backdrop.insert(0, Band(envelope.position, *edges, label="95 % envelope", colour=colour_of(found, shown)))
    length = np.mean([own.n for own in shown.records])
    top = Axis("Return period", ticks=[(np.log(10.0**power / length), f"{10**power:,} yr") for power in range(1, 8)])
    title = "One outlier per event" if events else "Every record's outlier"
    chart = Chart(
        title,
        Axis("Gumbel variate of the rank", (ends[0], ends[1])),
        Axis("Excess of the largest value, ΔX"),
        [*backdrop, *layers],
        top=top,
    )
    capped = any(own.delta_x > _HIGHEST_DRAWN for test in found for own in test.records)
    caption = words.verdict_sentence(shown) + (" The envelope is this fit's." if envelope and len(found) > 1 else "")
    caption += f" A ΔX above {_HIGHEST_DRAWN:g} is drawn at {_HIGHEST_DRAWN:g}." if capped else ""
    return View(
        "gumbel-plot" if events else "gumbel-plot-all-records", "Events" if events else "All records", chart, caption
    )


def test_views(run: OutlierRun) -> list[View]:
    merged = fits.shown(run).events < len(fits.shown(run).records)
    return [
        pooled_view(run, events=True),
        *([pooled_view(run, events=False)] if merged else []),
        verdicts_view(fits.tests(run)),
    ]


def event_views(run: OutlierRun) -> list[View]:
    test, found = fits.shown(run), records.blocks(run)
    kept = sorted((own for own in test.records if own.kept), key=lambda own: -own.delta_x)
    rows = [(own.record, own.date or "", own.maximum, own.delta_x, own.return_period, own.absorbed) for own in kept]
    table = Table.of_rows(
        f"{words.name(test)}: the events",
        ["record", "date", "value", "ΔX", "years", "absorbed"],
        rows,
        note="Years: the return period by this fit. Absorbed: other records whose largest value it was.",
        formats={"ΔX": "{:.2f}".format, "years": words.years},
        opens="focus",
    )
    views = [View("events", "Table", networks.without_blanks(table), words.top_event_sentence(run, test))]
    places = {place.id: place for place in found.places}
    if networks.can_map(found.places):
        where, delta_x = networks.lon_lat([places[own.record] for own in kept]), np.array([own.delta_x for own in kept])
        absorbed = networks.lon_lat([places[own.record] for own in test.records if not own.kept])
        largest = np.abs(np.minimum(delta_x, _HIGHEST_DRAWN)).max()
        sizes = np.minimum(np.abs(delta_x) / max(largest, 2), 1)
        layers = [
            Points(absorbed[:, 0], absorbed[:, 1], "dot", label="same event as another", colour="grey"),
            networks.marks(where, delta_x < 0, sizes, marker="down", label="smaller than expected", colour="blue"),
            networks.marks(where, delta_x >= 0, sizes, label="larger than expected", colour="red"),
        ]
        chart = map_chart(f"{words.name(test)}: the events", layers, found.network.lon_lat)
        views.append(
            View(
                "events-map",
                "Map",
                chart,
                "Each event at its record; the size shows how far from the expected. "
                "Large ones that cluster point to a local cause.",
            )
        )
    return [*views, *_excess_maps(run)]


def _excess_maps(run: OutlierRun) -> list[View]:
    if not grids.has_cells(run):
        return []
    test, chosen = fits.shown(run), grids.layout(run)
    assert chosen is not None
    where = networks.lon_lat([chosen.places[chosen.rows[own.record]] for own in test.records])
    classes = np.searchsorted(_EXCESS_BOUNDS, [own.delta_x for own in test.records])
    layers = [
        networks.marks(where, classes == number, marker=marker, label=label, colour=colour)
        for number, (label, marker, colour) in enumerate(_EXCESS_CLASSES)
    ]
    chart = grids.result_map(run, f"{words.name(test)}: the excess of each point's largest value, ΔX", layers, where)
    caption = "Under the true distribution, 7 % of the points lie below −1, 8 % between 2 and 3, and 5 % above 3."
    return [View("excess-map", "Excess", chart, caption)]


def data_tables(run: OutlierRun) -> list[View]:
    found, network = fits.tests(run), records.blocks(run).network
    fields = [name for name in vars(fits.shown(run).records[0]) if name != "return_levels"]
    parameters = [(fits.key(test), *(getattr(own, name) for name in fields)) for test in found for own in test.records]
    levels = [
        (
            fits.key(test),
            test.verdict,
            own.record,
            period,
            own.return_levels[period_key(period)],
            *ends[:, row, place].tolist(),
        )
        for test in found
        for ends in [fits.intervals(run, test)]
        for row, own in enumerate(test.records)
        for place, period in enumerate(test.options.periods)
    ]
    rows, columns = np.nonzero(~np.isnan(network.maxima))
    maxima = {
        "record": [network.names[row] for row in rows.tolist()],
        "year": network.years[rows, columns].astype(np.int64),
        "date": ["" if np.isnan(day) else network.date_text(day) for day in network.days[rows, columns]],
        "value": network.maxima[rows, columns],
    }
    names = ["fit", "verdict", "record", "period", "level", "from", "to"]
    return [
        View("fits", "", Table.of_rows("Every fit", ["fit", *fields], parameters, is_data=True)),
        View("return-levels", "", Table.of_rows("Every return level", names, levels, is_data=True)),
        View("maxima", "", Table("Every maximum", maxima, is_data=True)),
    ]
