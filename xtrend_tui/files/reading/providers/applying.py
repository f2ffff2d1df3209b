"""What a format knows, put to work on a table. Whatever the user has set comes first."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from xtrend_tui.core.arrays import BoolArray
from xtrend_tui.core.wording import as_text, count, listing
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.meaning.value_columns import choice_of_value
from xtrend_tui.files.reading.options import ReadingSettings, overlaid
from xtrend_tui.files.reading.providers import FORMATS
from xtrend_tui.files.reading.providers.format import Description, Quantity
from xtrend_tui.files.reading.providers.years import watched_in_years_of
from xtrend_tui.files.reading.records import Declared, Place, Reading
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column, Table


@dataclass(frozen=True)
class Guidance:
    """The rows to read, and the settings to read them with. `chosen` is the key of the quantity that they lead to."""

    table: Table
    options: ReadingSettings
    description: Description
    chosen: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def quantity(self) -> Quantity | None:
        return None if self.chosen is None else self.description.quantities.get(self.chosen)


def guidance(table: Table, options: ReadingSettings) -> Guidance:
    description = FORMATS[table.format].describe(table)
    table = description.mended or table
    missing = (*options.missing, *description.missing)
    values: dict[str, object] = {"missing": missing, "station": options.station or description.station}
    if not (options.time or options.top or options.bottom):
        if description.ends and not options.duration:
            values["top"], values["bottom"] = description.ends
        elif description.time and set(description.time) <= set(table.headings):
            values["time"] = ",".join(description.time)
    if not options.duration and not description.ends:
        values["duration"] = "none"

    guided = Guidance(table, options, description)
    if options.layout in (None, "series") and options.value != "none":
        guided = _by_element(guided) if description.element else _by_column(guided)
        values["layout"] = "series"
    if guided.chosen is not None:
        values["value"] = description.value or options.value or guided.chosen
    if quantity := guided.quantity:
        values["zero"] = (*options.zero, *(code for code in quantity.zeros if code not in options.missing))
        values["missing"] = (*missing, *quantity.missing)
    return replace(guided, options=overlaid(options, values))


def _by_column(guided: Guidance) -> Guidance:
    table, options, description = guided.table, guided.options, guided.description
    if options.value:
        return replace(guided, chosen=table.column(options.value, "value").heading)
    numbers = NumberReader(table, ReadingSettings(missing=description.missing))
    columns = {column.heading: column for column in table.columns if column.kind == cells.NUMBER}
    known = [columns[heading] for heading in description.quantities if heading in columns]
    counts = [int(np.sum(~np.isnan(numbers.times(column)))) for column in known] if len(known) > 1 else [1] * len(known)
    # A column that is nearly empty gives way to a later one.
    chosen = next((column for column, n in zip(known, counts, strict=True) if n > max(counts) / 10), None)
    if chosen is None:
        return guided
    flags = {own.column for quantity in description.quantities.values() for own in quantity.flags}
    used = {*description.time, *description.ends, *flags, chosen.heading}
    others = [column for heading, column in columns.items() if heading not in used]
    warnings = choice_of_value(chosen, others, always=known, title=description.quantities[chosen.heading].name)
    return replace(guided, chosen=chosen.heading, warnings=warnings)


def _by_element(guided: Guidance) -> Guidance:
    """The rows of one element. With --only STATION ELEMENT, or the value's column named, each is a record."""
    table, options, description = guided.table, guided.options, guided.description
    column = table.column(description.element or "", "value")
    present = [name for name in description.quantities if name in column.labels]
    named = [name for name in present if name.casefold() == (options.value or "").casefold()]
    in_only = {name for name in present for id in options.only if id.endswith(f" {name}")}
    if options.value and not named and table.column(options.value, "value", also=present).heading != description.value:
        return guided
    if len(present) > 1 and not named and (in_only or options.value):
        return replace(guided, chosen=in_only.pop() if len(in_only) == 1 else "")
    chosen = (named or present)[0]
    warnings = []
    if not named and len(present) > 1:
        title = description.quantities[chosen].name.lower()
        taken = chosen if title == chosen.lower() else f"{chosen} ({title})"
        warnings.append(as_text(f"Took the values of {taken}. --value picks another: {listing(present[1:], 60)}."))
    rows = np.array([label == chosen for label in column.labels])[column.codes]
    return replace(guided, table=table.rows(rows), chosen=chosen, warnings=warnings)


def informed(reading: Reading, guided: Guidance, is_read: BoolArray) -> Reading:
    """With the format's labels, places and declarations, and a count of the flags in the rows that were read."""
    description, quantity = guided.description, guided.quantity
    has_stations = reading.roles.station is not None
    records = [
        replace(record, place=_placed(record.place, description.places.get(record.place.id if has_stations else "")))
        for record in reading.records
    ]
    declared = _declared(reading, guided)
    warnings = [*guided.warnings, *reading.warnings, *description.warnings]
    rejected = sum(
        int(np.sum((record.time >= start) & (record.time < end)))
        for record in records
        for start, end in declared.rejected
    )
    if rejected:
        warnings.append(f"The provider rejects {count(rejected, 'value')} as unfit for an analysis of extremes.")
    reading = replace(reading, records=records, declared=declared, warnings=tuple(warnings))
    if quantity is None:
        return reading

    flagged, meanings = _flagged(reading, quantity, is_read)
    if flagged:
        tally = listing([f"{n:,} {meaning}" for meaning, n in meanings.most_common()], 12)
        warnings.append(f"Kept {count(flagged, 'value')} that the provider has flagged: {tally}.")
    # Tenths are whole numbers, so with decimals somebody has converted them.
    first = reading.records[0].values[:1000]
    unit = "" if quantity.unit.startswith("0.1 ") and (first % 1).any() else quantity.unit
    is_one_element = description.element and not reading.roles.element
    return replace(
        reading,
        quantity=as_text(quantity.name),
        unit=as_text(guided.options.value_unit or unit),
        resolved={**reading.resolved, "value": guided.chosen} if is_one_element and guided.chosen else reading.resolved,
        warnings=tuple(warnings),
    )


def _placed(place: Place, known: Place | None) -> Place:
    if known is None:
        return place
    named = replace(place, name=as_text(known.name) or place.name)
    return named if np.isnan(known.lon + known.lat) else replace(named, lon=known.lon, lat=known.lat)


def _declared(reading: Reading, guided: Guidance) -> Declared:
    """The declarations are in dates, and the threshold is one of the first quantity."""
    declared = guided.description.declared
    if not reading.axis.is_calendar:
        return Declared()
    if guided.description.is_annual and len(reading.records) == 1 and reading.records[0].time.size:
        declared = watched_in_years_of(reading.records[0].time, declared)
    if guided.chosen != next(iter(guided.description.quantities), None):
        declared = replace(declared, threshold=None)
    if declared.period:
        ends = [float(end) for record in reading.records if record.time.size for end in record.time[[0, -1]]]
        declared = replace(declared, period=(min(*declared.period, *ends), max(*declared.period, *ends)))
    return declared


def _flagged(reading: Reading, quantity: Quantity, is_read: BoolArray) -> tuple[int, Counter[str]]:
    """How many of the values that were read have a flag, and how many have each."""
    columns = {reading.table.reference(column): column for column in reading.table.columns}
    marked = {
        meaning: rows
        for flags in quantity.flags
        if flags.column and flags.column in columns
        for meaning, pattern in flags.meanings.items()
        if (rows := _matching(columns[flags.column], pattern)).any()
    }
    if not marked:
        return 0, Counter()
    meanings = Counter({meaning: int(np.sum(rows & is_read)) for meaning, rows in marked.items()})
    return int(np.sum(np.any(list(marked.values()), axis=0) & is_read)), +meanings


def _matching(column: Column, pattern: str) -> BoolArray:
    if column.plain is None:
        labels, codes = column.labels, column.codes
    else:
        distinct, codes = np.unique(column.plain, return_inverse=True)
        labels = [f"{number:g}" for number in distinct]
    return np.array([bool(label and re.search(pattern, label)) for label in labels])[codes]
