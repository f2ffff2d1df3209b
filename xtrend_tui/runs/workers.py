"""One function over many items: here, on local processes, or on a Dask cluster. The results are the same."""

import contextlib
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, wait
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from typing import Any, TypeVar

from xtrend_tui.core.progress import Progress, within
from xtrend_tui.runs.cluster import on_cluster

Item = TypeVar("Item")
Result = TypeVar("Result")

_STANDING: dict[int, Any] = {}
"""The pool that a command keeps for all its steps, by its number of helpers."""
_LOOK_FOR_THE_PARENT_SECONDS = 0.2


@dataclass(frozen=True)
class Workers:
    """With `jobs` left open, the cores are used once the first items show that starting them will pay."""

    jobs: int | None = None
    scheduler: str | None = None

    def map(
        self,
        function: Callable[..., Result],
        items: Sequence[Item],
        describe: Callable[[Item], str],
        progress: Progress,
    ) -> list[Result]:
        """`function` takes an item and, when it runs in this process, a `progress` callback."""
        done: dict[int, Result] = {}

        def report(finished: int) -> None:
            progress(describe(items[min(finished, len(items) - 1)]), finished / len(items))

        def work_here(index: int) -> None:
            report(len(done))
            own = within(progress, describe(items[index]), len(done), len(items))
            done[index] = _on_one_thread(function, items[index], progress=own)

        if self.scheduler and items:
            return on_cluster(partial(_on_one_thread, function), items, self.scheduler, report)
        start, lost, waiting = time.perf_counter(), 0, deque(range(len(items)))
        while waiting:
            spent = time.perf_counter() - start
            pays = len(done) >= 2 and spent > 0.3 and spent / len(done) * len(waiting) > 2
            if len(waiting) == 1 or (helpers := _helpers(self.jobs if self.jobs or pays else 1) - lost) <= 0:
                work_here(waiting.popleft())
                continue
            try:
                with _pool(helpers, len(waiting) - 1) as pool:
                    _share(pool, helpers, lambda index: (function, items[index]), waiting, done, work_here, report)
            except BrokenExecutor:
                # Most likely memory ran out, so fewer helpers go on.
                lost += (helpers + 1) // 2
                waiting = deque(index for index in range(len(items)) if index not in done)
        return [done[index] for index in range(len(items))]


@contextlib.contextmanager
def standing_by(jobs: int, module: str) -> Iterator[None]:
    """Start the helpers now, so that they import this module while we read, and keep them from step to step."""
    _STANDING[jobs - 1] = pool = _new_pool(jobs - 1, module)
    try:
        with contextlib.redirect_stderr(sys.__stderr__):
            pool.submit(int)
        yield
    finally:
        _STANDING.clear()
        pool.shutdown(kill_workers=True)


def _helpers(jobs: int | None) -> int:
    """This process is one of the jobs."""
    if jobs is None:
        from joblib import cpu_count

        jobs = cpu_count()
    return jobs - 1


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _on_one_thread(function: Callable[..., Result], item: object, **options: object) -> Result:
    """A threaded BLAS sums in another order, which would make the last digits depend on the number of workers."""
    with _thread_pools().limit(limits=1):
        return function(item, **options)


def _new_pool(helpers: int, module: str = __name__) -> Any:
    """Joblib's executor is used directly, since its Parallel can't be cancelled while it waits for a result."""
    from joblib.externals.loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return ProcessPoolExecutor(helpers, initializer=_start_worker, initargs=(os.getpid(), module), env=one_thread)


@contextlib.contextmanager
def _pool(helpers: int, most: int) -> Iterator[Any]:
    """The standing one, which is given up if its work is cut short, or else a new one of at `most` so many."""
    # The executor hands standard error to its workers, and the app has replaced that by an object without a descriptor.
    with contextlib.redirect_stderr(sys.__stderr__):
        standing = _STANDING.pop(helpers, None)
        pool = standing or _new_pool(min(helpers, most))
        try:
            yield pool
            if standing:
                _STANDING[helpers] = pool
        finally:
            if helpers not in _STANDING:
                pool.shutdown(kill_workers=True)


def _share(
    pool: Any,
    helpers: int,
    task: Callable[[int], tuple[Callable[..., Result], object]],
    waiting: deque[int],
    done: dict[int, Result],
    work_here: Callable[[int], None],
    report: Callable[[int], None],
) -> None:
    """Fill `done`. This process works too, so no time is lost while the helpers start."""
    running: dict[int, Future[Result]] = {}
    while waiting or running:
        # A few are queued ahead, so that no helper idles while this process is busy; fewer toward the end.
        while len(waiting) > 1 and len(running) < max(helpers, min(3 * helpers, len(waiting) - 1)):
            index = waiting.popleft()
            running[index] = pool.submit(_on_one_thread, *task(index))
        if waiting:
            work_here(waiting.popleft())
        else:
            report(len(done))
            wait(running.values(), timeout=0.1)
        for index in [index for index, future in running.items() if future.done()]:
            done[index] = running.pop(index).result()


def _start_worker(parent: int, module: str) -> None:
    """Ctrl-C is for the main process, which then stops its workers. If it dies without doing so, they leave."""
    if hasattr(os, "setpgrp"):
        os.setpgrp()

    def leave_with_the_parent() -> None:
        while os.getppid() == parent:
            time.sleep(_LOOK_FOR_THE_PARENT_SECONDS)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=leave_with_the_parent, daemon=True).start()
    import_module(module)
