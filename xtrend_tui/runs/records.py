"""The one source of records: the stations of tables or the points of a grid, and what is known of them all."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress, islice
from typing import TYPE_CHECKING

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress
from xtrend_tui.core.wording import as_text, count, listing
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.records import Declared, Place, Reading, Record
from xtrend_tui.runs import grids, inputs, networks
from xtrend_tui.runs.grids import GridRun
from xtrend_tui.runs.page import Facts, View
from xtrend_tui.runs.run import Run, step
from xtrend_tui.runs.settings import NetworkSettings

if TYPE_CHECKING:
    from xtrend_tui.files.reading.grids.pieces import Piece

Unread = Mapping[str, int]
"""How many values each kind of mark in a grid made missing."""


@dataclass(frozen=True)
class Station:
    """A record of tables. `source` numbers the first file that has it, and it `is_joined` if others add to it."""

    record: Record
    source: int
    is_joined: bool = False


@dataclass(frozen=True)
class GridRecords:
    """Some points of a grid, which a worker reads itself. A record's lines count its time steps."""

    piece: "Piece"
    places: Sequence[Place]
    time: FloatArray

    def read(self, progress: Progress) -> Iterator[tuple[Record, Unread]]:
        for place, (values, unread) in zip(self.places, self.piece.marked_values(progress), strict=True):
            steps = np.flatnonzero(~np.isnan(values))
            yield Record(place, self.time[steps], values[steps], None, steps + 1), unread


def stations_of(run: Run[NetworkSettings], readings: Sequence[Reading]) -> list[Station]:
    """Those of all files that --only names, with their names and coordinates. One may span several files."""
    parts: dict[str, list[Station]] = {}
    stems = Counter(source.stem for source in run.sources)
    for number, (source, reading) in enumerate(zip(run.sources, readings, strict=True)):
        for record in reading.records:
            if source.path and record.place.id == source.stem and stems[source.stem] > 1:
                # Files of one name are told apart by their folders.
                id = as_text(f"{source.path.resolve().parent.name}/{source.name}")
                record = replace(record, place=replace(record.place, id=id))
            parts.setdefault(record.place.id, []).append(Station(record, number))
    found = [_joined(own) for own in parts.values()]
    places = inputs.with_listed_places(run, [own.record.place for own in found])
    wanted = inputs.wanted_ids(run.settings.only, places)
    placed = zip(found, places, strict=True)
    return [replace(own, record=replace(own.record, place=place)) for own, place in placed if place.id in wanted]


def _joined(parts: list[Station]) -> Station:
    """Where files overlap they must agree, and each value then counts once."""
    first = parts[0]
    if len(parts) == 1:
        return first
    records = [own.record for own in parts]
    time, values, lines = (
        np.concatenate([getattr(own, name) for own in records]) for name in ("time", "values", "lines")
    )
    file = np.repeat(np.arange(len(records)), [len(own.time) for own in records])
    order = np.argsort(time, kind="stable")
    time, values, lines, file = time[order], values[order], lines[order], file[order]

    is_new_time = np.diff(time, prepend=-np.inf) > 0
    earliest = np.flatnonzero(is_new_time)[np.cumsum(is_new_time) - 1]
    is_repeat = file != file[earliest]
    is_first_of_its_file = np.diff(file, prepend=-1) != 0
    if (clash := np.flatnonzero(is_repeat & is_first_of_its_file & (values != values[earliest]))).size:
        raise InputError(
            f"Two files give station {first.record.place.id} different values for the same time (line "
            f"{lines[clash[0]]} of the later one). Remove the overlap, or rename one station."
        )
    if np.sum(~is_repeat) == len(first.record.time):
        return first
    whole = Record(first.record.place, time[~is_repeat], values[~is_repeat], None, lines[~is_repeat])
    return Station(whole, first.source, is_joined=True)


def declared_of(station: Station, readings: Sequence[Reading]) -> Declared:
    """One file's period and gaps don't speak for a station that goes on in others."""
    declared = readings[station.source].declared
    return replace(declared, period=None, gaps=()) if station.is_joined else declared


def within_region(run: GridRun, found: Sequence[Station]) -> list[Station]:
    return list(compress(found, grids.in_region(run, *networks.lon_lat([own.record.place for own in found]).T)))


@step
def with_values(run: Run[NetworkSettings]) -> list[Station]:
    """For those who can't do with a list of times."""
    for reading in inputs.readings(run):
        if reading.roles.lists_places:
            raise InputError(f"{reading.name}: This is a list of stations. Give it as --stations, beside the data.")
        if not reading.roles.values:
            raise InputError(f"{reading.name}: No column of values was found. Name one with --value.", "value")
    return stations_of(run, inputs.readings(run))


def stations(run: GridRun) -> list[Station]:
    return within_region(run, with_values(run))


@step
def grid_times(run: GridRun) -> tuple[FloatArray, TimeAxis]:
    from xtrend_tui.files.reading.grids.timing import timed

    return timed(grids.opened(run))


def grid_records(run: GridRun, most: int) -> list[GridRecords]:
    """All chosen points, in parts of at `most` so many."""
    places, time = iter(grids.chosen(run).places), grid_times(run)[0]
    return [GridRecords(piece, list(islice(places, len(piece))), time) for piece in grids.pieces(run, most=most)]


def first_with_values(run: GridRun, most: int) -> Iterator[Record]:
    """A grid's records one by one, without those that are masked."""
    every = (record for part in grid_records(run, most) for record, _ in part.read(run.progress))
    return (record for record in every if record.time.size)


def axes(run: GridRun) -> list[TimeAxis]:
    return [grid_times(run)[1]] if grids.grid(run) else [reading.axis for reading in inputs.readings(run)]


def unit(run: GridRun) -> str:
    gridded = grids.grid(run)
    return (run.settings.value_unit or gridded.unit) if gridded else inputs.readings(run)[0].unit


def value_label(run: GridRun) -> str:
    gridded = grids.grid(run)
    quantity = gridded.quantity if gridded else inputs.readings(run)[0].quantity
    return f"{quantity} [{unit(run)}]" if unit(run) else quantity


def resolved_reading(run: GridRun) -> dict[str, object]:
    gridded = grids.grid(run)
    return {"variable": gridded.variables} if gridded else inputs.resolved_reading(inputs.readings(run))


def reading_warnings(run: GridRun, unread: Iterable[Unread] = ()) -> list[str]:
    if not (gridded := grids.grid(run)):
        return inputs.reading_warnings(inputs.readings(run))
    texts = [f"The wind speed is computed from {listing(gridded.variables)}."] if len(gridded.variables) == 2 else []
    total: Counter[str] = Counter()
    for own in unread:
        total.update(own)
    kinds = listing([f"{n:,} × {mark}" for mark, n in total.most_common()], 4)
    return texts + ([f"Left out {count(total.total(), 'missing value')}: {kinds}."] if total else [])


def reading_views(run: GridRun) -> list[View]:
    return [] if grids.grid(run) else inputs.reading_views(inputs.readings(run)[0])


def grid_facts(run: GridRun) -> Facts:
    gridded = grids.grid(run)
    return [("Variable", ", ".join(gridded.variables)), ("Calendar", gridded.calendar)] if gridded else []
