"""A chart in the terminal, with zoom and pan."""

from dataclasses import replace

import numpy as np
from rich.text import Text
from textual.events import MouseScrollDown, MouseScrollUp
from textual.widget import Widget

from xtrend_tui.charts import terminal
from xtrend_tui.charts.model import Chart
from xtrend_tui.charts.scales import Scale, scales

_DEEPEST_ZOOM = 1e-6


class Plot(Widget):
    """The window is kept as shares of the whole range, so a redraw or a resize can't compound a log axis."""

    def __init__(self) -> None:
        super().__init__()
        self._chart: Chart | None = None
        self._centre, self._width = np.array([0.5, 0.5]), 1.0

    def show(self, chart: Chart, *, keep_window: bool) -> None:
        self._chart = chart
        if keep_window:
            self.refresh()
        else:
            self.reset()

    def reset(self) -> None:
        self._move(np.array([0.5, 0.5]), 1.0)

    def zoom(self, factor: float) -> None:
        self._move(self._centre, self._width / factor)

    def pan(self, right: int, up: int = 0) -> None:
        right = -right if self._chart and self._chart.x.reverse else right
        self._move(self._centre + 0.25 * self._width * np.array([right, up]), self._width)

    def on_mouse_scroll_up(self, event: MouseScrollUp) -> None:
        self.zoom(1.25)

    def on_mouse_scroll_down(self, event: MouseScrollDown) -> None:
        self.zoom(0.8)

    def _move(self, centre: np.ndarray, width: float) -> None:
        self._width = float(np.clip(width, _DEEPEST_ZOOM, 1))
        self._centre = np.clip(centre, self._width / 2, 1 - self._width / 2)
        self.refresh()

    def _windowed(self, chart: Chart) -> Chart:
        """y follows what is visible, but on a map it zooms along."""
        if self._width == 1:
            return chart

        def limits(scale: Scale, centre: float) -> tuple[float, float]:
            low, high = scale.value(centre + self._width * np.array([-0.5, 0.5]))
            return float(low), float(high)

        x, y = scales(chart, aspect=1)
        chart = replace(chart, x=replace(chart.x, limits=limits(x, self._centre[0])))
        return replace(chart, y=replace(chart.y, limits=limits(y, self._centre[1]))) if chart.is_map else chart

    def render(self) -> Text:
        if self._chart is None:
            return Text()
        palette = (
            terminal.NO_COLOUR
            if self.app.no_color
            else terminal.DARK
            if self.app.current_theme.dark
            else terminal.LIGHT
        )
        return Text("\n", no_wrap=True).join(terminal.paint(self._windowed(self._chart), *self.size, palette))
