"""How a run is put together from files, flags and configs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.config import OWN_KEYS, Config, folder_config, load_config
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.reader import naming
from xtrend_tui.runs.analysis import Analysis, checked_sources
from xtrend_tui.runs.run import Run
from xtrend_tui.settings import unknown_key


def new_run(
    analysis: Analysis, files: Sequence[str | Path], flags: Mapping[str, object], config: Path | None = None
) -> Run[Any]:
    """A flag beats `config`, which beats the working folder's config, which beats the default."""
    values: dict[str, object] = {}
    notes = []
    if (
        (local := folder_config())
        and local.analysis in (None, analysis.name)
        and not (config and config.exists() and config.samefile(local.path))
    ):
        values |= _values(local, analysis)
        notes.append(f"Settings were taken from {local.path.name} in the working folder.")
    if config:
        values |= _values(load_config(config), analysis)
    settings = analysis.settings.parse({**values, **flags})
    return Run(tuple(Source(file) for file in dict.fromkeys(files)), settings, notes=tuple(notes))


def saved_run(config: Config, flags: Mapping[str, object] | None = None) -> tuple[Analysis, Run[Any]]:
    with naming(config.path.name):
        if not config.data:
            raise InputError("This config names no data. Add 'data = \"FILE\"', or pass it as --config to an analysis.")
        analysis = analysis_named(config.analysis or "rate")
        run = Run(
            tuple(map(Source, config.data)), analysis.settings.parse({**_values(config, analysis), **(flags or {})})
        )
        for path in config.data:
            if not path.exists():
                raise InputError(f"Its data file {path} is not there. Move the two together, or change 'data'.")
    changed = []
    for source, saved in zip(checked_sources(run), config.sha256, strict=False):
        with naming(source.name):
            if source.checksum() != saved:
                changed.append(f"{source.name} has changed since the config was saved, so the results may differ.")
    return analysis, replace(run, notes=tuple(changed))


def _values(config: Config, analysis: Analysis) -> dict[str, object]:
    """A config's settings for this analysis. One that names no analysis may hold settings for the others too."""
    with naming(config.path.name):
        if config.analysis not in (None, analysis.name):
            raise InputError(f"This config is for '{config.analysis}', not for '{analysis.name}'.")
        own = analysis.settings.definitions()
        values = {key.replace("-", "_"): value for key, value in config.values.items()}
        for name in [name for name in values if name not in own]:
            others = () if config.analysis or config.data else PACKAGES
            if not any(name in analysis_named(other).settings.model_fields for other in others):
                raise unknown_key(name, [*OWN_KEYS, *(definition.key for definition in own.values())])
            del values[name]
        analysis.settings.parse(values)
    return values
