"""The settings of the return levels, in the order of their screens."""

from collections.abc import Callable, Mapping
from os.path import isfile
from pathlib import PurePath
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from xtrend_tui.core import limits
from xtrend_tui.core.extremes.covariates import Varies
from xtrend_tui.core.extremes.preparation import Aggregate
from xtrend_tui.core.levels.fitting import Family
from xtrend_tui.runs.maxima_settings import MaximaSettings
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import Level, Month, Year
from xtrend_tui.settings import setting

TIME = "time"
_TABLES = (".csv", ".tsv", ".txt", ".dat", ".rdb", ".tab", ".xlsx", ".xls", ".gz", ".zip", ".nc")


def names_a_file(covariate: str) -> bool:
    """Else it is time, or a column. A file must be known for one by its name too, since it may have been moved."""
    path = PurePath(covariate)
    looks_like_one = path.suffix.lower() in _TABLES or path.is_absolute() or covariate.startswith(("./", "../"))
    return covariate != TIME and (looks_like_one or isfile(covariate))  # noqa: PTH113


def _in_order(period: tuple[int, int, float]) -> tuple[int, int, float]:
    if period[0] > period[1]:
        raise ValueError("the first year must not be later than the last")
    return period


class LevelSettings(MaximaSettings):
    tail: Literal["high", "low"] = setting("high", "Extremes", "Maxima, or minima such as low flows and frosts.")
    window: float | None = setting(
        None, "Window", "First take running means or sums over so many days: the 7-day low flow.", "DAYS", gt=0, le=366
    )
    aggregate: Aggregate = setting("mean", "Over the window", "The mean, as for flow, or the sum, as for rain.")
    months: tuple[Month, ...] = setting((), "Months", "Keep this season alone.", "M,…", "list")
    historic: Annotated[tuple[Year, Year, float], AfterValidator(_in_order)] | None = setting(
        None,
        "Historic period",
        "In these years every event beyond the level was written down, and no other.",
        "FIRST LAST LEVEL",
        "triple",
    )

    fit: Family = setting("gev", "Fit", "GEV or Gumbel for annual extremes, or generalized Pareto for peaks.")
    threshold: Level | None = setting(
        None,
        "Threshold",
        "For gpd: the peaks' threshold, as a value or a percentile. Else: years without a value stayed below it.",
        "X",
    )
    separation: float | None = setting(
        None, "Separation", "For gpd: exceedances no further apart are one peak. 0 keeps each.", "DAYS", ge=0
    )
    pool: bool = setting(False, "Pool the shape", "Let the records of a network inform each other's shape.")
    periods: tuple[Annotated[float, Field(gt=1, le=1e6)], ...] = setting(
        (2.0, 10.0, 50.0, 100.0, 1000.0), "Return periods", "In years.", "T,…", "list", min_length=1, max_length=30
    )

    covariate: tuple[str, ...] = setting(
        (),
        "Covariates",
        "What the extremes may change with: time, a column of the data, or a file with a series by year.",
        "time|COL|FILE",
        "repeated",
        max_length=6,
    )
    smooth: int | None = setting(
        None, "Smoothing", "Take running means of the covariates over so many years.", "YEARS", ge=1, le=limits.YEARS
    )
    varies: Varies = setting(
        "location", "What varies", "The location suits temperature and sea level, and proportional rain and floods."
    )
    year: Year | None = setting(None, "Year", "The levels hold for this year. By default the record's last.", "YEAR")
    versus_year: Year | None = setting(
        None, "Compared with", "The year to compare with. By default the record's first.", "YEAR"
    )
    event: float | None = setting(None, "Event", "How rare is this value, and how much likelier has it become?", "X")
    event_year: Year | None = setting(None, "Event of the year", "The same for this year's extreme.", "YEAR")

    @classmethod
    def with_paths(cls, values: Mapping[str, object], convert: Callable[[str], str]) -> dict[str, object]:
        converted = super().with_paths(values, convert)
        covariates = cls.definitions()["covariate"].shaped(converted.get("covariate"))
        if isinstance(covariates, list):
            converted["covariate"] = [
                convert(own) if isinstance(own, str) and names_a_file(own) else own for own in covariates
            ]
        return converted


LevelRun = Run[LevelSettings]
