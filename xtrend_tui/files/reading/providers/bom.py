"""Australia's Bureau of Meteorology: Climate Data Online's CSV files, and the high-quality and ACORN-SAT series."""

from dataclasses import replace

from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.providers.cutting import headless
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

_VALUE = r".*\((?!days).*\)"
_UNITS = {"millimetres": "mm", "Degree C": "°C"}
_ELEMENTS = {
    "PRCP": Quantity("Rainfall", "mm"),
    **dict.fromkeys(("TMAX", "MAX"), Quantity("Maximum temperature", "°C")),
    **dict.fromkeys(("TMIN", "MIN"), Quantity("Minimum temperature", "°C")),
}


def _describe_online(table: Table) -> Description:
    time = tuple(name for name in ("Year", "Month", "Day") if name in table.headings)
    value = heading(_VALUE, table)
    name, unit = names.split_unit(value)
    flags = (
        Flags("Quality", {"not yet quality controlled, or of uncertain date": "N"}),
        Flags(heading("(Period over|Days).*", table), {"gathered over several days": r"^([2-9]|\d\d+)$"}),
    )
    return Description({value: Quantity(name.removesuffix(" amount"), _UNITS.get(unit, unit), flags)}, time=time)


def _cut_series(text: str, progress: Progress) -> Table:
    """A row has its first day, its last unless it is a single day, and the value."""
    table = headless("space", "date", "end date", "value", skip=1)(text, progress)
    return replace(table, columns=[*table.columns[:-1], replace(table.columns[-1], heading="value")])


def _describe_series(table: Table) -> Description:
    element = table.above.split()[0]
    return Description(
        {"value": _ELEMENTS.get(element, Quantity(element))},
        time=("date",),
        missing=("99999.9",),
        places={"": Place("", stated(r"\d{8} +\d{8} +(?:missing_value=\S+)?(.*)", table.above))},
    )


ONLINE = Format(
    "BoM Climate Data Online",
    _describe_online,
    fits=has_headings("Product code", "Year", "Month", _VALUE),
    member="IDCJ*[a1].csv",  # Data.csv or Data1.csv. Data12.csv has the same values, a year in each row.
)
SERIES = Format(
    "BoM high-quality series",
    _describe_series,
    signature=r"\A[A-Z]{3,5}( TEMP)? +\d{6} +\d{8} +\d{8} ",
    cut=_cut_series,
)
