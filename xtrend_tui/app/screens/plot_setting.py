"""The form for a plot's ranges, its kind of x axis, and its texts."""

from collections.abc import Mapping, Sequence

from xtrend_tui.app.screens.form import Field
from xtrend_tui.charts.model import Chart, Limits
from xtrend_tui.charts.plot_setting import PlotSetting
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text


def plot_fields(name: str, chart: Chart, plots: Sequence[str]) -> list[Field]:
    saved = [PlotSetting(name), *(setting for setting in map(PlotSetting.parse, plots) if setting.name == name)][-1]
    ranges = [
        Field(
            f"{axis}{end}",
            f"{axis} {word}",
            f"{label}. Empty: as the data need.",
            "" if limit is None else f"{limit:.12g}",
            "auto",
        )
        for axis, label, limits in (("x", chart.x.label, saved.x), ("y", chart.y.label, saved.y))
        for end, (word, limit) in enumerate(zip(("from", "to"), limits, strict=True))
    ]
    scale = "log" if saved.applied_to(chart).x.log else "linear"
    return [
        *ranges,
        Field("scale", "x axis", "A log axis shows positive values only.", scale, choices=("linear", "log")),
        Field("title", "Title", "Shown in the exported figure.", saved.title or "", as_text(chart.title)),
        Field("x_label", "x label", "Empty: our own.", saved.x_label or "", as_text(chart.x.label)),
        Field("y_label", "y label", "Empty: our own.", saved.y_label or "", as_text(chart.y.label)),
    ]


def with_plot_values(name: str, values: Mapping[str, str], plots: Sequence[str]) -> list[str]:
    """The `plot` setting, with this chart's entry replaced."""
    entry = PlotSetting(
        name,
        x=_limits(values, "x"),
        y=_limits(values, "y"),
        log=values["scale"] == "log",
        title=values["title"] or None,
        x_label=values["x_label"] or None,
        y_label=values["y_label"] or None,
    )
    return [*(plot for plot in plots if PlotSetting.parse(plot).name != name), entry.text]


def _limits(values: Mapping[str, str], axis: str) -> Limits:
    low, high = (_limit(values, f"{axis}{end}") for end in (0, 1))
    if low is not None and high is not None and low >= high:
        raise InputError("This must be larger than the lower end.", f"{axis}1")
    return low, high


def _limit(values: Mapping[str, str], field: str) -> float | None:
    try:
        return float(values[field]) if values[field] else None
    except ValueError:
        raise InputError("This must be a number, or empty.", field) from None
