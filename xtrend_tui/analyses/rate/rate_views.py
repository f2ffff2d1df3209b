"""The charts and tables of Parts 4 and 5, and of the check on the choices."""

from dataclasses import replace
from operator import attrgetter

import numpy as np

from xtrend_tui.analyses.rate import estimates, events, trends, words
from xtrend_tui.analyses.rate.classes import class_interval, class_prefix, classes
from xtrend_tui.analyses.rate.series_views import time_axis
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.charts.model import SERIES, Axis, Band, Cells, Chart, Colour, Layer, Line, Points, Rule, Stems
from xtrend_tui.core.arrays import FloatArray, local_minima, runs
from xtrend_tui.core.occurrence.rate import OccurrenceRate
from xtrend_tui.core.occurrence.trend import Trend, cox_lewis_test
from xtrend_tui.core.wording import confidence, listing, number
from xtrend_tui.runs.page import Table, View

_FORMATS = dict.fromkeys(("p", "p_trend", "dispersion"), lambda value: number(value, 2))


def _of_class(run: RateRun, number: int, view: View) -> View:
    """Mark a view with its class, if there are several."""
    if len(classes(run)) == 1 or not isinstance(view.content, Chart):
        return view
    title = f"{view.content.title}, class {number}: {class_interval(classes(run)[number - 1])}"
    return View(
        f"{view.name}-{number}",
        f"{view.tab} {number}",
        replace(view.content, title=title),
        class_prefix(run, number) + view.caption,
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
    studied, colour, times = study(run), SERIES[number - 1], rate.estimate.events
    series = studied.series
    top = float(np.nanmax(rate.upper if rate.band else rate.rate))
    layers: list[Layer] = [Stems(times, np.full_like(times, 0.035 * top), label="events", colour="grey")]
    if (of_sampling := trends.rate_of_sampling(run, rate)) is not None:
        time, of_sampling = without_short_gaps(rate.time, of_sampling)
        layers.append(Line(time, of_sampling, dashed=True, label="from the sampling alone", colour="green"))
    if (fitted := trends.fitted_trend(rate)) is not None:
        layers.append(Line(rate.time, fitted, dashed=True, label="fitted trend", colour="gold"))
    label = f"rate, h = {words.with_unit(rate.h, series.axis)}"
    layers += curve_layers(rate, label, colour, run.settings.alpha)
    time, constant = without_short_gaps(rate.time, rate.constant)
    layers.insert(-1, Line(time, constant, dashed=True, label="constant rate", colour="grey"))
    if rate.as_dated and rate.band:
        time, lower, upper = without_short_gaps(rate.time, rate.as_dated.lower, rate.as_dated.upper)
        layers += [
            Line(time, lower, label="band with exact dates", colour="purple"),
            Line(time, upper, colour="purple"),
        ]
    season = f", {studied.season.text}" if studied.season else ""
    y = Axis(f"Events {words.per_time(series.axis)}{season}", (0, None))
    caption = words.band_sentence(run, rate) if rate.band else words.trend_sentence(run, rate)
    return View("rate", "Rate", Chart("Occurrence rate", time_axis(series), y, layers), caption)


def curve_layers(rate: OccurrenceRate, label: str, colour: Colour, alpha: float) -> list[Layer]:
    """The band, if there is one, and the line."""
    time, value, lower, upper = without_short_gaps(rate.time, rate.rate, rate.lower, rate.upper)
    band = Band(time, lower, upper, label=f"{confidence(alpha)} {rate.band} band", colour=colour)
    return [*([band] if rate.band else []), Line(time, value, label=label, colour=colour)]


def without_short_gaps(time: FloatArray, *curves: FloatArray) -> list[FloatArray]:
    """A few missing days would only speckle a curve that spans decades."""
    kept = np.ones(len(time), dtype=bool)
    for gap in runs(np.isnan(curves[0])):
        kept[gap] = gap.stop - gap.start > len(time) / 200
    return [own[kept] for own in (time, *curves)]


def bandwidth_views(run: RateRun) -> list[View]:
    return [
        _of_class(run, number, _bandwidth_view(run, rate)) for number, rate in estimates.rates(run, bands=False).items()
    ]


def _bandwidth_view(run: RateRun, rate: OccurrenceRate) -> View:
    cv, axis = rate.h_search, study(run).series.axis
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
    original = (
        ""
        if cv.best == rate.h_cv
        else f" Leaving out single events, as the original does, gives {words.with_unit(rate.h_cv, axis)}."
    )
    caption = f"CV(h) is lowest at h = {words.with_unit(cv.best, axis)}{others}.{original} "
    caption += "A smaller h shows more detail, and more noise."
    return View("cv-h", "CV(h)", chart, caption)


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
    def results(trend: Trend) -> list[object]:
        original = cox_lewis_test(trend.in_time.events, trend.in_time.observation)
        direction = words.direction(original.u, study(run).series.axis)
        return [trend.verdict, trend.p, trend.in_time.dispersion.value, direction, original.u, original.p]

    names = ("verdict", "p_trend", "dispersion", "trend", "u", "p")
    return [
        {
            **({"k": trial.k, "z": trial.z} if trial.k else {"threshold": trial.threshold}),
            "events": trial.events,
            **(dict(zip(names, results(trial.trend), strict=True)) if trial.trend else dict.fromkeys(names)),
        }
        for trial in estimates.trials(run)
    ]


def trial_views(run: RateRun) -> list[View]:
    """Over k and z the table is a grid, to be taken in at a glance. The file gets every column."""
    rows, trials = trial_rows(run), estimates.trials(run)
    if not rows:
        return []
    listed = Table(
        "The trend under other choices", {name: [row[name] for row in rows] for name in rows[0]}, is_data=True
    )
    if events.uses_background(run):
        grid: dict[str, list[str]] = {"z": [f"{z:g}" for z in dict.fromkeys(trial.z for trial in trials)]}
        for trial in trials:
            mark = f" {words.trend_mark(trial.trend)}" if trial.trend else ""
            grid.setdefault(f"k = {trial.k}", []).append(f"{trial.events}{mark}")
        note = "Events of all classes, ↑ rising, ↓ falling or ~ unclear, and the two-sided p-value."
        tab, shown = "k and z", Table("The trend over k and z", grid, note)
    else:
        columns = {name: listed.columns[name] for name in ("threshold", "events", "verdict", "p_trend", "dispersion")}
        note = "All classes together. p_trend is two-sided."
        tab, shown = "Thresholds", Table("The trend at other thresholds", columns, note, _FORMATS)
    return [View("choices-grid", tab, shown, words.trials_sentence(run)), View("choices", "", listed)]


def class_table(run: RateRun) -> View:
    axis, groups, rates = study(run).series.axis, classes(run), estimates.rates(run)

    def column(name: str) -> list[object]:
        return [attrgetter(name)(rate) for rate in rates.values()]

    columns = {
        "class": list(rates),
        "magnitudes": [class_interval(groups[number - 1]) for number in rates],
        **{name: column(name) for name in ("events", "h", "h_cv", "u", "p")},
        "direction": [words.direction(rate.u, axis) for rate in rates.values()],
        **{name: column(name) for name in ("nsim", "verdict", "p_trend", "dispersion")},
        **{name: column(f"ratio.{end}") for name, end in (("ratio", "value"), ("from", "lower"), ("to", "upper"))},
    }
    note = (
        "h_cv, u and the one-sided p are the original's. The verdict follows p_trend, which is two-sided. "
        "ratio is the recent rate over the oldest, with its interval."
    )
    return View("classes", "Trend", Table("Trend test", columns, note, _FORMATS))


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
