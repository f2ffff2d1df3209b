"""One call in a forked helper. It needs no pool, so it starts at once and leaves no thread behind."""

import mmap
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from xtrend_tui.core.progress import Progress
from xtrend_tui.runs.helpers import signals_put_off, start_worker

Result = TypeVar("Result")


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

    def result(self, task: str, progress: Progress) -> Result | None:
        with self._file:
            while self._helper.is_alive():
                progress(task, float(self._share[0]))
                self._helper.join(0.1)
            self._file.seek(0)
            return pickle.load(self._file) if self._helper.exitcode == 0 else None

    def stop(self) -> None:
        self._helper.kill()
        self._helper.join()
        self._file.close()

    def _carry_out(self, work: Callable[[Progress], Result], parent: int) -> None:
        start_worker(parent)
        try:
            pickle.dump(work(lambda _, share: self._share.fill(share)), self._file, pickle.HIGHEST_PROTOCOL)
            self._file.flush()
        except Exception:
            sys.exit(1)
