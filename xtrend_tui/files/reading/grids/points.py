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


def grid_points(
    data: Any, name: str, time: str, select: Sequence[str]
) -> tuple[dict[str, int], dict[str, int], list[Place]]:
    """The size of each spatial dimension, the index chosen along each other one, and the points in flattened order."""
    variable = data[name]
    lon, lat = (_coordinate(data, variable, axis) for axis in ("lon", "lat"))
    others = [str(dimension) for dimension in variable.dims if dimension != time]
    spatial = {*lon.dims, *lat.dims} if lon is not None and lat is not None else set(others[-2:])
    selected = _selected(data, [dimension for dimension in others if dimension not in spatial], select)
    sizes = {dimension: int(variable.sizes[dimension]) for dimension in others if dimension in spatial}
    count = math.prod(sizes.values())
    if not count:
        raise InputError("It has no points.")
    where = np.array(
        [np.full(count, np.nan) if own is None else own.set_dims(sizes).values.ravel() for own in (lon, lat)],
        dtype=np.float64,
    ).T
    ids = _station_ids(data, next(iter(sizes))) if len(sizes) == 1 else []
    if not ids and not np.isnan(where).any():
        ids = [_degrees_text(x, y) for x, y in where.tolist()]
    if len(set(ids)) < count:
        ids = [str(number) for number in range(1, count + 1)]
    return sizes, selected, [Place(id, "", x, y) for id, (x, y) in zip(ids, where.tolist(), strict=True)]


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
