"""The two exceptions that every layer may raise on purpose, and the remedies that they name."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Offer:
    """A change of settings that the app can propose as a menu entry."""

    label: str
    changes: Mapping[str, object]


class InputError(ValueError):
    """Bad data or settings. The message names the cause and the remedy; `setting` is the one to blame, if any."""

    def __init__(self, message: str, setting: str | None = None, offers: tuple[Offer, ...] = ()) -> None:
        super().__init__(message)
        self.setting = setting
        self.offers = offers


class Cancelled(Exception):
    """Raise this from a progress callback to stop the work."""


def install_hint(extra: str) -> str:
    return f"Install the '{extra}' extra: in your clone of xtrend-tui, run pip install '.[{extra}]'"
