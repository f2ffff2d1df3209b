"""The first steps of every analysis: its files as records, and an account of how they were read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from itertools import chain

import numpy as np

from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.wording import as_text, count, listing, measured
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.meaning.stations import listed_places, located
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.reader import naming, read_records, read_table
from xtrend_tui.files.reading.records import Place, Reading, Record
from xtrend_tui.files.reading.tables import table as raw
from xtrend_tui.runs.file_steps import read_all
from xtrend_tui.runs.page import Facts, Table, View
from xtrend_tui.runs.run import Run, step
from xtrend_tui.runs.settings import CommonSettings, NetworkSettings

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 100, 40
_LAYOUTS = {
    "series": "a value per row",
    "months": "twelve months per row",
    "days": "a month's days per row",
    "years": "a station's years per row",
    "columns": "a column per station",
}


@step
def table_of(run: Run[ReadingSettings], source: Source) -> raw.Table:
    return read_table(source, run.settings, run.progress)


@step
def reading_of(run: Run[ReadingSettings], source: Source, network: bool) -> Reading:
    return read_records(source, table_of(run, source), run.settings, network=network)


def readings(run: Run[ReadingSettings], network: bool = True) -> list[Reading]:
    return read_all(run, partial(reading_of, network=network))


def wanted_records(run: Run[ReadingSettings], records: Sequence[Record]) -> list[Record]:
    """Those that `only` names, or all."""
    wanted = wanted_ids(run.settings.only, [record.place for record in records])
    return [record for record in records if record.place.id in wanted]


def wanted_ids(only: Sequence[str], places: Sequence[Place], setting: str = "only") -> set[str]:
    found = set()
    for wanted in only:
        matches = [place.id for place in places if place.id == wanted] or [
            place.id
            for place in places
            if wanted.lstrip("0").casefold() in (place.id.lstrip("0").casefold(), place.name.casefold())
        ]
        if not matches:
            known = listing([place.id for place in places], 8)
            raise InputError(f"There is no station '{wanted}'. Choose --{setting} from {known}.", setting)
        found.update(matches)
    return found if only else {place.id for place in places}


def with_listed_places(run: Run[NetworkSettings], places: list[Place]) -> list[Place]:
    if not run.settings.stations:
        return places
    source = Source(run.settings.stations)
    try:
        with naming(source.name):
            return located(places, listed_places(read_table(source, ReadingSettings())))
    except InputError as error:
        raise InputError(str(error), "stations") from None


def coordinate_warnings(run: Run[NetworkSettings], places: Sequence[Place]) -> list[str]:
    unplaced = [place.id for place in places if np.isnan(place.lon + place.lat)]
    if unplaced and (run.settings.stations or len(unplaced) < len(places)):
        return [f"No coordinates for {count(len(unplaced), 'station')}, which the maps leave out: {listing(unplaced)}."]
    return []


def reading_warnings(found: Sequence[Reading]) -> list[str]:
    """A warning that many files share is given once."""
    files: dict[str, list[str]] = {}
    for reading in found:
        for warning in reading.warnings:
            files.setdefault(warning, []).append(reading.name)
    warnings = [warning if len(found) == 1 else f"{listing(names, 2)}: {warning}" for warning, names in files.items()]
    if missing := _missing(found):
        warnings.append(f"Left out {count(missing.total(), 'missing value')}: {_tally(missing)}.")
    return warnings


def resolved_reading(found: Sequence[Reading]) -> dict[str, object]:
    """The guesses that hold for every file. The others will be made again."""
    return {
        name: value for name, value in found[0].resolved.items() if all(r.resolved.get(name) == value for r in found)
    }


def _missing(found: Sequence[Reading]) -> Counter[str]:
    return sum((Counter(reading.missing) for reading in found), Counter())


def _tally(counts: Counter[str]) -> str:
    return listing([f"{n:,} × {code}" for code, n in counts.most_common()], 4)


def totals(records: Sequence[Record]) -> dict[str, float | None]:
    filled = [record for record in records if record.time.size]
    has_values = any(record.value is not None for record in records)
    return {
        "rows": sum(len(record.time) for record in records),
        "sum": float(sum((record.values if has_values else record.time).sum() for record in records)),
        "start": min((float(record.time[0]) for record in filled), default=None),
        "end": max((float(record.time[-1]) for record in filled), default=None),
    }


def reading_facts(reading: Reading) -> Facts:
    table, roles, axis, found = reading.table, reading.roles, reading.axis, reading.resolved
    start, end = (totals(reading.records)[end] for end in ("start", "end"))
    kinds = {
        "number": "numbers",
        "age": "ages, growing into the past",
        "month": "months",
        "date": "dates",
        "row": "none: rows are counted",
    }
    order = f", {found['dates']}" if found["dates"] in ("day-first", "month-first", "excel") else ""
    facts = {
        "File": reading.name,
        "Format": reading.format,
        "Sheet": found.get("sheet"),
        "Encoding": found.get("encoding"),
        "Delimiter": found.get("delimiter"),
        "Decimal mark": found.get("decimal"),
        "Table": (f"no. {found['table']}, " if "table" in found else "") + f"lines {table.lines[0]}–{table.lines[-1]}",
        "Header": f"line {found['header']}" if found.get("header") else "none",
        "Layout": _LAYOUTS[roles.layout],
        "Time column": listing([column.name for column in roles.time + roles.ends]),
        "Value column": listing([column.name for column in roles.values], 3) or "none",
        "Quantity": reading.format and roles.values and reading.value_label,
        "Duration column": roles.duration and roles.duration.name,
        "Station column": roles.station and roles.station.name,
        "Stations": len(reading.records) > 1
        and f"{len(reading.records):,}: {listing([r.place.id for r in reading.records], 3)}",
        "Time axis": kinds[axis.kind] + order + (f", in {axis.unit}" if axis.unit and not axis.is_calendar else ""),
        "Calendar": found.get("calendar"),
        "Range": start is not None and end is not None and f"{axis.text(start)} to {axis.text(end)}",
        "Valid values": f"{totals(reading.records)['rows']:,}",
        "Missing": _tally(_missing([reading])) or "none",
        "Flags ignored": _tally(Counter(reading.flags)),
        **_declared_facts(reading),
    }
    return [(label, str(text)) for label, text in facts.items() if text]


def _declared_facts(reading: Reading) -> dict[str, object]:
    declared = reading.declared

    def spans(*intervals: Interval) -> str:
        return listing([" to ".join(reading.axis.texts(np.array(interval))) for interval in intervals], 2)

    return {
        "Watched": declared.period and spans(declared.period),
        "Gaps": spans(*declared.gaps),
        "Rejected": spans(*declared.rejected),
        "Threshold": declared.threshold is not None and measured(f"{declared.threshold:g}", reading.unit),
        "Year starts in": declared.year_start and MONTHS[declared.year_start - 1],
    }


def preview(table: raw.Table, reading: Reading | None = None, rows: int = _PREVIEW_ROWS) -> Table:
    """The first rows as they stand in the file, under each column's number and role."""
    shown = range(min(rows, len(table.lines)))
    columns: dict[str, object] = {"line": table.lines[: len(shown)]}
    for column in table.columns:
        role = reading.roles.of(column) if reading else ""
        if column.number <= _PREVIEW_COLUMNS or (role and len(columns) < 2 * _PREVIEW_COLUMNS):
            heading = f"{column.number}: {as_text(column.heading)}".strip() + (f" ({role})" if role else "")
            columns[heading] = [column.cell(row)[:40] for row in shown]
    return Table("The first rows", columns)


def reading_views(reading: Reading) -> list[View]:
    caption = "Check that the columns have their right roles. Every guess can be changed in the menu."
    how = Table.of_rows("How the file was read", ["What", "Found"], reading_facts(reading))
    return [View("rows", "Rows", preview(reading.table, reading), caption), View("reading", "Reading", how, caption)]


def rescue_views(run: Run[CommonSettings]) -> list[View]:
    """What can still be shown of a file whose records can't be read."""
    try:
        return [View("rows", "Rows", preview(table_of(run, run.sources[0])))]
    except InputError:
        return []


def inspection(run: Run[ReadingSettings]) -> tuple[Reading, dict[str, object]]:
    """The first file's reading, and its JSON object."""
    reading = readings(run)[0]
    records = wanted_records(run, reading.records)
    return reading, {
        **totals(records),
        "missing": sum(reading.missing.values()),
        "missing_codes": reading.missing,
        "stations": [record.place.id for record in records],
        "provider": reading.format or None,
        "quantity": reading.quantity,
        "value_unit": reading.unit,
        "declared": asdict(reading.declared),
        "axis": reading.axis.kind,
        "unit": reading.axis.unit,
        "lines": [reading.table.lines[0], reading.table.lines[-1]],
        "columns": [
            {"number": c.number, "name": c.heading, "role": reading.roles.of(c) or None} for c in reading.table.columns
        ],
        "settings": {name.replace("_", "-"): value for name, value in reading.resolved.items()},
        "warnings": list(chain(run.notes, reading.warnings)),
    }
