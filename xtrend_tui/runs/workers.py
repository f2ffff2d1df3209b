"""One function over many items: here, on local processes, or on a Dask cluster. The results are the same."""

import contextlib
import math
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
from xtrend_tui.runs.helpers import Helpers

Item = TypeVar("Item")
Result = TypeVar("Result")

_WORTH_A_START, _WORTH_A_QUICK_START = 2.0, 0.3
"""Seconds of work that are left."""
_BATCH_SECONDS = 0.3
"""A task costs some milliseconds to send and to get back, so short items go together."""
_QUEUED = 3
"""Tasks for each helper, so that none idles while this process is busy."""


@dataclass(frozen=True)
class Workers:
    """With `jobs` left open, the cores are used once the first items show that starting them will pay.

    Without standing `helpers`, each piece of work starts its own.
    """

    jobs: int | None = None
    scheduler: str | None = None
    helpers: Helpers | None = None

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

        def send(pool: Any, batch: list[int]) -> Future[list[Result]]:
            return pool.submit(_each, function, [items[index] for index in batch])  # type: ignore[no-any-return]

        if self.scheduler and items:
            return on_cluster(partial(_on_one_thread, function), items, self.scheduler, report)
        helpers = self.helpers or Helpers()
        worth = _WORTH_A_QUICK_START if helpers.start_quickly else _WORTH_A_START
        start, lost, waiting = time.perf_counter(), 0, deque(range(len(items)))
        while waiting:
            spent = time.perf_counter() - start
            pays = len(done) >= 2 and spent > worth / 7 and spent / len(done) * len(waiting) > worth
            if len(waiting) == 1 or (count := _helper_count(self.jobs if self.jobs or pays else 1) - lost) <= 0:
                work_here(waiting.popleft())
                continue
            try:
                with helpers.at_work(min(count, len(waiting) - 1)) as pool:
                    _share(partial(send, pool), count, waiting, done, work_here, report)
            except BrokenExecutor:
                # Most likely memory ran out, so fewer helpers go on.
                lost += (count + 1) // 2
                waiting = deque(index for index in range(len(items)) if index not in done)
        return [done[index] for index in range(len(items))]


@contextlib.contextmanager
def of_a_command(jobs: int | None, scheduler: str | None) -> Iterator[Workers]:
    helpers = Helpers(of_a_command=True)
    try:
        yield Workers(jobs, scheduler, helpers)
    finally:
        helpers.stop()


def load_libraries() -> None:
    """Those that `Workers.map` would load later. This is for a process that has to wait anyway."""
    import_module("loky")
    _thread_pools()


def _helper_count(jobs: int | None) -> int:
    """This process is one of the jobs."""
    if jobs is None:
        from loky import cpu_count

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


def _each(function: Callable[..., Result], items: list[object]) -> list[Result]:
    return [_on_one_thread(function, item) for item in items]


def _share(
    send: Callable[[list[int]], Future[list[Result]]],
    helpers: int,
    waiting: deque[int],
    done: dict[int, Result],
    work_here: Callable[[int], None],
    report: Callable[[int], None],
) -> None:
    """Fill `done`. This process works too, so no time is lost while the helpers start."""
    running: dict[Future[list[Result]], list[int]] = {}
    start, done_here = time.perf_counter(), 0
    while waiting or running:
        in_time = int(_BATCH_SECONDS * done_here / (time.perf_counter() - start + 1e-9))
        while size := _next_size(len(waiting), list(map(len, running.values())), helpers, in_time):
            batch = [waiting.popleft() for _ in range(size)]
            running[send(batch)] = batch
        if waiting:
            work_here(waiting.popleft())
            done_here += 1
        else:
            report(len(done))
            wait(running, timeout=0.1)
        for future in [future for future in running if future.done()]:
            done.update(zip(running.pop(future), future.result(), strict=True))


def _next_size(waiting: int, sent: Sequence[int], helpers: int, most: int) -> int:
    """How many items to send now, if any. What is sent can't be taken back, so the helpers get only their share."""
    room = math.ceil((helpers * waiting - sum(sent)) / (helpers + 1))
    if waiting <= 1 or len(sent) >= (_QUEUED * helpers if room > 0 else helpers):
        return 0
    return max(min(most, room // (_QUEUED * helpers)), 1)
