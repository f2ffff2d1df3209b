"""The extremes before any fit, and the plots by which a threshold is judged."""

from dataclasses import replace

import numpy as np

from xtrend_tui.analyses.levels import extremes, fits, words
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.charts.model import Axis, Chart, Layer, Line, Marker, Points, Rule
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.levels.fitting import Model
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.levels.thresholds import ThresholdScan, scan_thresholds
from xtrend_tui.core.wording import confidence
from xtrend_tui.runs import networks, records
from xtrend_tui.runs.maxima_views import bounded_band
from xtrend_tui.runs.page import Table, View
from xtrend_tui.runs.run import step


def value_axis(run: LevelRun) -> Axis:
    window = f", {run.settings.window:g}-day {run.settings.aggregate}" if run.settings.window else ""
    return Axis(records.value_label(run) + window)


def entry_layers(run: LevelRun, sample: Sample) -> list[Layer]:
    """The values by year, and a line along the level that the other years stayed short of."""
    sign, unseen = extremes.sign(run), sample[~sample.is_seen]
    years = np.append(sample.years[sample.is_seen], sample.dry_years).astype(np.float64)
    values = np.append(sign * sample.seen, np.zeros(len(sample.dry_years)))
    layers: list[Layer] = [Points(years, values, label=words.extremes_name(run), colour="grey")]
    if unseen.years.size:
        label = "threshold" if extremes.of_peaks(run) else "stayed below" if sign > 0 else "stayed above"
        marker: Marker = "dot" if extremes.of_peaks(run) else "down" if sign > 0 else "up"
        layers.append(Points(unseen.years.astype(np.float64), sign * unseen.values, marker, label=label, colour="gold"))
    return layers


def extremes_view(run: LevelRun) -> View:
    row = fits.sampled_focus(run)
    sample, title, name = extremes.bare_samples(run)[row], extremes.places(run)[row].title, words.extremes_name(run)
    first, *others = entry_layers(run, sample)
    chart = Chart(
        f"{title}: {name}", Axis("Year", whole=True), value_axis(run), [*others, replace(first, colour="blue")]
    )
    caption = f"{title} has {len(sample.seen):,} {name}. Look for a trend, a jump or a wrong value."
    return View("extremes", "Extremes", chart, caption)


def records_views(run: LevelRun) -> list[View]:
    places = extremes.places(run)
    if len(places) == 1:
        return []
    rows = [
        (
            place.id,
            place.name,
            len(own.seen),
            *((own.years.min().item(), own.years.max().item()) if own.years.size else (None, None)),
        )
        for place, own in zip(places, extremes.bare_samples(run), strict=True)
    ]
    table = Table.of_rows("Records", ["record", "name", "extremes", "from", "to"], rows, opens="focus")
    listed = View("records", "Records", networks.without_blanks(table), "Choose a row to see its extremes.")
    return [listed, *networks.stations_map(places, places[fits.sampled_focus(run)])]


def extremes_table(run: LevelRun) -> View:
    bare = extremes.bare_samples(run)
    is_seen = np.concatenate([own.is_seen for own in bare])
    columns = {
        "record": [own.name for own in bare for _ in own.values],
        "year": np.concatenate([own.years for own in bare]),
        "value": extremes.sign(run) * np.concatenate([own.values for own in bare]) + 0.0,
        "kind": np.where(is_seen, "seen", "threshold" if extremes.of_peaks(run) else "censored"),
    }
    return View("sample", "", Table("Every extreme", columns, is_data=True))


@step
def _scan(run: LevelRun, row: int) -> ThresholdScan:
    return scan_thresholds(
        extremes.prepared_series(run, row),
        extremes.peaks(run)[row],
        first_month=extremes.year_start(run).month,
        model=Model(family="gpd", is_low=run.settings.tail == "low"),
        period=fits.periods(run)[fits.main_period(run)],
        confidence=run.settings.alpha,
        progress=run.progress,
    )


def threshold_steps(run: LevelRun) -> tuple[float | None, float | None]:
    """The thresholds that were tried next below and above the chosen one."""
    row = fits.sampled_focus(run)
    thresholds, chosen = _scan(run, row).thresholds, extremes.sign(run) * extremes.peaks(run)[row].threshold
    # Six digits leave the same peaks, and keep the chosen threshold from passing for its own neighbour.
    tried, chosen = [float(f"{own:.6g}") for own in thresholds], float(f"{chosen:.6g}")
    return max((own for own in tried if own < chosen), default=None), min(
        (own for own in tried if own > chosen), default=None
    )


def threshold_views(run: LevelRun, row: int) -> list[View]:
    scan, title, unit = _scan(run, row), extremes.places(run)[row].title, records.unit(run)
    chosen, in_unit = extremes.sign(run) * extremes.peaks(run)[row].threshold, f" [{unit}]" if unit else ""

    def chart(name: str, y: Axis, curve: FloatArray) -> Chart:
        layers: list[Layer] = [Rule([chosen], vertical=True, label="chosen", colour="orange")]
        if (known := ~np.isnan(curve[0])).any():
            x, (value, *ends) = scan.thresholds[known], curve[:, known]
            shown = np.append(value, np.median(ends, axis=1)[np.isfinite(np.median(ends, axis=1))])
            band = bounded_band(x, np.array(ends), shown, f"{confidence(run.settings.alpha)} interval", "blue")
            layers = [band, *layers, Line(x, value, label=name)]
        return Chart(f"{title}: {name} against the threshold", Axis(f"Threshold{in_unit}"), y, layers)

    level = words.level_name(run)
    return [
        View(
            "threshold-level",
            "Level",
            chart(level, value_axis(run), scan.level),
            f"Beyond a good threshold, the {level} stays within its interval. A more extreme one only widens that.",
        ),
        View(
            "threshold-shape",
            "Shape",
            chart("shape", Axis("Shape"), scan.shape),
            "Beyond a good threshold, the shape stays the same but for noise.",
        ),
        View(
            "threshold-mean-excess",
            "Mean excess",
            chart("mean excess", Axis(f"Mean excess{in_unit}"), scan.mean_excess),
            "By how much the peaks pass the threshold, on average. Beyond a good one, this is a straight line.",
        ),
    ]
