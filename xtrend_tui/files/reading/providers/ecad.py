"""The European Climate Assessment & Dataset's daily series, blended or not."""

from xtrend_tui.files.reading.providers.format import (
    Description,
    Flags,
    Format,
    Quantity,
    has_headings,
    heading,
    stated,
)
from xtrend_tui.files.reading.records import Place
from xtrend_tui.files.reading.tables.table import Table

_QUALITY = "Q_[A-Z]{2}"
_NAMES = {
    "RR": "Precipitation",
    "TX": "Maximum temperature",
    "TN": "Minimum temperature",
    "TG": "Mean temperature",
    "FX": "Peak gust",
    "FG": "Mean wind speed",
    "SD": "Snow depth",
    "PP": "Sea level pressure",
}


def _describe(table: Table) -> Description:
    element = heading(_QUALITY, table).removeprefix("Q_")
    # The header explains it as in "24-28 RR   : precipitation amount in 0.1 mm".
    name, _, unit = stated(rf"^[\d\s-]*{element}\s*:(.*)", table.above).partition(" in ")
    unit = unit.replace("&#176;", "°").removeprefix("1 ")
    flags = Flags(f"Q_{element}", {"suspect": "^1$"})
    return Description(
        {element: Quantity(_NAMES.get(element, name.capitalize() or element), unit, (flags,))},
        time=("DATE",),
        missing=("-9999",),
        places={"": Place("", stated(r"series (?:\(SOUID: *\d+\) )?of (?:station )?(.*?) *\(STAID", table.above))},
    )


SERIES = Format("ECA&D daily series", _describe, fits=has_headings("SOUID", "DATE", _QUALITY))
