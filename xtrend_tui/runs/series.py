"""From tables or grids to each record's series, in pieces that a worker can take."""

from collections.abc import Sequence, Set

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, IntArray, batches
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import block_years
from xtrend_tui.core.outliers.extraction import InMemory, Piece, Series
from xtrend_tui.files.reading.grids.grid import Grid, open_grid
from xtrend_tui.files.reading.records import Place, Record
from xtrend_tui.runs import inputs, networks
from xtrend_tui.runs.maxima_settings import MaximaRun
from xtrend_tui.runs.run import step

_RECORDS_PER_PIECE = 200


@step
def grid(run: MaximaRun) -> Grid | None:
    paths = [source.path for source in run.sources if source.path and source.is_grid]
    if paths and len(paths) < len(run.sources):
        raise InputError("Some of the files are NetCDF and some are tables. Analyse them one kind at a time.")
    if not paths:
        return None
    named = run.settings.variable or tuple(filter(None, (run.settings.value or "").split(",")))[:2]
    return open_grid(paths, named, run.settings.select, run.progress)


def pieces(run: MaximaRun) -> tuple[list[Place], Sequence[Piece], IntArray]:
    gridded = grid(run)
    return _grid_pieces(run, gridded) if gridded else _table_pieces(run)


def _in_region(run: MaximaRun, places: Sequence[Place]) -> BoolArray:
    if not run.settings.region:
        return np.ones(len(places), dtype=bool)
    (west, east, south, north), (lon, lat) = run.settings.region, networks.lon_lat(places).T
    width = 360 if east - west >= 360 else (east - west) % 360
    inside = ((lon - west + 1e-5) % 360 <= width + 2e-5) & (lat >= south - 1e-5) & (lat <= north + 1e-5)
    if not inside.any():
        raise InputError(
            "No record lies in the --region. It is west, east, south, north; tables need --stations.", "region"
        )
    return np.asarray(inside)


def _in_years(run: MaximaRun, months: IntArray) -> slice:
    first, last = run.settings.years or (-np.inf, np.inf)
    years = block_years(months, run.settings.year_start)
    return slice(int(np.searchsorted(years, first)), int(np.searchsorted(years, last, side="right")))


def _grid_pieces(run: MaximaRun, gridded: Grid) -> tuple[list[Place], Sequence[Piece], IntArray]:
    places = inputs.with_listed_places(run, gridded.places)
    named, steps = inputs.wanted_ids(run.settings.only, places), _in_years(run, gridded.months)
    wanted = _in_region(run, places) & np.array([place.id in named for place in places])
    if steps.start == steps.stop or not wanted.any():
        span = f"{gridded.months[0] // 12}–{gridded.months[-1] // 12}"
        raise InputError(f"Nothing is left within --years, --region and --only. The data cover {span}.", "years")
    pieces = gridded.pieces(wanted, steps, run.settings.missing)
    return (
        [places[number] for numbers, _ in pieces for number in numbers],
        [piece for _, piece in pieces],
        gridded.months,
    )


def _table_pieces(run: MaximaRun) -> tuple[list[Place], Sequence[Piece], IntArray]:
    records, kinds = inputs.network_records(run), {reading.axis.kind for reading in inputs.readings(run)}
    records = [
        own for own, inside in zip(records, _in_region(run, [own.place for own in records]), strict=True) if inside
    ]
    series = [_series(run, record, kinds) for record in records]
    pieces = [InMemory(series[part]) for part in batches(len(series), _RECORDS_PER_PIECE)]
    return [record.place for record in records], pieces, np.concatenate([np.unique(own[1] % 12) for own in series])


def _series(run: MaximaRun, record: Record, kinds: Set[str]) -> Series:
    time, days = record.time, np.full(len(record.time), np.nan)
    if time.size and np.abs(time).max() > 1e6:
        raise InputError(f"{run.sources[0].name}: The times are no years. Check --time and --dates.", "time")
    if kinds <= {"date", "month"} or (kinds == {"number"} and (time % 1).any()):
        own = calendar.to_days(time)
        months, days = calendar.month_numbers(own), own if kinds == {"date"} else days
    else:
        # A bare year names a block, wherever that starts.
        months = 12 * np.floor(time).astype(np.int64)
    kept = _in_years(run, months)
    return record.values[kept], months[kept], days[kept]


def value_label(run: MaximaRun) -> str:
    gridded = grid(run)
    quantity = gridded.quantity if gridded else inputs.readings(run)[0].quantity
    return f"{quantity} [{unit(run)}]" if unit(run) else quantity


def unit(run: MaximaRun) -> str:
    gridded = grid(run)
    return (run.settings.value_unit or gridded.unit) if gridded else inputs.readings(run)[0].unit
