"""ZRXP, in which many water authorities export their series: blocks of rows, each under "#KEYvalue|*|" lines."""

import re
from collections import Counter
from dataclasses import replace

from xtrend_tui.core.progress import Progress, tracked
from xtrend_tui.files.reading.providers.cutting import headless, table_of
from xtrend_tui.files.reading.providers.format import Description, Format, Quantity, numbers_under, stated
from xtrend_tui.files.reading.records import Place
from xtrend_tui.files.reading.tables.rows import split_line
from xtrend_tui.files.reading.tables.table import Table

_HEADER = re.compile(r"\n(#[A-Z].*(?:\n(?:#.*|[ \t]*$))*)", re.MULTILINE)
"""Comments, which begin with ##, and empty lines may stand anywhere."""
_NAMES = {"Q": "Discharge", "W": "Water level", "N": "Precipitation", "WT": "Water temperature"}


def _entry(key: str, header: str) -> str:
    return stated(rf"(?:^#|[|;]\*[|;]){key}(.*?)(?:[|;]\*[|;]|$)", header).strip("*")


def _station(header: str) -> str:
    return _entry("SANR", header) or _entry("REXCHANGE", header) or _entry("SNAME", header)


def _layout(header: str) -> list[str]:
    return (_entry("LAYOUT", header).strip("()").lower().replace(" ", "") or "timestamp,value").split(",")


def _series(header: str) -> str:
    return _entry("TSNAME", header) or _entry("TSPATH", header).rsplit("/", 1)[-1] or _entry("REXCHANGE", header)


def _parameters(headers: list[str]) -> list[str]:
    """What each block holds. A station's daily means and maxima have one parameter, and so may cm and m."""
    names = [_entry("CNAME", header) for header in headers]
    series = Counter(own[:2] for own in set(zip(names, map(_station, headers), map(_series, headers), strict=True)))
    shared = {name for (name, _), n in series.items() if n > 1}
    names = [f"{name} {_series(own)}" if name in shared else name for name, own in zip(names, headers, strict=True)]
    labelled = list(zip(names, (_entry("CUNIT", header) for header in headers), strict=True))
    units = Counter(name for name, _ in set(labelled))
    return [(f"{name} {unit}" if units[name] > 1 else name).strip() or "Value" for name, unit in labelled]


def _cut(text: str, progress: Progress) -> Table:
    """Several blocks become one table, with columns that say whose each row is, and of what."""
    before, *parts = _HEADER.split(f"\n{text}")
    headers, bodies = parts[::2], parts[1::2]
    above = "\n\n".join("\n".join(re.findall(r"(?m)^#[^#].*", header)) for header in headers)
    if len(headers) < 2:
        return replace(headless("space", *_layout(above))(text, progress), above=above)

    rows, lines, first = [], [], before.count("\n")
    for header, body, parameter in zip(
        tracked(headers, "Reading", progress), bodies, _parameters(headers), strict=True
    ):
        first += header.count("\n") + 1
        layout, keys = _layout(header), {"station": _station(header), "parameter": parameter}
        for number, line in enumerate(body.split("\n"), first):
            if line.strip() and not line.startswith("#"):
                rows.append(dict(zip(layout, split_line(line, ""), strict=False)) | keys)
                lines.append(number)
        first += body.count("\n")
    headings = [*dict.fromkeys(name for header in headers for name in _layout(header)), "station", "parameter"]
    return table_of(headings, [[row.get(name, "") for name in headings] for row in rows], lines, above)


def _quantity(header: str) -> Quantity:
    name = _entry("CNAME", header)
    return Quantity(_NAMES.get(name, name or "Value"), _entry("CUNIT", header))


def _describe(table: Table) -> Description:
    headers = table.above.split("\n\n")
    places = {_station(header): Place(_station(header), _entry("SNAME", header)) for header in headers}
    description = Description(
        {"value": _quantity(headers[0])},
        time=("forecast" if "forecast" in table.headings else "timestamp",),
        missing=tuple({_entry("RINVAL", header) or "-777" for header in headers}),
        places=places | {"": next(iter(places.values()))},
    )
    if "parameter" in table.headings:
        quantities = dict(zip(_parameters(headers), map(_quantity, headers), strict=True))
        description = replace(description, quantities=quantities, element="parameter", value="value")
    if "status" not in table.headings:
        return description
    return description.without(numbers_under("status", table) < 0, table, "whose status is below 0, and so missing")


SERIES = Format("ZRXP", _describe, signature=r"^#[A-Z]{2,}.*[|;]\*[|;]", cut=_cut)
