"""The charts and tables of Parts 4 and 5, and of the check on the choices."""

from dataclasses import replace

import numpy as np

from xtrend_tui.analyses.rate import estimates, events, words
from xtrend_tui.analyses.rate.record import RateRun, study
from xtrend_tui.analyses.rate.series_views import time_axis
from xtrend_tui.charts.model import SERIES, Axis, Band, Cells, Chart, Layer, Line, Points, Rule, Stems
from xtrend_tui.core.arrays import local_minima
from xtrend_tui.core.occurrence.rate import OccurrenceRate
from xtrend_tui.core.wording import confidence, listing, number
from xtrend_tui.runs.page import Table, View


def _of_class(run: RateRun, number: int, view: View) -> View:
    """Mark a view with its class, if there are several."""
    if len(events.classes(run)) == 1 or not isinstance(view.content, Chart):
        return view
    title = f"{view.content.title}, class {number}: {events.class_interval(events.classes(run)[number - 1])}"
    return View(
        f"{view.name}-{number}",
        f"{view.tab} {number}",
        replace(view.content, title=title),
        words.class_prefix(run, number) + view.caption,
    )


def _h_axis(run: RateRun) -> Axis:
    unit = study(run).series.axis.unit
    return Axis(f"Bandwidth h [{unit}]" if unit else "Bandwidth h", log=True)


def rate_views(run: RateRun, *, bands: bool) -> list[View]:
    return [
        _of_class(run, number, _rate_view(run, number, rate))
        for number, rate in estimates.rates(run, bands=bands).items()
    ]


def _rate_view(run: RateRun, number: int, rate: OccurrenceRate) -> View:
    series, colour, times = study(run).series, SERIES[number - 1], rate.estimate.events
    top = float(np.nanmax(rate.upper if rate.band else rate.rate))
    layers: list[Layer] = [
        Stems(times, np.full_like(times, 0.035 * top), label="events", colour="grey"),
        Line(rate.time, rate.constant, dashed=True, label="constant rate", colour="red" if colour != "red" else "blue"),
        Line(rate.time, rate.rate, label=f"rate, h = {words.with_unit(rate.h, series.axis)}", colour=colour),
    ]
    caption = words.trend_sentence(rate, series.axis)
    if rate.band:
        layers.insert(
            0,
            Band(
                rate.time,
                rate.lower,
                rate.upper,
                label=f"{confidence(run.settings.alpha)} {rate.band} band",
                colour=colour,
            ),
        )
        caption = words.band_sentence(run, rate)
    chart = Chart(
        "Occurrence rate", time_axis(series), Axis(f"Events {words.per_time(series.axis)}", (0, None)), layers
    )
    return View("rate", "Rate", chart, caption)


def bandwidth_views(run: RateRun) -> list[View]:
    return [
        _of_class(run, number, _bandwidth_view(run, rate)) for number, rate in estimates.rates(run, bands=False).items()
    ]


def _bandwidth_view(run: RateRun, rate: OccurrenceRate) -> View:
    cv, axis = rate.cv, study(run).series.axis
    minima = local_minima(cv.cv)
    layers: list[Layer] = [
        Rule([rate.h], vertical=True, label="chosen h", colour="grey"),
        Line(cv.h, cv.cv, label="CV(h)"),
    ]
    if len(minima) > 1:
        layers.append(Points(cv.h[minima[1:]], cv.cv[minima[1:]], "ring", label="local minimum", colour="red"))
    layers.append(Points(cv.h[minima[:1]], cv.cv[minima[:1]], label="minimum", colour="red"))
    # CV(h) soars at the smallest h, which would flatten the part that matters.
    ceiling = (
        float(cv.cv.min() + 1.5 * np.ptp(np.append(cv.cv[len(cv.cv) // 40 :], cv.cv.min())))
        if cv.cv[0] == cv.cv.max()
        else None
    )
    chart = Chart(
        "Cross-validation of the bandwidth",
        _h_axis(run),
        Axis("CV(h)", (None, ceiling and min(ceiling, float(cv.cv[0])))),
        layers,
    )
    others = (
        f", with local minima at {listing([number(h, 3) for h in np.sort(cv.h[minima[1:]])])}"
        if len(minima) > 1
        else ""
    )
    return View(
        "cv-h",
        "CV(h)",
        chart,
        f"CV(h) is lowest at h = {words.with_unit(cv.best, axis)}{others}. A smaller h shows more detail, "
        "and more noise.",
    )


def slope_views(run: RateRun) -> list[View]:
    series, views = study(run).series, []
    for class_number, rate in estimates.rates(run, bands=False).items():
        slopes = estimates.slopes(run, class_number)
        sign = -slopes.sign if series.axis.kind == "age" else slopes.sign
        layers: list[Layer] = [
            Cells(slopes.time, slopes.h, sign == 0, "dot", label="unclear", colour="grey"),
            Cells(slopes.time, slopes.h, sign > 0, "up", label="rising", colour="red"),
            Cells(slopes.time, slopes.h, sign < 0, "down", label="falling", colour="blue"),
        ]
        if slopes.h[0] <= rate.h <= slopes.h[-1]:
            layers.insert(1, Rule([rate.h], label="chosen h", colour="green"))
        chart = Chart(
            f"Where the rate rises or falls, at the {confidence(run.settings.alpha)} level",
            time_axis(series),
            _h_axis(run),
            layers,
        )
        views.append(
            _of_class(run, class_number, View("slopes", "Slopes", chart, words.slopes_sentence(run, class_number)))
        )
    return views


def trial_rows(run: RateRun) -> list[dict[str, object]]:
    axis = study(run).series.axis
    return [
        {
            **({"k": trial.k, "z": trial.z} if trial.k else {"threshold": trial.threshold}),
            "events": trial.events,
            "trend": trial.trend and words.direction(trial.trend.u, axis),
            "u": trial.trend and trial.trend.u,
            "p": trial.trend and trial.trend.p,
        }
        for trial in estimates.trials(run)
    ]


def trial_views(run: RateRun) -> list[View]:
    """Over k and z the table is a grid, to be taken in at a glance."""
    rows, axis = trial_rows(run), study(run).series.axis
    if not rows:
        return []
    note = "All classes together. p is one-sided."
    listed = Table(
        "The trend under other choices",
        {name: [row[name] for row in rows] for name in rows[0]},
        note,
        {"p": "{:.2g}".format},
    )
    if not events.uses_background(run):
        return [View("choices", "Thresholds", listed, words.trials_sentence(run))]
    grid: dict[str, list[str]] = {"z": [f"{z:g}" for z in dict.fromkeys(trial.z for trial in estimates.trials(run))]}
    for trial in estimates.trials(run):
        arrow = trial.trend and ("↑" if words.direction(trial.trend.u, axis) == "rising" else "↓")
        p = trial.trend and ("<.001" if trial.trend.p < 0.001 else f"{trial.trend.p:.3f}"[1:])
        grid.setdefault(f"k = {trial.k}", []).append(f"{trial.events} {arrow}{p}" if trial.trend else str(trial.events))
    note = "Events of all classes, ↑ rising or ↓ falling, and the one-sided p-value."
    return [
        View("choices-grid", "k and z", Table("The trend over k and z", grid, note), words.trials_sentence(run)),
        View("choices", "", replace(listed, is_data=True)),
    ]


def class_table(run: RateRun) -> View:
    axis, groups = study(run).series.axis, events.classes(run)
    rows = [
        [
            number,
            events.class_interval(groups[number - 1]),
            rate.events,
            rate.h,
            rate.h_cv,
            rate.u,
            rate.p,
            words.direction(rate.u, axis),
            rate.nsim,
        ]
        for number, rate in estimates.rates(run).items()
    ]
    names = ["class", "magnitudes", "events", "h", "h_cv", "u", "p", "direction", "nsim"]
    table = Table.of_rows(
        "Trend test",
        names,
        rows,
        note="u is the Cox–Lewis statistic, and p is one-sided.",
        formats={"p": "{:.2g}".format},
    )
    return View("classes", "Trend", table)


def rate_table(run: RateRun) -> View:
    rates = estimates.rates(run)
    columns = {
        name: np.concatenate([np.empty(0), *(getattr(rate, name) for rate in rates.values())])
        for name in ("time", "rate", "lower", "upper")
    }
    return View(
        "rate-values",
        "",
        Table("The rate and its band", {"class": np.repeat(list(rates), run.settings.ngrid), **columns}, is_data=True),
    )
