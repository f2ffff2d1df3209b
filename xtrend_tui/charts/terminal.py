"""The painter for the terminal: a chart as lines of styled text, with its legend, ticks and labels."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from xtrend_tui.charts import canvas
from xtrend_tui.charts.model import Band, Cells, Chart, Colour, Layer, Line, Marker, Points, Rule, Stems
from xtrend_tui.charts.scales import Scale, scales
from xtrend_tui.charts.thinning import Raster
from xtrend_tui.core.arrays import BoolArray
from xtrend_tui.core.wording import as_text

_GLYPHS: dict[Marker, str] = {
    "dot": "·", "circle": "●", "ring": "○", "up": "▲", "down": "▼", "cross": "×", "diamond": "◆", "square": "■",
}  # fmt: skip
_SMALL_GLYPHS: dict[Marker, str] = {"circle": "•", "up": "▵", "down": "▿"}
_PLAIN_LINES = "~+x*o#=^"
"""Without colour, every line but the first is drawn in a letter of its own."""


@dataclass(frozen=True)
class Palette:
    """Each colour as ink, and as the wash behind a band. Without any, shapes alone tell layers apart."""

    inks: dict[Colour, tuple[str, str]]

    def ink(self, colour: Colour) -> str:
        return self.inks[colour][0] if self.inks else ""


DARK = Palette({
    "grey": ("#8b949e", "#2c3036"), "blue": ("#6cb6ff", "#1c3550"), "orange": ("#ffa657", "#4a3018"),
    "green": ("#56d6a0", "#173d30"), "red": ("#ff7b72", "#4d2220"), "purple": ("#d2a8ff", "#38294d"),
    "gold": ("#e3d75c", "#3f3c18"), "least": ("#e3ec8a", "#6b7030"), "less": ("#8fdba2", "#37634a"),
    "more": ("#45bcbc", "#1b4c50"), "most": ("#8098e0", "#232f5c"),
})  # fmt: skip
LIGHT = Palette({
    "grey": ("#6a737d", "#d0d3d7"), "blue": ("#0550ae", "#bcd7f2"), "orange": ("#b34700", "#f5d5b8"),
    "green": ("#0a7350", "#bfe5d5"), "red": ("#c01c28", "#f3c6c6"), "purple": ("#7a3bbd", "#dccbf0"),
    "gold": ("#756a00", "#e6e1b0"), "least": ("#7d8500", "#f0f4c0"), "less": ("#2f8a4c", "#bfe5c8"),
    "more": ("#0b6e72", "#8fcfcf"), "most": ("#27407c", "#96a9d6"),
})  # fmt: skip
NO_COLOUR = Palette({})


def paint(chart: Chart, width: int, height: int, palette: Palette = DARK) -> list[Text]:
    symbols = _symbols(chart, palette)
    heading = _heading(chart, symbols, width, palette)[: max(height // 4, 1)]
    has_top = chart.top is not None and height >= 16
    rows = height - len(heading) - 3 - has_top
    if rows < 2 or width < 20:
        return [Text("Too small to plot"[:width])]

    # A character is about twice as high as wide.
    x, y = scales(chart, aspect=(width - 6) / (2 * rows))
    y_ticks = {_cell(y, value, rows): label for value, label in y.ticks(min(rows // 2 + 1, 9))}
    margin = min(max(map(len, y_ticks.values()), default=0), width // 2)
    columns = width - margin - 1
    frame = palette.ink("grey")

    lines = list(heading)
    if chart.top and has_top:
        lines.append(Text(" " * (margin + 1) + _tick_labels(replace(x, axis=chart.top), columns)[1], frame))
    for row, body in zip(reversed(range(rows)), _body(chart, symbols, x, y, columns, rows, palette), strict=True):
        tick = y_ticks.get(row, "")[:margin]
        lines.append(Text.assemble(tick.rjust(margin), ("┤" if tick else "│", frame), body))
    marks, labels = _tick_labels(x, columns)
    lines.append(
        Text(" " * margin + "└" + "".join("┬" if column in marks else "─" for column in range(columns)), frame)
    )
    lines.append(Text(" " * (margin + 1) + labels))
    label = as_text(chart.x.label)
    lines.append(Text(" " * max(margin + (columns - cell_len(label)) // 2, 0) + label))
    for line in lines:
        line.truncate(width, overflow="ellipsis")
    return lines


def _symbols(chart: Chart, palette: Palette) -> list[str]:
    letters: dict[Colour, str] = {}
    symbols = []
    for layer in chart.layers:
        if isinstance(layer, Cells) or (isinstance(layer, Points) and layer.marker != "dot"):
            symbols.append(_GLYPHS[layer.marker])
        elif isinstance(layer, Line) and not palette.inks and not layer.backdrop and not layer.dashed:
            symbols.append(
                letters.setdefault(layer.colour, _PLAIN_LINES[len(letters) - 1] if letters else canvas.BRAILLE)
            )
        else:
            symbols.append(canvas.BRAILLE)
    return symbols


def _heading(chart: Chart, symbols: list[str], width: int, palette: Palette) -> list[Text]:
    """The y label, or a map's title, and the legend, wrapped."""
    label = _with_its_unit(as_text(chart.title if chart.is_map else chart.y.label), width)
    lines = [Text.assemble((label, "bold"))]
    for layer, symbol in zip(chart.layers, symbols, strict=True):
        if layer.label:
            entry = Text.assemble((_key(layer, symbol), palette.ink(layer.colour)), " ", as_text(layer.label))
            if lines[-1].cell_len + entry.cell_len + 2 > width:
                lines.append(entry)
            else:
                lines[-1] += Text("  ") + entry
    return lines


def _with_its_unit(label: str, width: int) -> str:
    """A long label loses the end of its name, and not its unit."""
    name, bracket, unit = label.rpartition(" [")
    room = width - cell_len(bracket + unit) - 1
    return label if cell_len(label) <= width or not bracket or room < 8 else f"{name[:room]}…{bracket}{unit}"


def _key(layer: Layer, symbol: str) -> str:
    if symbol != canvas.BRAILLE:
        return symbol
    if isinstance(layer, Line):
        return "╌" if layer.dashed else "━"
    if isinstance(layer, Rule):
        return "┊" if layer.vertical else "┈"
    return "░" if isinstance(layer, Band) else "│" if isinstance(layer, Stems) else "⠢"


def _body(
    chart: Chart, symbols: list[str], x: Scale, y: Scale, columns: int, rows: int, palette: Palette
) -> Iterator[Text]:
    coarse, fine = Raster(x, y, columns, rows), Raster(x, y, 2 * columns, 4 * rows)
    flip = slice(None, None, -1 if x.axis.reverse else 1)
    wash = np.full((rows, columns), "", dtype=object)
    marks, inks = [], []
    for layer, symbol in zip(chart.layers, symbols, strict=True):
        if isinstance(layer, Band | Cells) and palette.inks:
            area = coarse.band(layer) if isinstance(layer, Band) else coarse.cells(layer)
            wash[area[::-1, flip]] = f" on {palette.inks[layer.colour][1]}"
        for mask, drawn_as in _masks(layer, symbol, coarse, fine, palette):
            marks.append((mask[:, flip], drawn_as))
            inks.append(palette.ink(layer.colour))

    for cells, washes in zip(canvas.draw(marks, columns, rows), wash, strict=True):
        styled = (
            (letter, ("" if mark is None else inks[mark]) + behind)
            for (letter, mark), behind in zip(cells, washes, strict=True)
        )
        runs = groupby(styled, key=lambda cell: cell[1])
        yield Text.assemble(*(("".join(letter for letter, _ in run), style.strip()) for style, run in runs))


def _masks(layer: Layer, symbol: str, coarse: Raster, fine: Raster, palette: Palette) -> list[tuple[BoolArray, str]]:
    raster = fine if symbol == canvas.BRAILLE else coarse
    match layer:
        case Band():
            edges = fine.line(Line(layer.x, layer.lower)) | fine.line(Line(layer.x, layer.upper))
            edges[:, 1::2] = False
            return [(edges, symbol)] if palette.inks else [(coarse.band(layer), "░"), (edges, symbol)]
        case Points() if layer.sizes is not None and layer.marker in _SMALL_GLYPHS:
            small, large = (Points(layer.x[which], layer.y[which]) for which in (layer.sizes < 0.4, layer.sizes >= 0.4))
            return [(coarse.points(small), _SMALL_GLYPHS[layer.marker]), (coarse.points(large), symbol)]
        case Points():
            return [(raster.points(layer), symbol)]
        case Line():
            return [(raster.line(layer), symbol)]
        case Stems():
            return [(raster.stems(layer), symbol)]
        case Rule():
            return [(raster.rule(layer), symbol)]
        case Cells():
            return [(raster.cells(layer), symbol)]


def _cell(scale: Scale, value: float, cells: int) -> int:
    cell = int(np.clip(scale.share(np.array([value]))[0] * cells, 0, cells - 1))
    return cells - 1 - cell if scale.axis.reverse else cell


def _tick_labels(scale: Scale, columns: int) -> tuple[set[int], str]:
    """The columns that have a tick, and the line of their labels: as many as fit without touching."""
    for most in range(min(columns // (3 if scale.axis.ticks else 7), 12) + 1, 0, -1):
        ticks = sorted((_cell(scale, value, columns), label) for value, label in scale.ticks(most))
        line = ""
        for column, label in ticks:
            start = max(min(column - len(label) // 2, columns - len(label)), 0)
            if line and start <= len(line):
                break
            line = line.ljust(start) + label
        else:
            return {column for column, _ in ticks}, line
    return set(), ""
