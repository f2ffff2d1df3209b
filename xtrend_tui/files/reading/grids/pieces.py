"""Values from NetCDF files, a piece of the grid at a time. A piece is small to send, and a worker reads it itself."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.extremes.extraction import Series
from xtrend_tui.core.progress import Progress, tracked
from xtrend_tui.files.netcdf import opened
from xtrend_tui.files.reading.grids.marks import declared_marks, drop_codes

_SLAB = 4_000_000
"""Values unpacked in one read, so that a cancel gets through however the file is chunked."""
LARGEST_SLAB = 50_000_000
"""Values held in one read, where a file's chunks ask for more than the usual."""

Marks = dict[str, IntArray]
"""By the kind of mark, how many of each point's values it made missing."""


@dataclass(frozen=True)
class Stretch:
    """The time steps that one file holds of one variable. `chunks` are their lengths by dimension, if compressed."""

    path: Path
    variable: str
    time_dimension: str
    steps: range
    chunks: Mapping[str, int]


@dataclass(frozen=True)
class Box:
    """A part of the grid, of which the points `wanted` are used."""

    selected: Mapping[str, int]
    along: Mapping[str, slice]
    wanted: BoolArray
    grid_points: int

    @property
    def lengths(self) -> dict[str, int]:
        return {dimension: own.stop - own.start for dimension, own in self.along.items()}

    def steps_at_once(self, stretch: Stretch) -> int:
        """Whole chunks where they fit, so that none is unpacked twice."""
        if not stretch.chunks:
            return max(_SLAB // self.grid_points, min(32, _SLAB // len(self.wanted)), 1)
        unpacked = math.prod(max(length, stretch.chunks[dimension]) for dimension, length in self.lengths.items())
        chunk = stretch.chunks[stretch.time_dimension]
        steps = chunk * max(_SLAB // (unpacked * chunk), 1)
        return max(min(steps, LARGEST_SLAB // len(self.wanted)), 1)

    def slabs(self, stretch: Stretch, marks: Marks, progress: Progress) -> Iterator[np.ndarray]:
        """A row for each wanted point, and some steps at a time. What the file's marks make missing is counted."""
        time, at_once, steps = stretch.time_dimension, self.steps_at_once(stretch), stretch.steps
        with opened(stretch.path) as data:
            variable = data[stretch.variable].variable
            for start in range(steps.start - steps.start % at_once, steps.stop, at_once):
                progress("Reading", 0.0)
                part = slice(max(start, steps.start), min(start + at_once, steps.stop))
                slab = variable.isel({**self.selected, **self.along, time: part}).load()
                values = slab.transpose(*self.along, time).values.reshape(len(self.wanted), -1)[self.wanted]
                values = values.astype(np.result_type(variable.dtype, np.float32), copy=False)
                _drop_declared(variable, values, marks)
                yield values


@dataclass(frozen=True)
class Slabs:
    """A scratch file of unpacked slabs, one after another: each has a row per point, of one of the `widths`."""

    path: Path
    dtype: str
    points: int
    widths: Sequence[int]

    def read(self, rows: slice, progress: Progress) -> Iterator[np.ndarray]:
        size, count, steps_before = np.dtype(self.dtype).itemsize, rows.stop - rows.start, 0
        progress("Reading", 0.0)
        with self.path.open("rb") as file:
            for width in self.widths:
                file.seek(size * (steps_before * self.points + rows.start * width))
                yield np.frombuffer(file.read(size * count * width), self.dtype).reshape(count, width)
                steps_before += width


@dataclass(frozen=True)
class Copy:
    """The `rows` that a piece has in the scratch files of each component."""

    folder: Path
    components: Sequence[Sequence[Slabs]]
    rows: slice
    marks: Marks


@dataclass(frozen=True)
class Piece:
    """Two components are combined to a speed. The values come from the `copy`, on a machine that sees one."""

    components: Sequence[Sequence[Stretch]]
    box: Box
    missing: Sequence[float]
    months: IntArray
    days: FloatArray
    sentinels: bool = True
    copy: Copy | None = None

    def __len__(self) -> int:
        return int(self.box.wanted.sum())

    def series(self, progress: Progress) -> Iterator[Series]:
        """Each point's valid values, with their month and day numbers."""
        return (series for series, _ in self.marked_series(progress))

    def marked_series(self, progress: Progress) -> Iterator[tuple[Series, Counter[str]]]:
        """As `series`, each with a count of the values that were missing by other marks than the fill value."""
        for values, unread in self.marked_values(progress):
            valid = ~np.isnan(values)
            whole = values, self.months, self.days
            yield whole if valid.all() else (values[valid], self.months[valid], self.days[valid]), unread

    def marked_values(self, progress: Progress) -> Iterator[tuple[FloatArray, Counter[str]]]:
        """The same with a value for every step, which is NaN if it is missing."""
        marks: Marks = {}
        if (copy := self.copy) and copy.folder.is_dir():
            marks = copy.marks
            slabs = [[slab for own in files for slab in own.read(copy.rows, progress)] for files in copy.components]
        else:
            slabs = [
                [slab for own in part for slab in self.box.slabs(own, marks, progress)] for part in self.components
            ]
        parts = [np.hstack(slabs.pop(0)) for _ in self.components]
        for point in tracked(range(len(self)), "Reading", progress):
            unread = Counter({name: int(counts[point]) for name, counts in marks.items() if counts[point]})
            for part in parts:
                unread.update(drop_codes(part[point], self.missing, self.sentinels))
            first, *second = (part[point].astype(np.float64) for part in parts)
            yield np.hypot(first, second[0]) if second else first, unread


def _drop_declared(variable: Any, values: np.ndarray, marks: Marks) -> None:
    for name, where in declared_marks(variable, values).items():
        where &= ~np.isnan(values)
        marks[name] = marks.get(name, 0) + where.sum(axis=1)
        values[where] = np.nan
