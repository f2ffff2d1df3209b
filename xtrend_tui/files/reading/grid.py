"""What a set of NetCDF files holds: its variable, its times and its points. No value is read here."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray, batches
from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.progress import Progress, tracked
from xtrend_tui.core.wording import as_text, listing
from xtrend_tui.files.reading.grid_pieces import Piece, Stretch, opened
from xtrend_tui.files.reading.reader import naming
from xtrend_tui.files.reading.records import Place

_PIECE = 20_000_000
"""Values held at once."""
_EPOCH = "days since 1970-01-01"
_COORDINATES = {"lon": r"(nav_|x)?lon(g|gitude)?", "lat": r"(nav_|x)?lat(itude)?"}
_DEGREES = {"lon": r"degrees?_?e(ast)?", "lat": r"degrees?_?n(orth)?"}


@dataclass(frozen=True)
class _Part:
    stretch: Stretch
    months: IntArray
    days: FloatArray
    calendar: str


@dataclass(frozen=True)
class Grid:
    """`places` are in the order of the flattened `sizes`. `days` are counted in the file's own calendar."""

    variables: tuple[str, ...]
    quantity: str
    unit: str
    calendar: str
    sizes: Mapping[str, int]
    selected: Mapping[str, int]
    places: list[Place]
    months: IntArray
    days: FloatArray
    components: list[list[Stretch]]

    def pieces(self, points: BoolArray, steps: slice, missing: Sequence[str]) -> list[tuple[IntArray, Piece]]:
        """Boxes that cover the wanted points and time steps, each with the numbers of its points."""
        shape, room = tuple(self.sizes.values()), _PIECE // len(self.components) // max(len(self.days[steps]), 1)
        cuts: list[list[slice]] = []
        for where in reversed(np.nonzero(points.reshape(shape)) if shape else ()):
            parts = batches(int(np.ptp(where)) + 1, room)
            cuts.insert(0, [slice(where.min() + part.start, where.min() + part.stop) for part in parts])
            room //= max(part.stop - part.start for part in parts)
        codes = [float(code) for code in missing if re.fullmatch(r"[-+]?\d*\.?\d+([eE][-+]?\d+)?", code)]
        components = [_cut(stretches, steps) for stretches in self.components]
        found = []
        for box in product(*cuts):
            numbers = np.arange(len(points)).reshape(shape)[box].ravel()
            if (wanted := points[numbers]).any():
                along = dict(zip(self.sizes, box, strict=True))
                times = self.months[steps], self.days[steps]
                found.append(
                    (numbers[wanted], Piece(components, self.selected, along, wanted, codes, len(points), *times))
                )
        return found


def date_text(calendar: str, day: float) -> str:
    import cftime

    date = cftime.num2date(math.floor(day), _EPOCH, calendar)
    return f"{date.year:04d}-{date.month:02d}-{date.day:02d}"


def open_grid(paths: Sequence[Path], variables: Sequence[str], select: Sequence[str], progress: Progress) -> Grid:
    """The files may hold different years, or the two components of the wind."""
    homes: dict[str, list[Path]] = {}
    for path in paths:
        with opened(path) as data:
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
                if (own.sizes, own.calendar, own.unit, [p.id for p in own.places]) != (
                    grid.sizes,
                    grid.calendar,
                    grid.unit,
                    [p.id for p in grid.places],
                ):
                    raise InputError(
                        "Its points, calendar or unit differ from the first file's. Analyse them one by one."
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
    stretch, values = Stretch(path, name, time.dims[0], range(time.size)), np.asarray(time.values)
    if not values.size or not np.isfinite(values).all():
        raise InputError("Its time axis is empty, or has missing values.")
    if " since " not in units:
        return _Part(stretch, 12 * values.astype(np.int64), np.full(len(values), np.nan), "standard")
    try:
        dates = cftime.num2date(values, units, calendar)
        days = np.asarray(cftime.date2num(dates, _EPOCH, calendar), dtype=np.float64)
    except (ValueError, OverflowError) as error:
        raise InputError(f"Its times, in '{units}', can't be read ({error}). Convert them to days.") from None
    return _Part(stretch, np.array([12 * date.year + date.month - 1 for date in dates]), days, calendar)


def _layout(data: Any, name: str, select: Sequence[str], part: _Part) -> Grid:
    variable = data[name]
    lon, lat = (_coordinate(data, variable, axis) for axis in ("lon", "lat"))
    others = [str(dimension) for dimension in variable.dims if dimension != part.stretch.time_dimension]
    spatial = {*lon.dims, *lat.dims} if lon is not None and lat is not None else set(others[-2:])
    selected = _selected(data, [dimension for dimension in others if dimension not in spatial], select)
    sizes = {dimension: int(variable.sizes[dimension]) for dimension in others if dimension in spatial}
    count = math.prod(sizes.values())
    if not count:
        raise InputError("It has no points.")
    lons, lats = (np.full(count, np.nan) if own is None else own.set_dims(sizes).values.ravel() for own in (lon, lat))
    ids = _station_ids(data, next(iter(sizes))) if len(sizes) == 1 else []
    ids = ids or [
        f"{abs(y):.6g}{'NS'[y < 0]} {abs(x):.6g}{'EW'[x < 0]}"
        for x, y in zip(((lons + 180) % 360 - 180).tolist(), lats.tolist(), strict=True)
    ]
    if len(set(ids)) < count or "nan" in ids[0].split("N")[0]:
        ids = [str(number) for number in range(1, count + 1)]
    places = [Place(id, "", float(x), float(y)) for id, x, y in zip(ids, lons, lats, strict=True)]
    quantity, unit = (
        as_text(str(variable.attrs.get(key, default))) for key, default in (("long_name", name), ("units", ""))
    )
    return Grid((name,), quantity, unit, part.calendar, sizes, selected, places, part.months, part.days, [])


def _coordinate(data: Any, variable: Any, axis: str) -> Any:
    for name, own in data.variables.items():
        is_named = re.fullmatch(_COORDINATES[axis], str(name).lower())
        in_degrees = re.fullmatch(_DEGREES[axis], str(own.attrs.get("units")).lower())
        if (is_named or in_degrees) and set(own.dims) < set(variable.dims) and own.dtype.kind in "fiu":
            return own
    return None


def _station_ids(data: Any, dimension: str) -> list[str]:
    along = {name: own for name, own in data.variables.items() if own.dims == (dimension,) and own.dtype.kind != "f"}
    ranked = sorted(along, key=lambda name: (along[name].attrs.get("cf_role") != "timeseries_id", name != dimension))
    ids = along[ranked[0]].values if ranked else []
    return [as_text(id.decode(errors="replace") if isinstance(id, bytes) else str(id)).strip() for id in ids]


def _selected(data: Any, dimensions: list[str], select: Sequence[str]) -> dict[str, int]:
    """An index along each dimension that is neither time nor space, such as a level."""
    wanted = {name.strip(): value.strip() for name, _, value in (choice.partition("=") for choice in select)}
    if unknown := sorted(wanted.keys() - set(dimensions)):
        raise InputError(
            f"'{unknown[0]}' is no dimension to --select along. There is {listing(dimensions) or 'none'}.", "select"
        )
    selected = {}
    for dimension in dimensions:
        labels = [f"{label:g}" if isinstance(label, float) else str(label) for label in data[dimension].values.tolist()]
        label = wanted.get(dimension, labels[0] if len(labels) == 1 else "")
        with suppress(ValueError):
            label = label if label in labels else f"{float(label):g}"
        if label not in labels:
            raise InputError(
                f"Choose one {dimension} from {listing(labels, 8)}, as in --select {dimension}={labels[0]}.", "select"
            )
        selected[dimension] = labels.index(label)
    return selected


def _cut(stretches: Sequence[Stretch], steps: slice) -> list[Stretch]:
    starts = np.cumsum([0, *(len(stretch.steps) for stretch in stretches)])
    cut = (
        replace(own, steps=own.steps[max(steps.start - start, 0) : max(steps.stop - start, 0)])
        for own, start in zip(stretches, starts, strict=False)
    )
    return [stretch for stretch in cut if stretch.steps]
