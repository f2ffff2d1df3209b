"""ZRXP, in which many water authorities export their series: blocks of rows, each under "#KEYvalue|*|" lines."""

import re
from dataclasses import replace

import numpy as np

from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading.providers.cutting import headless
from xtrend_tui.files.reading.providers.format import Description, Format, Quantity, stated
from xtrend_tui.files.reading.records import Place
from xtrend_tui.files.reading.tables.table import Column, Table

_HEADER = re.compile(r"\n((?:#.*\n)+)")
_NAMES = {"Q": "Discharge", "W": "Water level", "N": "Precipitation", "WT": "Water temperature"}


def _entry(key: str, header: str) -> str:
    return stated(rf"(?:^#|[|;]\*[|;]){key}(.*?)[|;]\*[|;]", header).strip("*")


def _station(header: str) -> str:
    return _entry("SANR", header) or _entry("REXCHANGE", header) or _entry("SNAME", header)


def _cut(text: str, progress: Progress) -> Table:
    """Several blocks become one table, with columns that say whose each row is, and of what."""
    headers, starts, line, place = [], [], 0, 0
    for header in _HEADER.finditer(f"\n{text}"):
        if "*" in header[1]:
            line, place = line + text.count("\n", place, header.start()), header.start()
            headers.append(header[1])
            starts.append(line + 1)
    above = "\n".join(headers)
    layout = _entry("LAYOUT", above).strip("()").lower().replace(" ", "") or "timestamp,value"
    table = headless("space", *layout.split(","))(text, progress)
    columns = list(table.columns)
    if len(headers) > 1:
        block = np.searchsorted(starts, table.lines) - 1
        keys = {"station": map(_station, headers), "parameter": (_entry("CNAME", own) for own in headers)}
        for heading, entries in keys.items():
            labels, codes = np.unique(list(entries), return_inverse=True)
            columns.append(Column(len(columns) + 1, heading, "", labels.tolist(), codes[block]))
    return replace(table, columns=columns, above=above)


def _describe(table: Table) -> Description:
    headers = table.above.split("\n\n")
    units = {_entry("CNAME", header): _entry("CUNIT", header) for header in headers}
    quantities = {name: Quantity(_NAMES.get(name, name or "Value"), unit) for name, unit in units.items()}
    places = {_station(header): Place(_station(header), _entry("SNAME", header)) for header in headers}
    description = Description(
        quantities,
        time=("timestamp",),
        missing=tuple({_entry("RINVAL", header) or "-777" for header in headers}),
        places=places | {"": next(iter(places.values()))},
    )
    if "parameter" in table.headings:
        return replace(description, element="parameter", value="value")
    return replace(description, quantities={"value": next(iter(quantities.values()))})


SERIES = Format("ZRXP", _describe, signature=r"^#[A-Z]{2,}.*[|;]\*[|;]", cut=_cut)
