"""One function over many items on a Dask cluster."""

import logging
import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from typing import Any

from xtrend_tui import __version__
from xtrend_tui.core.errors import InputError, install_hint

_CONNECT_SECONDS = 4
_WAIT_FOR_WORKERS_SECONDS = 60
_SENT_PER_THREAD = 8
"""Items on the cluster at once: enough that no worker idles, and few enough to keep the scheduler small."""


def on_cluster(
    function: Callable[[Any], Any], items: Sequence[object], address: str, report: Callable[[int], None]
) -> list[Any]:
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
        try:
            return _gathered(client, function, items, report)
        except (OSError, KilledWorker, ImportError, CancelledError) as error:
            raise InputError(
                f"The cluster at {address} failed: {error}. "
                f"Check its workers, and that they have xtrend-tui {__version__}."
            ) from None


def _gathered(
    client: Any, function: Callable[[Any], Any], items: Sequence[object], report: Callable[[int], None]
) -> list[Any]:
    call, sealed_function = _opener(__version__), pickle.dumps(function)
    waiting, running, done = deque(range(len(items))), dict[int, Any](), dict[int, Any]()
    last_worker_seen = time.monotonic()
    while len(done) < len(items):
        report(len(done))
        if client.status != "running":
            raise OSError("the connection was lost")
        if threads := sum(client.nthreads().values()):
            last_worker_seen = time.monotonic()
        elif time.monotonic() - last_worker_seen > _WAIT_FOR_WORKERS_SECONDS:
            raise OSError(
                f"it has had no worker for {_WAIT_FOR_WORKERS_SECONDS} s; "
                f"start one with 'dask worker {client.scheduler.address}'"
            )
        while waiting and len(running) < _SENT_PER_THREAD * threads:
            index = waiting.popleft()
            running[index] = client.submit(call, sealed_function, pickle.dumps(items[index]), pure=False)
        ended = [index for index, future in running.items() if future.status in ("finished", "error", "cancelled")]
        done |= {index: pickle.loads(running.pop(index).result()) for index in ended}
        time.sleep(0 if ended else 0.05)
    return [done[index] for index in range(len(items))]


def _opener(release: str) -> Callable[[bytes, bytes], bytes]:
    """A nested function travels as its code, and the rest as bytes. So the scheduler needs none of our package."""

    def xtrend(function: bytes, item: bytes) -> bytes:
        import pickle
        import socket

        import xtrend_tui

        if xtrend_tui.__version__ != release:
            raise ImportError(f"a worker on {socket.gethostname()} has release {xtrend_tui.__version__}")
        return pickle.dumps(pickle.loads(function)(pickle.loads(item)))

    return xtrend
