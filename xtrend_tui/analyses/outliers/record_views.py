"""One record: its maxima, its own Gumbel plot and its return levels."""

import numpy as np

from xtrend_tui.analyses.outliers import fits, records, words
from xtrend_tui.analyses.outliers.network_views import colour_of
from xtrend_tui.analyses.outliers.records import OutlierRun
from xtrend_tui.analyses.page import Table, View
from xtrend_tui.charts.model import Axis, Band, Chart, Layer, Line, Points
from xtrend_tui.core import gumbel
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.outliers.gev import period_variate
from xtrend_tui.core.wording import count


def maxima_view(run: OutlierRun) -> View:
    found, row = records.blocks(run), records.focus(run)
    own, place = found.maxima[row], found.places[row]
    layers = [Points(own.years.astype(np.float64), own.values)]
    chart = Chart(f"{place.title}: annual maxima", Axis("Year", whole=True), Axis(records.value_label(run)), layers)
    how = (
        "taken as given"
        if own.per_block == 1
        else f"each of about {own.per_block:,} values from {MONTHS[run.settings.year_start - 1]} on"
    )
    return View(
        "record-maxima",
        "Maxima",
        chart,
        f"{place.title} has {count(len(own.values), 'maximum', 'maxima')}, {how}. Look for a trend or a jump.",
    )


def record_views(run: OutlierRun) -> list[View]:
    found, shown, place = fits.tests(run), fits.shown(run), records.blocks(run).places[records.focus(run)]
    fitted = [(test, slice(row, row + 1)) for test in found if (row := fits.place_in(test, place.id)) is not None]
    caption = words.level_sentence(run, shown, place.id)
    if not fitted:
        return [View("record-maxima", "Maxima", maxima_view(run).content, caption)]

    values = fitted[0][0].in_units(fitted[0][0].fitted_values[fitted[0][1]], fitted[0][1])[0]
    values = np.sort(values[~np.isnan(values)])
    position = gumbel.plotting_positions(len(values))
    variates = np.linspace(
        position[0] - 0.1, max(period_variate(np.array(run.settings.periods)).max(), position[-1]) + 0.1, 60
    )
    periods, level = 1 / gumbel.sf(variates), f"{100 * run.settings.alpha:g} %"
    layers: list[Layer] = []
    rows = []
    for test, own in fitted:
        curve = test.levels(periods, own)[0]
        if test is shown:
            lower, upper = test.intervals(periods, run.settings.alpha, own)[:, 0]
            # An interval without an upper end must not flatten the rest of the plot.
            ceiling = max(curve[-1], values[-1]) + 2 * (max(curve[-1], values[-1]) - values[0])
            layers.insert(
                0,
                Band(
                    variates,
                    lower,
                    np.minimum(upper, ceiling),
                    label=f"{level} interval",
                    colour=colour_of(found, test),
                ),
            )
        layers.append(Line(variates, curve, label=words.name(test), colour=colour_of(found, test)))
        ends = test.intervals(run.settings.periods, run.settings.alpha, own)[:, 0].tolist()
        numbers = zip(run.settings.periods, test.levels(run.settings.periods, own)[0].tolist(), *ends, strict=True)
        rows += [(fits.key(test), *row, test.verdict) for row in numbers]
    layers.append(
        Points(position, values, label="detrended maxima" if run.settings.detrend else "maxima", colour="grey")
    )

    marked = np.array([2.0, *10.0 ** np.arange(1, 10)])
    axis = Axis(
        "Return period [yr]",
        ticks=[(x, f"{period:,.0f}") for x, period in zip(period_variate(marked), marked, strict=True)],
    )
    chart = Chart(f"{place.title}: Gumbel plot", axis, Axis(records.value_label(run)), layers)
    names, note = (
        ["fit", "years", "level", "from", "to", "verdict"],
        f"With {level} intervals, which take the family as right.",
    )
    table = Table.of_rows(f"{place.title}: return levels", names, rows, note=note, formats={"years": "{:,.10g}".format})
    return [
        View("record", "Gumbel plot", chart, caption),
        View("record-levels", "Return levels", table, caption),
        maxima_view(run),
    ]
