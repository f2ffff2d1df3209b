"""One station's data, model, components and residuals, as charts and tables."""

import numpy as np

from xtrend_tui.analyses.decomposition import fits, stations, tail_check, words
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.charts.model import Axis, Band, Chart, Colour, Layer, Line, Points, Rule
from xtrend_tui.core import calendar
from xtrend_tui.core.decomposition.claims import made_claims
from xtrend_tui.core.decomposition.components import annual_means, curves, least_squares_line
from xtrend_tui.core.decomposition.probabilities import TAILS
from xtrend_tui.core.wording import count, number
from xtrend_tui.runs import records
from xtrend_tui.runs.page import Table, View

YEARS = Axis("Year", whole=True)
MONTH_AXIS = Axis("Month", ticks=[(place, name[:3]) for place, name in enumerate(calendar.MONTHS, 1)])
MONTH_NUMBERS = np.arange(1.0, 13)
_COLOURS: dict[str, Colour] = {"fixed cycle": "grey", "changing cycle": "blue", "trend": "purple", "episodic": "green"}


def series_view(run: DecompositionRun) -> View:
    station = stations.focus(run)
    years = station.time[6::12]
    layers = [
        Line(station.time, station.values, label="months", colour="grey"),
        Line(years, annual_means(station.values), label="annual mean"),
    ]
    gaps = len(station.values) - station.months
    missing = count(gaps, "month is", "months are") if gaps else "no month is"
    caption = f"{station.place.title}, {station.start_year}–{station.end_year}: {missing} missing. Look for jumps."
    chart = Chart(f"{station.place.title}: monthly values", YEARS, Axis(records.value_label(run)), layers)
    return View("series", "Series", chart, caption)


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _parameter_axis(run: DecompositionRun, name: str) -> Axis:
    unit = records.unit(run) if name not in fits.focus(run)[1].fit.family.unitless else ""
    return Axis(words.spoken(name).capitalize() + (f" [{unit}]" if unit else ""))


def model_views(run: DecompositionRun) -> list[View]:
    station, result = fits.focus(run)
    title, values, time, years = station.place.title, Axis(records.value_label(run)), station.time, station.time[6::12]
    p, mean = result.fit.p, result.fit.family.mean(result.fit.p)
    trend: list[Layer] = [
        Points(years, annual_means(station.values), label="annual means", colour="grey"),
        Line(
            years, annual_means(least_squares_line(station.values)), dashed=True, label="least squares", colour="orange"
        ),
        Line(years, annual_means(mean), label="model"),
    ]
    monthly: list[Layer] = [
        Points(time, station.values, "dot", label="months", colour="grey"),
        Line(time, mean, label="model mean"),
    ]
    parameters = [
        View(
            f"parameter-{name}",
            _capital(words.short(name)),
            Chart(
                f"{title}: the {words.spoken(name)}",
                YEARS,
                _parameter_axis(run, name),
                [Line(time, own, label="monthly", colour="grey"), Line(years, annual_means(own), label="annual mean")],
            ),
            words.terms_sentence(result),
        )
        for name, own in zip(result.terms, p, strict=True)
    ]
    return [
        View(
            "trend",
            "Trend",
            Chart(f"{title}: trend of the mean", YEARS, values, trend),
            words.trend_sentence(run, result),
        ),
        _claims_view(run),
        _comparison_view(run),
        *parameters,
        View("mean", "Months", Chart(f"{title}: the mean", YEARS, values, monthly), words.terms_sentence(result)),
    ]


def _claims_view(run: DecompositionRun) -> View:
    station, result = fits.focus(run)
    made = made_claims(result.fit)
    rows = [(words.label(result.model, name), "yes" if name in made else "no", p) for name, p in result.claims.items()]
    note = "p allows for the search among terms, for persistence and for a wrong model."
    table = Table.of_rows(
        f"{station.place.title}: claims", ["claim", "picked", "p"], rows, note=note, formats={"p": words.p_cell}
    )
    return View("claims", "Claims", table, words.claims_sentence(result))


def _comparison_view(run: DecompositionRun) -> View:
    compared = fits.comparison(run)
    rows = [(one.model, one.log_likelihood, one.aic, one.bic, one.coefficients, one.reason) for one in compared]
    names = ["model", "ln L", "AIC", "BIC", "coefficients", "left out because"]
    formats = dict.fromkeys(names[1:4], "{:.1f}".format)
    table = Table.of_rows(f"{stations.focus(run).place.title}: models compared", names, rows, formats=formats)
    usable = [one for one in compared if not one.reason]
    likeliest, leanest = (
        max(usable, key=lambda one: round(one.log_likelihood, 4)),
        min(usable, key=lambda one: round(one.bic, 4)),
    )
    caption = (
        f"On the unreplaced data, {likeliest.model} has the highest likelihood and {leanest.model} the lowest BIC."
    )
    return View("models", "Compare", table, caption)


def _day_text(day: float) -> str:
    month, date = calendar.iso_date(day % 365).split("-")[1:]
    return f"{int(date)} {calendar.MONTHS[int(month) - 1][:3]}"


def component_views(run: DecompositionRun) -> list[View]:
    result = fits.focus(run)[1]
    in_parameters = [_curves_view(run, parameter) for parameter, terms in enumerate(result.terms.values()) if terms]
    return [terms_view(run), *in_parameters, _cycle_view(run), *([_waves_view(run)] if result.waves else [])]


def terms_view(run: DecompositionRun) -> View:
    station, result = fits.focus(run)
    rows = [
        (
            words.short(one.parameter),
            one.term,
            one.coefficients[0] if one.term == "constant" else one.change if one.amplitude is None else one.amplitude,
            one.phase,
            "" if one.peak is None else _day_text(one.peak),
            " ".join(number(value, 6) for value in one.coefficients),
        )
        for one in result.components
    ]
    if result.power is not None:
        rows.append(("power", "constant", result.power, None, "", number(result.power, 6)))
    names = ["in", "term", "size", "phase", "peak", "coefficients, with t/N for t"]
    note = "Size: a wave's signed amplitude, a trend's change. Phase: days after 15 December."
    table = Table.of_rows(f"{station.place.title}: terms", names, rows, note=note, formats={"phase": "{:.1f}".format})
    return View("terms", "Terms", table, "Sj,k is j waves a year, times t^k. Ti is a trend t^i, and Vl an episode.")


def _waves_view(run: DecompositionRun) -> View:
    station, result = fits.focus(run)
    table = Table.of_rows(
        f"{station.place.title}: waves, from the first month to the last",
        ["in", "j", "first", "last", "phase shift"],
        [
            (words.short(one.parameter), one.j, one.first_amplitude, one.last_amplitude, one.phase_change)
            for one in result.waves
        ],
        note="The amplitude in the first and the last month, and the days by which the wave moved.",
        formats={"phase shift": "{:+.1f}".format},
    )
    return View("waves", "Waves", table, "Each wave number j, with its fixed and changing terms summed.")


def _curves_view(run: DecompositionRun, parameter: int) -> View:
    """A century of waves is a solid block, so a cycle is drawn as the range of each year."""
    station, result = fits.focus(run)
    name, layers = list(result.terms)[parameter], list[Layer]()
    for kind, curve in curves(result.fit, parameter).items():
        if kind in ("fixed cycle", "changing cycle"):
            years = curve.reshape(-1, 12)
            layers.append(
                Band(station.time[6::12], years.min(axis=1), years.max(axis=1), label=kind, colour=_COLOURS[kind])
            )
        else:
            layers.append(Line(station.time, curve, label=kind, colour=_COLOURS[kind]))
    title = f"{station.place.title}: components of the {words.spoken(name)}"
    caption = (
        f"With its constant, these add up to the {words.spoken(name)}. A cycle is shown as its range in each year."
    )
    return View(
        f"components-{name}",
        f"In {words.short(name)}",
        Chart(title, YEARS, _parameter_axis(run, name), layers),
        caption,
    )


def _cycle_view(run: DecompositionRun) -> View:
    station, result = fits.focus(run)
    name, p1 = result.fit.family.parameters[0], result.fit.p[0]
    lines = [
        Line(MONTH_NUMBERS, p1[:12], label=str(result.start_year), colour="orange"),
        Line(MONTH_NUMBERS, p1[-12:], label=str(result.end_year)),
    ]
    chart = Chart(f"{station.place.title}: annual cycle of the {name}", MONTH_AXIS, _parameter_axis(run, name), lines)
    return View("cycle", "Cycle", chart, f"The {name} through the first and the last year.")


def tails_view(run: DecompositionRun) -> View:
    return tail_check.view(fits.focus_figures(run), "tails", stations.focus(run).place.title)


def residual_views(run: DecompositionRun) -> list[View]:
    station, result = fits.focus(run)
    title, family, sentence = station.place.title, result.fit.family, words.residual_sentence(result)
    ordered = np.sort(result.residuals[~np.isnan(result.residuals)])
    n, axis = len(ordered), Axis("Standardized residual")

    counts, edges = np.histogram(ordered, int(np.clip(np.sqrt(n), 8, 30)))
    middles, expected = (edges[1:] + edges[:-1]) / 2, n * np.diff(family.tails(edges)[0])
    name = family.residual_name
    bars: list[Layer] = [
        Line(middles, expected, label=f"standard {name}", colour="orange"),
        Points(middles[counts > 0], counts[counts > 0].astype(np.float64), label="residuals"),
    ]
    histogram = Chart(f"{title}: residuals", axis, Axis("Months", (0.3, None), log=True), bars)

    quantiles = family.quantile((np.arange(n) + 0.5) / n)
    pairs: list[Layer] = [
        Line(quantiles[[0, -1]], quantiles[[0, -1]], dashed=True, label="1:1", colour="orange"),
        Points(quantiles, ordered, "dot", label="residuals"),
    ]
    over_time: list[Layer] = [
        Points(station.time, result.residuals, "dot"),
        Rule(
            [float(np.median(station.time[~np.isnan(station.values)]))],
            vertical=True,
            label="the two halves",
            colour="orange",
        ),
    ]
    rows = [(event.date, event.value, event.tail, event.p, event.replacement) for event in result.extreme_events]
    note = "p is the chance that any month lies so far out. Your data are unchanged."
    events = Table.of_rows(
        f"{title}: extreme events",
        ["month", "value", "tail", "p", "replaced by"],
        rows,
        note=note,
        formats={"p": words.p_cell},
    )
    return [
        tails_view(run),
        View("residual-histogram", "Histogram", histogram, sentence),
        View(
            "residual-qq", "Q–Q", Chart(f"{title}: Q–Q plot", Axis(f"Standard {name} quantile"), axis, pairs), sentence
        ),
        View(
            "residuals",
            "Over time",
            Chart(f"{title}: residuals over time", YEARS, axis, over_time),
            words.events_sentence(result),
        ),
        *([View("extreme-events", "Extreme events", events, words.events_sentence(result))] if rows else []),
    ]


def months_table(run: DecompositionRun) -> View:
    station, result = fits.focus(run)
    place, p = np.arange(len(station.values)), result.fit.p
    columns = {"year": station.start_year + place // 12, "month": place % 12 + 1, "value": station.values}
    columns |= {
        **dict(zip(result.terms, p, strict=True)),
        "mean": result.fit.family.mean(p),
        "residual": result.residuals,
    }
    for parameter, name in enumerate(result.terms):
        columns |= {f"{name}_{kind.replace(' ', '_')}": own for kind, own in curves(result.fit, parameter).items()}
    for tail in TAILS:
        estimate = result.probability(tail, fits.threshold(run, result, tail), run.settings.alpha)
        parts = zip(("", "_from", "_to"), estimate, strict=True)
        columns |= {f"p_{words.SIDE[tail]}{suffix}": part.ravel() for suffix, part in parts}
    return View("months", "", Table(f"{station.place.title}: every month", columns, is_data=True))
