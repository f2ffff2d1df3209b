"""A run as files: its config alone, or the whole folder of results."""

from pathlib import Path
from typing import Any

from xtrend_tui.charts.model import Chart
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import tracked
from xtrend_tui.files import output
from xtrend_tui.files.config import CONFIG_NAME, config_text, relative_path
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.runs.analysis import Analysis, checked_sources
from xtrend_tui.runs.page import Table
from xtrend_tui.runs.report import report_html
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import with_plot_setting

_STANDARD_INPUT = "input.dat"
MAIN_FILES = ("result.json", CONFIG_NAME, "report.html")


def save_config(analysis: Analysis, run: Run[Any], path: Path, *, overwrite: bool) -> None:
    output.check_free(path.parent, [path.name], overwrite=overwrite)
    files = {path.name: _config(analysis, run, path.parent).encode()}
    output.write_files(path.parent, files, overwrite=overwrite, keep=_inputs(run))


def export(analysis: Analysis, run: Run[Any], folder: Path, *, overwrite: bool) -> list[str]:
    """Write everything, and return the files' names."""
    from xtrend_tui.charts.figure import figure_bytes

    output.check_free(folder, MAIN_FILES, overwrite=overwrite)
    finding, views, config = analysis.conclude(run), analysis.views(run), _config(analysis, run, folder)
    files = {"result.json": output.json_text(finding.data).encode(), CONFIG_NAME: config.encode()}
    files |= {name: text.encode() if isinstance(text, str) else text for name, text in analysis.texts(run).items()}
    files["references.bib"] = "\n".join(source.bibtex for source in analysis.sources).encode()
    files |= {_saved_name(source, folder): source.raw for source in checked_sources(run) if source.path is None}

    pictures = {}
    for view in tracked(views, "Drawing figures", run.progress):
        if isinstance(view.content, Table):
            table = view.content if view.content.in_file is None else view.content.in_file
            files[f"{view.name}.csv"] = output.csv_bytes(list(table.columns), table.rows())
        elif isinstance(view.content, Chart):
            chart, format = with_plot_setting(view.content, view.name, run.chosen.plot), run.chosen.figures
            files[f"{view.name}.{format}"] = figure_bytes(chart, format)
            pictures[view.name] = files.get(f"{view.name}.png") or figure_bytes(chart, dpi=150)
    title = f"{analysis.title}: {data_title(run)}"
    files["report.html"] = report_html(
        title, finding, views, pictures, analysis.methods(run), analysis.sources, config
    ).encode()
    run.progress("Writing", 1.0)
    output.write_results(folder, files, overwrite=overwrite, keep=_inputs(run))
    return list(files)


def data_title(run: Run[Any]) -> str:
    more = len(run.sources) - 1
    return run.sources[0].name + (f" and {more} more" if more else "")


def _saved_name(source: Source, folder: Path) -> str:
    """What a config in the folder calls it. Data that are in no file are saved beside the config."""
    if source.path:
        return relative_path(source.path, folder)
    return source.held.file_name if source.held else _STANDARD_INPUT


def _inputs(run: Run[Any]) -> list[Path]:
    return [source.path for source in checked_sources(run) if source.path]


def _config(analysis: Analysis, run: Run[Any], folder: Path) -> str:
    users = run.refreshed().chosen
    try:
        settled = run.chosen.changed(**analysis.resolved(run))
    except InputError:
        # The choices made so far are worth saving, even if they don't lead to a result yet.
        settled = run.chosen
    left_open = [name for name, own in users.definitions().items() if getattr(users, name) == own.default]
    resolved = {name: getattr(settled, name) for name in left_open if getattr(settled, name) != getattr(users, name)}
    return config_text(
        analysis.name,
        users.parse(users.with_paths(dict(users), lambda name: _saved_name(Source(name), folder))),
        {name: value for name, value in resolved.items() if value is not None},
        data=[_saved_name(source, folder) for source in run.sources],
        sha256=[source.checksum(run.progress) for source in checked_sources(run)],
    )
