"""Where a NetCDF variable's points lie, and what they are called."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text, listing
from xtrend_tui.files.reading.records import Place

_SAME_DEGREES = 1e-4
_COORDINATES = {"lon": r"(nav_|x)?lon(g|gitude)?", "lat": r"(nav_|x)?lat(itude)?"}
_DEGREES = {"lon": r"degrees?_?e(ast)?", "lat": r"degrees?_?n(orth)?"}
_FURTHER = re.compile(
    r"(?i)height|depth|altitude|lev|layer|pressure|member|ens|reali[sz]ation|scenario|model|expver|^(z|alt|number|run)\b"
)
_STATIONS = re.compile(r"(?i)station|stn|site|gauge|gage|location|point|basin|catchment|^id$")
_ID = re.compile(r"(?i)(^|_)(id|code|number|no|nr|wmo)$|^(station|stn|site|gauge)(s|id)?$")


@dataclass(frozen=True, eq=False)
class Points:
    """A grid's points, numbered along the flattened `sizes`. They may be millions, so each is named only on demand.

    `lon` and `lat` have a length of 1 along a dimension that they don't vary with. `ids` and `names` are those that a
    file gives its stations. `coordinates` are the xarray variables that place the points, as the file has them,
    and `degrees` says which of them is "lon" and which "lat".
    """

    sizes: Mapping[str, int]
    lon: FloatArray
    lat: FloatArray
    ids: Sequence[str]
    names: Sequence[str]
    coordinates: Mapping[str, Any]
    degrees: Mapping[str, str]

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __iter__(self) -> Iterator[Place]:
        return iter(self.places(np.arange(len(self))))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.sizes.values())

    @property
    def is_curvilinear(self) -> bool:
        return sum(length > 1 for length in self.lon.shape) > 1

    def places(self, numbers: IntArray) -> list[Place]:
        lons, lats = (np.broadcast_to(own, self.shape).flat[numbers].tolist() for own in (self.lon, self.lat))
        return [
            Place(self._id(number, lon, lat), self.names[number] if self.names else "", lon, lat)
            for number, lon, lat in zip(numbers.tolist(), lons, lats, strict=True)
        ]

    def candidates(self, wanted: Sequence[str]) -> IntArray:
        """The numbers of some points, among which are all that have one of these ids or names."""
        if self.ids:
            return np.arange(len(self))
        if not self._are_named_by_degrees:
            numbers = [int(id) - 1 for id in wanted if id.isdecimal() and 0 < int(id) <= len(self)]
            return np.unique(np.array(numbers, dtype=np.int64))
        is_near = np.zeros(self.shape, dtype=bool)
        for parts in filter(None, (re.fullmatch(r"([\d.e-]+)[NS] ([\d.e-]+)[EW]", id, re.I) for id in wanted)):
            with suppress(ValueError):
                lat, lon = map(float, parts.groups())
                is_near |= (np.abs(np.abs(self.lat) - lat) < 1e-3) & (np.abs(np.abs(_east(self.lon)) - lon) < 1e-3)
        return np.flatnonzero(is_near)

    def matches(self, other: "Points") -> bool:
        if list(self.sizes.items()) != list(other.sizes.items()) or list(self.ids) != list(other.ids):
            return False
        apart = (_east(self.lon - other.lon), self.lat - other.lat)
        return bool(self.ids) or not any((np.abs(own) > _SAME_DEGREES).any() for own in apart)

    def _id(self, number: int, lon: float, lat: float) -> str:
        if self._have_own_ids:
            return self.ids[number]
        return _degrees_text(lon, lat) if self._are_named_by_degrees else str(number + 1)

    @cached_property
    def _have_own_ids(self) -> bool:
        return len(set(self.ids)) == len(self)

    @cached_property
    def _are_named_by_degrees(self) -> bool:
        """If those tell all of them apart, as they are written."""
        if self.ids or np.isnan(self.lon).any() or np.isnan(self.lat).any():
            return False
        lon, lat = _six_digits(np.round(_east(self.lon), 4)), _six_digits(self.lat)
        if math.prod(np.broadcast_shapes(lon.shape, lat.shape)) == lon.size * lat.size:
            return np.unique(lon).size * np.unique(lat).size == len(self)
        return np.unique(lon + 1j * lat).size == len(self)


def grid_points(
    data: Any, name: str, time: str, select: Sequence[str]
) -> tuple[dict[str, int], dict[str, int], Points]:
    """The size of each spatial dimension, the index chosen along each other one, and the points."""
    variable = data[name]
    lon, lat = (_coordinate(data, variable, axis) for axis in ("lon", "lat"))
    others = [str(dimension) for dimension in variable.dims if dimension != time]
    spatial = {*data[lon].dims, *data[lat].dims} if lon and lat else _spatial(data, others, select)
    selected = _selected(data, [dimension for dimension in others if dimension not in spatial], select)
    sizes = {dimension: int(variable.sizes[dimension]) for dimension in others if dimension in spatial}
    if not math.prod(sizes.values()):
        raise InputError("It has no points.")

    def degrees(coordinate: str | None) -> FloatArray:
        if coordinate is None:
            return np.full([1] * len(sizes), np.nan)
        return np.asarray(data.variables[coordinate].set_dims(list(sizes)).values, dtype=np.float64)

    ids, names = _station_labels(data, next(iter(sizes))) if len(sizes) == 1 else ([], [])
    axes = {own: axis for own, axis in ((lon, "lon"), (lat, "lat")) if own}
    coordinates = _placing(data.isel(selected), name, list(sizes), list(axes))
    return sizes, selected, Points(sizes, degrees(lon), degrees(lat), ids, names, coordinates, axes)


def _placing(data: Any, name: str, spatial: list[str], degrees: list[str]) -> dict[str, Any]:
    """The coordinates that don't vary with time, with their cells' bounds, the projection and the stations' labels."""
    fixed = {key: own for key, own in data.variables.items() if set(own.dims) <= set(spatial)}
    labels = [key for key, own in fixed.items() if len(spatial) == own.ndim == 1]
    projections = [key for key in fixed if key == data[name].attrs.get("grid_mapping")]
    found = {key: own for key, own in fixed.items() if key in (*data.coords, *degrees, *labels, *projections)}
    bounds = [str(own.attrs.get("bounds")) for own in found.values()]
    in_time = set(data[name].dims) - set(spatial)
    found |= {key: own for key, own in data.variables.items() if key in bounds and not in_time & set(own.dims)}
    return {key: own.to_base_variable().compute() for key, own in found.items()}


def _spatial(data: Any, dimensions: list[str], select: Sequence[str]) -> set[str]:
    """Without coordinates: the dimension of the stations, or else the last two that are no levels or members."""

    def is_further(dimension: str) -> bool:
        attributes = data[dimension].attrs
        is_named = _FURTHER.search(f"{dimension} {attributes.get('standard_name', '')}")
        return bool(is_named) or attributes.get("axis") == "Z" or "positive" in attributes

    chosen = {choice.partition("=")[0].strip() for choice in select}
    free = [dimension for dimension in dimensions if dimension not in chosen and not is_further(dimension)]
    return set([dimension for dimension in free if _STATIONS.search(dimension)][-1:] or free[-2:])


def _east(lon: Any) -> Any:
    return (lon + 180) % 360 - 180


def _six_digits(degrees: FloatArray) -> FloatArray:
    unit = 10 ** (5 - np.floor(np.log10(np.maximum(np.abs(degrees), 1e-30))))
    return np.asarray(np.round(degrees * unit) / unit)


def _degrees_text(lon: float, lat: float) -> str:
    east = _east(lon)
    return f"{abs(lat):g}{'S' if lat < 0 else 'N'} {round(abs(east), 4):g}{'W' if east < 0 else 'E'}"


def _coordinate(data: Any, variable: Any, axis: str) -> str | None:
    for name, own in data.variables.items():
        is_named = re.fullmatch(_COORDINATES[axis], str(name).lower())
        in_degrees = re.fullmatch(_DEGREES[axis], str(own.attrs.get("units")).lower())
        if (is_named or in_degrees) and set(own.dims) < set(variable.dims) and own.dtype.kind in "fiu":
            return str(name)
    return None


def _station_labels(data: Any, dimension: str) -> tuple[list[str], list[str]]:
    """The stations' ids and names, where the file has them. An elevation is neither, though it may be an integer."""
    along = {str(name): own for name, own in data.variables.items() if own.dims == (dimension,)}
    words = [name for name, own in along.items() if own.dtype.kind in "OSUT"]
    names = [name for name in words if "name" in name.lower()]
    ids = [
        *(name for name, own in along.items() if own.attrs.get("cf_role") == "timeseries_id"),
        *(name for name, own in along.items() if own.dtype.kind != "f" and name == dimension),
        *(name for name, own in along.items() if own.dtype.kind != "f" and _ID.search(name)),
        *names,
        *words,
    ]

    def texts(variables: list[str]) -> list[str]:
        labels = along[variables[0]].values if variables else []
        return [as_text(own.decode(errors="replace") if isinstance(own, bytes) else str(own)).strip() for own in labels]

    return texts(ids), texts(names)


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
