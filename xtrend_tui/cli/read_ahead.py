"""A second core reads a command's file while this process still imports the analysis, which takes about as long."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from xtrend_tui.cli import flags
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.runs import inputs
from xtrend_tui.runs.errand import Errand
from xtrend_tui.runs.file_steps import read_apart
from xtrend_tui.runs.helpers import may_fork
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.workers import load_libraries

_SIZES = range(1024**2, 16 * 1024**2)
"""In bytes. A smaller file is read too soon to gain, and a larger one's table takes too long to hand over."""
_USUAL = ReadingSettings.model_construct()
"""Defaults need no validator, which is slow to build."""
_APPLIED_AFTER_READING = {"only"}


class ReadAhead:
    """The settings are not known yet, so the file is read with the usual ones."""

    def __init__(self, source: Source) -> None:
        source.load()
        read = partial(inputs.reading_of, network=True)
        self._source = source
        self._errand = Errand(lambda progress: read_apart(source, read, _USUAL, progress))

    def given_to(self, run: Run[Any]) -> Run[Any]:
        changed = {name for name, value in _USUAL if getattr(run.chosen, name) != value}
        if changed - _APPLIED_AFTER_READING:
            self._errand.stop()
            return run
        run = replace(run, sources=(self._source, *run.sources[1:]))
        if self._errand.is_running:
            load_libraries()
        if steps := self._errand.result("Reading", run.progress):
            run.keep(self._source, steps)
        return run


def read_ahead(arguments: Sequence[str]) -> ReadAhead | None:
    """Of the arguments after an analysis's name, if they begin with a file. Errors are left for the run to meet."""
    try:
        return (
            ReadAhead(Source(arguments[0])) if _begin_with_a_large_table(arguments) and _may_help(arguments) else None
        )
    except (InputError, OSError):
        return None


def _begin_with_a_large_table(arguments: Sequence[str]) -> bool:
    if not arguments or arguments[0].startswith("-"):
        return False
    return Source(arguments[0]).is_table_file and Path(arguments[0]).stat().st_size in _SIZES


def _may_help(arguments: Sequence[str]) -> bool:
    workers = click.Command("", params=[*flags.WORKERS])
    given = workers.make_context("", list(arguments), resilient_parsing=True, ignore_unknown_options=True).params
    return given["jobs"] != 1 and not given["scheduler"] and may_fork() and len(os.sched_getaffinity(0)) > 1
