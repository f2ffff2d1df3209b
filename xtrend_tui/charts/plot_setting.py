"""What the user changes about one chart: its ranges, its kind of x axis, its title and its labels."""

import math
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xtrend_tui.charts.model import Axis, Chart, Limits

_TEXTS = {"title": "title", "x-label": "x_label", "y-label": "y_label"}
_HOW = "write it as 'NAME x=LOW:HIGH y=LOW:HIGH x-axis=log title=\"TEXT\"', with each LOW below its HIGH"


@dataclass(frozen=True)
class PlotSetting:
    """None leaves a part as the chart has it."""

    name: str
    x: Limits = (None, None)
    y: Limits = (None, None)
    log: bool | None = None
    title: str | None = None
    x_label: str | None = None
    y_label: str | None = None

    @classmethod
    def parse(cls, text: str) -> "PlotSetting":
        """Raises a ValueError that says how to write one."""
        try:
            name, *parts = shlex.split(text)
            found = cls(name)
            for key, value in (part.split("=", 1) for part in parts):
                found = found._with(key, value)
        except (ValueError, KeyError):
            raise ValueError(_HOW) from None
        if "=" in name:
            raise ValueError(_HOW)
        return found

    def _with(self, key: str, value: str) -> "PlotSetting":
        if key == "x-axis":
            return replace(self, log={"log": True, "linear": False}[value])
        change = {key: _limits(value)} if key in ("x", "y") else {_TEXTS[key]: value}
        return replace(self, **change)

    @property
    def text(self) -> str:
        parts = [self.name]
        for key, limits in (("x", self.x), ("y", self.y)):
            if limits != (None, None):
                parts.append(f"{key}=" + ":".join("" if end is None else f"{end:.12g}" for end in limits))
        if self.log is not None:
            parts.append(f"x-axis={'log' if self.log else 'linear'}")
        texts = {key: getattr(self, name) for key, name in _TEXTS.items()}
        return " ".join(parts + [f"{key}={shlex.quote(text)}" for key, text in texts.items() if text is not None])

    def applied_to(self, chart: Chart) -> Chart:
        x = replace(_changed(chart.x, self.x, self.x_label), log=chart.x.log if self.log is None else self.log)
        title = chart.title if self.title is None else self.title
        return replace(chart, title=title, x=x, y=_changed(chart.y, self.y, self.y_label))


def _limits(text: str) -> Limits:
    low, high = (float(end) if end else None for end in text.split(":"))
    given = [end for end in (low, high) if end is not None]
    if not all(map(math.isfinite, given)) or (len(given) == 2 and given[0] >= given[1]):
        raise ValueError(_HOW)
    return low, high


def _changed(axis: Axis, limits: Limits, label: str | None) -> Axis:
    low, high = (own if new is None else new for own, new in zip(axis.limits, limits, strict=True))
    return replace(axis, limits=(low, high), label=axis.label if label is None else label)


def with_plot_setting(chart: Chart, name: str, plots: Sequence[str]) -> Chart:
    for setting in map(PlotSetting.parse, plots):
        if setting.name == name:
            chart = setting.applied_to(chart)
    return chart
