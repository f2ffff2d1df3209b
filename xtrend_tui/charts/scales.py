"""An axis's range and its round ticks, the same for both painters."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xtrend_tui.charts.model import Axis, Band, Cells, Chart, Layer, Line, Rule, Stems
from xtrend_tui.core.arrays import FloatArray


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    axis: Axis

    def share(self, values: FloatArray) -> FloatArray:
        """Where values lie between the two ends, from 0 to 1. What a log axis can't show is NaN."""
        if self.axis.log:
            logs = np.log(np.where(values > 0, values, np.nan))
            return np.asarray((logs - math.log(self.low)) / (math.log(self.high) - math.log(self.low)))
        return (values - self.low) / (self.high - self.low)

    def value(self, shares: FloatArray) -> FloatArray:
        if self.axis.log:
            return np.asarray(self.low * (self.high / self.low) ** shares)
        return self.low + shares * (self.high - self.low)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        if self.axis.ticks:
            inside = [tick for tick in self.axis.ticks if self.low <= tick[0] <= self.high]
            return inside[:: max(math.ceil(len(inside) / max(most, 1)), 1)]
        if self.axis.log and self.high > 8 * self.low:
            return _log_ticks(self.low, self.high, max(most, 2))
        return _round_ticks(self.low, self.high, max(most, 2), self.axis.whole)


def scales(chart: Chart, aspect: float) -> tuple[Scale, Scale]:
    """`aspect` is the plot's width over its height. y fits what is visible of x."""
    margin = 0.1 if chart.is_map else 0.0 if any(isinstance(layer, Band | Cells) for layer in chart.layers) else 0.015
    x = _scale(chart.x, (_xs(layer, chart.x.log) for layer in chart.layers), margin)
    y = _scale(chart.y, (values for layer in chart.layers for values in _ys(layer, x)), 0.1 if chart.is_map else 0.04)
    if not chart.is_map:
        return x, y
    # A degree of longitude shrinks toward the poles. Widen whichever range is too narrow.
    squeeze = max(math.cos(math.radians((y.low + y.high) / 2)), 0.2)
    height = max(y.high - y.low, (x.high - x.low) * squeeze / aspect)
    return _widened(x, height * aspect / squeeze), _widened(y, height)


def _widened(scale: Scale, length: float) -> Scale:
    middle = (scale.low + scale.high) / 2
    return Scale(middle - length / 2, middle + length / 2, scale.axis)


def _xs(layer: Layer, log: bool) -> FloatArray:
    if isinstance(layer, Rule):
        return np.array(layer.at if layer.vertical else [], dtype=np.float64)
    if isinstance(layer, Line) and layer.backdrop:
        return np.empty(0)
    ends_suffice = not log and not isinstance(layer, Band | Cells) and len(layer.x) > 1 and layer.is_sorted
    return layer.x[[0, -1]] if ends_suffice and np.isfinite(layer.x[[0, -1]]).all() else layer.x


def _ys(layer: Layer, x: Scale) -> list[FloatArray]:
    if isinstance(layer, Rule):
        return [] if layer.vertical else [np.array(layer.at, dtype=np.float64)]
    if isinstance(layer, Cells):
        return [layer.y]
    if isinstance(layer, Line) and layer.backdrop:
        return []
    visible: slice | np.ndarray
    if isinstance(layer, Band) or layer.is_sorted:
        visible = slice(np.searchsorted(layer.x, x.low), np.searchsorted(layer.x, x.high, side="right"))
    else:
        visible = (layer.x >= x.low) & (layer.x <= x.high)
    if isinstance(layer, Band):
        return [np.clip(edge[visible], *layer.reach) for edge in (layer.lower, layer.upper)]
    return [layer.y[visible], np.zeros(int(isinstance(layer, Stems)))]


def _extent(values: FloatArray, log: bool) -> tuple[float, float]:
    low, high = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    if low == -np.inf or high == np.inf or (log and low <= 0):
        values = values[np.isfinite(values) & (values > (0 if log else -np.inf))]
        return values.min(initial=np.inf), values.max(initial=-np.inf)
    return low, high


def _scale(axis: Axis, data: Iterable[FloatArray], margin: float) -> Scale:
    """Worked out in logarithms on a log axis."""
    forward = math.log if axis.log else float
    extents = [extent for values in data if (extent := _extent(values, axis.log))[0] <= extent[1]]
    low = min((forward(extent[0]) for extent in extents), default=0.0)
    high = max((forward(extent[1]) for extent in extents), default=1.0)
    fixed = [None if limit is None or (axis.log and limit <= 0) else forward(limit) for limit in axis.limits]
    room = margin * (high - low) if high - low > 1e-11 * abs(high) else (abs(high) * 0.05 or 1)
    low, high = low - room if fixed[0] is None else fixed[0], high + room if fixed[1] is None else fixed[1]
    if not high - low > 1e-12 * abs(high):
        low, high = (high - (abs(high) or 1), high) if fixed[0] is None else (low, low + (abs(low) or 1))
    if axis.log:
        low = float(np.clip(low, -300, 299))
        return Scale(math.exp(low), math.exp(np.clip(high, low + 1e-9, 300)), axis)
    low = float(np.clip(low, -1e300, 1e299))
    return Scale(low, float(np.clip(high, low + max(1e-13 * abs(low), 1e-300), 1e300)), axis)


def _round_ticks(low: float, high: float, most: int, whole: bool) -> list[tuple[float, str]]:
    decade = math.floor(math.log10((high - low) / most))
    steps = (digit * 10.0**decade for digit in (1, 2, 5, 10, 20))
    step = next(step for step in steps if math.floor(high / step) - math.ceil(low / step) < most)
    step = max(step, 1) if whole else step
    values = [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    decimals, largest = max(-math.floor(math.log10(step) + 1e-9), 0), max(abs(low), abs(high))
    if largest >= 1e7 or largest < 1e-3:
        digits = max(math.floor(math.log10(largest)) - math.floor(math.log10(step)), 0)
        return [
            (value, f"{value:.{digits}e}".replace("e+0", "e").replace("e-0", "e-") if value else "0")
            for value in values
        ]
    return [(value, f"{value + 0.0:.{decimals}f}") for value in values]


def _log_ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for digits in ((1, 2, 5), (1, 3), (1,)):
        values = [value for decade in decades for digit in digits if low <= (value := digit * 10.0**decade) <= high]
        if len(values) <= most:
            break
    return [(value, f"{value:g}") for value in values[:: max(math.ceil(len(values) / most), 1)]]
