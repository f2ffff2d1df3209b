"""CAMELS, the US catchment data set: a basin's daily forcing, and its streamflow."""

from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.providers.cutting import headless
from xtrend_tui.files.reading.providers.format import Description, Flags, Format, Quantity
from xtrend_tui.files.reading.records import Declared
from xtrend_tui.files.reading.tables.table import Table

_TIME = ("Year", "Mnth", "Day")
_WATER_YEARS = Declared(year_start=10)
_FORCING = {
    "prcp": Quantity("Precipitation", "mm/day"),
    "tmax": Quantity("Maximum temperature", "°C"),
    "tmin": Quantity("Minimum temperature", "°C"),
    "swe": Quantity("Snow water equivalent", "mm"),
    "srad": Quantity("Shortwave radiation", "W/m²"),
    "vp": Quantity("Vapour pressure", "Pa"),
    "dayl": Quantity("Day length", "s"),
}


def _cut_forcing(text: str, progress: Progress) -> Table:
    """Latitude, elevation and area stand above the header, which may leave the time's columns unnamed."""
    quantities = [name for name in text.split("\n", 4)[3].split() if name not in (*_TIME, "Hr")]
    return headless("space", *_TIME, "Hr", *quantities, skip=4)(text, progress)


def _describe_forcing(table: Table) -> Description:
    # The three forcing products spell their headings in different cases.
    headings = {names.split_unit(heading)[0].lower(): heading for heading in table.headings}
    return Description({headings[key]: own for key, own in _FORCING.items() if key in headings}, time=_TIME)


def _describe_flow(table: Table) -> Description:
    discharge = Quantity("Discharge", "cfs", (Flags("flag", {"estimated": r"\be\b"}),))
    return Description({"discharge": discharge}, time=_TIME, missing=("-999",), declared=_WATER_YEARS)


FORCING = Format(
    "CAMELS forcing",
    _describe_forcing,
    signature=r"\A(\s*-?[\d.]+ *\n){3}(Year\s+Mnth\s+Day\s+Hr\s|\s*[Dd]ayl\(s\))",
    cut=_cut_forcing,
)
FLOW = Format(
    "CAMELS streamflow",
    _describe_flow,
    signature=r"\A(\d{8} \d{4} \d\d \d\d +-?\d+\.\d\d [AMP](:\S+)? *\n){2}",
    cut=headless("space", "gauge", *_TIME, "discharge", "flag"),
)
