"""The commands that work without the app."""

import glob
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.analyses.starting import new_run, saved_run
from xtrend_tui.cli import flags, printing
from xtrend_tui.cli.read_ahead import ReadAhead
from xtrend_tui.core.progress import Progress
from xtrend_tui.files import bundled, output
from xtrend_tui.files.config import is_config, load_config
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.options import NetworkReadingSettings, ReadingSettings
from xtrend_tui.runs import inputs
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.export import MAIN_FILES, export
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import CommonSettings
from xtrend_tui.runs.workers import Workers, of_a_command


def command(name: str, help: str) -> click.Command:
    parameters: list[click.Parameter]
    callback: Any
    if name in PACKAGES:
        analysis = analysis_named(name)
        files = click.Argument(["files"], nargs=-1, required=True, metavar="FILE...")
        parameters = [files, *flags.OUTPUT, flags.CONFIG, *flags.WORKERS, *flags.setting_flags(analysis.settings)]
        return flags.GroupedCommand(
            name,
            callback=lambda **values: _analyse(analysis, **values),
            params=parameters,
            help=f"{help} A FILE of '-' is standard input.",
        )
    if name == "run":
        return _RunCommand(name, callback=_repeat, params=_run_parameters(CommonSettings, "seed", "figures"), help=help)
    callback, parameters = {
        "inspect": (
            _inspect,
            [click.Argument(["file"]), flags.JSON, flags.CONFIG, *flags.setting_flags(ReadingSettings)],
        ),
        "samples": (_samples, [click.Argument(["folder"], type=click.Path(path_type=Path)), flags.OUTPUT[2]]),
    }[name]
    return flags.GroupedCommand(name, callback=callback, params=parameters, help=help)


def _run_parameters(settings: type[CommonSettings], *names: str) -> list[click.Parameter]:
    config = click.Argument(["config"], type=click.Path(path_type=Path))
    return [config, flags.REFRESH, *flags.OUTPUT, *flags.WORKERS, *flags.setting_flags(settings, *names)]


class _RunCommand(flags.GroupedCommand):
    """It takes the flags of whichever analysis its config is for."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Which word is the config is only certain once the flags are known, so the likeliest ones are tried first.
        files = sorted((Path(word) for word in args if os.path.isfile(word)), key=lambda path: not is_config(path))  # noqa: PTH113
        if files:
            self.params = _run_parameters(analysis_named(load_config(files[0]).analysis or "rate").settings)
        return super().parse_args(ctx, args)


def _analyse(analysis: Analysis, config: Path | None, files: tuple[str, ...], **values: Any) -> None:
    settings = flags.given({name: values.pop(name) for name in analysis.settings.model_fields})

    def start(progress: Progress, workers: Workers) -> tuple[Analysis, Run[Any]]:
        run = replace(new_run(analysis, _expanded(files), settings, config), progress=progress, workers=workers)
        ahead = click.get_current_context().find_object(ReadAhead)
        return analysis, ahead.given_to(run) if ahead else run

    _carry_out(start, **values)


def _expanded(patterns: Sequence[str]) -> list[str]:
    """Windows leaves wind-*.nc to the program. A name that exists, or matches nothing, stays as it is."""
    matches = ([] if os.path.exists(pattern) else sorted(glob.glob(pattern)) for pattern in patterns)  # noqa: PTH110, PTH207
    return [name for pattern, own in zip(patterns, matches, strict=True) for name in own or [pattern]]


def _repeat(config: Path, refresh: bool, **values: Any) -> None:
    own = {option.name: values.pop(option.name) for option in (*flags.OUTPUT, *flags.WORKERS) if option.name}

    def start(progress: Progress, workers: Workers) -> tuple[Analysis, Run[Any]]:
        return saved_run(load_config(config), flags.given(values), refresh=refresh, progress=progress, workers=workers)

    _carry_out(start, **own)


def _carry_out(
    start: Callable[[Progress, Workers], tuple[Analysis, Run[Any]]],
    as_json: bool,
    out: Path | None,
    overwrite: bool,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> None:
    if out:
        output.check_free(out, MAIN_FILES, overwrite=overwrite)
    with printing.progress_line() as progress, of_a_command(jobs, scheduler) as workers:
        analysis, run = start(progress, workers)
        finding = analysis.conclude(run)
        written = export(analysis, run, out, overwrite=overwrite) if out else []
    if as_json:
        click.echo(output.json_text(finding.data), nl=False)
    else:
        printing.print_finding(finding)
    printing.print_warnings(finding.warnings)
    if out:
        printing.print_note(f"Wrote {len(written)} files to {out}. Start with report.html.")


def _inspect(file: str, as_json: bool, config: Path | None, **values: Any) -> None:
    saved = {key.replace("-", "_"): value for key, value in load_config(config).values.items()} if config else {}
    reading_keys = saved.keys() & ReadingSettings.model_fields.keys()
    settings = NetworkReadingSettings.parse({key: saved[key] for key in reading_keys} | flags.given(values))
    with printing.progress_line() as progress:
        reading, data = inputs.inspection(Run((Source(file),), settings, progress))
    if as_json:
        click.echo(output.json_text(data), nl=False)
    else:
        printing.print_facts(inputs.reading_facts(reading))
        printing.print_table(inputs.preview(reading.table, reading, rows=5))
    printing.print_warnings(reading.warnings)


def _samples(folder: Path, overwrite: bool) -> None:
    folders = bundled.sample_files()
    for name, files in folders.items():
        output.check_free(folder / name, files, overwrite=overwrite)
    for name, files in folders.items():
        output.write_files(folder / name, files, overwrite=overwrite)
    printing.print_note(f"Copied. Try: xtrend-tui run {folder / 'config' / 'ordinary.toml'}")
