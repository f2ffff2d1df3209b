"""The charts and tables of the events: their spacings, their seasons and their classes."""

from dataclasses import replace

import numpy as np

from xtrend_tui.analyses.rate import checks, events, words
from xtrend_tui.analyses.rate.classes import classes
from xtrend_tui.analyses.rate.series_views import time_axis
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.charts.model import (
    MARKERS,
    SERIES,
    Axis,
    Band,
    Chart,
    Layer,
    Line,
    Points,
    Rule,
    Stems,
)
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.seasons import in_months, is_seasonal
from xtrend_tui.core.wording import listing, number
from xtrend_tui.runs.page import Table, View


def cluster_views(run: RateRun) -> list[View]:
    check = checks.poisson_check(run)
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


def season_views(run: RateRun) -> list[View]:
    studied, times = study(run), events.events(run).t
    if not studied.series.in_years or not (times % 1).any():
        return []
    years = studied.observation.exposure
    counts = np.bincount(np.floor(in_months(times) + 1e-6).astype(np.int64) % 12, minlength=12)
    edges, heights = np.repeat(np.arange(13.0), 2)[1:-1], np.repeat(counts / years, 2)
    ticks = [(month + 0.5, name[:3]) for month, name in enumerate(MONTHS)]
    chart = Chart(
        "The events over the year",
        Axis("Month", (0, 12), ticks=ticks),
        Axis("Events per year in that month", (0, None)),
        [Band(edges, np.zeros(24), heights), Line(edges, heights)],
    )
    by_start = sum(np.roll(counts, -later) for later in range(3))
    first = int(np.argmax(by_start))
    busiest = f"{MONTHS[first]} to {MONTHS[(first + 2) % 12]}"
    caption = (
        f"{100 * np.max(by_start) / len(times):.0f} % of the events fall in {busiest}. --months studies a season alone."
        if is_seasonal(times)
        else "The events favour no part of the year more than chance would."
    )
    return [View("seasons", "Year", chart, caption)]


def magnitude_label(run: RateRun) -> str:
    series = study(run).series
    return "Magnitude (x − b)/v" if events.uses_background(run) else series.label if series.d is None else "Magnitude x"


def class_views(run: RateRun) -> list[View]:
    series, found, groups = study(run).series, events.events(run), classes(run)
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
    series, groups = study(run).series, classes(run)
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
