"""The UK's National River Flow Archive: WINFAP's annual maxima (.AM) and peaks (.PT), and the daily CSV files."""

import re
from dataclasses import replace

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading.meaning.numbers import as_numbers
from xtrend_tui.files.reading.providers.cutting import headless, table_of
from xtrend_tui.files.reading.providers.format import Description, Flags, Format, Quantity, stated
from xtrend_tui.files.reading.providers.years import annual_maxima, between_days, day_of, water_years
from xtrend_tui.files.reading.records import Declared, Place
from xtrend_tui.files.reading.tables.cells import month_number
from xtrend_tui.files.reading.tables.table import Table

_OCTOBER = 10
_QUANTITIES = {"flow": Quantity("Peak flow", "m³/s"), "stage": Quantity("Stage", "m")}
_MISSING = ("-9999",)


def _cut_values(text: str, progress: Progress) -> Table:
    section = re.search(r"(?ims)^\[(?:AM|POT)\sValues\][^\n]*\n(.*?)^\[END\]", text)
    if section is None:
        raise InputError("The file seems truncated: its values have no [END]. Download it again.")
    first = text.count("\n", 0, section.start(1)) + 1
    filled = {number: line for number, line in enumerate(section[1].split("\n"), first) if line.strip()}
    rows = [[cell.strip() for cell in line.split(",")] for line in filled.values()]
    return table_of(["date", "flow", "stage"], rows, list(filled), text[: section.start()] + text[section.end() :])


def _pairs(section: str, text: str) -> list[tuple[str, str]]:
    """The first and last date or year of each line of a section."""
    return re.findall(r"([^,\n]+),([^,\n]+)", stated(rf"^\[{section}\].*\n([^\[]*)", text))


def _whole_days(first: str, last: str) -> Interval:
    return between_days(day_of(first), day_of(last) // 1 + 1)


def _describe_maxima(table: Table) -> Description:
    start = month_number(stated(r"^Year Type,[^,\n]*,\s*(\w+)", table.above)) or _OCTOBER
    # The archive names a water year after the year in which it begins.
    rejected = [[int(year) + (start > 1) for year in as_numbers(pair)] for pair in _pairs("AM Rejected", table.above)]
    declared = replace(
        annual_maxima(table.columns[0], start),
        rejected=tuple(water_years(years[0], years[-1], start) for years in rejected if years),
    )
    return Description(_QUANTITIES, time=("date",), missing=_MISSING, declared=declared)


def _describe_peaks(table: Table) -> Description:
    period = re.search(r"(?im)^Record Period,([^,\n]+),([^,\n]+)", table.above)
    # The gauge worked for a part of a gap's last day, which can therefore have a peak.
    gaps = [(day_of(first), day_of(last)) for first, last in _pairs("POT Gaps", table.above)]
    declared = Declared(
        period=_whole_days(period[1], period[2]) if period else None,
        gaps=tuple(between_days(first, last) for first, last in gaps if first < last),
        rejected=tuple(_whole_days(*pair) for pair in _pairs("POT Rejected", table.above)),
        threshold=next(iter(as_numbers([stated(r"^Threshold,([^,\n]+)", table.above)])), None),
        year_start=_OCTOBER,
        lists_events=True,
    )
    return Description(_QUANTITIES, time=("date",), missing=_MISSING, declared=declared)


def _cut_daily(text: str, progress: Progress) -> Table:
    first_row = re.search(r"(?m)^\d", text)
    skip = text.count("\n", 0, first_row.start() if first_row else None)
    return headless("comma", "date", "value", "flag", skip=skip)(text, progress)


def _describe_daily(table: Table) -> Description:
    name, unit = (stated(rf"^dataType,{key},([^,\n]*)", table.above) for key in ("parameter", "units"))
    quantity = Quantity(name or "Value", unit.replace("m3", "m³"), (Flags("flag", {"estimated": "E"}),))
    place = Place("", stated(r"^station,name,(.*)", table.above).strip('",'))
    return Description({"value": quantity}, time=("date",), places={"": place}, declared=Declared(year_start=_OCTOBER))


MAXIMA = Format("NRFA annual maxima", _describe_maxima, signature=r"(?i)^\[AM\sValues\]", cut=_cut_values)
PEAKS = Format(
    "NRFA peaks over a threshold", _describe_peaks, signature=r"(?i)^\[POT\s(Details|Values)\]", cut=_cut_values
)
DAILY = Format("NRFA daily values", _describe_daily, signature=r"^dataType,id,(gdf|ndf|cdr)\b", cut=_cut_daily)
