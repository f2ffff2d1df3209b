"""What the analyses of many stations show in the same way."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xtrend_tui.charts.maps import map_chart
from xtrend_tui.charts.model import Points
from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.outliers.events import kilometres
from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.records import Place
from xtrend_tui.runs import inputs
from xtrend_tui.runs.page import Table, View
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import NetworkSettings

Skipped = Sequence[tuple[str, str]]
"""Each a station's id, and the reason."""

_POSITION = re.compile(r"(\d+(?:\.\d+)?)°? ?([NS]),? ?(\d+(?:\.\d+)?)°? ?([EW])")
_MARGIN_DEGREES = 1.5


def lon_lat(places: Sequence[Place]) -> FloatArray:
    return np.array([(place.lon, place.lat) for place in places], dtype=np.float64).reshape(-1, 2)


def can_map(places: Sequence[Place]) -> bool:
    return len(places) > 1 and bool(np.isfinite(lon_lat(places)).all(axis=1).any())


def marks(where: FloatArray, which: BoolArray, sizes: FloatArray | None = None, **look: Any) -> Points:
    return Points(where[which, 0], where[which, 1], sizes=None if sizes is None else sizes[which], **look)


def stations_map(places: Sequence[Place], shown: Place) -> list[View]:
    if not can_map(places):
        return []
    where, is_shown = lon_lat(places), np.array([place.id == shown.id for place in places])
    layers = [marks(where, ~is_shown), marks(where, is_shown, marker="square", label=shown.title, colour="orange")]
    return [View("stations-map", "Map", map_chart("The stations", layers, where), "Where the stations lie.")]


def focus_id(run: Run[NetworkSettings], places: Sequence[Place], usual: str, skipped: Skipped = ()) -> str:
    """The station whose own screens are shown."""
    focus = run.settings.focus
    if focus and focus not in dict(skipped):
        focus = _nearest_id(focus, places) or focus
    if reason := dict(skipped).get(focus or ""):
        raise InputError(f"{focus} was skipped, so choose another --focus. {reason}", "focus")
    return usual if focus is None else min(inputs.wanted_ids([focus], places, "focus"))


def _nearest_id(wanted: str, places: Sequence[Place]) -> str | None:
    """If `wanted` is a position such as '52N 5E' that lies among the places, and is not the id of one."""
    parts = _POSITION.fullmatch(wanted.strip().upper())
    if not parts or not can_map(places) or any(place.id == wanted for place in places):
        return None
    lat, lon = (float(parts[at]) * (-1 if parts[at + 1] in "SW" else 1) for at in (1, 3))
    where = lon_lat(places)
    east, north = (where - (lon, lat)).T
    east = (east + 180) % 360 - 180
    if any(np.nanmin(own) > _MARGIN_DEGREES or np.nanmax(own) < -_MARGIN_DEGREES for own in (east, north)):
        raise InputError(f"{wanted} lies outside the data. Choose another --focus.", "focus")
    return places[int(np.nanargmin(kilometres(np.array([lon, lat]), where)))].id


def skipped_views(skipped: Skipped, noun: str) -> list[View]:
    table = Table.of_rows(f"Skipped {noun}s", [noun, "reason"], skipped)
    return [View("skipped", "Skipped", table, f"These {noun}s were left out. The others go on.")] if skipped else []


def skipped_warnings(skipped: Skipped, noun: str, by: str = "") -> list[str]:
    if not skipped:
        return []
    ids = listing([id for id, _ in skipped], 3)
    which = f"{skipped[0][0]}: " if len(skipped) > 1 else ""
    return [f"Skipped {count(len(skipped), noun)}{by}: {ids}. {which}{skipped[0][1]}"]


def nothing_left(run: Run[NetworkSettings], skipped: Skipped, noun: str, clues: Sequence[str] = ()) -> InputError:
    """An error ends the run before its warnings are shown, so those that may explain it go along as `clues`."""
    which = f"No {noun} can be analysed. {skipped[0][0]}: " if len(skipped) > 1 else "This can't be analysed. "
    return InputError(
        f"{run.sources[0].name}: {which}{skipped[0][1] if skipped else 'It has no values.'} {' '.join(clues)}".strip()
    )


def without_blanks(table: Table) -> Table:
    """A column of names or dates is only in the way where there are none."""
    return replace(table, columns={name: own for name, own in table.columns.items() if any(cell != "" for cell in own)})
