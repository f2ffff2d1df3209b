"""The settings that lead from tables or grids to block maxima."""

from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import GridSettings, Month, Years
from xtrend_tui.settings import setting


class MaximaSettings(GridSettings):
    years: Years | None = setting(None, "Years", "Keep these blocks alone.", "FIRST LAST", "pair")
    year_start: Month | None = setting(
        None,
        "Blocks start in",
        "October for water years, July for winters. A block is named after its last year. By default as the file "
        "declares; else January in the outlier test, unless that cuts the data's season, and the month with the "
        "fewest extremes for levels.",
        "MONTH",
    )
    complete: float = setting(
        0.8, "Complete from", "A block needs this share of its record's usual cover. 0 keeps all.", "X", ge=0, le=1
    )
    min_years: int = setting(15, "Fewest maxima", "A record with fewer is skipped.", "N", ge=3)


MaximaRun = Run[MaximaSettings]
