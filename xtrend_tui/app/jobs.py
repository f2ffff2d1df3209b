"""One piece of work at a time, off the UI thread, with its progress, its cancelling and its failures."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from textual.message import Message
from textual.widget import Widget
from textual.worker import Worker, get_current_worker

from xtrend_tui.core.errors import Cancelled, InputError
from xtrend_tui.core.progress import Progress

T = TypeVar("T")

_PATIENCE_SECONDS = 0.25


class Jobs:
    class Finished(Message):
        """Carries a job's ending to the UI thread. The owner calls `deliver`."""

        def __init__(self, deliver: Callable[[], None]) -> None:
            super().__init__()
            self.deliver = deliver

    def __init__(self, owner: Widget, faults: list[Exception]) -> None:
        self._owner, self._faults = owner, faults
        self._worker: Worker[None] | None = None
        self._started = 0.0
        self.task, self.share = "", 0.0

    @property
    def busy(self) -> bool:
        return self._worker is not None

    @property
    def is_slow(self) -> bool:
        """Whether the work has gone on for long enough to be worth a progress bar."""
        return self.busy and time.monotonic() - self._started > _PATIENCE_SECONDS

    def start(
        self, work: Callable[[Progress], T], done: Callable[[T], None], failed: Callable[[InputError], None]
    ) -> None:
        """Any earlier job is cancelled, and never reports."""

        def in_thread() -> None:
            worker = get_current_worker()

            def progress(task: str, share: float) -> None:
                if worker.is_cancelled:
                    raise Cancelled
                self.task, self.share = task, share

            def finish(callback: Callable[[Any], None], outcome: object) -> None:
                def deliver() -> None:
                    if self._worker is worker:
                        self._worker = None
                        callback(outcome)

                self._owner.post_message(self.Finished(deliver))

            try:
                finish(done, work(progress))
            except Cancelled:
                pass
            except InputError as error:
                finish(failed, error)
            except Exception as error:
                self._faults.append(error)
                finish(
                    failed,
                    InputError(
                        f"This step failed unexpectedly ({type(error).__name__}: {error}). Your choices are kept."
                    ),
                )

        self.task, self.share, self._started = "Working", 0.0, time.monotonic()
        self._worker = self._owner.run_worker(in_thread, thread=True, exclusive=True)

    def cancel(self) -> None:
        if self._worker:
            self._worker.cancel()
        self._worker = None
