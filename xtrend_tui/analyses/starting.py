"""How a run is put together from files, flags and configs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import listing
from xtrend_tui.files.config import OWN_KEYS, Config, beside, folder_config, load_config
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.reader import naming
from xtrend_tui.runs.analysis import Analysis, checked_sources
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.workers import Workers
from xtrend_tui.settings import unknown_key

_PERIODS = ("observed", "years")


def new_run(
    analysis: Analysis, files: Sequence[str | Path], flags: Mapping[str, object], config: Path | None = None
) -> Run[Any]:
    """A flag beats `config`, which beats the working folder's config, which beats the default.

    What we resolved for a config's own data is left out, since these data may be others.
    """
    configs, notes = [], []
    if (
        (local := folder_config())
        and local.analysis in (None, analysis.name)
        and not (config and config.exists() and config.samefile(local.path))
    ):
        configs.append(local)
        notes.append(f"Settings were taken from {local.path.name} in the working folder.")
    if config:
        configs.append(load_config(config))
    return replace(_run(analysis, files, configs, flags), notes=tuple(notes))


def saved_run(
    config: Config,
    flags: Mapping[str, object] | None = None,
    *,
    refresh: bool = False,
    progress: Progress = silent,
    workers: Workers | None = None,
) -> tuple[Analysis, Run[Any]]:
    """The run that a config describes. With `refresh`, what we chose when it was saved is chosen anew."""
    with naming(config.path.name):
        if not config.data:
            raise InputError("This config names no data. Add 'data = \"FILE\"', or pass it as --config to an analysis.")
        analysis = analysis_named(config.analysis or "rate")
        run = replace(_run(analysis, config.data, [config], {}), progress=progress, workers=workers or Workers())
        for path in config.data:
            if not path.exists():
                raise InputError(f"Its data file {path} is not there. Move the two together, or change 'data'.")
    notes = []
    for source, saved in zip(checked_sources(run), config.sha256, strict=False):
        with naming(source.name):
            if source.checksum() != saved:
                notes.append(f"{source.name} has changed since the config was saved, so the results may differ.")
    if config.format == 1:
        run, notes = _with_period_of_format_1(run, notes, refresh=refresh)
    run = replace(run, notes=tuple(notes))
    if config.resolved:
        run = _beside_what_was_saved(analysis, run, config, refresh=refresh)
    if not flags:
        return analysis, run
    renewed = _PERIODS if refresh and config.format == 1 else ()
    flagged = _run(analysis, config.data, [config], flags).chosen
    changes = {name: value for name, value in flagged if name in flags or name not in (*run.kept, *renewed)}
    return analysis, run.changed(**changes)


def _run(
    analysis: Analysis, files: Sequence[str | Path], configs: Sequence[Config], flags: Mapping[str, object]
) -> Run[Any]:
    values = {name: value for config in configs for name, value in _values(config, config.values, analysis).items()}
    values |= flags
    is_migrated = any(config.format == 1 for config in configs)
    settings = analysis.settings.parse(analysis.settings.as_in_format_1(values) | values if is_migrated else values)
    return Run(tuple(Source(file) for file in dict.fromkeys(files)), settings, is_migrated=is_migrated)


def _with_period_of_format_1(run: Run[Any], notes: list[str], *, refresh: bool) -> tuple[Run[Any], list[str]]:
    """That format does not say who chose the period. It was mostly we, and a file that has grown needs a new one."""
    periods = frozenset(name for name in _PERIODS if getattr(run.chosen, name, None))
    if refresh:
        return replace(run, kept=periods).refreshed(), notes
    if notes and periods:
        return replace(run, kept=periods), [*notes, "The saved period is kept. To choose it anew, add --refresh."]
    return run, notes


def _beside_what_was_saved(analysis: Analysis, run: Run[Any], config: Config, *, refresh: bool) -> Run[Any]:
    """Our choices stay open if we would make them again: they then keep their reasons, and follow later changes."""
    definitions = analysis.settings.definitions()
    saved = {
        name: value
        for name, value in _values(config, config.resolved, analysis).items()
        if getattr(run.chosen, name) == definitions[name].default
    }
    pinned = replace(run.changed(**saved), kept=frozenset(saved))
    try:
        today = run.chosen.changed(**analysis.resolved(run))
        differing = [name for name in saved if not _same(getattr(today, name), getattr(pinned.chosen, name))]
    except InputError:
        differing = [] if refresh else list(saved)
    if not differing:
        return run
    keys = listing([definitions[name].key for name in differing])
    if refresh:
        return replace(run, notes=(*run.notes, f"We chose anew, and otherwise than was saved, for {keys}."))
    note = f"We would now choose otherwise for {keys}, but kept what was saved. To choose anew, add --refresh."
    return replace(pinned, notes=(*run.notes, note))


def _same(first: object, second: object) -> bool:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_same, first, second))
    return math.isclose(first, second) if isinstance(first, float) and isinstance(second, float) else first == second


def _values(config: Config, table: Mapping[str, object], analysis: Analysis) -> dict[str, object]:
    """A config's settings for this analysis. One that names no analysis may hold settings for the others too."""
    with naming(config.path.name):
        if config.analysis not in (None, analysis.name):
            raise InputError(f"This config is for '{config.analysis}', not for '{analysis.name}'.")
        own = analysis.settings.definitions()
        values = {key.replace("-", "_"): value for key, value in table.items()}
        for name in [name for name in values if name not in own]:
            others = () if config.analysis or config.data else PACKAGES
            if not any(name in analysis_named(other).settings.model_fields for other in others):
                raise unknown_key(name, [*OWN_KEYS, *(definition.key for definition in own.values())])
            del values[name]
        values = analysis.settings.with_paths(values, lambda name: str(beside(config.path, name)))
        analysis.settings.parse(values)
    return values
