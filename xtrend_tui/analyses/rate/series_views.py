"""The charts and tables of Parts 0 to 2: the series, and the detection of its events."""

import numpy as np

from xtrend_tui.analyses.rate import choices, events, record, words
from xtrend_tui.analyses.rate.record import Series
from xtrend_tui.analyses.rate.study import observed, proposed_gaps, study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.charts.model import (
    SERIES,
    Axis,
    Chart,
    Colour,
    Layer,
    Line,
    Points,
    Rule,
    Stems,
    broken_at,
)
from xtrend_tui.core.arrays import FloatArray, local_minima
from xtrend_tui.core.occurrence.detection import round_to_half
from xtrend_tui.core.occurrence.median_cv import MedianCV
from xtrend_tui.core.wording import count, percent
from xtrend_tui.runs.page import Table, View

_CLEAR_WINDOWS = 12


def time_axis(series: Series) -> Axis:
    """The present lies on the right, for ages too."""
    return Axis(series.axis.label, reverse=series.axis.kind == "age")


def _line(run: RateRun, t: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A line must not bridge the holes in the record."""
    sampling = record.sampling(run)
    long_waits = np.flatnonzero(np.diff(t) > 2 * sampling.coarsest) if sampling and study(run).season else ()
    off_season = [(t[before], t[before + 1]) for before in long_waits]
    return broken_at(sorted({*proposed_gaps(run), *study(run).observed.gaps, *off_season}), t, y)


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
    return Chart(title, time_axis(series), Axis(series.label), [*more, layer])


def record_views(run: RateRun) -> list[View]:
    series, gaps = record.whole_series(run), study(run).observed.gaps
    marks = [Rule(observed(run), vertical=True, label="observed", colour="grey")]
    if 0 < len(gaps) <= 10:
        marks.append(Rule(np.ravel(gaps).tolist(), vertical=True, label="gaps", colour="red"))
    meaning = {
        "ordinary": "a series of background and extremes",
        "segmented": "a series of samples that each average a duration",
        "extreme": "a list of events with magnitudes",
        "times": "a list of event times. A steeper line means a higher rate",
    }
    step = f" at a step of {choices.step_text(run)}" if series.needs_detection else ""
    caption = f"{count(len(series.t), 'point')}{step}, taken as {meaning[series.datatype]}."
    if gaps:
        caption += f" {percent(study(run).unobserved)} of the time is unobserved."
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
    whole, studied = record.whole_series(run), study(run)
    if not run.settings.extract:
        return []
    bounds = (studied.observed.left, studied.observed.right)
    caption = f"{len(studied.series.t):,} of {len(whole.t):,} points are studied, from {whole.between(bounds)}."
    marked = _points_chart(
        run, whole, "The extract within the record", Rule(bounds, vertical=True, label="extract", colour="orange")
    )
    return [
        View("extract", "Extract", _points_chart(run, studied.series, "The extract"), caption),
        View("extract-in-record", "Whole record", marked, caption),
    ]


def detection_views(run: RateRun) -> list[View]:
    series, found, x = study(run).series, events.events(run), events.searched(run)
    data = Line(*_line(run, series.t, x), label="data", colour="grey")
    layers: list[Layer] = []
    if (threshold := events.threshold(run)) is not None:
        layers += [data, Rule([threshold], label=f"threshold {words.level(run, threshold)}", colour="blue")]
    else:
        background, z = events.background(run, events.k(run)), events.z(run)
        colours: tuple[Colour, ...] = ("purple", "gold", "orange")
        for trial, colour in zip(map(round_to_half, run.settings.trial_z), colours, strict=False):
            label = f"z = {trial:g} ({len(events.above_background(run, background.k, trial).t):,})"
            layers.append(Line(*_line(run, series.t, background.threshold(trial)), label=label, colour=colour))
        label = f"threshold, z = {z:g}"
        layers.append(Line(*_line(run, series.t, background.threshold(z)), label=label, colour="green"))
        # Many windows make the threshold a thicket, which would hide the data if it lay on top.
        layers.insert(len(layers) if len(x) > _CLEAR_WINDOWS * (2 * background.k + 1) else 0, data)
        layers.append(Line(*_line(run, series.t, background.median), label="background"))
    layers.append(
        Points(
            found.t,
            found.x,
            sizes=None if len(found.t) <= 80 else np.zeros(len(found.t)),
            label=f"events ({len(found.t):,})",
            colour="red",
        )
    )

    quantity = series.label if series.d is None else "x = (raw − background)·duration"
    # Beside a river's floods, its low flows would all lie on the axis.
    lows_are_crowded = run.settings.tail == "low" and threshold is not None and 0 < np.nanmin(x) < np.nanmax(x) / 20
    chart = Chart("Detection of extreme events", time_axis(series), Axis(quantity, log=bool(lows_are_crowded)), layers)
    views = [View("detection", "Events", chart, words.events_sentence(run))]
    if events.uses_background(run):
        views.append(_cv_view(events.k_cv(run), "k", events.k(run)))
    if series.d is not None:
        raw = [
            Line(*_line(run, series.t, series.x), label="raw values", colour="grey"),
            Line(*_line(run, series.t, events.raw_background(run)), label="background"),
        ]
        chart = Chart("Background of the raw values", time_axis(series), Axis(series.label), raw)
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


def cv_table(cv: MedianCV, symbol: str) -> View:
    return View(
        f"cv-{symbol}-values", "", Table(f"Cross-validation of {symbol}", {symbol: cv.k, **cv.curves}, is_data=True)
    )
