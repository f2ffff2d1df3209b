"""What the array functions share. Plain arrays must not make them wait for pandas."""

import datetime
import inspect
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from xtrend_tui.api.messages import Wording
from xtrend_tui.core.errors import InputError


def has_labels(data: object) -> bool:
    """Whether it is one of pandas' or xarray's."""
    kinds = {"pandas": ("Series", "DataFrame"), "xarray": ("DataArray", "Dataset")}
    return any(
        isinstance(data, getattr(sys.modules[package], name))
        for package, names in kinds.items()
        for name in names
        if package in sys.modules
    )


def is_date(value: object) -> bool:
    """Of Python, NumPy, pandas or cftime, or as ISO text."""
    if isinstance(value, str):
        return value[:4].isdigit() and value[4:5] == "-"
    return isinstance(value, datetime.date | np.datetime64) or any(hasattr(value, own) for own in ("calendar", "freq"))


def with_nan(values: Any) -> Any:
    """pandas' own missing value as NaN. What is no number is left for the engine to refuse."""
    pandas = sys.modules.get("pandas")
    if pandas is None or np.ma.isMaskedArray(values):
        return values
    if hasattr(values, "isna") or getattr(values, "dtype", None) == np.dtype(object):
        cells = np.asarray(values, dtype=object) if _is_extended(values) else np.asarray(values)
        return np.where(pandas.isna(cells), np.nan, cells) if cells.dtype == object else cells
    if isinstance(values, list | tuple):
        return [np.nan if own is pandas.NA else own if np.isscalar(own) else with_nan(own) for own in values]
    return values


def one_series(data: Any, name: str) -> Any:
    """The Series in labelled data that hold one record."""
    from xtrend_tui.api.data_arrays import as_pandas, is_xarray, variable_of
    from xtrend_tui.api.frames import indexed_by_time

    if is_xarray(data):
        data = as_pandas(variable_of(data))
    if data.ndim == 2 and data.shape[1] > 1:
        data = indexed_by_time(data)
    if data.ndim == 2 and data.shape[1] != 1:
        raise InputError(f"{name} must be one record, but there are {data.shape[1]:,}. Pick one, or use `analyse`.")
    return data.iloc[:, 0] if data.ndim == 2 else data


def wording_of(function: Callable[..., Any]) -> Wording:
    parameters = inspect.signature(function).parameters
    models = ("gumbel-scale", "gumbel-location", "gauss", "weibull", "box-cox")
    return Wording(parameters, values={"model": models}, refers=True)


def _is_extended(values: Any) -> bool:
    dtypes = values.dtypes if values.ndim == 2 and hasattr(values, "dtypes") else [values.dtype]
    return not all(isinstance(dtype, np.dtype) for dtype in dtypes)
