"""Files that other processes read. The run then keeps what they found, as if it had read them itself."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent, tracked
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.records import Reading
from xtrend_tui.runs.run import FileCache, Run
from xtrend_tui.settings import Settings

Read = Callable[[Run[Any], Source], Reading]
"""A step, which calls no steps but those of the same file."""


def read_all(run: Run[Any], read: Read) -> list[Reading]:
    """Local workers share the first reading. Bad input is left to the last line, which names the first bad file."""
    due = run.unread_sources()
    if len(due) > 1 and not run.workers.scheduler and all(source.is_table_file for source in due):
        with suppress(InputError):
            for source in tracked(due, "Reading", run.progress):
                source.load()
            work = partial(read_apart, read=read, settings=run.chosen)
            found = run.workers.map(work, due, lambda source: f"Reading {source.name}", run.progress)
            for source, steps in zip(due, found, strict=True):
                run.keep(source, steps)
    return [read(run, source) for source in run.sources]


def read_apart(source: Source, read: Read, settings: Settings, progress: Progress = silent) -> FileCache:
    run = Run((source,), settings, progress)
    read(run, source)
    return run.cache_of_file(source)
