"""One function over many items: here, on local processes, or on a Dask cluster. The results are the same."""

import contextlib
import logging
import os
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from xtrend_tui.core.errors import InputError, install_hint
from xtrend_tui.core.progress import Progress, within

Item = TypeVar("Item")
Result = TypeVar("Result")

_CONNECT_SECONDS = 4
_WAIT_FOR_WORKERS_SECONDS = 60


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
            return _on_cluster(function, items, self.scheduler, report)
        start = time.perf_counter()
        while (left := len(items) - len(done)) > 0:
            spent = time.perf_counter() - start
            pays = len(done) >= 2 and spent > 0.3 and spent / len(done) * left > 2
            if left > 1 and (helpers := _helpers(self.jobs if self.jobs or pays else 1, left)):
                _share(function, items, done, helpers, work_here, report)
            else:
                work_here(len(done))
        return [done[index] for index in range(len(items))]


def _helpers(jobs: int | None, items: int) -> int:
    """This process is one of the jobs."""
    if jobs is None:
        from joblib import cpu_count

        jobs = cpu_count()
    return min(jobs, items) - 1


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _on_one_thread(function: Callable[..., Result], item: object, **options: object) -> Result:
    """A threaded BLAS sums in another order, which would make the last digits depend on the number of workers."""
    with _thread_pools().limit(limits=1):
        return function(item, **options)


def _share(
    function: Callable[..., Result],
    items: Sequence[object],
    done: dict[int, Result],
    helpers: int,
    work_here: Callable[[int], None],
    report: Callable[[int], None],
) -> None:
    """Fill `done`. This process works too, so no time is lost while the helpers start."""
    from joblib.externals.loky import ProcessPoolExecutor

    # Joblib's executor is used directly, since its Parallel can't be cancelled while it waits for a result.
    # It hands standard error to its workers, and the app has replaced that by an object without a descriptor.
    with contextlib.redirect_stderr(sys.__stderr__):
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        pool = ProcessPoolExecutor(helpers, initializer=_start_worker, env=one_thread)
        waiting, running = deque(range(len(done), len(items))), dict[int, Future[Result]]()
        try:
            while waiting or running:
                # A few are queued ahead, so that no helper idles while this process is busy; fewer toward the end.
                while len(waiting) > 1 and len(running) < max(helpers, min(3 * helpers, len(waiting) - 1)):
                    index = waiting.popleft()
                    running[index] = pool.submit(_on_one_thread, function, items[index])
                if waiting:
                    work_here(waiting.popleft())
                else:
                    report(len(done))
                    wait(running.values(), timeout=0.1)
                for index in [index for index, future in running.items() if future.done()]:
                    done[index] = running.pop(index).result()
        except BrokenExecutor:
            raise InputError("A worker process died, perhaps for lack of memory. Try a smaller --jobs.") from None
        finally:
            pool.shutdown(kill_workers=True)


def _start_worker() -> None:
    """Ctrl-C is for the main process, which then stops its workers."""
    if hasattr(os, "setpgrp"):
        os.setpgrp()


def _on_cluster(
    function: Callable[..., Result], items: Sequence[object], address: str, report: Callable[[int], None]
) -> list[Result]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(f"--scheduler needs Dask. {install_hint('cluster')}") from None

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with 'dask scheduler', or check --scheduler."
        ) from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        futures = client.map(_on_one_thread, [function] * len(items), list(items), pure=False)
        last_worker_seen = time.monotonic()
        try:
            while (done := sum(future.status == "finished" for future in futures)) < len(futures):
                report(done)
                for future in futures:
                    if future.status in ("error", "cancelled"):
                        future.result()
                if client.status != "running":
                    raise OSError("the connection was lost")
                if client.nthreads():
                    last_worker_seen = time.monotonic()
                elif time.monotonic() - last_worker_seen > _WAIT_FOR_WORKERS_SECONDS:
                    raise OSError(
                        f"it has had no worker for {_WAIT_FOR_WORKERS_SECONDS} s; "
                        f"start one with 'dask worker {address}'"
                    )
                time.sleep(0.1)
            return list(client.gather(futures))
        except (OSError, KilledWorker, ImportError, CancelledError) as error:
            raise InputError(
                f"The cluster at {address} failed: {error}. Check its workers, and that they have xtrend-tui."
            ) from None
