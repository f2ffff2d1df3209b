"""One station's chances of passing a threshold, as charts and a table."""

from contextlib import suppress

import numpy as np

from xtrend_tui.analyses.decomposition import fits, words
from xtrend_tui.analyses.decomposition.station_views import MONTH_AXIS, MONTH_NUMBERS, YEARS
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.charts.model import SERIES, Axis, Band, Chart, Colour, Layer, Line, Points, Rule
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.decomposition.likelihood import Likelihood
from xtrend_tui.core.decomposition.probabilities import TAILS, Tail, chance
from xtrend_tui.core.decomposition.terms import CONSTANT
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import confidence, percent
from xtrend_tui.runs import records
from xtrend_tui.runs.page import Table, View

_FEWEST_IN_A_HALF = 5


def probability_views(run: DecompositionRun) -> list[View]:
    tail = run.settings.tail
    return [density_view(run), through_years(run, tail), annual_cycle(run, tail), *halves_views(run), changes_view(run)]


def _sentence(run: DecompositionRun, tail: Tail) -> str:
    result = fits.focus(run)[1]
    return words.chance_sentence(run, result, tail, run.settings.month, fits.shown_years(run, result))


def _densities(run: DecompositionRun, title: str, curves: list[tuple[str, FloatArray]]) -> Chart:
    """Each curve is a label and the two parameters. The range is that of all years, so that it holds still."""
    station, result = fits.focus(run)
    family = result.fit.family
    thresholds = [fits.threshold(run, result, tail) for tail in TAILS]
    p = np.column_stack([result.fit.p[:, run.settings.month - 1 :: 12], *(own for _, own in curves)])
    ends = family.value(family.quantile(np.array([[0.002], [0.998]])), p)
    low, high = min(ends.min(), *thresholds), max(ends.max(), *thresholds)
    x = np.union1d(np.linspace(low, high, 400), thresholds)
    x = x[~family.censored(x)]
    layers: list[Layer] = [Rule(thresholds, vertical=True, colour="grey")]
    colours: tuple[Colour, Colour] = ("orange", "blue")
    for (label, own), colour in zip(curves, colours, strict=True):
        y, mean = np.exp(family.log_density(x, own[:, None])), family.mean(own[:, None])
        tails = (x >= thresholds[0], x <= thresholds[1])
        layers += [Band(x[inside], 0 * y[inside], y[inside], colour=colour) for inside in tails]
        layers += [
            Line(x, y, label=label, colour=colour),
            Points(mean, np.interp(mean, x, y), "diamond", colour=colour),
        ]
    layers.append(Points(np.empty(0), np.empty(0), "diamond", label="mean", colour="grey"))
    return Chart(f"{station.place.title}: {title}", Axis(records.value_label(run)), Axis("Density", (0, None)), layers)


def density_view(run: DecompositionRun) -> View:
    result, month = fits.focus(run)[1], run.settings.month
    chosen = zip(fits.shown_years(run, result), (run.settings.versus_month or month, month), strict=True)
    curves = [
        (f"{MONTHS[own - 1][:3]} {year}", result.fit.p[:, 12 * (year - result.start_year) + own - 1])
        for year, own in chosen
    ]
    return View(
        "density", "Density", _densities(run, "two months' densities", curves), _sentence(run, run.settings.tail)
    )


def halves_views(run: DecompositionRun) -> list[View]:
    """What the usual method gives: a distribution without any terms, for each half of one calendar month's values."""
    result, month, tail = fits.focus(run)[1], run.settings.month, run.settings.tail
    values, middle = result.values[month - 1 :: 12], len(result.values) // 24
    curves, chances = [], []
    for start, half in ((result.start_year, values[:middle]), (result.start_year + middle, values[middle:])):
        if len(np.unique(half[~np.isnan(half)])) >= _FEWEST_IN_A_HALF:
            with suppress(InputError):
                if (fit := Likelihood(result.fit.family, half).fit(CONSTANT)).converged:
                    curves.append((f"{start}–{start + len(half) - 1}", fit.p[:, 0]))
                    own = chance(fit, fit.p, tail, fits.threshold(run, result, tail))[0]
                    chances.append(f"{percent(own)} in {curves[-1][0]}")
    if len(curves) < 2:
        return []
    caption = (
        f"Stationary fits to {MONTHS[month - 1]} alone put a value {words.beyond(run, tail, result)} at "
        f"{' and '.join(chances)}."
    )
    return [View("halves", "Halves", _densities(run, f"stationary fits to {MONTHS[month - 1]}", curves), caption)]


def _chance_chart(
    run: DecompositionRun, tail: Tail, x: Axis, at: FloatArray, lines: dict[str, tuple[int | slice, int | slice]]
) -> Chart:
    """`lines` index the table of years and months. The first gets its interval."""
    station, result = fits.focus(run)
    estimate = result.probability(tail, fits.threshold(run, result, tail), run.settings.alpha)
    first = next(iter(lines.values()))
    layers: list[Layer] = [
        Band(
            at,
            100 * estimate.lower[first],
            100 * estimate.upper[first],
            label=f"{confidence(run.settings.alpha)} interval",
        )
    ]
    drawn = [
        Line(at, 100 * estimate.value[own], label=label, colour=colour)
        for (label, own), colour in zip(lines.items(), SERIES, strict=False)
    ]
    title = f"{station.place.title}: the chance of a month {words.beyond(run, tail, result)}"
    # Stretched to fill the plot, a chance of one in a billion would seem to soar.
    is_negligible = all(np.fmax.reduce(estimate.upper[own]) < 1e-5 for own in lines.values())
    return Chart(title, x, Axis("Chance [%]", (0, 1 if is_negligible else None)), [*layers, *reversed(drawn)])


def through_years(run: DecompositionRun, tail: Tail) -> View:
    result, months = fits.focus(run)[1], [run.settings.month, *run.settings.more_months]
    years = np.arange(result.start_year, result.end_year + 1.0)
    chart = _chance_chart(run, tail, YEARS, years, {MONTHS[month - 1]: (slice(None), month - 1) for month in months})
    return View(f"probability-{tail}", "Years", chart, _sentence(run, tail))


def annual_cycle(run: DecompositionRun, tail: Tail) -> View:
    result = fits.focus(run)[1]
    years = [*reversed(fits.shown_years(run, result)), *run.settings.more_years]
    lines = {
        str(year): (year - result.start_year, slice(None))
        for year in years
        if result.start_year <= year <= result.end_year
    }
    chart = _chance_chart(run, tail, MONTH_AXIS, MONTH_NUMBERS, dict(lines))
    return View(f"probability-cycle-{tail}", "Cycle", chart, words.largest_change_sentence(run, result, tail))


def changes_view(run: DecompositionRun) -> View:
    station, result = fits.focus(run)
    columns: dict[str, object] = {"month": [month[:3] for month in MONTHS]}
    for tail in TAILS:
        change = result.change_of(tail, fits.threshold(run, result, tail), run.settings.alpha)
        names = (words.SIDE[tail], f"{tail[0]} from", f"{tail[0]} to")
        columns |= dict(zip(names, np.full((3, 12), np.nan) if result.untested_change else change, strict=True))
    note = f"Points; {confidence(run.settings.alpha)} intervals (u upper, l lower)."
    months = " or ".join(words.beyond(run, tail, result) for tail in TAILS)
    title = f"{station.place.title}: change of the chance of a month {months}, {result.start_year} to {result.end_year}"
    table = Table(title, columns, note, dict.fromkeys(list(columns)[1:], words.points))
    return View("station-changes", "Changes", table, words.largest_change_sentence(run, result, run.settings.tail))
