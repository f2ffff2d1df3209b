"""The local processes that work beside this one: how they start, and that they end with it."""

import contextlib
import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

_LOOK_FOR_THE_PARENT_SECONDS = 0.2
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def may_fork() -> bool:
    """A forked helper has nothing to import. That is safe on Linux alone, and if no other thread holds a lock."""
    return sys.platform == "linux" and threading.active_count() == 1


class Helpers:
    """Those `of_a_command` stay until they are stopped, and may be forked.

    We can't know what the libraries in someone else's process would make of a fork.
    """

    def __init__(self, *, of_a_command: bool = False) -> None:
        self.of_a_command = of_a_command
        self._pool: Any = None
        self._size = 0

    @property
    def start_quickly(self) -> bool:
        return self._pool is not None or self._may_fork

    @property
    def _may_fork(self) -> bool:
        return self.of_a_command and may_fork()

    @contextlib.contextmanager
    def at_work(self, count: int) -> Iterator[Any]:
        """An executor with at least so many. If the work fails or is cancelled, they are killed."""
        try:
            # The executor hands standard error to its workers, and the app's has no descriptor.
            with contextlib.redirect_stderr(sys.__stderr__):
                if self._size < count:
                    self.stop()
                    self._start(count)
                yield self._pool
        except BaseException:
            self.stop()
            raise
        if not self.of_a_command:
            self.stop()

    def stop(self) -> None:
        pool, self._pool, self._size = self._pool, None, 0
        if pool:
            pool.shutdown(kill_workers=True)
            if self.of_a_command:
                _wait_for_other_threads()

    def _start(self, count: int) -> None:
        """Unlike Python's own executor, loky's can kill its workers, and needs no guard around a user's script."""
        import multiprocessing

        from loky import ProcessPoolExecutor

        with signals_put_off():
            self._size = count
            self._pool = ProcessPoolExecutor(
                count,
                context=multiprocessing.get_context("fork") if self._may_fork else None,
                initializer=start_worker,
                initargs=(os.getpid(),),
                env=dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
            )
            self._pool.submit(int)  # The first task starts them.


@contextlib.contextmanager
def signals_put_off() -> Iterator[None]:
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


def start_worker(parent: int) -> None:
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
