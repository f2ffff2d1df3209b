"""The settings of the outlier test, in the order of its screens."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated

from pydantic import BeforeValidator, Field

from xtrend_tui.core import limits
from xtrend_tui.core.extremes.fitting import FitName, Method
from xtrend_tui.core.outliers.result import PERIODS
from xtrend_tui.runs.maxima_settings import MaximaSettings
from xtrend_tui.settings import setting


def _power(value: object) -> object:
    text = str(value).strip().lower()
    if value is None or text in ("none", "weibull"):
        return "weibull" if text == "weibull" else None
    with suppress(ValueError):
        if 0 < float(text) <= limits.POWER:
            return float(text)
    raise ValueError(f"give 'weibull', 'none', or a number above 0 and at most {limits.POWER}")


class OutlierSettings(MaximaSettings):
    fit: tuple[FitName, ...] = setting(
        ("gumbel", "gev"), "Fits", "The distributions to compare.", shape="repeated", min_length=1
    )
    method: Method = setting("ml", "Method", "Maximum likelihood, or L-moments.")
    power: Annotated[float | str | None, BeforeValidator(_power)] = setting(
        None, "Power", "Also fit y^k: with each record's Weibull shape, for wind, or with a fixed k.", "weibull|K"
    )
    detrend: bool = setting(False, "Detrend", "Remove each record's linear trend. Levels then hold for its last year.")

    days_apart: float = setting(
        3.0, "Days apart", "Outliers further apart than this are different events.", "DAYS", ge=0
    )
    distance: float | None = setting(
        None, "Distance", "Records further apart than this never share an event.", "KM", ge=0
    )
    nsim: int = setting(
        999, "Simulations", "Networks behind the p-value. 0 gives no test.", "N", ge=0, le=limits.NSIM_NETWORKS
    )
    periods: tuple[Annotated[float, Field(gt=1, le=1e9)], ...] = setting(
        PERIODS, "Return periods", "In years.", "T,…", "list", min_length=1, max_length=30
    )
    show: str | None = setting(
        None,
        "Fit shown",
        "Whose envelope and events are drawn, such as gev or gumbel^k. The advised one by default.",
        "FIT",
    )

    @classmethod
    def as_in_format_1(cls, values: Mapping[str, object]) -> dict[str, object]:
        return super().as_in_format_1(values) | {"year_start": 1}
