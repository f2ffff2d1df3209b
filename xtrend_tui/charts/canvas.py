"""The only module that calls plotext. Its figure is global, so call this from one thread.

One NaN in a line aborts plotext's whole process. It gets none: only the places of dots, which are whole numbers.
"""

import re
from collections.abc import Sequence

import numpy as np
import plotext

from xtrend_tui.core.arrays import BoolArray

BRAILLE = "braille"
_RUN = re.compile(r"((?:\x1b\[[\d;]*m)*)([^\x1b]+)")
_INK = re.compile(r"38;5;(\d+)m")


def draw(marks: Sequence[tuple[BoolArray, str]], width: int, height: int) -> list[list[tuple[str, int | None]]]:
    """Each mark is a mask and its symbol: 2 × 4 dots per character for BRAILLE, else one.

    Returns the rows from the top, each character with the index of the mark that it shows.
    """
    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.plot_size(width, height)
    figure.axes(False)
    for axis in "xy":
        figure.ruler(axis).frequency(0).lim(0, 1).alignment(lim="edge")
    parts = [(index, *part) for index, mark in enumerate(marks) for part in _in_few_points(*mark)]
    for index, mask, symbol in parts:
        rows, columns = np.nonzero(mask)
        if rows.size:
            x, y = (columns + 0.5) / mask.shape[1], (rows + 0.5) / mask.shape[0]
            marker = plotext.marker(symbol, pixel=plotext.pixel(foreground=16 + index % 240))
            figure.draw(figure.signal(x.tolist(), y.tolist(), marker=marker))

    lines = []
    for line in figure.build().string().split("\n")[:height]:
        cells: list[tuple[str, int | None]] = []
        for codes, text in _RUN.findall(line + "\0"):
            ink = _INK.search(codes)
            cells += [(letter, int(ink[1]) - 16 if ink and letter != " " else None) for letter in text.rstrip("\0")]
        lines.append((cells + [(" ", None)] * width)[:width])
    return lines


def _in_few_points(mask: BoolArray, symbol: str) -> list[tuple[BoolArray, str]]:
    """plotext's time goes by the point, so a character with all eight dots is given as one."""
    if symbol != BRAILLE:
        return [(mask, symbol)]
    full = np.asarray(mask.reshape(len(mask) // 4, 4, -1, 2).all(axis=(1, 3)))
    return [(mask & ~full.repeat(4, axis=0).repeat(2, axis=1), BRAILLE), (full, "⣿")]
