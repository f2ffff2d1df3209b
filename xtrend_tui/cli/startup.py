"""A quick start for a process that runs one command. Its imports take longer than many an analysis."""

import gc
import os
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from xtrend_tui.analyses import PACKAGES, analysis_named

if TYPE_CHECKING:
    from xtrend_tui.cli.read_ahead import ReadAhead

_UNUSED_OF_NUMPY = ("f2py", "testing")
"""SciPy copies all of NumPy's names, which would import these too."""
_LARGEST_REUSED_BLOCK = 31 * 1024**2


def keep_freed_memory() -> None:
    """Fresh memory is slow to come by. Once glibc has freed a large block, it keeps smaller ones for the next use."""
    bytes(_LARGEST_REUSED_BLOCK)


def import_for(command: str, arguments: Sequence[str] = ()) -> "ReadAhead | None":
    """Modules stay for good, so they are not searched for garbage, now or later."""
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # It would look for them in every installed package.
    gc.disable()
    try:
        numpy = import_module("numpy")
        for name in _UNUSED_OF_NUMPY:
            vars(numpy).setdefault(name, _imported_when_used(f"numpy.{name}"))
        from xtrend_tui.cli.read_ahead import read_ahead

        ahead = read_ahead(arguments) if command in PACKAGES else None
        import_module("xtrend_tui.cli.commands")
        if command in PACKAGES:
            analysis_named(command)
        return ahead
    finally:
        gc.freeze()
        gc.enable()


def _imported_when_used(name: str) -> ModuleType:
    stand_in = ModuleType(name)
    vars(stand_in)["__getattr__"] = partial(_attribute_of, name)
    return stand_in


def _attribute_of(module: str, name: str) -> object:
    return getattr(import_module(module), name)
