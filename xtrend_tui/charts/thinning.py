"""A layer reduced to the dots that a terminal can show: clipped, split at gaps, and with every peak kept."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xtrend_tui.charts.model import Band, Cells, Line, Points, Rule, Stems
from xtrend_tui.charts.scales import Scale
from xtrend_tui.core.arrays import BoolArray, FloatArray, places_in_groups

_CROWD = 20_000


@dataclass(frozen=True)
class Raster:
    """A grid of dots over the two scales. Its masks have a row per y, from the bottom, and a column per x."""

    x: Scale
    y: Scale
    width: int
    height: int

    def points(self, layer: Points) -> BoolArray:
        if len(layer.x) > _CROWD and layer.is_sorted:
            return self._crowd(layer)
        return self._dots(self.x.share(layer.x) * self.width, self.y.share(layer.y) * self.height)

    def line(self, layer: Line) -> BoolArray:
        x, y = envelope(layer, self.x, self.width)
        dots = self._segments(self.x.share(x) * self.width, self.y.share(y) * self.height)
        if layer.dashed:
            dots[:, np.arange(self.width) % 4 >= 2] = False
        return dots

    def stems(self, layer: Stems) -> BoolArray:
        x, y = envelope(layer, self.x, self.width)
        column, tip = self.x.share(x) * self.width, self.y.share(y) * self.height
        foot = np.full_like(tip, np.nan_to_num(self.y.share(np.zeros(1))[0] * self.height))
        gap = np.full_like(tip, np.nan)
        return self._segments(np.repeat(column, 3), np.column_stack([foot, tip, gap]).ravel())

    def rule(self, layer: Rule) -> BoolArray:
        at = np.array(layer.at, dtype=np.float64)[:, None]
        if layer.vertical:
            return self._dots(*np.broadcast_arrays(self.x.share(at) * self.width, np.arange(0.0, self.height, 2)))
        return self._dots(*np.broadcast_arrays(np.arange(0.0, self.width, 2), self.y.share(at) * self.height))

    def band(self, layer: Band) -> BoolArray:
        if not layer.x.size:
            return np.zeros((self.height, self.width), dtype=bool)
        x, y = self._centres()
        lower, upper = (np.interp(x, layer.x, edge, left=np.nan, right=np.nan) for edge in (layer.lower, layer.upper))
        return np.asarray((y[:, None] >= lower) & (y[:, None] <= upper))

    def cells(self, layer: Cells) -> BoolArray:
        x, y = self._centres()
        column, row = (np.searchsorted((own[1:] + own[:-1]) / 2, at) for own, at in ((layer.x, x), (layer.y, y)))
        return np.asarray(layer.filled[row[:, None], column] & (x >= layer.x[0]) & (x <= layer.x[-1]))

    def _crowd(self, layer: Points) -> BoolArray:
        """Column by column, which keeps the work in the processor's cache."""
        edges = np.searchsorted(layer.x, self.x.value(np.arange(self.width + 1) / self.width))
        dots = np.zeros((self.width, self.height + 2), dtype=bool)
        for column, (start, stop) in enumerate(pairwise(edges)):
            # The two spare rows take what lies outside the plot.
            rows = self.y.share(layer.y[start:stop]) * self.height + 1
            with np.errstate(invalid="ignore"):
                dots[column].put(rows.astype(np.intp), True, mode="clip")
        return dots.T[1:-1]

    def _centres(self) -> tuple[FloatArray, FloatArray]:
        return (
            self.x.value((np.arange(self.width) + 0.5) / self.width),
            self.y.value((np.arange(self.height) + 0.5) / self.height),
        )

    def _segments(self, x: FloatArray, y: FloatArray) -> BoolArray:
        """Join neighbours, clipped to the plot first, so that a far-off point costs nothing."""
        start, end = np.array([x[:-1], y[:-1]]), np.array([x[1:], y[1:]])
        known = np.isfinite(start).all(axis=0) & np.isfinite(end).all(axis=0)
        start, step = start[:, known], end[:, known] - start[:, known]
        size = np.array([[self.width], [self.height]])
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            crossings = np.array([-start / step, (size - start) / step])
        enter, leave = (
            np.fmax.reduce(crossings.min(axis=0), initial=0),
            np.fmin.reduce(crossings.max(axis=0), initial=1),
        )
        seen = enter <= leave
        start, step = start[:, seen] + step[:, seen] * enter[seen], step[:, seen] * (leave - enter)[seen]
        counts = np.ceil(np.minimum(np.abs(step).max(axis=0), size.max())).astype(np.int64) + 1
        along = places_in_groups(counts) / np.maximum(np.repeat(counts, counts) - 1, 1)
        between = np.repeat(start, counts, axis=1) + np.repeat(step, counts, axis=1) * along
        return self._dots(np.append(x, between[0]), np.append(y, between[1]))

    def _dots(self, x: FloatArray, y: FloatArray) -> BoolArray:
        inside = (x >= -1e-6) & (x <= self.width + 1e-6) & (y >= -1e-6) & (y <= self.height + 1e-6)
        dots = np.zeros((self.height, self.width), dtype=bool)
        dots[np.minimum(y[inside], self.height - 1).astype(int), np.minimum(x[inside], self.width - 1).astype(int)] = (
            True
        )
        return dots


def envelope(layer: Line | Stems, x: Scale, columns: int) -> tuple[FloatArray, FloatArray]:
    """Of a long series, each column's first, lowest, highest and last point, and the neighbours outside the plot."""
    if len(layer.x) <= 4 * columns or not layer.is_sorted:
        return layer.x, layer.y
    edges = np.searchsorted(layer.x, x.value(np.arange(columns + 1) / columns))
    edges[-1] = np.searchsorted(layer.x, x.high, side="right")
    edges = np.unique(np.clip([edges[0] - 1, *edges, edges[-1] + 1], 0, len(layer.x)))
    first, last, shown = edges[:-1], edges[1:] - 1, layer.y[: edges[-1]]
    ys = [layer.y[first], np.fmin.reduceat(shown, first), np.fmax.reduceat(shown, first), layer.y[last]]
    return layer.x[np.column_stack([first, first, last, last])].ravel(), np.column_stack(ys).ravel()
