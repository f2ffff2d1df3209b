"""Wageningen's CABO weather files: a year of days under a line with the station's place."""

import re

from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading.providers.cutting import headless
from xtrend_tui.files.reading.providers.format import Description, Format, Quantity, numbers_under, stated
from xtrend_tui.files.reading.records import Place
from xtrend_tui.files.reading.tables.table import Table

_COLUMNS = {
    "irradiation": Quantity("Irradiation", "kJ/m²"),
    "tmin": Quantity("Minimum temperature", "°C"),
    "tmax": Quantity("Maximum temperature", "°C"),
    "vapour": Quantity("Vapour pressure", "kPa"),
    "wind": Quantity("Mean wind speed", "m/s"),
    "rain": Quantity("Precipitation", "mm"),
}


def _cut(text: str, progress: Progress) -> Table:
    comments = re.match(r"(?:\*.*\n)*", text)
    skip = 1 + (comments[0].count("\n") if comments else 0)
    return headless("space", "code", "year", "doy", *_COLUMNS, skip=skip)(text, progress)


def _describe(table: Table) -> Description:
    description = Description(
        {"rain": _COLUMNS["rain"], **_COLUMNS},
        time=("year", "doy"),
        missing=("-99",),
        places={"": Place("", stated(r"Station name:(.*)", table.above))},
    )
    return description.without(numbers_under("code", table) == -999, table, "of codes for the data's origin")


WEATHER = Format("CABO weather", _describe, signature=r"^\*\* WCCFORMAT=2", cut=_cut)
