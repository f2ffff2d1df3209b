"""Write the types from which editors complete the settings in Python, and show their help: make docs"""

import json
import textwrap
from pathlib import Path
from typing import Annotated, Literal, get_args, get_origin

from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.api.help import RUNNING, setting_help
from xtrend_tui.files.reading.options import NetworkReadingSettings
from xtrend_tui.settings import Definition, Settings

TARGET = Path(__file__).resolve().parents[1] / "xtrend_tui" / "api" / "keywords.py"
HEAD = '''"""The keywords of `analyse` and `read`, for editors. `make docs` writes this file from the settings."""

# fmt: off

from __future__ import annotations

from os import PathLike
from typing import Literal, TypedDict

from xtrend_tui.api.kinds import Days, File, Moment, Pair, Picks, Several, Watching
'''
RUNNING_TYPES = {"config": "str | PathLike[str]", "jobs": "int", "scheduler": "str", "progress": "Watching"}
BY_METAVAR = {
    "COL": "str | int",
    "ID": "str | int",
    "SHEET": "str | int",
    "MONTH": "int | str",
    "M,…": "int | str",
    "CODE": "str | float",
    "COL|X": "str | float",
    "DT": "Days",
    "DAYS": "Days",
    "L R": "Pair[Moment]",
    "FIRST LAST": "Pair[int]",
    "FIRST LAST LEVEL": "tuple[int, int, float]",
}
"""Where Python may give more than the setting's own type."""


def plain_types(annotation: object) -> list[str]:
    arguments = get_args(annotation)
    if get_origin(annotation) is Literal:
        return [f"Literal[{', '.join(map(json.dumps, arguments))}]"]
    if arguments:
        inner = arguments[:1] if get_origin(annotation) is Annotated else arguments
        return list(dict.fromkeys(name for argument in inner for name in plain_types(argument)))
    return [annotation.__name__] if annotation in (bool, int, float, str) else []


def python_type(definition: Definition, annotation: object) -> str:
    if definition.metavar == "DIM=VALUE":
        return "Picks"
    own = "File" if "FILE" in definition.metavar else BY_METAVAR.get(definition.metavar)
    own = own or " | ".join(plain_types(annotation))
    takes_several = definition.shape in ("list", "repeated", "repeated pair") or definition.name == "time"
    return f"Several[{own}]" if takes_several else own


def entries(settings: type[Settings]) -> dict[str, tuple[str, str]]:
    return {
        name: (python_type(definition, settings.model_fields[name].annotation), setting_help(definition))
        for name, definition in settings.definitions().items()
    }


def typed_dict(name: str, base: str, own: dict[str, tuple[str, str]]) -> str:
    lines = [f"\n\nclass {name}({base}, total=False):"]
    for key, (kind, help) in own.items():
        text = textwrap.fill(f'"""{help}"""', 120, initial_indent="    ", subsequent_indent="    ")
        lines += [f"    {key}: {kind} | None", text]
    return "\n".join(lines) + "\n"


def keywords_module() -> str:
    reading = entries(NetworkReadingSettings)
    analyses = {name.capitalize(): entries(analysis_named(name).settings) for name in PACKAGES}
    common = {key: own for key, own in analyses["Rate"].items() if all(a.get(key) == own for a in analyses.values())}
    running = {key: (RUNNING_TYPES[key], help) for key, help in RUNNING.items()}
    classes = [
        typed_dict("Reading", "TypedDict", reading),
        typed_dict("Common", "Reading", {key: own for key, own in common.items() if key not in reading} | running),
        *(
            typed_dict(name, "Common", {key: own for key, own in found.items() if key not in common})
            for name, found in analyses.items()
        ),
    ]
    return HEAD + "".join(classes)


if __name__ == "__main__":
    TARGET.write_text(keywords_module(), encoding="utf-8")
