"""From tables or grids to a network of block maxima."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xtrend_tui.analyses.outliers.settings import OutlierSettings
from xtrend_tui.core import calendar, limits
from xtrend_tui.core.arrays import BoolArray, IntArray, batches
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import Maxima, block_years, splits_a_season
from xtrend_tui.core.outliers.extraction import InMemory, Piece, Series, extract
from xtrend_tui.core.outliers.result import Network
from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.grids.grid import Grid, date_text, open_grid
from xtrend_tui.files.reading.records import Place, Record
from xtrend_tui.runs import inputs, networks
from xtrend_tui.runs.run import Run, step

OutlierRun = Run[OutlierSettings]
_RECORDS_PER_PIECE = 200


@dataclass(frozen=True)
class Blocks:
    """`better_start` is a month for blocks that would not cut through the data's season."""

    places: list[Place]
    maxima: list[Maxima]
    network: Network
    better_start: int | None

    @property
    def has_dates(self) -> bool:
        return not np.isnan(self.network.days).all()

    @property
    def are_given(self) -> bool:
        return all(own.per_block == 1 for own in self.maxima)


@step
def grid(run: OutlierRun) -> Grid | None:
    paths = [source.path for source in run.sources if source.path and source.is_grid]
    if paths and len(paths) < len(run.sources):
        raise InputError("Some of the files are NetCDF and some are tables. Analyse them one kind at a time.")
    if not paths:
        return None
    named = run.settings.variable or tuple(filter(None, (run.settings.value or "").split(",")))[:2]
    return open_grid(paths, named, run.settings.select, run.progress)


def blocks(run: OutlierRun) -> Blocks:
    found = _blocks(run, run.settings.power == "weibull")
    if run.settings.power == "weibull" and found.are_given:
        raise InputError("--power weibull needs daily values, and these are maxima. Give a fixed --power.", "power")
    return found


@step
def _blocks(run: OutlierRun, with_shape: bool) -> Blocks:
    gridded = grid(run)
    places, pieces, months = _grid_pieces(run, gridded) if gridded else _table_pieces(run)
    work = partial(extract, first_month=run.settings.year_start, complete=run.settings.complete, with_shape=with_shape)
    found = [own for part in run.workers.map(work, pieces, lambda _: "Finding maxima", run.progress) for own in part]
    maxima = [_without_nominal_dates(own) for own, _ in found]
    longest = max(len(own.values) for own in maxima)
    if len(maxima) * longest > limits.CELLS:
        raise InputError(f"There are more than our limit of {limits.CELLS:,} maxima. Choose a --region.", "region")
    padded = np.full((3, len(maxima), max(longest, 1)), np.nan)
    for row, own in enumerate(maxima):
        padded[:, row, : len(own.values)] = own.values, own.years, own.days
    shapes = np.array([shape for _, shape in found])
    network = Network([place.id for place in places], padded[0], padded[1], padded[2], networks.lon_lat(places), shapes)
    result = Blocks(
        places, maxima, replace(network, date_text=partial(date_text, gridded.calendar)) if gridded else network, None
    )
    return (
        result if result.are_given else replace(result, better_start=splits_a_season(months, run.settings.year_start))
    )


def _without_nominal_dates(maxima: Maxima) -> Maxima:
    """Annual values that are all stamped with about the same day of the year say nothing of their events."""
    days = maxima.days
    if (
        maxima.per_block == 1
        and len(days) > 2
        and min(np.ptp((days - days[0] + 9) % year) for year in (360, 365, 365.25)) < 4
    ):
        return replace(maxima, days=np.full(len(days), np.nan))
    return maxima


def _in_region(run: OutlierRun, places: Sequence[Place]) -> BoolArray:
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


def _in_years(run: OutlierRun, months: IntArray) -> slice:
    first, last = run.settings.years or (-np.inf, np.inf)
    years = block_years(months, run.settings.year_start)
    return slice(int(np.searchsorted(years, first)), int(np.searchsorted(years, last, side="right")))


def _grid_pieces(run: OutlierRun, gridded: Grid) -> tuple[list[Place], Sequence[Piece], IntArray]:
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


def _table_pieces(run: OutlierRun) -> tuple[list[Place], Sequence[Piece], IntArray]:
    records, kinds = inputs.network_records(run), {reading.axis.kind for reading in inputs.readings(run)}
    records = [
        own for own, inside in zip(records, _in_region(run, [own.place for own in records]), strict=True) if inside
    ]
    series = [_series(run, record, kinds) for record in records]
    pieces = [InMemory(series[part]) for part in batches(len(series), _RECORDS_PER_PIECE)]
    return [record.place for record in records], pieces, np.concatenate([np.unique(own[1] % 12) for own in series])


def _series(run: OutlierRun, record: Record, kinds: Set[str]) -> Series:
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


def warnings(run: OutlierRun) -> list[str]:
    found, gridded = blocks(run), grid(run)
    texts = [] if gridded else inputs.reading_warnings(inputs.readings(run))
    if found.better_start:
        month = calendar.MONTHS[found.better_start - 1]
        texts.insert(0, f"The blocks cut through the data's season. Keep each season whole with --year-start {month}.")
    if gridded and len(gridded.variables) == 2:
        texts.append(f"The wind speed is computed from {listing(gridded.variables)}.")
    if dropped := [
        f"{place.id} {year}" for place, own in zip(found.places, found.maxima, strict=True) for year in own.dropped
    ]:
        texts.append(f"Dropped {count(len(dropped), 'incomplete block')}: {listing(dropped, 4)}.")
    if not found.has_dates and not gridded and any(own.per_block > 1 for own in found.maxima):
        texts.append(
            "There are several values a year, and the largest was taken. If they are of different stations, "
            "name --station."
        )
    return texts + inputs.coordinate_warnings(run, found.places)


def value_label(run: OutlierRun) -> str:
    gridded = grid(run)
    quantity = gridded.quantity if gridded else inputs.readings(run)[0].quantity
    return f"{quantity} [{unit(run)}]" if unit(run) else quantity


def unit(run: OutlierRun) -> str:
    gridded = grid(run)
    return (run.settings.value_unit or gridded.unit) if gridded else inputs.readings(run)[0].unit


def focus(run: OutlierRun) -> int:
    """The row of the record that is shown: by default the longest."""
    found = blocks(run)
    longest = max(range(len(found.maxima)), key=lambda row: len(found.maxima[row].values))
    return found.network.names.index(networks.focus_id(run, found.places, found.places[longest].id))
