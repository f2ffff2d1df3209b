"""The form for a plot's ranges and its kind of x axis."""

from collections.abc import Mapping, Sequence

from xtrend_tui.app.screens.form import Field
from xtrend_tui.charts.model import Chart
from xtrend_tui.core.errors import InputError
from xtrend_tui.runs.settings import plot_parts


def plot_fields(name: str, chart: Chart, plots: Sequence[str]) -> list[Field]:
    saved = [parts for parts in map(plot_parts, plots) if parts[0] == name]
    _, x, y, scale = saved[-1] if saved else (name, (None, None), (None, None), None)
    fields = [
        Field(
            f"{axis}{end}",
            f"{axis} {word}",
            f"{label}. Empty: as the data need.",
            "" if limit is None else f"{limit:.12g}",
            "auto",
        )
        for axis, label, limits in (("x", chart.x.label, x), ("y", chart.y.label, y))
        for end, (word, limit) in enumerate(zip(("from", "to"), limits, strict=True))
    ]
    scale = scale or ("log" if chart.x.log else "linear")
    return [
        *fields,
        Field("scale", "x axis", "A log axis shows positive values only.", scale, choices=("linear", "log")),
    ]


def with_plot_values(name: str, values: Mapping[str, str], plots: Sequence[str]) -> list[str]:
    """The `plot` setting, with this chart's entry replaced."""
    entry = name
    for axis in "xy":
        ends = [_limit(values, f"{axis}{end}") for end in (0, 1)]
        if all(ends) and float(ends[0]) >= float(ends[1]):
            raise InputError("This must be larger than the lower end.", f"{axis}1")
        entry += f" {axis}={ends[0]}:{ends[1]}" if any(ends) else ""
    return [*(plot for plot in plots if plot_parts(plot)[0] != name), f"{entry} x-axis={values['scale']}"]


def _limit(values: Mapping[str, str], field: str) -> str:
    try:
        return f"{float(values[field]):.12g}" if values[field] else ""
    except ValueError:
        raise InputError("This must be a number, or empty.", field) from None
