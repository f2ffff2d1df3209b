"""The UK's National River Flow Archive: WINFAP's annual maxima (.AM) and peaks (.PT), and its CSV files."""

import re
from dataclasses import replace

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.progress import Progress
from xtrend_tui.core.wording import listing
from xtrend_tui.files.reading.meaning.numbers import as_numbers
from xtrend_tui.files.reading.providers.cutting import headless, table_of
from xtrend_tui.files.reading.providers.format import Description, Flags, Format, Quantity, stated
from xtrend_tui.files.reading.providers.years import between_days, day_of, water_years
from xtrend_tui.files.reading.records import Declared, Place
from xtrend_tui.files.reading.tables.cells import date_parts, month_number
from xtrend_tui.files.reading.tables.table import Table, make_column

_OCTOBER = 10
_START_OF_DAY = 9 / 24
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


def _in_water_years(description: Description, table: Table) -> Description:
    """The water year begins at 09:00, so an earlier peak on 1 October is dated to 30 September.

    Without a time of day, an annual maximum is known to be one by the next, which would share its year.
    """
    dates = [table.columns[0].cell(row) for row in range(len(table.lines))]
    parts = [date_parts(date) for date in dates]
    moved = []
    for row, (own, later) in enumerate(zip(parts, [*parts[1:], None], strict=True)):
        if own is None or (own.month, own.day) != (description.declared.year_start, 1) or own.month != _OCTOBER:
            continue
        shares_its_year = description.is_annual and later is not None and later[:2] < (own.year + 1, _OCTOBER)
        if own.day_fraction < _START_OF_DAY if ":" in dates[row] else shares_its_year:
            dates[row] = f"{own.year}-09-30 23:59"
            moved.append(int(table.lines[row]))
    if not moved:
        return description
    warning = f"The water year begins at 09:00 on 1 October, so line {listing(moved)} counts to 30 September."
    columns = [make_column(1, "date", "", dates), *table.columns[1:]]
    return replace(description, mended=replace(table, columns=columns), warnings=(warning,))


def _describe_maxima(table: Table) -> Description:
    start = month_number(stated(r"^Year Type,[^,\n]*,\s*(\w+)", table.above)) or _OCTOBER
    # The archive names a water year after the year in which it begins.
    rejected = [[int(year) + (start > 1) for year in as_numbers(pair)] for pair in _pairs("AM Rejected", table.above)]
    declared = Declared(
        rejected=tuple(water_years(years[0], years[-1], start) for years in rejected if years),
        year_start=start,
        lists_events=True,
    )
    description = Description(_QUANTITIES, time=("date",), missing=_MISSING, declared=declared, is_annual=True)
    return _in_water_years(description, table)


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
    return _in_water_years(Description(_QUANTITIES, time=("date",), missing=_MISSING, declared=declared), table)


def _cut_series(text: str, progress: Progress) -> Table:
    first_row = re.search(r"(?m)^\d", text)
    skip = text.count("\n", 0, first_row.start() if first_row else None)
    return headless("comma", "date", "value", "flag", skip=skip)(text, progress)


def _describe_series(table: Table) -> Description:
    name, unit = (stated(rf"^dataType,{key},([^,\n]*)", table.above) for key in ("parameter", "units"))
    quantity = Quantity(name or "Value", unit.replace("m3", "m³"), (Flags("flag", {"estimated": "E"}),))
    place = Place("", stated(r"^station,name,(.*)", table.above).strip('",'))
    kind = stated(r"^dataType,id,(\w+)", table.above).lower()
    declared = Declared(year_start=_OCTOBER, lists_events=kind in ("amax", "pot"))
    description = Description(
        {"value": quantity}, time=("date",), places={"": place}, declared=declared, is_annual=kind == "amax"
    )
    return _in_water_years(description, table) if declared.lists_events else description


MAXIMA = Format("NRFA annual maxima", _describe_maxima, signature=r"(?i)^\[AM\sValues\]", cut=_cut_values)
PEAKS = Format(
    "NRFA peaks over a threshold", _describe_peaks, signature=r"(?i)^\[POT\s(Details|Values)\]", cut=_cut_values
)
SERIES = Format("NRFA series", _describe_series, signature=r"^dataType,id,\w", cut=_cut_series)
