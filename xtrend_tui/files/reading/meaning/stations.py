"""Names and coordinates of stations: from a table of their own, from columns of the data, or from its header."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text, listing
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.records import Place
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column, Table


def places_in_rows(table: Table, ids: Sequence[str], rows: Sequence[int]) -> list[Place]:
    """The places with these ids, described by one row each."""
    name, lon, lat = (_named(table, pattern) for pattern in (names.NAME, names.LONGITUDE, names.LATITUDE))
    places = [Place(as_text(id), as_text(name.cell(row)) if name else "") for id, row in zip(ids, rows, strict=True)]
    if not lon or not lat:
        return places
    lons, lats = _degrees(table, lon, 360), _degrees(table, lat, 90)
    return [replace(place, lon=float(lons[row]), lat=float(lats[row])) for place, row in zip(places, rows, strict=True)]


def listed_places(table: Table) -> list[Place]:
    """A stations file."""
    if not _named(table, names.LONGITUDE) or not _named(table, names.LATITUDE):
        raise InputError("A stations file needs a header that names columns station, lon and lat.", "stations")
    ids = _named(table, names.STATION) or table.columns[0]
    rows = range(len(table.lines))
    places = places_in_rows(table, [ids.cell(row) for row in rows], rows)
    if all(np.isnan(place.lon + place.lat) for place in places):
        raise InputError("No station has valid coordinates. Give lon and lat in decimal degrees.", "stations")
    return places


def with_header_coordinates(place: Place, above: str) -> Place:
    """From text such as 'Lat 51.761 Lon -1.262'."""
    found = [
        re.search(rf"(?i)\b{word}\W*?[\s:=]+(-?\d+\.\d+) ?°?([NSEW]\b)?", above)
        for word in ("lon(?:gitude)?", "lat(?:itude)?")
    ]
    lon, lat = (float(m[1]) * (-1 if m[2] in ("S", "W") else 1) if m else np.nan for m in found)
    return replace(place, lon=lon, lat=lat) if abs(lon) <= 360 and abs(lat) <= 90 else place


def located(places: Sequence[Place], listed: Sequence[Place]) -> list[Place]:
    """Look each place up by its id, or failing that by its id without leading zeros, which spreadsheets drop."""
    exact = {place.id: place for place in listed}
    loose = {place.id.lstrip("0").casefold(): place for place in listed}
    found = (exact.get(place.id) or loose.get(place.id.lstrip("0").casefold(), place) for place in places)
    return [replace(match, id=place.id) for place, match in zip(places, found, strict=True)]


def lookalike_warnings(ids: Sequence[str]) -> list[str]:
    """A slip of the keyboard splits a station in two."""
    alike: dict[str, list[str]] = {}
    for id in ids:
        alike.setdefault(unicodedata.normalize("NFKC", id).casefold().strip(" .,"), []).append(f"'{id}'")
    groups = [listing(group) for group in alike.values() if len(group) > 1]
    return [
        f"The stations {group} look alike, but were kept apart. If they are one, mend the file." for group in groups[:3]
    ]


def _named(table: Table, pattern: re.Pattern[str]) -> Column | None:
    return next((column for column in table.columns if pattern.fullmatch(column.heading)), None)


def _degrees(table: Table, column: Column, largest: float) -> FloatArray:
    has_commas = any("," in label for label in column.sample)
    degrees = NumberReader(table, ReadingSettings(decimal="comma" if has_commas else "point")).numbers(column)
    if column.plain is None and column.kind == cells.NUMBER:
        degrees = degrees * np.array([-1 if label.endswith(("S", "W")) else 1 for label in column.labels])[column.codes]
    return np.where(np.abs(degrees) <= largest, degrees, np.nan)
