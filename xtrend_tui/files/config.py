"""Configs: our TOML files, and the original program's XTREND.CFG."""

import contextlib
import io
import os
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from xtrend_tui import __version__
from xtrend_tui.core import limits
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading.content.decoding import decode
from xtrend_tui.files.reading.content.source import read_bytes
from xtrend_tui.files.reading.reader import naming
from xtrend_tui.settings import Settings

FORMAT = 2
"""Of saved configs. Raise it only together with a migration: see `Settings.as_in_format_1`."""

CONFIG_NAME = "xtrend.toml"
OWN_KEYS = ("format", "version", "analysis", "data", "sha256")
_RESOLVED = "resolved"


@dataclass(frozen=True)
class Config:
    """`values` are the user's choices, and `resolved` ours, for these data. Format 1 holds both among its `values`.

    `sha256` follows the order of `data`, and goes on with the further files that the settings name.
    """

    path: Path
    values: Mapping[str, object]
    analysis: str | None = None
    data: Sequence[Path] = ()
    sha256: Sequence[str] = field(default=(), repr=False)
    resolved: Mapping[str, object] = field(default_factory=dict)
    format: int = FORMAT


def is_config(path: Path) -> bool:
    return path.suffix.lower() in (".toml", ".cfg")


def load_config(path: Path) -> Config:
    with naming(path.name):
        text, _ = decode(read_bytes(path, limits.CONFIG_BYTES))
        if path.suffix.lower() == ".cfg" or text.lstrip().startswith(("&", "!")):
            # Whoever brings the original's settings expects the original's method, which format 1 had too.
            return Config(path, {"band": "classic", **_from_namelist(text)}, "rate", format=1)
        return _from_toml(path, text)


def folder_config() -> Config | None:
    """The settings that lie in the working folder, if any."""
    paths = (Path(name) for name in (CONFIG_NAME, "XTREND.CFG", "xtrend.cfg"))
    return next((load_config(path) for path in paths if path.is_file()), None)


def _from_namelist(text: str) -> dict[str, object]:
    import f90nml

    try:
        # On bad input f90nml prints its tables, and raises almost anything.
        with contextlib.redirect_stdout(io.StringIO()):
            group = f90nml.reads(text + "\n")["cfg"]
        return {key: value.strip().lower() if isinstance(value, str) else value for key, value in group.items()}
    except Exception:
        raise InputError("This is no XTREND.CFG. It must hold one namelist, from '&cfg' to '/'.") from None


def _from_toml(path: Path, text: str) -> Config:
    import tomlkit
    from tomlkit.exceptions import TOMLKitError

    try:
        values: dict[str, Any] = tomlkit.parse(text).unwrap()
    except (TOMLKitError, RecursionError, ValueError) as error:
        advice = "Mend that line." if is_config(path) else "If it holds data, give it to an analysis, such as 'rate'."
        raise InputError(f"This is not valid TOML: {error}. {advice}") from None
    own = {key: values.pop(key) for key in OWN_KEYS if key in values}
    format = _format(own.get("format", FORMAT))
    data, sha256, analysis = (_texts(own, key) for key in ("data", "sha256", "analysis"))
    resolved = values.pop(_RESOLVED, {})
    if not isinstance(resolved, dict):
        raise InputError(f"'{_RESOLVED}' must be a table of settings, under the line [{_RESOLVED}].")
    return Config(
        path,
        values,
        analysis=next(iter(analysis), None),
        data=[beside(path, name) for name in data],
        sha256=sha256,
        resolved=resolved,
        format=format,
    )


def _format(value: object) -> int:
    text = str(value).strip().removesuffix(".0")
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"'format' must be a whole number from 1 to {FORMAT}, not {value!r}.")
    if int(text) > FORMAT:
        raise InputError(f"This config has format {text}, and we know formats up to {FORMAT}. Upgrade xtrend-tui.")
    return int(text)


def _texts(own: Mapping[str, object], key: str) -> list[str]:
    value = own.get(key, [])
    items: list[Any] = value if isinstance(value, list) else [value]
    if not all(isinstance(item, str) and "\0" not in item for item in items):
        raise InputError(f"'{key}' must be text in quotes, not {value!r}.")
    return items


def beside(config: Path, name: str) -> Path:
    return Path(os.path.normpath(config.resolve().parent / name.replace("\\", "/")))


def relative_path(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:  # Another drive, on Windows.
        return path.resolve().as_posix()


def config_text(
    analysis: str, settings: Settings, resolved: Mapping[str, object], data: Sequence[str], sha256: Sequence[str]
) -> str:
    """Every setting under its help. One that is left to us is commented out, and our choice follows at the end."""
    import tomlkit

    def line(key: str, value: object) -> str:
        return (
            tomlkit.dumps({key: value}).replace("\\e", "\\u001b")
            if "\x1b" in str(value)
            else tomlkit.dumps({key: value})
        )

    own = [FORMAT, __version__, analysis, *(items[0] if len(items) == 1 else list(items) for items in (data, sha256))]
    parts = ["# Repeat this analysis with: xtrend-tui run THIS_FILE\n", *map(line, OWN_KEYS, own)]
    for name, definition in settings.definitions().items():
        choices = f" One of {', '.join(definition.choices)}." if definition.choices else ""
        comment = textwrap.fill(
            f"{definition.label}. {definition.help}{choices}", 110, initial_indent="# ", subsequent_indent="# "
        )
        value = getattr(settings, name)
        parts.append(f"\n{comment}\n" + (f"# {definition.key} =\n" if value is None else line(definition.key, value)))
    if resolved:
        parts.append(f"\n# What we chose for these data. run --refresh chooses anew.\n[{_RESOLVED}]\n")
        parts += [line(name.replace("_", "-"), value) for name, value in resolved.items()]
    return "".join(parts)
