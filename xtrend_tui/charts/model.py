"""A chart as plain data. The terminal, the figure files and the report all paint this one description."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray

Colour = Literal["grey", "blue", "orange", "green", "red", "purple", "gold", "least", "less", "more", "most"]
"""The last four are shades of one scale, for sizes. On a map, blue is down and red is up."""
Marker = Literal["dot", "circle", "ring", "up", "down", "cross", "diamond", "square"]
Limits = tuple[float | None, float | None]

SERIES: tuple[Colour, ...] = ("blue", "orange", "green", "purple", "gold", "red")
MARKERS: tuple[Marker, ...] = ("circle", "diamond", "up", "square", "down", "cross")


@dataclass(frozen=True)
class Axis:
    """A limit of None follows the data. `ticks` replace the round ones; `whole` keeps those to whole numbers."""

    label: str
    limits: Limits = (None, None)
    log: bool = False
    reverse: bool = False
    whole: bool = False
    ticks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True, eq=False)
class _Layer:
    """A layer without a label has no entry in the legend."""

    label: str = field(default="", kw_only=True)
    colour: Colour = field(default="blue", kw_only=True)


@dataclass(frozen=True, eq=False)
class _Series(_Layer):
    x: FloatArray
    y: FloatArray

    @cached_property
    def is_sorted(self) -> bool:
        return bool((self.x[1:] >= self.x[:-1]).all())


@dataclass(frozen=True, eq=False)
class Line(_Series):
    """NaN leaves a gap. A `backdrop`, such as a coastline, doesn't widen the axes."""

    dashed: bool = False
    backdrop: bool = False


@dataclass(frozen=True, eq=False)
class Points(_Series):
    """`sizes` run from 0 to 1."""

    marker: Marker = "circle"
    sizes: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class Stems(_Series):
    """A stroke from zero to each point."""


@dataclass(frozen=True, eq=False)
class Band(_Layer):
    """x is sorted. Beyond its `reach`, it leaves the plot and doesn't widen the axis."""

    x: FloatArray
    lower: FloatArray
    upper: FloatArray
    reach: tuple[float, float] = field(default=(-np.inf, np.inf), kw_only=True)


@dataclass(frozen=True, eq=False)
class Rule(_Layer):
    """Dashed lines across the plot."""

    at: Sequence[float]
    vertical: bool = False


@dataclass(frozen=True, eq=False)
class Cells(_Layer):
    """The cells of a grid that are filled: a row per y and a column per x, both sorted."""

    x: FloatArray
    y: FloatArray
    filled: BoolArray
    marker: Marker


Layer = Line | Points | Stems | Band | Rule | Cells


@dataclass(frozen=True)
class Chart:
    """Later layers lie on top. A map keeps its proportions. `top` is a second scale on x, with units in its ticks."""

    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    is_map: bool = False
    top: Axis | None = None


def broken_at(gaps: Sequence[tuple[float, float]], x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A sorted line with a break in each gap."""
    if not gaps:
        return x, y
    middles = np.mean(gaps, axis=1)
    places = np.searchsorted(x, middles)
    return np.insert(x, places, middles), np.insert(y, places, np.nan)
