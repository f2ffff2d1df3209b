"""The settings that lead from tables or grids to block maxima."""

from typing import Annotated

from pydantic import AfterValidator

from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import Month, NetworkSettings, Years
from xtrend_tui.settings import setting


def _region(edges: tuple[float, ...]) -> tuple[float, ...]:
    if edges and (len(edges) != 4 or edges[2] > edges[3]):
        raise ValueError("give four numbers: west, east, south and north")
    return edges


class MaximaSettings(NetworkSettings):
    variable: tuple[str, ...] = setting(
        (), "NetCDF variable", "Its name, or those of the wind's two components.", "NAME[,NAME]", "list", max_length=2
    )
    select: tuple[str, ...] = setting(
        (), "NetCDF level", "One place along a further dimension: level=850.", "DIM=VALUE", "repeated"
    )
    region: Annotated[tuple[float, ...], AfterValidator(_region)] = setting(
        (), "Region", "Keep the records within these degrees.", "W,E,S,N", "list"
    )
    years: Years | None = setting(None, "Years", "Keep these blocks alone.", "FIRST LAST", "pair")
    year_start: Month | None = setting(
        None,
        "Blocks start in",
        "October for water years, July for winters. A block is named after its last year. By default as the file "
        "declares; else January in the outlier test, and the month with the fewest extremes for levels.",
        "MONTH",
    )
    complete: float = setting(
        0.8, "Complete from", "A block needs this share of its record's usual cover. 0 keeps all.", "X", ge=0, le=1
    )
    min_years: int = setting(15, "Fewest maxima", "A record with fewer is skipped.", "N", ge=3)


MaximaRun = Run[MaximaSettings]
