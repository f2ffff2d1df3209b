"""One call in a forked helper. It needs no pool, so it starts at once and leaves no thread behind."""

import mmap
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from typing import IO, Any, Generic, TypeVar

import numpy as np

from xtrend_tui.core.progress import Progress
from xtrend_tui.runs.helpers import signals_put_off, start_worker

Result = TypeVar("Result")

_ALIGNMENT = 64
"""In bytes. NumPy is slow on an array that begins at an odd place."""


class Errand(Generic[Result]):
    """If it fails or dies, it does so in silence and has no result: the caller then does the work itself."""

    def __init__(self, work: Callable[[Progress], Result]) -> None:
        import multiprocessing

        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._share = np.frombuffer(mmap.mmap(-1, 8))  # Both processes see this memory.
        self._helper = multiprocessing.get_context("fork").Process(
            target=self._carry_out, args=(work, os.getpid()), daemon=True
        )
        with signals_put_off():
            self._helper.start()

    @property
    def is_running(self) -> bool:
        return self._helper.is_alive()

    def result(self, task: str, progress: Progress) -> Result | None:
        with self._file:
            while self.is_running:
                progress(task, float(self._share[0]))
                self._helper.join(0.1)
            return _loaded(self._file) if self._helper.exitcode == 0 else None

    def stop(self) -> None:
        self._helper.kill()
        self._helper.join()
        self._file.close()

    def _carry_out(self, work: Callable[[Progress], Result], parent: int) -> None:
        start_worker(parent)
        try:
            _store(work(lambda _, share: self._share.fill(share)), self._file)
        except Exception:
            sys.exit(1)


def _store(result: object, file: IO[bytes]) -> None:
    """Arrays are written beside the pickle, so that they can be used where they lie. Most are never looked at."""
    arrays: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(result, pickle.HIGHEST_PROTOCOL, buffer_callback=arrays.append)
    pickle.dump((rest, [array.raw().nbytes for array in arrays]), file)
    for array in arrays:
        file.write(bytes(-file.tell() % _ALIGNMENT))
        file.write(array.raw())
    file.flush()


def _loaded(file: IO[bytes]) -> Any:
    file.seek(0)
    rest, sizes = pickle.load(file)
    memory, end, arrays = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)), file.tell(), []
    for size in sizes:
        start = end + -end % _ALIGNMENT
        end = start + size
        arrays.append(memory[start:end])
    return pickle.loads(rest, buffers=arrays)
