"""The settings of the decomposition, in the order of its screens."""

from collections.abc import Mapping

from xtrend_tui.core.decomposition.families import FamilyName, Model
from xtrend_tui.core.decomposition.monthly import Aggregate
from xtrend_tui.core.decomposition.probabilities import Tail
from xtrend_tui.core.decomposition.search import Selection
from xtrend_tui.runs.settings import GridSettings, Level, Month, Year, Years
from xtrend_tui.settings import setting


class DecompositionSettings(GridSettings):
    years: Years | None = setting(
        None,
        "Period",
        "The years fitted; its ends are compared. By default the one with the most station-years.",
        "FIRST LAST",
        "pair",
    )
    min_years: int = setting(10, "Fewest years", "A station with fewer years' worth of months is skipped.", "N", ge=2)
    aggregate: Aggregate | None = setting(
        None, "Days to months", "How daily values become monthly ones. By default a sum if they look like rain."
    )
    complete: float = setting(
        1.0,
        "Complete from",
        "The share of its days that a month needs. A sum is scaled up for the rest.",
        "X",
        gt=0,
        le=1,
    )
    start_year: Year | None = setting(None, "First year", "For a bare list of months, which begins in January.", "YEAR")

    model: Model | None = setting(
        None, "Model", "By default gumbel-scale, or the best fit if that is rejected or the values are no rain."
    )
    among: tuple[FamilyName, ...] = setting(
        (), "Models compared", "One that best and the default may choose. All by default.", shape="repeated"
    )
    selection: Selection = setting(
        "per-term", "Selection", "Test each term alone, allow for the others of its kind, or use the papers' F."
    )
    level: float = setting(0.95, "Significance level", "At which a term enters and stays.", "X", ge=0.5, lt=1)
    event_risk: float = setting(
        0.05, "Extreme event below", "The chance that any month lies so far out. 0 looks for none.", "X", ge=0, le=0.5
    )
    origin: float = setting(0.0, "Weibull origin", "The lower end of the Weibull model.", "X")

    upper: Level = setting("95%", "Upper threshold", "A value, or a percentile of all of a station's months.", "X")
    lower: Level = setting("5%", "Lower threshold", "A value, or a percentile of all of a station's months.", "X")
    tail: Tail = setting("upper", "Tail shown", "Above the upper threshold, or below the lower one.")
    month: Month = setting(1, "Month shown", "The calendar month of the maps and the probability plots.", "MONTH")
    year: Year | None = setting(None, "Year shown", "The year of the density. The last by default.", "YEAR")
    versus_month: Month | None = setting(None, "Second month", "Of the second density. The same by default.", "MONTH")
    versus_year: Year | None = setting(None, "Second year", "Of the second density. The first by default.", "YEAR")
    more_months: tuple[Month, ...] = setting(
        (), "More months", "Further lines of the probability through the years.", "A,B,…", "list", max_length=5
    )
    more_years: tuple[Year, ...] = setting(
        (), "More years", "Further lines of the probability's annual cycle.", "A,B,…", "list", max_length=4
    )

    @classmethod
    def as_in_format_1(cls, values: Mapping[str, object]) -> dict[str, object]:
        older = super().as_in_format_1(values) | {"model": "gumbel-scale"}
        if values.get("model") == "best":
            older["among"] = ("gumbel-scale", "gumbel-location", "gauss", "weibull")
        return older
