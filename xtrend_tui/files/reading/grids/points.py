"""Where a NetCDF variable's points lie, and what they are called."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text, listing
from xtrend_tui.files.reading.records import Place

_COORDINATES = {"lon": r"(nav_|x)?lon(g|gitude)?", "lat": r"(nav_|x)?lat(itude)?"}
_DEGREES = {"lon": r"degrees?_?e(ast)?", "lat": r"degrees?_?n(orth)?"}
_FURTHER = re.compile(
    r"(?i)height|depth|altitude|lev|layer|pressure|member|ens|reali[sz]ation|scenario|model|expver|^(z|alt|number|run)\b"
)
_STATIONS = re.compile(r"(?i)station|stn|site|gauge|gage|location|point|basin|catchment|^id$")
_ID = re.compile(r"(?i)(^|_)(id|code|number|no|nr|wmo)$|^(station|stn|site|gauge)(s|id)?$")


def grid_points(
    data: Any, name: str, time: str, select: Sequence[str]
) -> tuple[dict[str, int], dict[str, int], list[Place]]:
    """The size of each spatial dimension, the index chosen along each other one, and the points in flattened order."""
    variable = data[name]
    lon, lat = (_coordinate(data, variable, axis) for axis in ("lon", "lat"))
    others = [str(dimension) for dimension in variable.dims if dimension != time]
    spatial = {*lon.dims, *lat.dims} if lon is not None and lat is not None else _spatial(data, others, select)
    selected = _selected(data, [dimension for dimension in others if dimension not in spatial], select)
    sizes = {dimension: int(variable.sizes[dimension]) for dimension in others if dimension in spatial}
    count = math.prod(sizes.values())
    if not count:
        raise InputError("It has no points.")
    where = np.array(
        [np.full(count, np.nan) if own is None else own.set_dims(sizes).values.ravel() for own in (lon, lat)],
        dtype=np.float64,
    ).T
    ids, names = _station_labels(data, next(iter(sizes))) if len(sizes) == 1 else ([], [])
    if not ids and not np.isnan(where).any():
        ids = [_degrees_text(x, y) for x, y in where.tolist()]
    if len(set(ids)) < count:
        ids = [str(number) for number in range(1, count + 1)]
    labelled = zip(ids, names or [""] * count, where.tolist(), strict=True)
    return sizes, selected, [Place(id, name, x, y) for id, name, (x, y) in labelled]


def _spatial(data: Any, dimensions: list[str], select: Sequence[str]) -> set[str]:
    """Without coordinates: the dimension of the stations, or else the last two that are no levels or members."""

    def is_further(dimension: str) -> bool:
        attributes = data[dimension].attrs
        is_named = _FURTHER.search(f"{dimension} {attributes.get('standard_name', '')}")
        return bool(is_named) or attributes.get("axis") == "Z" or "positive" in attributes

    chosen = {choice.partition("=")[0].strip() for choice in select}
    free = [dimension for dimension in dimensions if dimension not in chosen and not is_further(dimension)]
    return set([dimension for dimension in free if _STATIONS.search(dimension)][-1:] or free[-2:])


def _degrees_text(lon: float, lat: float) -> str:
    east = (lon + 180) % 360 - 180
    return f"{abs(lat):g}{'S' if lat < 0 else 'N'} {round(abs(east), 4):g}{'W' if east < 0 else 'E'}"


def _coordinate(data: Any, variable: Any, axis: str) -> Any:
    for name, own in data.variables.items():
        is_named = re.fullmatch(_COORDINATES[axis], str(name).lower())
        in_degrees = re.fullmatch(_DEGREES[axis], str(own.attrs.get("units")).lower())
        if (is_named or in_degrees) and set(own.dims) < set(variable.dims) and own.dtype.kind in "fiu":
            return own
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
