"""The settings of the occurrence rate, in the order of the Parts."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from xtrend_tui.core import calendar, limits
from xtrend_tui.core.occurrence.classes import MOST_CLASSES
from xtrend_tui.core.occurrence.pseudodata import Rule
from xtrend_tui.core.occurrence.rate import Band
from xtrend_tui.runs.settings import GridSettings, Level, Month
from xtrend_tui.settings import setting

Datatype = Literal["ordinary", "segmented", "extreme", "times"]
WHOLE_YEAR = tuple(range(1, 13))


def as_time(moment: float | str) -> float:
    if not isinstance(moment, str):
        return moment
    seconds = np.array([moment], dtype="datetime64[s]").astype(np.int64)
    return float(calendar.to_years(seconds / calendar.SECONDS_PER_DAY)[0])


def as_moment(time: float, is_dated: bool) -> float | str:
    """A date, if that gives the same time back."""
    if not is_dated or not 1000 <= time < 10_000:
        return time
    seconds = round(float(calendar.to_days(np.array([time]))[0]) * calendar.SECONDS_PER_DAY)
    text = str(np.datetime64(seconds, "s")).removesuffix("T00:00:00")
    return text if as_time(text) == time else time


def _moment(value: object) -> object:
    text = str(value).strip()
    with suppress(ValueError):
        if math.isfinite(float(text)):
            return float(text)
    with suppress(ValueError):
        if text[4:5] == "-" and "+" not in text and as_time(text):
            return text
    raise ValueError(f"'{text}' is neither a number nor a date like 1950-12-31")


Moment = Annotated[float | str, BeforeValidator(_moment)]


def _ordered(pair: tuple[Moment, Moment]) -> tuple[Moment, Moment]:
    if as_time(pair[0]) >= as_time(pair[1]):
        raise ValueError("L must be smaller than R")
    return pair


def _rising(bounds: tuple[float, ...]) -> tuple[float, ...]:
    if len(bounds) >= MOST_CLASSES or any(a >= b for a, b in pairwise(bounds)):
        raise ValueError(f"give at most {MOST_CLASSES - 1} bounds, each larger than the last")
    return bounds


def _power_of_two(value: int) -> int:
    if value & (value - 1):
        raise ValueError("it must be a power of two, such as 512 or 1024")
    return value


def _not_zero(value: float) -> float:
    if value == 0:
        raise ValueError("it must be above 0 for high extremes, or below 0 for low ones")
    return value


Period = Annotated[tuple[Moment, Moment], AfterValidator(_ordered)]
Factor = Annotated[float, Field(ge=-1e6, le=1e6), AfterValidator(_not_zero)]


class RateSettings(GridSettings):
    type: Datatype | None = setting(
        None,
        "Datatype",
        "A series (ordinary; segmented if samples have durations), or events (extreme, with sizes; times).",
    )
    observed: Period | None = setting(
        None, "Observation interval", "When watching began and ended. It may be wider than the data.", "L R", "pair"
    )
    gap: tuple[Period, ...] = setting((), "Gaps", "A time when nobody was watching.", "L R", "repeated pair")
    auto_gaps: bool = setting(True, "Holes are gaps", "Count the holes in a series as unobserved, not as quiet time.")
    months: tuple[Month, ...] = setting(
        (),
        "Months",
        "Study this season alone, in events per year. By default, the months that the data hold.",
        "M,…",
        "list",
    )
    resample: float | None = setting(
        None, "Even step", "Average a series to this step first. In days if t is a date.", "DT", gt=0
    )
    time_error: str | None = setting(
        None,
        "Dating error",
        "Each time's standard deviation: a column's name, or one number for all. In years if t is a date.",
        "COL|X",
    )
    ages: str | None = setting(
        None, "Age ensemble", "A table of age models, with a row for each sample and a column for each member.", "FILE"
    )
    average_ties: bool = setting(False, "Average equal times", "Average the values of a series that share a time.")
    transform: Literal["none", "log", "negate", "abs"] = setting(
        "none", "Transform", "Applied to x first. log is the natural one."
    )
    nmin: int = setting(
        25, "Fewest points", "The fewest points in a record, and in a class without a warning.", "N", ge=5
    )

    extract: Period | None = setting(None, "Extracted interval", "Study this part of the record alone.", "L R", "pair")

    detect: Literal["auto", "median", "threshold"] = setting(
        "auto",
        "Detection",
        "Peaks over the running median or over a threshold. auto takes a threshold for daily data or a MAD of zero.",
    )
    krel: float = setting(0.25, "Search k up to", "k is searched up to this share of the points.", "X", gt=0, le=0.5)
    k: int | None = setting(
        None, "k", "The running median spans 2k + 1 points. By default from cross-validation.", "N", ge=1
    )
    ku: int | None = setting(None, "ku", "For segmented data, k of the raw values' background.", "N", ge=1)
    z: Factor | None = setting(
        None,
        "z",
        "An event lies over z MADs from the background: 3.5 by default. A half-integer; negative for low extremes.",
        "X",
    )
    trial_z: tuple[Factor, ...] = setting(
        (), "Trial z", "Up to three more thresholds to draw.", "A,B,C", "list", max_length=3
    )
    threshold: Level | None = setting(
        None, "Fixed threshold", "A value, or a percentile such as 99%, in place of k and z.", "X"
    )
    tail: Literal["high", "low"] | None = setting(
        None, "Extremes", "High by default; low if z is negative, or the threshold is a percentile below 50%."
    )
    separation: float | None = setting(
        None,
        "Separation",
        "Merge events no further apart than this into one, at the peak. In days if t is a date. "
        "We choose one only with a threshold that we chose.",
        "DT",
        ge=0,
    )

    classes: int | None = setting(
        None, "Classes", "Equidistant classes of magnitude. One by default.", "N", ge=1, le=MOST_CLASSES
    )
    bounds: Annotated[tuple[float, ...], AfterValidator(_rising)] = setting(
        (), "Class bounds", "The inner bounds, by hand.", "A,B,…", "list"
    )

    h: tuple[Annotated[float, Field(gt=0)], ...] = setting(
        (),
        "Bandwidth h",
        "In years if t is a date. One for all classes, or one each. By default from cross-validation.",
        "H,…",
        "list",
    )
    poisson: bool | None = setting(
        None,
        "Assume independence",
        "Make no allowance for clusters in the trend, the band and h, as the original. The classic band implies it.",
        shape="switch",
    )
    rule: Rule = setting("reflection", "Pseudodata rule", "How events are continued past the bounds.")
    hrelmax: float = setting(
        0.5, "Search h up to", "h is searched up to this share of the record's span.", "X", gt=0.001, le=10
    )
    nhsrch: int = setting(400, "Bandwidths searched", "How many h are tried.", "N", ge=2, le=limits.NHSRCH)
    ngrid: Annotated[int, AfterValidator(_power_of_two)] = setting(
        1024, "Design points", "The times at which the rate is given: a power of two.", "N", ge=2, le=limits.NGRID
    )

    band: Band = setting(
        "calibrated", "Band", "Right at each time (calibrated), for the whole curve, or as the original (classic)."
    )
    alpha: float = setting(
        0.9,
        "Confidence level",
        "The confidence of the band, the change and the slope map: 0.95 gives 95 %.",
        "X",
        gt=0,
        lt=1,
    )
    nsim: tuple[Annotated[int, Field(ge=0, le=limits.NSIM)], ...] = setting(
        (2000,),
        "Simulations",
        f"0 gives no band; at most {limits.NSIM:,}. One number for all classes, or one each.",
        "N,…",
        "list",
        min_length=1,
    )
    sensitivity: bool = setting(
        True, "Check the choices", "Tabulate the trend over other detections, and map the slopes over h."
    )

    @classmethod
    def as_in_format_1(cls, values: Mapping[str, object]) -> dict[str, object]:
        return super().as_in_format_1(values) | {
            "detect": "median" if values.get("threshold") is None else "threshold",
            "auto_gaps": False,
            "months": WHOLE_YEAR,
            "poisson": True,
        }

    @classmethod
    def with_paths(cls, values: Mapping[str, object], convert: Callable[[str], str]) -> dict[str, object]:
        converted = super().with_paths(values, convert)
        if (ages := converted.get("ages")) and isinstance(ages, str):
            converted["ages"] = convert(ages)
        return converted
