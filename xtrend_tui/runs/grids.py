"""A run's grid: which of its points are wanted, and their pieces. The readers are imported late, for a quick start."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from xtrend_tui.charts import model
from xtrend_tui.charts.maps import cell_map, is_rectangle, map_chart
from xtrend_tui.core import limits
from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading.records import Place
from xtrend_tui.runs import inputs, networks
from xtrend_tui.runs.run import Run, step
from xtrend_tui.runs.settings import GridSettings

if TYPE_CHECKING:
    from xtrend_tui.files.reading.grids.grid import Grid
    from xtrend_tui.files.reading.grids.pieces import Piece
    from xtrend_tui.files.reading.grids.points import Points
    from xtrend_tui.files.reading.grids.unpacking import Scratch

GridRun = Run[GridSettings]


@dataclass(frozen=True)
class Chosen:
    """The `places` that are wanted, and their `numbers` among all the `points`."""

    points: Points
    numbers: IntArray
    places: list[Place]

    @cached_property
    def rows(self) -> dict[str, int]:
        return {place.id: row for row, place in enumerate(self.places)}


@dataclass(frozen=True)
class _Pieces:
    """The `scratch` folder goes when these are dropped from the cache."""

    pieces: list[Piece]
    scratch: Scratch | None = None


@step
def grid(run: GridRun) -> Grid | None:
    paths = [source.path for source in run.sources if source.path and source.is_grid]
    if paths and len(paths) < len(run.sources):
        raise InputError("Some of the files are NetCDF and some are tables. Analyse them one kind at a time.")
    if not paths:
        return None
    from xtrend_tui.files.reading.grids.grid import open_grid

    named = run.settings.variable or tuple(filter(None, (run.settings.value or "").split(",")))[:2]
    return open_grid(paths, named, run.settings.select, run.progress)


def opened(run: GridRun) -> Grid:
    """Of a run that is known to have one."""
    gridded = grid(run)
    assert gridded is not None
    return gridded


def in_region(run: GridRun, lon: FloatArray, lat: FloatArray) -> BoolArray:
    if not run.settings.region:
        return np.ones(np.broadcast_shapes(lon.shape, lat.shape), dtype=bool)
    west, east, south, north = run.settings.region
    width = 360 if east - west >= 360 else (east - west) % 360
    inside = ((lon - west + 1e-5) % 360 <= width + 2e-5) & ((lat >= south - 1e-5) & (lat <= north + 1e-5))
    if not inside.any():
        raise InputError(
            "No record lies in the --region. It is west, east, south, north; tables need --stations.", "region"
        )
    return np.asarray(inside)


def _points(run: GridRun) -> Points | None:
    """Of NetCDF files, or of one DataArray, which is read as a table."""
    if gridded := grid(run):
        return gridded.points
    held = run.sources[0].held if len(run.sources) == 1 else None
    return held.points if held else None


@step
def chosen(run: GridRun) -> Chosen:
    """Within --region and --only. No other point is named, unless a list of stations may move it."""
    points, only = _points(run), run.settings.only
    assert points is not None
    if only:
        # The first few are for the message, should an id be unknown.
        numbers = np.union1d(points.candidates(only), np.arange(min(len(points), 8)))
    elif run.settings.stations:
        numbers = np.arange(len(points))
    else:
        numbers = np.flatnonzero(np.broadcast_to(in_region(run, points.lon, points.lat), points.shape))
    if len(numbers) > limits.POINTS:
        raise InputError(f"There are more than our limit of {limits.POINTS:,} points. Choose a --region.", "region")
    places = inputs.with_listed_places(run, points.places(numbers))
    named = inputs.wanted_ids(only, places)
    rows = np.flatnonzero(in_region(run, *networks.lon_lat(places).T) & [place.id in named for place in places])
    if not rows.size:
        raise InputError("Nothing is left within --region and --only.", "region")
    return Chosen(points, numbers[rows], [places[row] for row in rows])


def pieces(run: GridRun, steps: slice = slice(None), most: int | None = None) -> Sequence[Piece]:
    """Of the chosen points, in their order, with `most` points each."""
    first, stop, _ = steps.indices(len(opened(run).months))
    return _pieces(run, first, stop, most).pieces


@step
def _pieces(run: GridRun, first: int, stop: int, most: int | None) -> _Pieces:
    from xtrend_tui.files.reading.grids import unpacking

    reading = chosen(run).numbers, slice(first, stop), run.settings.missing, run.settings.sentinels
    direct, whole = opened(run).pieces(*reading, most), opened(run).whole(*reading)
    if not unpacking.is_worthwhile(whole, direct):
        return _Pieces(direct)
    scratch = unpacking.Scratch()
    tasks = unpacking.tasks(whole, scratch)
    outcomes = run.workers.map(partial(unpacking.unpack, box=whole.box), tasks, lambda _: "Unpacking", run.progress)
    done = [(task, outcome) for task, outcome in zip(tasks, outcomes, strict=True) if outcome]
    return (
        _Pieces(unpacking.with_copies(direct, scratch, done), scratch) if len(done) == len(tasks) else _Pieces(direct)
    )


def layout(run: GridRun) -> Chosen | None:
    """The points that results can be laid out on."""
    return chosen(run) if _points(run) else None


def is_large(run: GridRun) -> bool:
    return bool(layout(run)) and len(chosen(run).places) > limits.LISTED_POINTS


def lists_points(run: GridRun, *, unasked: bool = False) -> bool:
    """Whether the JSON and the CSV files have every point. A table's records are always listed."""
    wanted = run.settings.list_points if layout(run) else True
    return unasked or not is_large(run) if wanted is None else wanted


@step
def _cell_centres(run: GridRun) -> FloatArray | None:
    """Nothing for stations, and for points that were picked one by one."""
    found = layout(run)
    if not found or len(found.points.shape) < 2 or run.settings.only or run.settings.stations:
        return None
    centres = networks.lon_lat(found.places)
    is_a_surface = is_rectangle(centres) or (found.points.is_curvilinear and np.isfinite(centres).all(axis=1).sum() > 3)
    return centres if is_a_surface else None


def has_cells(run: GridRun) -> bool:
    return _cell_centres(run) is not None


def result_map(run: GridRun, title: str, layers: Sequence[model.Points], where: FloatArray) -> model.Chart:
    """Filled cells for a grid, which leaves blank what would be a dot. Else marks, among all that lie `where`."""
    if (centres := _cell_centres(run)) is None:
        return map_chart(title, layers, where)
    return cell_map(title, [layer for layer in layers if layer.marker != "dot"], centres)
