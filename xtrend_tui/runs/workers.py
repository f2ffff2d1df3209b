"""One function over many items: here, on local processes, or on a Dask cluster. The results are the same."""

import contextlib
import gc
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, wait
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeVar

from xtrend_tui.core.progress import Progress, within
from xtrend_tui.runs.cluster import on_cluster

Item = TypeVar("Item")
Result = TypeVar("Result")

_LOOK_FOR_THE_PARENT_SECONDS = 0.2
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@dataclass(frozen=True)
class Workers:
    """With `jobs` left open, the cores are used once the first items show that starting them will pay.

    Only a command `may_fork`: we can't know what the libraries in someone else's process would make of it.
    """

    jobs: int | None = None
    scheduler: str | None = None
    may_fork: bool = False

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
                with _pool(min(helpers, len(waiting) - 1), may_fork=self.may_fork) as pool:
                    _share(pool, helpers, lambda index: (function, items[index]), waiting, done, work_here, report)
            except BrokenExecutor:
                # Most likely memory ran out, so fewer helpers go on.
                lost += (helpers + 1) // 2
                waiting = deque(index for index in range(len(items)) if index not in done)
        return [done[index] for index in range(len(items))]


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


@contextlib.contextmanager
def _pool(helpers: int, *, may_fork: bool) -> Iterator[Any]:
    """Joblib's executor is used directly, since its Parallel can't be cancelled while it waits for a result."""
    import multiprocessing

    from joblib.externals.loky import ProcessPoolExecutor

    # A forked helper has nothing to import. But that is safe on Linux alone, and only if no other thread holds a lock.
    forks = may_fork and sys.platform == "linux" and threading.active_count() == 1
    # The executor hands standard error to its workers, and the app has replaced that by an object without a descriptor.
    with contextlib.redirect_stderr(sys.__stderr__):
        pool = ProcessPoolExecutor(
            helpers,
            context=multiprocessing.get_context("fork") if forks else None,
            initializer=_start_worker,
            initargs=(os.getpid(),),
            env=dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
        )
        try:
            with _signals_put_off():
                pool.submit(int)  # The first task starts the helpers.
            yield pool
        finally:
            pool.shutdown(kill_workers=True)
            if forks:
                _wait_for_other_threads()


@contextlib.contextmanager
def _signals_put_off() -> Iterator[None]:
    """A pool that is interrupted as it starts loses track of its helpers, and Python would wait for them for ever."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    handled = [number for number in _ENDING_SIGNALS if in_main_thread and callable(signal.getsignal(number))]
    caught: list[int] = []
    handlers = {number: signal.signal(number, lambda own, _: caught.append(own)) for number in handled}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def _wait_for_other_threads() -> None:
    """A pool's own outlive it by a moment, and would keep the next one from forking."""
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join(timeout=0.1)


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


def _start_worker(parent: int) -> None:
    """Ctrl-C is for the main process, which then stops its workers. If it dies without doing so, they leave."""
    if hasattr(os, "setpgrp"):
        os.setpgrp()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A forked helper would go on putting it off.

    def leave_with_the_parent() -> None:
        while os.getppid() == parent:
            time.sleep(_LOOK_FOR_THE_PARENT_SECONDS)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=leave_with_the_parent, daemon=True).start()
    gc.freeze()  # A search for garbage would make a forked helper copy all that it shares with its parent.
