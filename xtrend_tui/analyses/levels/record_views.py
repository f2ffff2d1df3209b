"""One record's fit: its return levels, its Q–Q plot, and how it changes."""

from dataclasses import replace

import numpy as np

from xtrend_tui.analyses.levels import extremes, fits, sample_views, words
from xtrend_tui.analyses.levels.covariates import covariates
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.charts.model import Axis, Chart, Colour, Layer, Line, Points
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import period_variate
from xtrend_tui.core.levels import diagnostics
from xtrend_tui.core.levels.fitting import NOW, THEN
from xtrend_tui.core.levels.predictive import predictive_levels
from xtrend_tui.core.levels.return_levels import fitted_levels, level_intervals, levels_by_entry
from xtrend_tui.core.wording import confidence
from xtrend_tui.runs.maxima_views import bounded_band, period_axis
from xtrend_tui.runs.page import Table, View
from xtrend_tui.runs.run import step

_POINTS_ON_A_CURVE = 30
_COLOURS: dict[int, Colour] = {NOW: "blue", THEN: "green"}
_SHORTEST_PERIOD = 1.05


def _title(run: LevelRun) -> str:
    return fits.results(run).places[fits.focus(run)].title


@step
def level_plot(run: LevelRun) -> View:
    fitted, row = fits.focus_fit(run), fits.focus(run)
    years, interval = fits.results(run).cases[row].compared, f"{confidence(run.settings.alpha)} interval"
    values, chances = diagnostics.plotting_points(fitted)
    shown = chances < 1 / _SHORTEST_PERIOD
    positions = period_variate(1 / chances[shown])
    reach = np.append(positions, period_variate(np.array(fits.periods(run))))
    variates = np.linspace(reach.min() - 0.05, reach.max() + 0.05, _POINTS_ON_A_CURVE)
    periods = 1 / gumbel.sf(variates)

    names = {year: f"{years[year]}" for year in (THEN, NOW)} if years else {NOW: "fit"}
    curves = {year: fitted_levels(fitted, periods, year)[0] for year in names}
    predictive = predictive_levels(fitted, periods, run.settings.seed).levels[NOW, 0]
    drawn, layers = np.concatenate([values, *curves.values()]), list[Layer]()
    for year, name in names.items():
        ends = level_intervals(fitted, periods, run.settings.alpha, year)[:, 0]
        layers.append(bounded_band(variates, ends, drawn, f"{name}: {interval}", _COLOURS[year]))
    layers += [Line(variates, curves[year], label=name, colour=_COLOURS[year]) for year, name in names.items()]
    # A predictive level far out may dwarf all else. It then leaves the plot, and the table has it.
    in_reach = np.abs(predictive - np.clip(predictive, drawn.min(), drawn.max())) <= np.ptp(drawn)
    for_year = f", {years[NOW]}" if years else ""
    layers += [
        Line(variates[in_reach], predictive[in_reach], dashed=True, label=f"predictive{for_year}", colour="orange"),
        Points(positions, values[shown], label=f"data, as in {years[NOW]}" if years else "data", colour="grey"),
    ]
    chart = Chart(f"{_title(run)}: return levels", period_axis(), sample_views.value_axis(run), layers)
    return View("return-levels", "Plot", chart, f"{words.level_sentence(run, row)} {words.design_sentence(run, row)}")


def level_table(run: LevelRun) -> View:
    found, row = fits.results(run), fits.focus(run)
    levels, years = found.estimates.levels[row], found.cases[row].compared
    columns = {"years": list(fits.periods(run))}
    columns |= dict(zip(("level", "from", "to", "predictive"), levels[NOW].T.tolist(), strict=True))
    if years:
        columns[f"in {years[THEN]}"] = levels[THEN, :, 0].tolist()
    note = (
        f"From and to bound the {confidence(run.settings.alpha)} interval. A fitted level is passed more often than "
        "it claims, and a predictive one as often."
    )
    title = f"{_title(run)}: return levels" + (f" in {years[NOW]}" if years else "")
    table = Table(title, columns, note, {"years": "{:,.10g}".format})
    return View("record-levels", "Table", table, words.design_sentence(run, row))


@step
def quantile_plot(run: LevelRun) -> View:
    found = diagnostics.quantiles(fits.focus_fit(run), run.settings.seed, run.progress)
    quantity = sample_views.value_axis(run).label if found.in_own_units else "standardized value"
    layers: list[Layer] = [
        bounded_band(found.expected, found.envelope, found.observed, "95 % range if it fits", "blue"),
        Line(found.expected, found.expected, dashed=True, label="perfect fit"),
        Points(found.expected, found.observed, label=words.extremes_name(run), colour="grey"),
    ]
    margin = 0.03 * np.ptp(found.expected)
    expected = Axis(f"Expected: {quantity}", (found.expected[0] - margin, found.expected[-1] + margin))
    chart = Chart(f"{_title(run)}: Q–Q plot", expected, Axis(f"Seen: {quantity}"), layers)
    caption = f"{words.fit_sentence(run, fits.focus(run))} About 1 point in 20 may leave the band."
    return View("qq-plot", "Q–Q plot", chart, caption)


def change_plot(run: LevelRun) -> View:
    """Without covariates it shows the trend in time that was tested."""
    row, period = fits.focus(run), fits.periods(run)[fits.main_period(run)]
    found = fits.results(run)
    sample, layers = found.cases[row].sample, sample_views.entry_layers(run, found.cases[row].sample)
    if covariates(run) or not np.isnan(found.estimates.p_change[row]):
        fitted = fits.focus_fit(run) if covariates(run) else fits.trend_fit(run, row)
        years, entries = np.unique(sample.years, return_index=True)
        trend = "" if covariates(run) else ", with a trend"
        lines: dict[float, Colour] = {2.0: "blue", period: "orange"}
        for own, colour in lines.items():
            levels = levels_by_entry(fitted, own)[0, entries]
            layers.append(Line(years.astype(np.float64), levels, label=f"{own:,.10g}-year level{trend}", colour=colour))
    if not np.isnan(sample.event):
        ends = np.array([sample.years.min(), sample.years.max()], dtype=np.float64)
        layers.append(
            Line(ends, np.full(2, extremes.sign(run) * sample.event), dashed=True, label="event", colour="purple")
        )
    chart = Chart(f"{_title(run)}: through the years", Axis("Year", whole=True), sample_views.value_axis(run), layers)
    return View("change", "Change", chart, words.change_sentence(run, row))


def event_views(run: LevelRun) -> list[View]:
    found, row = fits.results(run), fits.focus(run)
    if not (caption := words.event_sentences(run, row)):
        return []
    years, chances = found.cases[row].compared, found.estimates.chances[row]
    rows = []
    for year, when in {NOW: f" in {years[NOW]}", THEN: f" in {years[THEN]}"}.items() if years else [(NOW, "")]:
        with np.errstate(divide="ignore", over="ignore"):
            rows += [(f"chance{when} [%]", *100 * chances[year]), (f"period{when} [yr]", *1 / chances[year, [0, 2, 1]])]
    if years:
        rows.append(("times as likely", *found.estimates.ratio[row]))
    formats = dict.fromkeys(("value", "from", "to"), words.rough)
    note = f"From and to bound the {confidence(run.settings.alpha)} interval."
    table = Table.of_rows(f"{_title(run)}: the event", ["what", "value", "from", "to"], rows, note=note)
    return [View("event", "Event", replace(table, formats=formats), caption)]
