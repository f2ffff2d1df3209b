"""The kinds of value that Python may give, for editors and type checkers."""

import datetime
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from xtrend_tui.core.progress import Progress

if TYPE_CHECKING:
    import pandas as pd
    import xarray

T = TypeVar("T")

Several: TypeAlias = T | Collection[T]
Pair: TypeAlias = Sequence[T]
Moment: TypeAlias = float | str | datetime.date | np.datetime64
Days: TypeAlias = float | datetime.timedelta | np.timedelta64
Picks: TypeAlias = str | Sequence[str] | Mapping[str, object]
Watching: TypeAlias = Progress | bool
"""A callback, or whether to show our own display."""

if TYPE_CHECKING:
    File: TypeAlias = str | os.PathLike[str] | pd.Series[Any] | pd.DataFrame | xarray.DataArray
else:
    File = Any  # xarray need not be installed.
Data: TypeAlias = File | Iterable[Any]
