"""The settings in a function's signature and docstring, where a notebook looks for completion and help."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from typing import Any

from xtrend_tui.settings import Definition

RUNNING = {
    "config": "A TOML config or an XTREND.CFG. A keyword beats it.",
    "jobs": "Processes to use. By default all cores, where that pays.",
    "scheduler": "Run on the Dask cluster with this scheduler.",
    "progress": "Called with a task and its finished share, in place of our own display. False shows nothing.",
}
"""The keywords of `analyse` that are no settings, and are never saved."""


def setting_help(definition: Definition) -> str:
    choices = f" One of {', '.join(definition.choices)}." if definition.choices else ""
    bounds = f" {definition.bounds.capitalize()}." if definition.bounds else ""
    default = "" if definition.default in (None, ()) else f" Default: {definition.default!r}."
    return f"{definition.label}. {definition.help}{choices}{bounds}{default}"


def helps(definitions: Mapping[str, Definition]) -> dict[str, str]:
    return {name: setting_help(definition) for name, definition in definitions.items()}


def name_the_keywords(function: Callable[..., Any], helps_by_use: Mapping[str, Mapping[str, str]]) -> None:
    """Put them in place of its **settings, and list each under the uses, such as analyses, that have it."""
    uses: dict[tuple[str, str], list[str]] = {}
    for use, own in helps_by_use.items():
        for entry in own.items():
            uses.setdefault(entry, []).append(use)
    entries = [
        (name if len(where) == len(helps_by_use) else f"{name} : for {', '.join(where)}")
        + "\n"
        + textwrap.fill(text, 100, initial_indent="    ", subsequent_indent="    ")
        for (name, text), where in sorted(uses.items())
    ]
    function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Other Parameters", "----------------", *entries])

    given = [own for own in inspect.signature(function).parameters.values() if own.kind != own.VAR_KEYWORD]
    parameters = [own.replace(annotation=own.empty) for own in given]
    for name in sorted({name for name, _ in uses}):
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None))
    vars(function)["__signature__"] = inspect.Signature(parameters)
