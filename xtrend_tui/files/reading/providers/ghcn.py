"""NOAA's Global Historical Climatology Network, daily: .dly files, and CSV files by station, by year or by order."""

import calendar
import re
from dataclasses import replace

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, tracked
from xtrend_tui.files.reading.providers.cutting import headless, table_of
from xtrend_tui.files.reading.providers.format import Description, Flags, Format, Quantity, has_headings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Table

_ID = r"[A-Z]{2}[A-Z0-9][\w-]{8}"
_HEADINGS = ("station", "date", "element", "value", "m_flag", "q_flag", "s_flag", "obs_time")
_MISSING = ("-9999",)
_ELEMENTS = {
    "PRCP": Quantity("Precipitation", "0.1 mm"),
    "TMAX": Quantity("Maximum temperature", "0.1 °C"),
    "TMIN": Quantity("Minimum temperature", "0.1 °C"),
    "TAVG": Quantity("Mean temperature", "0.1 °C"),
    "SNOW": Quantity("Snowfall", "mm"),
    "SNWD": Quantity("Snow depth", "mm"),
    "AWND": Quantity("Mean wind speed", "0.1 m/s"),
    "WSFG": Quantity("Peak gust", "0.1 m/s"),
    "WSF2": Quantity("Fastest 2-minute wind", "0.1 m/s"),
    "WSF5": Quantity("Fastest 5-second wind", "0.1 m/s"),
    "WSF1": Quantity("Fastest 1-minute wind", "0.1 m/s"),
    "TOBS": Quantity("Temperature at the observation", "0.1 °C"),
    "MDPR": Quantity("Precipitation of several days", "0.1 mm"),
    "WESD": Quantity("Water equivalent of the snow cover", "0.1 mm"),
    "WESF": Quantity("Water equivalent of snowfall", "0.1 mm"),
    "EVAP": Quantity("Pan evaporation", "0.1 mm"),
}
_FAILED, _PRESUMED = "with a failed quality check", "missing but presumed zero"


def _cut_months(text: str, progress: Progress) -> Table:
    """A line has 21 characters of station, year, month and element, then 5 of value and 3 of flags for each day."""
    rows, lines = [], []
    for number, line in enumerate(tracked(text.split("\n"), "Reading", progress), 1):
        if not line.strip():
            continue
        station, year, month, element = line[:11], line[11:15], line[15:17], line[17:21]
        if len(line) < 21 + 30 * 8 + 5 or not (year + month).isdecimal() or not 1 <= int(month) <= 12:
            raise InputError(f"Line {number} is truncated or damaged: it is no month of 31 days. Download it again.")
        line = line.ljust(21 + 31 * 8)
        for day in range(calendar.monthrange(int(year), int(month))[1]):
            field = line[21 + 8 * day : 29 + 8 * day]
            flags = map(str.strip, field[5:])
            rows.append((station, f"{year}-{month}-{day + 1:02d}", element, field[:5].strip(), *flags))
            lines.append(number)
    return table_of(_HEADINGS[:-1], rows, lines)


def _cut_rows(text: str, progress: Progress) -> Table:
    return headless("comma", *_HEADINGS, skip=int(text.startswith("ID,")))(text, progress)


def _describe_rows(table: Table) -> Description:
    flags = (Flags("q_flag", {_FAILED: r"\w"}), Flags("m_flag", {_PRESUMED: "P"}))
    others = {name: Quantity(name) for name in table.columns[2].labels if name not in _ELEMENTS}
    quantities = {name: replace(quantity, flags=flags) for name, quantity in (_ELEMENTS | others).items()}
    return Description(quantities, time=("date",), element="element", value="value", missing=_MISSING)


def _describe_columns(table: Table) -> Description:
    """Only the archive's own files are sure to be in tenths. An order does not say whether it is metric."""
    headings = [name for name in table.headings if len(name) == 4 and name not in ("DATE", "NAME")]
    is_from_archive = table.headings[:3] == ["STATION", "DATE", "LATITUDE"]
    quantities = {}
    for name in dict.fromkeys([*_ELEMENTS, *headings]):
        quantity = _ELEMENTS.get(name, Quantity(name))
        quantities[name] = Quantity(quantity.name, quantity.unit if is_from_archive else "", _flags_of(name, table))
    return Description(quantities, time=("DATE",), missing=_MISSING)


def _flags_of(element: str, table: Table) -> tuple[Flags, ...]:
    """Older orders repeat the same headings after each element."""
    after = table.columns[table.headings.index(element) + 1 :] if element in table.headings else []
    if [column.heading for column in after[:2]] == ["Measurement Flag", "Quality Flag"]:
        return Flags(table.reference(after[0]), {_PRESUMED: "P"}), Flags(table.reference(after[1]), {_FAILED: r"\w"})
    return (Flags(f"{element}_ATTRIBUTES", {_FAILED: r"^[^,]*,\w", _PRESUMED: "^P"}),)


def _has_columns_of_elements(table: Table) -> bool:
    """NOAA's monthly and hourly files have these headings too, but other dates or ids."""
    if not has_headings("STATION", "DATE", "|".join(_ELEMENTS))(table):
        return False
    station, date = (table.columns[table.headings.index(name)].cell(0) for name in ("STATION", "DATE"))
    parts = cells.date_parts(date)
    return bool(re.fullmatch(f"(GHCND:)?{_ID}", station)) and ":" not in date and (parts is None or parts.day > 0)


MONTHS = Format(
    "GHCN-Daily (.dly)", _describe_rows, signature=rf"\A{_ID}\d{{6}}[A-Z][A-Z0-9*]{{3}}[ \d-]{{4}}\d", cut=_cut_months
)
ROWS = Format(
    "GHCN-Daily (CSV, a row per element)",
    _describe_rows,
    signature=rf"\A(ID,DATE,ELEMENT,.*\n)?{_ID},\d{{8}},[A-Z0-9]{{4}},-?\d+,.?,.?,.?,",
    cut=_cut_rows,
)
COLUMNS = Format("GHCN-Daily (CSV, a column per element)", _describe_columns, fits=_has_columns_of_elements)
