"""A compressed chunk can only be unpacked whole. Where many pieces share the chunks, that is done once, to scratch."""

import math
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.files.reading.grids.pieces import LARGEST_SLAB, Box, Copy, Marks, Piece, Slabs, Stretch

_SLABS_PER_TASK = 16
_LARGEST_BYTES_PER_VALUE = 8


class Scratch:
    """A folder that lasts for as long as somebody keeps this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="xtrend-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


@dataclass(frozen=True)
class Task:
    component: int
    stretch: Stretch
    path: Path


def is_worthwhile(whole: Piece, pieces: Sequence[Piece]) -> bool:
    """Whether the pieces would unpack at least twice as much as the `whole` of them, and there is room for it."""
    stretches = [stretch for component in whole.components for stretch in component]
    if not (packed := next((stretch for stretch in stretches if stretch.chunks), None)):
        return False

    def chunks_touched(box: Box) -> int:
        ends = [(own.start, own.stop - 1, packed.chunks[dimension]) for dimension, own in box.along.items()]
        return math.prod(last // chunk - first // chunk + 1 for first, last, chunk in ends)

    is_repeated = sum(chunks_touched(piece.box) for piece in pieces) >= 2 * chunks_touched(whole.box)
    slab_fits = packed.chunks[packed.time_dimension] * len(whole.box.wanted) <= LARGEST_SLAB
    size = _LARGEST_BYTES_PER_VALUE * len(whole) * sum(len(stretch.steps) for stretch in stretches)
    return is_repeated and slab_fits and size < 0.8 * shutil.disk_usage(tempfile.gettempdir()).free


def tasks(whole: Piece, scratch: Scratch) -> list[Task]:
    found: list[Task] = []
    for component, stretches in enumerate(whole.components):
        for stretch in stretches:
            steps, length = stretch.steps, _SLABS_PER_TASK * whole.box.steps_at_once(stretch)
            for start in range(steps.start - steps.start % length, steps.stop, length):
                part = replace(stretch, steps=range(max(start, steps.start), min(start + length, steps.stop)))
                found.append(Task(component, part, scratch.path / str(len(found))))
    return found


def unpack(task: Task, box: Box, progress: Progress = silent) -> tuple[Slabs, Marks] | None:
    """Nothing, on a machine that doesn't see the scratch folder or finds it full."""
    marks: Marks = {}
    widths = []
    try:
        with task.path.open("wb") as file:
            for slab in box.slabs(task.stretch, marks, progress):
                file.write(slab.tobytes())
                widths.append(slab.shape[1])
    except OSError:
        return None
    return Slabs(task.path, slab.dtype.str, len(slab), widths), {name: own for name, own in marks.items() if own.any()}


def with_copies(
    pieces: Sequence[Piece], scratch: Scratch, done: Sequence[tuple[Task, tuple[Slabs, Marks]]]
) -> list[Piece]:
    """The pieces follow one another in the order of the points."""
    components: list[list[Slabs]] = [[] for _ in pieces[0].components]
    marks: Marks = {}
    for task, (slabs, own_marks) in done:
        components[task.component].append(slabs)
        marks |= {name: marks.get(name, 0) + counts for name, counts in own_marks.items()}
    found, first = [], 0
    for piece in pieces:
        rows = slice(first, first + len(piece))
        copy = Copy(scratch.path, components, rows, {name: counts[rows] for name, counts in marks.items()})
        found.append(replace(piece, copy=copy))
        first = rows.stop
    return found
