"""One record: its maxima, its own Gumbel plot and its return levels."""

from dataclasses import replace

import numpy as np

from xtrend_tui.analyses.outliers import fits, records, words
from xtrend_tui.analyses.outliers.network_views import colour_of
from xtrend_tui.analyses.outliers.records import OutlierRun
from xtrend_tui.charts.model import Axis, Chart, Layer, Line, Points
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import period_variate
from xtrend_tui.core.outliers.result import OutlierTest
from xtrend_tui.core.wording import confidence, count
from xtrend_tui.runs.maxima_views import bounded_band, period_axis
from xtrend_tui.runs.page import Table, View
from xtrend_tui.runs.records import value_label

_MOST_BANDS = 2
"""With more fits than this, only the one that is shown gets its band."""


def maxima_view(run: OutlierRun) -> View:
    found, row = records.blocks(run), records.focus(run)
    own, place = found.maxima[row], found.places[row]
    layers = [Points(own.years.astype(np.float64), own.values)]
    chart = Chart(f"{place.title}: annual maxima", Axis("Year", whole=True), Axis(value_label(run)), layers)
    how = (
        "each the largest peak of its year"
        if row in found.quiet
        else "taken as given"
        if own.per_block == 1
        else f"each of about {own.per_block:,} values from {MONTHS[found.first_month - 1]} on"
    )
    return View(
        "record-maxima",
        "Maxima",
        chart,
        f"{place.title} has {count(len(own.values), 'maximum', 'maxima')}, {how}. Look for a trend or a jump.",
    )


def record_views(run: OutlierRun) -> list[View]:
    place, maxima = records.blocks(run).places[records.focus(run)], maxima_view(run)
    fitted = {
        test: slice(row, row + 1) for test in fits.tests(run) if (row := fits.place_in(test, place.id)) is not None
    }
    caption = words.level_sentence(run, fits.shown(run), place.id)
    if not fitted:
        return [replace(maxima, caption=caption)]
    return [
        View("record", "Gumbel plot", _gumbel_plot(run, place.title, fitted), caption),
        View("record-levels", "Return levels", _levels(run, place.title, fitted), caption),
        maxima,
    ]


def _gumbel_plot(run: OutlierRun, title: str, fitted: dict[OutlierTest, slice]) -> Chart:
    """`fitted` has the record's row in each fit that has one."""
    first, row = next(iter(fitted.items()))
    values = first.in_units(first.fitted_values[row], row)
    values = np.sort(values[~np.isnan(values)])
    position = gumbel.plotting_positions(len(values))
    furthest = max(period_variate(np.array(run.settings.periods)).max(), position[-1])
    variates = np.linspace(position[0] - 0.1, furthest + 0.1, 60)
    periods = 1 / gumbel.sf(variates)
    curves = {test: test.levels(periods, row)[0] for test, row in fitted.items()}
    bands, lines, drawn = list[Layer](), list[Layer](), np.concatenate([values, *curves.values()])
    for test, row in fitted.items():
        colour = colour_of(fits.tests(run), test)
        lines.append(Line(variates, curves[test], label=words.name(test), colour=colour))
        if test is fits.shown(run) or len(fitted) <= _MOST_BANDS:
            ends = test.intervals(periods, run.settings.alpha, row)[:, 0]
            label = f"{words.name(test)}: {confidence(run.settings.alpha)} interval"
            bands.insert(0, bounded_band(variates, ends, drawn, label, colour))
    points = Points(position, values, label="detrended" if run.settings.detrend else "maxima", colour="grey")
    return Chart(f"{title}: Gumbel plot", period_axis(), Axis(value_label(run)), [*bands, *lines, points])


def _levels(run: OutlierRun, title: str, fitted: dict[OutlierTest, slice]) -> Table:
    periods, rows = run.settings.periods, []
    for test, row in fitted.items():
        numbers = np.vstack([periods, test.levels(periods, row), *test.intervals(periods, run.settings.alpha, row)])
        rows += [(fits.key(test), *own, test.verdict) for own in numbers.T.tolist()]
    names = ["fit", "years", "level", "from", "to", "verdict"]
    note = f"With {confidence(run.settings.alpha)} intervals, which take the family as right."
    return Table.of_rows(f"{title}: return levels", names, rows, note=note, formats={"years": "{:,.10g}".format})
