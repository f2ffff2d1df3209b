"""What a set of NetCDF files holds: its variable, its times and its points. No value is read here."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray, batches
from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.progress import Progress, tracked
from xtrend_tui.core.wording import as_text, listing
from xtrend_tui.files.netcdf import opened
from xtrend_tui.files.reading.grids.classic import check_whole
from xtrend_tui.files.reading.grids.pieces import Box, Piece, Stretch
from xtrend_tui.files.reading.grids.points import Points, grid_points
from xtrend_tui.files.reading.meaning.numbers import as_numbers
from xtrend_tui.files.reading.reader import naming

_PIECE = 20_000_000
"""Values held at once."""
EPOCH = "days since 1970-01-01"
_SYNONYMS = {"gregorian": "standard", "365_day": "noleap", "no_leap": "noleap", "366_day": "all_leap"}


@dataclass(frozen=True)
class _Part:
    stretch: Stretch
    months: IntArray
    days: FloatArray
    calendar: str


@dataclass(frozen=True)
class Grid:
    """`days` are counted in the file's own calendar."""

    variables: tuple[str, ...]
    quantity: str
    unit: str
    calendar: str
    selected: Mapping[str, int]
    points: Points
    months: IntArray
    days: FloatArray
    components: list[list[Stretch]]

    def matches(self, other: "Grid") -> bool:
        # These two number their days alike, and differ only in what they call those before 1582.
        calendars = {own.calendar.replace("proleptic_gregorian", "standard") for own in (self, other)}
        return self.points.matches(other.points) and len(calendars) == 1 and self.unit == other.unit

    def pieces(
        self, numbers: IntArray, steps: slice, missing: Sequence[str], sentinels: bool = True, most: int | None = None
    ) -> list[Piece]:
        """Boxes that cover these points in their order, with `most` points each, or else as many as can be held."""
        room = _PIECE // len(self.components) // max(len(self.days[steps]), 1)
        room, cuts = min(room, most or room), list[list[slice]]()
        for where in reversed(self._indices(numbers)):
            parts = batches(int(np.ptp(where)) + 1, room)
            cuts.insert(0, [slice(int(where.min()) + part.start, int(where.min()) + part.stop) for part in parts])
            room //= max(part.stop - part.start for part in parts)
        whole = self.whole(numbers, steps, missing, sentinels)
        found = []
        for box in product(*cuts):
            # A box holds whole rows or a part of one, so its points follow one another.
            corners = [(own.start, own.stop - 1) for own in box]
            first, last = np.ravel_multi_index(corners, self.points.shape) if box else (0, 0)
            own = numbers[np.searchsorted(numbers, first) : np.searchsorted(numbers, last, side="right")]
            if own.size:
                found.append(replace(whole, box=self._box(own)))
        return found

    def whole(self, numbers: IntArray, steps: slice, missing: Sequence[str], sentinels: bool = True) -> Piece:
        """One piece for all these points, however many."""
        return Piece(
            components=[_cut(stretches, steps) for stretches in self.components],
            box=self._box(numbers),
            missing=as_numbers(missing),
            months=self.months[steps],
            days=self.days[steps],
            sentinels=sentinels,
        )

    def _indices(self, numbers: IntArray) -> tuple[IntArray, ...]:
        return np.unravel_index(numbers, self.points.shape) if self.points.shape else ()

    def _box(self, numbers: IntArray) -> Box:
        """The smallest around these points."""
        indices = self._indices(numbers)
        along = [slice(int(where.min()), int(where.max()) + 1) for where in indices]
        wanted = np.zeros([own.stop - own.start for own in along], dtype=bool)
        wanted[tuple(where - where.min() for where in indices)] = True
        return Box(self.selected, dict(zip(self.points.sizes, along, strict=True)), wanted.ravel(), len(self.points))


def date_text(calendar: str, day: float) -> str:
    import cftime

    date = cftime.num2date(math.floor(day), EPOCH, calendar)
    return f"{date.year:04d}-{date.month:02d}-{date.day:02d}"


def open_grid(paths: Sequence[Path], variables: Sequence[str], select: Sequence[str], progress: Progress) -> Grid:
    """The files may hold different years, or the two components of the wind."""
    homes: dict[str, list[Path]] = {}
    for path in paths:
        with opened(path) as data, naming(path.name):
            check_whole(path)
            _refuse_ragged(data)
            for name in _timed_variables(data):
                homes.setdefault(name, []).append(path.resolve())
    with naming(paths[0].name):
        names = _chosen(list(homes), variables)
    grid, components = None, []
    for name in names:
        parts = []
        for path in tracked(homes[name], "Reading the grid", progress):
            with opened(path) as data, naming(path.name):
                parts.append(_part(data, name, path))
                own = _layout(data, name, select, parts[-1])
                grid = grid or own
                if not own.matches(grid):
                    raise InputError(
                        "Its dimensions, points, calendar or unit differ from the first file's. "
                        "Analyse them one by one."
                    )
        components.append(sorted(parts, key=lambda part: part.months[0]))
    assert grid is not None
    months = [np.concatenate([part.months for part in parts]) for parts in components]
    days = [np.concatenate([part.days for part in parts]) for parts in components]
    if (np.diff(days[0]) <= 0).any() or (np.diff(months[0]) < 0).any():
        raise InputError(f"{paths[0].name}: The times overlap or don't rise. Sort them, and give each file once.")
    if not np.array_equal(days[0], days[-1], equal_nan=True):
        raise InputError(f"{listing(names)} have different times. Give both for the same ones.", "variable")
    stretches = [[part.stretch for part in parts] for parts in components]
    quantity = grid.quantity if len(names) == 1 else "Wind speed"
    return replace(grid, variables=names, quantity=quantity, months=months[0], days=days[0], components=stretches)


def _refuse_ragged(data: Any) -> None:
    """CF's station files in which each station has times of its own."""
    has_index = any({"sample_dimension", "instance_dimension"} & own.attrs.keys() for own in data.variables.values())
    dated = [own for own in data.variables.values() if " since " in str(own.attrs.get("units"))]
    if has_index or (dated and all(own.ndim > 1 for own in dated)):
        raise InputError(
            "Each station has times of its own (a ragged array, in CF's terms), which we don't read. "
            "Put them on one time axis, or export a table of station, date and value."
        )


def _time_of(data: Any, name: str) -> Any:
    """The one-dimensional variable that gives the times of this one, if any."""
    candidates = [own for own in data.variables.items() if own[1].ndim == 1 and own[1].dims[0] in data[name].dims]
    dated = [own for own in candidates if " since " in str(own[1].attrs.get("units"))]
    dated.sort(key=lambda own: own[0] != own[1].dims[0])
    return next((variable for _, variable in dated + [own for own in candidates if own[0] in ("year", "years")]), None)


def _timed_variables(data: Any) -> list[str]:
    return [
        str(name)
        for name, variable in data.data_vars.items()
        if variable.dtype.kind in "fiu"
        and not re.search(r"(?i)(bnds|bounds)$|^(time|date|year|expver)", str(name))
        and _time_of(data, name) is not None
    ]


def _chosen(known: list[str], wanted: Sequence[str]) -> tuple[str, ...]:
    if not known:
        raise InputError("No variable has a time axis, with units like 'days since 1950-01-01'.")
    if wanted and set(wanted) <= set(known):
        return tuple(dict.fromkeys(wanted))
    others = {name: name.replace("u", "v", 1).replace("U", "V", 1).replace("eastward", "northward") for name in known}
    winds = [(u, v) for u, v in others.items() if v != u and v in known]
    if not wanted and (len(known) == 1 or (winds and len(known) == 2)):
        return winds[0] if winds else (known[0],)
    offers = tuple(Offer(f"Use {','.join(names)}", {"variable": names}) for names in [*winds, *zip(known)][:6])
    problem = (
        f"There is no variable {listing([name for name in wanted if name not in known])}"
        if wanted
        else "There are several variables"
    )
    raise InputError(
        f"{problem}. Choose --variable from {listing(known, 12)}; two give a wind speed.", "variable", offers
    )


def _part(data: Any, name: str, path: Path) -> _Part:
    import cftime

    time = _time_of(data, name)
    units, calendar = str(time.attrs.get("units", "")), str(time.attrs.get("calendar", "standard")).lower()
    calendar = _SYNONYMS.get(calendar, calendar)
    stretch, values = Stretch(path, name, time.dims[0], range(time.size), _chunks(data[name])), np.asarray(time.values)
    if not values.size or not np.isfinite(values).all():
        raise InputError("Its time axis is empty, or has missing values.")
    if " since " not in units:
        return _Part(stretch, 12 * values.astype(np.int64), np.full(len(values), np.nan), "standard")
    try:
        dates = cftime.num2date(values, units, calendar)
        days = np.asarray(cftime.date2num(dates, EPOCH, calendar), dtype=np.float64)
    except (ValueError, OverflowError) as error:
        raise InputError(f"Its times, in '{units}', can't be read ({error}). Convert them to days.") from None
    return _Part(stretch, np.array([12 * date.year + date.month - 1 for date in dates]), days, calendar)


def _chunks(variable: Any) -> dict[str, int]:
    is_compressed = any(variable.encoding.get(name) for name in ("zlib", "szip", "zstd", "bzip2", "blosc"))
    return dict(variable.encoding.get("preferred_chunks", {})) if is_compressed else {}


def _layout(data: Any, name: str, select: Sequence[str], part: _Part) -> Grid:
    attributes = data[name].attrs
    quantity, unit = as_text(str(attributes.get("long_name", name))), as_text(str(attributes.get("units", "")))
    _, selected, points = grid_points(data, name, part.stretch.time_dimension, select)
    return Grid((name,), quantity, unit, part.calendar, selected, points, part.months, part.days, [])


def _cut(stretches: Sequence[Stretch], steps: slice) -> list[Stretch]:
    starts = np.cumsum([0, *(len(stretch.steps) for stretch in stretches)])
    cut = (
        replace(own, steps=own.steps[max(steps.start - start, 0) : max(steps.stop - start, 0)])
        for own, start in zip(stretches, starts, strict=False)
    )
    return [stretch for stretch in cut if stretch.steps]
