"""Flags, made from the settings' definitions. Their values stay text: the settings check them, as for a config."""

from collections.abc import Mapping
from pathlib import Path

import click

from xtrend_tui.core import limits
from xtrend_tui.files.reading.options import NetworkReadingSettings
from xtrend_tui.runs.settings import CommonSettings, NetworkSettings
from xtrend_tui.settings import Definition, Settings

JSON = click.Option(["--json", "as_json"], is_flag=True, help="Print the result as one JSON object.")
CONFIG = click.Option(
    ["--config"], type=click.Path(path_type=Path), metavar="FILE", help="Settings from a TOML config or an XTREND.CFG."
)
REFRESH = click.Option(["--refresh"], is_flag=True, help="Keep your choices, and make ours anew: for data that grew.")
OUTPUT = [
    JSON,
    click.Option(
        ["--out"],
        type=click.Path(path_type=Path),
        metavar="DIR",
        help="Write tables, figures, a report and the config here.",
    ),
    click.Option(["--overwrite"], is_flag=True, help="Replace earlier results in that folder."),
]
WORKERS = [
    click.Option(
        ["--jobs"],
        type=click.IntRange(1, limits.JOBS),
        metavar="N",
        help="Processes to use. By default all cores, where that pays.",
    ),
    click.Option(["--scheduler"], metavar="ADDRESS", help="Run on the Dask cluster with this scheduler."),
]


class GroupedCommand(click.Command):
    """Its help sets the many reading flags apart from those of the analysis."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], "Reading (each is guessed unless given)": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                list(sections.values())[parameter.name in NetworkReadingSettings.model_fields].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=26)


def setting_flags(settings: type[Settings], *names: str) -> list[click.Option]:
    """The flags of these settings, or of all: the analysis's own come before the common ones."""
    definitions = settings.definitions()
    common = (NetworkSettings if issubclass(settings, NetworkSettings) else CommonSettings).model_fields
    return [_flag(definitions[name]) for name in names or sorted(definitions, key=lambda name: name in common)]


def _flag(definition: Definition) -> click.Option:
    default = definition.text(definition.default)
    help = definition.help + (f" [default: {default}]" if default and definition.default is not False else "")
    if definition.shape == "switch":
        return click.Option([f"--{definition.key}/--no-{definition.key}"], default=None, help=help)
    return click.Option(
        [f"--{definition.key}"],
        metavar="|".join(definition.choices) or definition.metavar,
        nargs=definition.parts,
        multiple="repeated" in definition.shape,
        help=help,
    )


def given(values: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None and value != ()}
