"""The painter for files: a chart as a PNG, SVG or PDF fit for a paper."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter

from xtrend_tui.charts.model import Band, Cells, Chart, Colour, Layer, Line, Marker, Points, Rule, Stems
from xtrend_tui.charts.scales import Scale, scales
from xtrend_tui.charts.thinning import envelope
from xtrend_tui.core.wording import as_text

# After Okabe and Ito: these stay apart for colour-blind readers.
_COLOURS: dict[Colour, str] = {
    "grey": "#8c8c8c", "blue": "#0072b2", "orange": "#e69f00", "green": "#009e73",
    "red": "#d55e00", "purple": "#cc79a7", "gold": "#7a6a00",
    "least": "#d3de6e", "less": "#7cc98f", "more": "#35a0a0", "most": "#4a6ba8",
}  # fmt: skip
_COAST = "#555555"  # Dark enough to show on filled cells.
_MARKERS: dict[Marker, str] = {
    "dot": "o", "circle": "o", "ring": "o", "up": "^", "down": "v", "cross": "x", "diamond": "D", "square": "s",
}  # fmt: skip
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "text.parse_math": False,
    "text.usetex": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "xtrend-tui",
}
_NO_DATE: dict[str, dict[str, str | None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MANY = 5000
_PRINTED_DOTS = 2500
_STYLE_LOCK = threading.Lock()


class ChartFigure(Figure):
    """A notebook shows a plain Figure only once pyplot has been used. This one shows itself."""

    def _repr_png_(self) -> bytes:
        return drawn_bytes(self, dpi=110)


def chart_figure(chart: Chart) -> Figure:
    with _in_our_style():
        return _figure(chart)


def figure_bytes(chart: Chart, format: str = "png", dpi: int = 300) -> bytes:
    return drawn_bytes(chart_figure(chart), format, dpi)


def drawn_bytes(figure: Figure, format: str = "png", dpi: int = 300) -> bytes:
    file = io.BytesIO()
    with _in_our_style():
        figure.savefig(file, format=format, dpi=dpi, metadata=_NO_DATE[format])
    return file.getvalue()


@contextmanager
def _in_our_style() -> Iterator[None]:
    with _STYLE_LOCK, matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _figure(chart: Chart) -> Figure:
    figure = ChartFigure(figsize=(6.2, 6.6) if chart.is_map else (7, 4), layout="constrained")
    axes = figure.add_subplot()
    x, y = scales(chart, aspect=1.15)
    axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
    axes.set(xlim=(x.high, x.low) if chart.x.reverse else (x.low, x.high), ylim=(y.low, y.high))
    entries = [(_draw(axes, layer, x), as_text(layer.label)) for layer in chart.layers]

    _label(axes.xaxis, x, 12 if chart.x.ticks else 9)
    _label(axes.yaxis, y, 8)
    if chart.top:
        _label(axes.secondary_xaxis("top").xaxis, Scale(x.low, x.high, chart.top), 9)
    if chart.is_map:
        axes.set_box_aspect(1 / 1.15)
    else:
        axes.spines[["top", "right"]].set_visible(False)
    axes.set_title(textwrap.fill(as_text(chart.title), 75 if chart.is_map else 88, max_lines=3))

    if legend := [(artist, textwrap.shorten(label, 70, placeholder="…")) for artist, label in entries if label]:
        widths = [len(label) + 8 for _, label in legend]
        columns = len(widths) if sum(widths) <= 92 else int(np.clip(90 // max(widths), 1, 6))
        columns = math.ceil(len(widths) / math.ceil(len(widths) / columns))  # Rows of about equal length.
        figure.legend(*zip(*legend, strict=True), loc="outside lower center", ncols=columns, frameon=False)
    return figure


def _label(drawn: DrawnAxis, scale: Scale, most: int) -> None:
    ticks = [(value, label) for value, label in scale.ticks(most) if scale.low <= value <= scale.high]
    drawn.set_ticks([value for value, _ in ticks], [label.replace("-", "−") for _, label in ticks])
    drawn.set_minor_formatter(NullFormatter())
    drawn.set_label_text(textwrap.fill(as_text(scale.axis.label), 50, max_lines=2))


def _draw(axes: Axes, layer: Layer, x: Scale) -> Artist:
    """Draw a layer, and return its key for the legend."""
    colour = _COAST if isinstance(layer, Line) and layer.backdrop else _COLOURS[layer.colour]
    axes.set_autoscale_on(False)
    match layer:
        case Line():
            width = 0.5 if layer.colour == "grey" and not layer.dashed else 0.8 if len(layer.x) > 1100 else 1.5
            style = "--" if layer.dashed else "-"
            return axes.plot(*envelope(layer, x, _PRINTED_DOTS), style, color=colour, linewidth=width, zorder=2)[0]
        case Points():
            size = 7 if layer.marker == "dot" else 24 if len(layer.x) < 100 else 10
            sizes = size if layer.sizes is None else (20 + 190 * layer.sizes) / (1 + (len(layer.x) / 100) ** 0.5)
            ink = {"facecolors": "none", "edgecolors": colour} if layer.marker == "ring" else {"color": colour}
            marker, width = _MARKERS[layer.marker], 1.0 if layer.marker in ("ring", "cross") else 0.0
            axes.scatter(
                *(layer.x, layer.y, sizes),
                **ink,  # type: ignore[arg-type]
                marker=marker,
                linewidths=width,
                alpha=1 if layer.sizes is None else 0.75,
                zorder=3,
                rasterized=len(layer.x) > _MANY,
            )
            face = "none" if layer.marker == "ring" else colour
            return Line2D([], [], linestyle="", marker=marker, color=colour, markerfacecolor=face, markersize=4.5)
        case Stems():
            places, tips = envelope(layer, x, _PRINTED_DOTS)
            return axes.vlines(places, 0, tips, color=colour, linewidth=0.8, rasterized=len(places) > _MANY)
        case Band():
            return axes.fill_between(layer.x, layer.lower, layer.upper, color=colour, alpha=0.22, linewidth=0)
        case Rule():
            for at in layer.at:
                (axes.axvline if layer.vertical else axes.axhline)(at, color=colour, linestyle="--", linewidth=0.9)
            return Line2D([], [], color=colour, linestyle="--", linewidth=0.9)
        case Cells():
            colour = "#e4e4e4" if layer.colour == "grey" else colour
            cells = np.ma.masked_equal(layer.filled.astype(int), 0)
            axes.pcolormesh(layer.x, layer.y, cells, cmap=ListedColormap([colour]), shading="nearest", rasterized=True)
            return Patch(color=colour)
