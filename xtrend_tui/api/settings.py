"""From a caller's keywords to the values that the settings take."""

import datetime
import difflib
import os
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from xtrend_tui.api.holding import Holder, is_labelled, whole_path
from xtrend_tui.api.messages import Wording
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.errors import InputError
from xtrend_tui.settings import Definition, Settings

_WORDS = {"covariate": ("time",), "time": ("none",), "value": ("none",), "power": ("weibull",), "zero": ("T",)}
"""Those that messages propose for settings without fixed choices."""


def wording_for(settings: type[Settings], own_keywords: Collection[str] = ()) -> Wording:
    definitions = settings.definitions()
    return Wording(
        keywords={*definitions, *own_keywords, "select"},
        switches={"overwrite", *(name for name, own in definitions.items() if own.shape == "switch")},
        values={
            name: (*own.choices, *_WORDS.get(name, ()), *(MONTHS if own.metavar == "MONTH" else ()))
            for name, own in definitions.items()
        },
    )


def check_keywords(given: Collection[str], known: Collection[str], caller: str) -> None:
    for name in given:
        if name not in known:
            (nearest,) = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0)
            raise InputError(f"{caller} has no keyword '{name}'. The nearest is '{nearest}'.")


def setting_values(settings: type[Settings], given: Mapping[str, Any], holder: Holder) -> dict[str, object]:
    """Python's own kinds of value become what a config would hold. A table may stand for a file."""
    definitions = settings.definitions()
    values = {name: _value(definitions[name], value, holder) for name, value in given.items() if value is not None}
    return settings.with_paths(values, lambda name: name if holder.holds(name) else whole_path(name))


def texts_of(value: Any) -> list[str]:
    """One text or several, or a mapping as NAME=VALUE."""
    if isinstance(value, Mapping):
        return [f"{name}={own}" for name, own in value.items()]
    return [] if value is None else [str(own) for own in np.ravel(value)]


def _value(definition: Definition, value: Any, holder: Holder) -> object:
    def plain(item: Any) -> Any:
        if is_labelled(item) and "FILE" in definition.metavar:
            return holder.address(item, definition.name)
        if isinstance(item, os.PathLike):
            return whole_path(item)
        if isinstance(item, datetime.date | np.datetime64):
            return pd.Timestamp(item).tz_localize(None).isoformat().removesuffix("T00:00:00")
        if isinstance(item, datetime.timedelta | np.timedelta64) and definition.metavar in ("DT", "DAYS"):
            return pd.Timedelta(item) / pd.Timedelta(days=1)
        if isinstance(item, datetime.timedelta | np.timedelta64):
            raise InputError(f"{definition.name} must be a plain number. {definition.help}", definition.name)
        if isinstance(item, Mapping):
            return texts_of(item)
        if isinstance(item, np.generic) or getattr(item, "ndim", None) == 0:
            return item.item()
        return [plain(own) for own in item] if isinstance(item, Collection) and not isinstance(item, str) else item

    found = plain(value)
    if not isinstance(found, list):
        return found
    if definition.name == "time":
        return ",".join(map(str, found))
    is_one_pair = len(found) == 2 and all(isinstance(end, str) and " " not in end for end in found)
    return [found] if definition.shape == "repeated pair" and is_one_pair else found
