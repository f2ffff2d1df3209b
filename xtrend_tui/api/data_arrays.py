"""From a DataArray to a DataFrame with a column for each point, named and placed as in a NetCDF file."""

import sys
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from xtrend_tui.api.dates import are_dates
from xtrend_tui.api.frames import is_named_as_time
from xtrend_tui.core import limits
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import listing
from xtrend_tui.files.reading.grids.marks import declared_marks
from xtrend_tui.files.reading.grids.points import Points, grid_points

_ENCODINGS = {"_FillValue", "missing_value", "scale_factor", "add_offset"}


def is_xarray(data: object) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(data, xarray.DataArray | xarray.Dataset)


def variable_of(data: Any, wanted: Sequence[str] = ()) -> Any:
    """A DataArray, or a Dataset's only or wanted variable, with its times and its packing decoded."""
    import xarray

    if isinstance(data, xarray.Dataset):
        known = [str(name) for name in data.data_vars if not str(name).endswith(("bnds", "bounds"))]
        timed = [name for name in known if time_dimension(data[name])] or known
        chosen = wanted or timed
        if len(chosen) != 1 or chosen[0] not in known:
            raise InputError(f"Give one variable of the Dataset, as in data[NAME]. It has {listing(timed, 12)}.")
        data = data.set_coords([name for name in known if name not in (*timed, *chosen)])[chosen[0]]
    has_coded_times = any(" since " in str(own.attrs.get("units")) for own in data.coords.values())
    if has_coded_times or _ENCODINGS & data.attrs.keys():
        return xarray.decode_cf(data.to_dataset(name="_"), decode_timedelta=False)["_"].rename(data.name)
    return data


def time_dimension(array: Any) -> Any:
    """The one with dates, or else the one that is named like a time, or None."""
    dated = [dimension for dimension in array.dims if are_dates(_times_along(array, dimension))]
    found = dated or [dimension for dimension in array.dims if is_named_as_time(dimension)]
    if len(found) > 1:
        raise InputError(f"The dimensions {listing(found)} are all times. Join them to one, or pick with .sel().")
    return found[0] if found else None


def as_pandas(array: Any, select: Sequence[str] = (), time: Any = None) -> Any:
    """A Series if time is its only dimension. `select` picks along those that are neither time nor space."""
    time = time or time_dimension(array) or (array.dims[0] if array.ndim == 1 else None)
    if time is None:
        raise InputError(
            f"None of the dimensions {listing(array.dims)} has dates or is named like a time. "
            "Call one 'time' or 'year', with .rename()."
        )
    if array.ndim == 1:
        found: Any = pd.Series(_values(array), _times_along(array, time), name=array.name)
    else:
        sizes, selected, places = grid_points(array.to_dataset(name="_"), "_", time, select)
        if len(places) * array.sizes[time] > limits.CELLS:
            raise InputError(f"There are more than our limit of {limits.CELLS:,} values. Give them as NetCDF files.")
        values = _values(array.isel(selected).transpose(time, *sizes)).reshape(array.sizes[time], len(places))
        times = _times_along(array, time)
        found = pd.DataFrame(values, times.rename(times.name or time), [place.id for place in places], copy=False)
        found.attrs["places"] = {place.id: (place.name, place.lon, place.lat) for place in places}
    found.attrs |= {"long_name": array.attrs.get("long_name", array.name or ""), "units": array.attrs.get("units", "")}
    return found


def points_of(array: Any, select: Sequence[str] = ()) -> Points | None:
    """None for a single series."""
    time = time_dimension(array)
    return grid_points(array.to_dataset(name="_"), "_", time, select)[2] if time and array.ndim > 1 else None


def _times_along(array: Any, dimension: Any) -> Any:
    """Its own coordinate, unless only another along it has dates."""
    along = [own.to_index() for own in array.coords.values() if own.dims == (dimension,) and own.dtype.kind in "MO"]
    own = array.get_index(dimension) if dimension in array.coords else pd.RangeIndex(array.sizes[dimension])
    if are_dates(own) or not is_named_as_time(dimension):
        return own
    return next((index for index in along if are_dates(index)), own)


def _values(array: Any) -> np.ndarray:
    if array.dtype.kind not in "fiu":
        return np.asarray(array.values)
    values = np.array(array.values, dtype=np.result_type(array.dtype, np.float32))
    # Arithmetic drops a file's encoding, but keeps a valid range that may no longer hold.
    if "dtype" in array.encoding and find_spec("netCDF4"):
        for is_missing in declared_marks(array.variable, values).values():
            values[is_missing] = np.nan
    return values
