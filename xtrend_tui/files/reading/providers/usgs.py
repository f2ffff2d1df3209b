"""US Geological Survey: the tab-separated (RDB) files of daily or finer values, and of annual peaks."""

import re

from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.providers.cutting import table_of
from xtrend_tui.files.reading.providers.format import (
    Description,
    Flags,
    Format,
    Quantity,
    has_headings,
    heading,
    stated,
)
from xtrend_tui.files.reading.records import Declared, Place
from xtrend_tui.files.reading.tables.table import Table
from xtrend_tui.files.reading.tables.text_tables import text_table

_OCTOBER = 10
_TIME = "datetime|dateTime|Date"
_SERIES = re.compile(r"(?:\d+_|X_?\d*_?)??(?P<parameter>\d{5})(?:_(?P<statistic>000\d\d|3\d{4}))?")
"""A heading: the number of the series, then the codes of its parameter and, for daily values, its statistic."""
_DISCHARGE, _MEAN = "00060", "00003"
_STATISTICS = {"00001": "Maximum", "00002": "Minimum"}
_NO_FLOW = ("Dry", "ZFl")
_UNIT = re.compile(r".* per .*|(degrees|feet|inches|\w*meters|percent|millibars)\b.*|.* units\b.*")
_PARAMETERS = {
    _DISCHARGE: ("Discharge", "cfs"),
    "00065": ("Gage height", "ft"),
    "00045": ("Precipitation", "in"),
    "00010": ("Water temperature", "°C"),
}
_CODES = {
    "estimated": r"\be\b",
    "provisional": r"\bP\b",
    "known to be smaller": "<",
    "known to be larger": ">",
    "from too few readings": r"\b4\b",
}
_PEAK_CODES = {
    "from a daily mean": r"\b1\b",
    "estimated": r"\b2\b",
    "affected by a dam failure": r"\b3\b",
    "known to be smaller": r"\b4\b",
    "affected by regulation or diversion": r"\b[56]\b",
    "historic (outside the systematic record)": r"\b7\b",
    "known to be larger": r"\b8\b",
    "from snowmelt, a hurricane or a jam": r"\b9\b",
    "of uncertain date": r"\b(A|B[dm]?)\b",
    "affected by changes in the catchment": r"\bC\b",
    "opportunistic": r"\bO\b",
}
_HEIGHT_CODES = {
    "affected by backwater": r"\b1\b",
    "not the year's highest": r"\b2\b",
    "at another site or datum": r"\b[36]\b",
    "known to be smaller": r"\b4\b",
    "estimated": r"\b5\b",
    "from a flow of debris or mud": r"\b7\b",
    "affected by the tide": r"\b8\b",
    "of uncertain date": r"\bB[dm]\b",
}


def _cut_sites(text: str, progress: Progress) -> Table:
    """Each site has a header of its own, with its own numbers for the series. Their codes are what they share."""
    if text.count("\nagency_cd\t") + text.startswith("agency_cd\t") < 2:
        return text_table(text, ReadingSettings(delimiter="tab"), progress)
    own: list[str] = []
    rows, lines, comments = [], [], []
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith("#"):
            comments.append(line)
        elif line.startswith("agency_cd\t"):
            shared = [re.sub(r"^\d+_(?=\d{5})", "", heading) for heading in line.split("\t")]
            # A second sensor for the same parameter keeps its number.
            own = [name if name not in shared[:i] else line.split("\t")[i] for i, name in enumerate(shared)]
        elif line.strip() and not line[0].isdigit():
            rows.append(dict(zip(own, line.split("\t"), strict=False)))
            lines.append(number)
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return table_of(headings, [[row.get(name, "") for name in headings] for row in rows], lines, "\n".join(comments))


def _places(table: Table) -> dict[str, Place]:
    return {id: Place(id, name.strip()) for id, name in re.findall(r"(?m)^#\s+USGS (\d+) (.+)", table.above)}


def _describe_series(table: Table) -> Description:
    series = [match for match in map(_SERIES.fullmatch, table.headings) if match]
    series.sort(key=lambda match: (match["parameter"] != _DISCHARGE, match["statistic"] != _MEAN))
    quantities = {}
    for match in series:
        # The header lists each as in "00095  00003  Specific conductance, water, microsiemens per centimeter (Mean)".
        listed = stated(rf"^#.*\s{match['parameter']}\s+(?:\d{{5}}\s+)?([^\d\s].*?)(?: \(\w+\))?\s*$", table.above)
        name, *details = listed.split(", ")
        # The sensor's place may follow the unit.
        unit = next(filter(_UNIT.fullmatch, details), "")
        name, unit = _PARAMETERS.get(match["parameter"], (name or match[0], unit))
        if statistic := _STATISTICS.get(match["statistic"]):
            name = f"{statistic} {name[0].lower()}{name[1:]}"
        zeros = _NO_FLOW if match["parameter"] == _DISCHARGE else ()
        quantities[match[0]] = Quantity(name, unit, (Flags(f"{match[0]}_cd", _CODES),), zeros)
    return Description(
        quantities, time=(heading(_TIME, table),), places=_places(table), declared=Declared(year_start=_OCTOBER)
    )


def _describe_peaks(table: Table) -> Description:
    return Description(
        {
            "peak_va": Quantity("Peak discharge", "cfs", (Flags("peak_cd", _PEAK_CODES),)),
            "gage_ht": Quantity("Gage height", "ft", (Flags("gage_ht_cd", _HEIGHT_CODES),)),
        },
        time=("peak_dt",),
        places=_places(table),
        declared=Declared(year_start=_OCTOBER, lists_events=True),
        is_annual=True,
    )


_SERIES_HEADINGS = ("agency_cd", "site_no", _TIME, _SERIES.pattern)
INSTANT = Format(
    "USGS instantaneous values",
    _describe_series,
    signature=r"^agency_cd\tsite_no\tdatetime\ttz_cd",
    cut=_cut_sites,
    fits=has_headings(*_SERIES_HEADINGS, "tz_cd"),
)
DAILY = Format(
    "USGS daily values",
    _describe_series,
    signature=r"^agency_cd\tsite_no\tdatetime\t",
    cut=_cut_sites,
    fits=has_headings(*_SERIES_HEADINGS),
)
PEAKS = Format("USGS annual peaks", _describe_peaks, fits=has_headings("site_no", "peak_dt", "peak_va"))
