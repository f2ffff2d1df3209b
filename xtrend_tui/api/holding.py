"""Whatever a caller gives in place of a file, as a name that a run can open."""

import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from xtrend_tui.api.data_arrays import as_pandas, is_xarray, points_of, variable_of
from xtrend_tui.api.frames import frame_table, indexed_by_time
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text
from xtrend_tui.files.reading.content.held import Held
from xtrend_tui.files.reading.grids.points import Points
from xtrend_tui.files.reading.names import split_unit
from xtrend_tui.files.reading.tables.labelled import labelled_bytes

_LONGEST_FILE_NAME = 60


def is_path(data: object) -> bool:
    return isinstance(data, str | os.PathLike)


def is_labelled(data: object) -> bool:
    return isinstance(data, pd.Series | pd.DataFrame) or is_xarray(data)


def whole_path(path: Any) -> str:
    """Tables and figures are made on demand, perhaps after the working folder has changed."""
    return str(Path(path).expanduser().absolute())


class Holder:
    """Keeps one run's tables alive, and their names apart."""

    def __init__(self) -> None:
        self._held: dict[str, Held] = {}

    def holds(self, address: str) -> bool:
        return address in self._held

    def addresses(self, data: Any, variable: Sequence[str] = (), select: Sequence[str] = ()) -> list[str]:
        """Of one thing, or of each of several."""
        items = list(data) if isinstance(data, list | tuple) or hasattr(data, "__next__") else [data]
        if not items:
            raise InputError("There are no data: the list is empty.")
        if not any(is_path(item) or is_labelled(item) for item in items):
            items = [items] if len(items) > 1 else items
        return [whole_path(item) if is_path(item) else self._hold(item, variable, select) for item in items]

    def _hold(self, data: Any, variable: Sequence[str], select: Sequence[str]) -> str:
        table = _in_pandas(data, variable, select)
        return self.address(
            table, "data", points=points_of(variable_of(data, variable), select) if is_xarray(data) else None
        )

    def address(self, data: Any, unnamed: str, *, holds_records: bool = False, points: Points | None = None) -> str:
        data = _in_pandas(data)
        wanted = _own_name(data) or unnamed
        name, taken = wanted, {own.file_name.casefold() for own in self._held.values()}
        serial = 1
        while _file_name(name).casefold() in taken:
            serial += 1
            name = f"{wanted[: _LONGEST_FILE_NAME - 10]} {serial}"
        table = frame_table(data, name, holds_records=holds_records)
        held = Held(name, _file_name(name), table, partial(labelled_bytes, table), points)
        address = held.new_address()
        self._held[address] = held
        return address


def _in_pandas(data: Any, variable: Sequence[str] = (), select: Sequence[str] = ()) -> Any:
    if is_xarray(data):
        return as_pandas(variable_of(data, variable), select)
    if isinstance(data, pd.DataFrame) and data.columns.empty:
        return pd.Series(data.index)  # A list of times, as `read` gives it.
    if isinstance(data, pd.Series | pd.DataFrame):
        return data
    if isinstance(data, list | np.ndarray | pd.Index) and not any(np.ndim(item) for item in data[:1]):
        return pd.Series(data)
    raise InputError(
        f"This {type(data).__name__} has no labels that say which are its times and its records. "
        "Give a path, a Series, a DataFrame or a DataArray."
    )


def _own_name(data: Any) -> str:
    """That of a Series, or of a DataFrame's only column beside its times."""
    labels = [data.name] if data.ndim == 1 else indexed_by_time(data).columns if data.shape[1] <= 2 else []
    if len(labels) != 1 or labels[0] is None:
        return ""
    return split_unit(as_text(str(labels[0])).strip())[0]


def _file_name(name: str) -> str:
    """Fit for any system. No result has this ending, so none can take its place."""
    return (re.sub(r"[^\w ()\[\].-]", "_", name)[:_LONGEST_FILE_NAME].strip(". ") or "data") + ".tsv"
