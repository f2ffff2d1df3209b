"""The charts and tables of Parts 0 to 3: the series, its events and their classes."""

from dataclasses import replace

import numpy as np

from xtrend_tui.analyses.rate import events, record, words
from xtrend_tui.analyses.rate.record import RateRun, Series
from xtrend_tui.charts.model import MARKERS, SERIES, Axis, Chart, Layer, Line, Points, Rule, Stems, broken_at
from xtrend_tui.core.arrays import FloatArray, local_minima
from xtrend_tui.core.occurrence.detection import round_to_half
from xtrend_tui.core.occurrence.median_cv import MedianCV
from xtrend_tui.core.wording import count, listing, number
from xtrend_tui.runs.page import Table, View


def time_axis(series: Series) -> Axis:
    """The present lies on the right, for ages too."""
    return Axis(series.axis.label, reverse=series.axis.kind == "age")


def _line(run: RateRun, t: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A line must not bridge the holes in the record."""
    return broken_at([*record.proposed_gaps(run), *record.study(run).observation.gaps], t, y)


def _points_chart(run: RateRun, series: Series, title: str, *more: Layer) -> Chart:
    layer: Layer
    if series.datatype == "times":
        counted = np.arange(1.0, len(series.t) + 1)
        layer = Line(series.t, counted[::-1] if series.axis.kind == "age" else counted, label="events so far")
        return Chart(title, time_axis(series), Axis("Number of events", whole=True), [*more, layer])
    layer = (
        Line(*_line(run, series.t, series.x), label="series")
        if series.needs_detection
        else Stems(series.t, series.x, label="events")
    )
    return Chart(title, time_axis(series), Axis(series.quantity), [*more, layer])


def record_views(run: RateRun) -> list[View]:
    series, gaps = record.whole_series(run), record.study(run).observation.gaps
    marks = [Rule(record.observed(run), vertical=True, label="observed", colour="grey")]
    if 0 < len(gaps) <= 10:
        marks.append(Rule(np.ravel(gaps).tolist(), vertical=True, label="gaps", colour="red"))
    meaning = {
        "ordinary": "a series of background and extremes",
        "segmented": "a series of samples that each average a duration",
        "extreme": "a list of events with magnitudes",
        "times": "a list of event times. A steeper line means a higher rate",
    }
    caption = f"{count(len(series.t), 'point')}, taken as {meaning[series.datatype]}."
    views = [View("series", "Series", _points_chart(run, series, "The record", *marks), caption)]
    if series.d is not None:
        label = f"Duration [{series.axis.unit}]" if series.axis.unit else "Duration"
        chart = Chart(
            "Duration of the samples", time_axis(series), Axis(label, (0, None)), [Line(series.t, series.d, label="d")]
        )
        views.append(
            View(
                "durations",
                "Durations",
                chart,
                "A long sample dilutes a peak. Part 2 weights each sample by its duration.",
            )
        )
    return views


def extract_views(run: RateRun) -> list[View]:
    whole, studied = record.whole_series(run), record.study(run)
    if not run.settings.extract:
        return []
    bounds = (studied.observation.left, studied.observation.right)
    caption = f"{len(studied.series.t):,} of {len(whole.t):,} points are studied, from {whole.between(bounds)}."
    marked = _points_chart(
        run, whole, "The extract within the record", Rule(bounds, vertical=True, label="extract", colour="orange")
    )
    return [
        View("extract", "Extract", _points_chart(run, studied.series, "The extract"), caption),
        View("extract-in-record", "Whole record", marked, caption),
    ]


def detection_views(run: RateRun) -> list[View]:
    series, found, x = record.study(run).series, events.events(run), events.searched(run)
    layers: list[Layer] = [Line(*_line(run, series.t, x), label="x", colour="grey")]
    if (threshold := events.threshold(run)) is not None:
        layers.append(Rule([threshold], label=f"threshold {number(threshold)}", colour="orange"))
    else:
        background, z = events.background(run, events.k(run)), events.z(run)
        for trial, colour in zip(map(round_to_half, run.settings.trial_z), SERIES[2:], strict=False):
            label = f"z = {trial:g} ({len(events.above_background(run, background.k, trial).t):,})"
            layers.append(Line(*_line(run, series.t, background.threshold(trial)), label=label, colour=colour))
        layers.append(
            Line(
                *_line(run, series.t, background.threshold(z)),
                label=f"b {'−' if z < 0 else '+'} {abs(z):g}·v",
                colour="orange",
            )
        )
        layers.append(Line(*_line(run, series.t, background.median), label="background b"))
    layers.append(
        Points(
            found.t,
            found.x,
            sizes=None if len(found.t) <= 80 else np.zeros(len(found.t)),
            label=f"events ({len(found.t):,})",
            colour="red",
        )
    )

    quantity = series.quantity if series.d is None else "x = (raw − background)·duration"
    chart = Chart("Detection of extreme events", time_axis(series), Axis(quantity), layers)
    views = [View("detection", "Events", chart, words.events_sentence(run))]
    if events.uses_background(run):
        views.append(_cv_view(events.k_cv(run), "k", events.k(run)))
    if series.d is not None:
        raw = [
            Line(*_line(run, series.t, series.x), label="raw values", colour="grey"),
            Line(*_line(run, series.t, events.raw_background(run)), label="background"),
        ]
        chart = Chart("Background of the raw values", time_axis(series), Axis(series.quantity), raw)
        views.append(
            View(
                "raw-background",
                "Raw",
                chart,
                f"This background (ku = {events.ku(run)}) is taken off before weighting by duration.",
            )
        )
        views.append(_cv_view(events.raw_cv(run), "ku", events.ku(run)))
    return views


def _cv_view(cv: MedianCV, symbol: str, chosen: int) -> View:
    """The three criteria differ in size, so each is scaled to its own range."""
    ks = cv.k.astype(np.float64)
    layers: list[Layer] = [Rule([chosen], vertical=True, label=f"{symbol} = {chosen}", colour="grey")]
    lowest, local = [], []
    for (name, curve), colour in zip(cv.curves.items(), SERIES, strict=False):
        scaled = (curve - curve.min()) / (np.ptp(curve) or 1)
        layers.append(Line(ks, scaled, label=name.replace("cv", "CV"), colour=colour))
        first, *others = local_minima(curve, 3)
        lowest.append((ks[first], scaled[first]))
        local += [(ks[place], scaled[place]) for place in others]
    if local:
        layers.append(Points(np.array(local)[:, 0], np.array(local)[:, 1], "ring", label="local minimum", colour="red"))
    layers.append(Points(np.array(lowest)[:, 0], np.array(lowest)[:, 1], label="minimum", colour="red"))
    chart = Chart(
        f"Cross-validation of {symbol}",
        Axis(f"Half-width {symbol}", log=True, whole=True),
        Axis("CV, scaled from 0 to 1"),
        layers,
    )
    minima = cv.minima
    caption = (
        f"The best {symbol} is {minima['cv1']} by CV1, {minima['cv2']} by CV2 and {minima['cvm']} by CVm. "
        f"CV1 and CVm are the robust ones. Persistent data need a larger {symbol}."
    )
    return View(
        f"cv-{symbol}",
        f"CV({symbol})",
        chart,
        caption + ("" if cv.exhaustive else f" A geometric set of {symbol} was tried."),
    )


def cluster_views(run: RateRun) -> list[View]:
    check = events.poisson_check(run)
    if check is None:
        return []
    expected = (np.arange(len(check.spacings)) + 0.5) / len(check.spacings)
    layers = [
        Line(-np.log1p(-expected), expected, dashed=True, label="Poisson process", colour="grey"),
        Line(np.sort(check.spacings), expected, label="these events"),
    ]
    chart = Chart(
        "Spacings of the events",
        Axis("Spacing / local mean spacing", (0, 4)),
        Axis("Share of spacings below", (0, 1)),
        layers,
    )
    verdict = "The events are clustered" if check.clustered else "No sign of clusters"
    return [
        View(
            "spacings",
            "Clusters",
            chart,
            f"{verdict}: {check.short:,} spacings are short, against {check.expected_short:,.0f} expected.",
        )
    ]


def magnitude_label(run: RateRun) -> str:
    series = record.study(run).series
    return (
        "Magnitude (x − b)/v" if events.uses_background(run) else series.quantity if series.d is None else "Magnitude x"
    )


def class_views(run: RateRun) -> list[View]:
    series, found, groups = record.study(run).series, events.events(run), events.classes(run)
    if not groups or series.datatype == "times":
        return []
    magnitude, inner = Axis(magnitude_label(run)), [group.bounds[0] for group in groups[1:] if group.bounds]
    bounds = [Rule(inner, label="class bounds", colour="grey")] if inner else []
    sizes = listing([f"{len(group.t):,}" for group in groups], len(groups))
    caption = (
        f"The classes hold {sizes} events."
        if inner
        else f"All {sizes} events form one class. Split them to see whether large ones behave differently."
    )

    steps = np.repeat(np.arange(len(found.t) + 1) / len(found.t), 2)[1:-1]
    distribution: list[Layer] = [
        *(replace(rule, vertical=True) for rule in bounds),
        Line(np.repeat(np.sort(found.magnitude), 2), steps, label="events"),
    ]
    by_class = [
        Points(group.t, group.magnitude, marker, label=f"class {group.number} ({len(group.t):,})", colour=colour)
        for group, marker, colour in zip(groups, MARKERS, SERIES, strict=False)
    ]
    stems = Stems(found.t, found.magnitude, label="events")
    return [
        View(
            "magnitudes",
            "Events",
            Chart("Magnitudes of the events", time_axis(series), magnitude, [*bounds, stems]),
            caption,
        ),
        View(
            "distribution",
            "Distribution",
            Chart(
                "Empirical distribution of the magnitudes",
                magnitude,
                Axis("Share of events below", (0, 1)),
                distribution,
            ),
            caption,
        ),
        View(
            "by-class",
            "By class",
            Chart("Events by class", time_axis(series), magnitude, [*bounds, *by_class]),
            caption,
        ),
    ]


def events_table(run: RateRun) -> View:
    series, groups = record.study(run).series, events.classes(run)
    t, magnitude = (
        np.concatenate([np.empty(0), *(getattr(group, name) for group in groups)]) for name in ("t", "magnitude")
    )
    order = np.argsort(t, kind="stable")
    columns: dict[str, object] = {"time": t[order]}
    if series.axis.is_calendar:
        columns["date"] = series.axis.texts(t[order])
    if series.datatype != "times":
        numbers = np.repeat([group.number for group in groups], [len(group.t) for group in groups]) if groups else order
        columns |= {"value": events.events(run).x, "magnitude": magnitude[order], "class": numbers[order]}
    return View(
        "events",
        "List",
        Table("The events", columns, formats={"time": lambda time: number(time, 7)}),
        words.events_sentence(run),
    )


def cv_table(cv: MedianCV, symbol: str) -> View:
    return View(
        f"cv-{symbol}-values", "", Table(f"Cross-validation of {symbol}", {symbol: cv.k, **cv.curves}, is_data=True)
    )
