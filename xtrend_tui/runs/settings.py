"""The settings that all analyses have, and the kinds of value that several of them take."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from xtrend_tui.charts.plot_setting import PlotSetting
from xtrend_tui.charts.plot_setting import with_plot_setting as with_plot_setting
from xtrend_tui.core import limits
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.files.reading.options import NetworkReadingSettings, ReadingSettings
from xtrend_tui.settings import Settings, setting


def _level(value: object) -> object:
    text = str(value).replace(" ", "")
    with suppress(ValueError):
        if not text.endswith("%") and np.isfinite(float(text)):
            return float(text)
        if 0 < float(text[:-1]) < 100:
            return text
    raise ValueError("give a number, or a percentile between 0% and 100%")


Level = Annotated[float | str, BeforeValidator(_level)]
"""A value, or a percentile such as "95%"."""


def level_value(level: float | str, values: FloatArray) -> float:
    return float(np.percentile(values, float(level[:-1]))) if isinstance(level, str) else level


def _month(value: object) -> object:
    text = str(value).strip().casefold()
    for number, name in enumerate(MONTHS, 1):
        if text.lstrip("0") == str(number) or (len(text) >= 3 and name.casefold().startswith(text)):
            return number
    raise ValueError("give a month, by its name or a number from 1 to 12")


Month = Annotated[int, BeforeValidator(_month)]
Year = Annotated[int, Field(ge=-limits.YEARS, le=limits.YEARS)]


def _in_order(pair: tuple[int, int]) -> tuple[int, int]:
    if pair[0] > pair[1]:
        raise ValueError("the first must not be larger than the second")
    return pair


Years = Annotated[tuple[Year, Year], AfterValidator(_in_order)]


def _plot(text: str) -> str:
    PlotSetting.parse(text)
    return text


class _OutputSettings(Settings):
    seed: int = setting(0, "Seed", "All randomness follows from it.", "N", ge=0, le=limits.SEED)
    figures: Literal["png", "svg", "pdf"] = setting("png", "Figure format", "The format of the figure files.")
    plot: tuple[Annotated[str, AfterValidator(_plot)], ...] = setting(
        (),
        "Plot setting",
        "One chart's ranges and texts, by its file name: "
        """'rate x=1900:2000 y=0: x-axis=log title="Floods" x-label="Year" y-label="Per year"'.""",
        "SPEC",
        "repeated",
    )


class CommonSettings(_OutputSettings, ReadingSettings):
    pass


class NetworkSettings(CommonSettings, NetworkReadingSettings):
    focus: str | None = setting(None, "Station shown", "The station whose own screens and figures are shown.", "ID")
    alpha: float = setting(0.9, "Confidence level", "The intervals' confidence: 0.95 gives 95 %.", "X", gt=0, lt=1)

    @classmethod
    def with_paths(cls, values: Mapping[str, object], convert: Callable[[str], str]) -> dict[str, object]:
        converted = super().with_paths(values, convert)
        if (stations := converted.get("stations")) and isinstance(stations, str):
            converted["stations"] = convert(stations)
        return converted


def _region(edges: tuple[float, ...]) -> tuple[float, ...]:
    if edges and (len(edges) != 4 or edges[2] > edges[3]):
        raise ValueError("give four numbers: west, east, south and north")
    return edges


class GridSettings(NetworkSettings):
    variable: tuple[str, ...] = setting(
        (), "NetCDF variable", "Its name, or those of the wind's two components.", "NAME[,NAME]", "list", max_length=2
    )
    select: tuple[str, ...] = setting(
        (), "NetCDF level", "One place along a further dimension: level=850.", "DIM=VALUE", "repeated"
    )
    region: Annotated[tuple[float, ...], AfterValidator(_region)] = setting(
        (), "Region", "Keep the records within these degrees.", "W,E,S,N", "list"
    )
    list_points: bool | None = setting(
        None,
        "List every point",
        "Put each point of a grid in the JSON and the CSV files, beside result.nc. By default up to "
        f"{limits.LISTED_POINTS} points, and always in the outlier test.",
        shape="switch",
    )
