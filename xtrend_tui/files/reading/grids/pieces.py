"""Values from NetCDF files, a piece of the grid at a time. A piece is small to send, and a worker reads it itself."""

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray, batches
from xtrend_tui.core.errors import InputError, install_hint
from xtrend_tui.core.extremes.extraction import Series
from xtrend_tui.core.progress import Progress, tracked
from xtrend_tui.files.reading.grids.marks import declared_marks, drop_codes

_SLAB = 4_000_000
"""Values of the whole grid in one read, so that a cancel gets through however the file is chunked."""


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import cftime  # noqa: F401
            import netCDF4  # noqa: F401
            import xarray
    except ImportError:
        raise InputError(f"{path.name}: NetCDF needs more packages. {install_hint('netcdf')}") from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", xarray.SerializationWarning)
            with xarray.open_dataset(
                path, engine="netcdf4", decode_times=False, decode_timedelta=False, cache=False
            ) as data:
                yield data
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, LookupError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path.name}: The file can't be read ({cause}). It may be truncated: fetch it again."
        ) from None


@dataclass(frozen=True)
class Stretch:
    """The time steps that one file holds of one variable."""

    path: Path
    variable: str
    time_dimension: str
    steps: range


@dataclass(frozen=True)
class Piece:
    """A box of the grid, of which the points `wanted` are used. Two components are combined to a speed."""

    components: Sequence[Sequence[Stretch]]
    selected: Mapping[str, int]
    box: Mapping[str, slice]
    wanted: BoolArray
    missing: Sequence[float]
    grid_points: int
    months: IntArray
    days: FloatArray
    sentinels: bool = True

    def series(self, progress: Progress) -> Iterator[Series]:
        """Each point's valid values, with their month and day numbers."""
        return (series for series, _ in self.marked_series(progress))

    def marked_series(self, progress: Progress) -> Iterator[tuple[Series, Counter[str]]]:
        """As `series`, each with a count of the values that were missing by other marks than the fill value."""
        marked: list[Counter[str]] = [Counter() for _ in range(self.wanted.sum())]
        parts = [self._read(stretches, marked, progress) for stretches in self.components]
        for point in tracked(range(len(marked)), "Finding maxima", progress):
            for part in parts:
                marked[point].update(drop_codes(part[point], self.missing, self.sentinels))
            first, *second = (part[point].astype(np.float64) for part in parts)
            values = np.hypot(first, second[0]) if second else first
            valid = ~np.isnan(values)
            kept = slice(None) if valid.all() else valid
            yield (values[kept], self.months[kept], self.days[kept]), marked[point]

    def _read(self, stretches: Sequence[Stretch], marked: list[Counter[str]], progress: Progress) -> np.ndarray:
        values, done = None, 0
        for stretch in stretches:
            with opened(stretch.path) as data:
                variable, time = data[stretch.variable].variable, stretch.time_dimension
                if values is None:
                    values = np.empty((self.wanted.sum(), len(self.days)), np.result_type(variable.dtype, np.float32))
                for part in batches(len(stretch.steps), max(_SLAB // self.grid_points, 32)):
                    progress("Reading", 0.0)
                    steps = stretch.steps[part]
                    slab = variable.isel({**self.selected, **self.box, time: slice(steps.start, steps.stop)}).load()
                    slab = slab.transpose(*self.box, time).values.reshape(-1, len(steps))[self.wanted]
                    held = values[:, done : done + len(steps)]
                    held[:] = slab
                    _drop_declared(variable, held, marked)
                    done += len(steps)
        assert values is not None
        return values


def _drop_declared(variable: Any, values: np.ndarray, marked: list[Counter[str]]) -> None:
    for name, where in declared_marks(variable, values).items():
        where &= ~np.isnan(values)
        for point in np.flatnonzero(where.any(axis=1)):
            marked[point][name] += int(where[point].sum())
        values[where] = np.nan
