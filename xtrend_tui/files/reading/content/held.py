"""Tables that are held in memory, each under an address that stands wherever a file's name can."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

if TYPE_CHECKING:
    from xtrend_tui.files.reading.grids.points import Points
    from xtrend_tui.files.reading.tables.table import Table

_BY_ADDRESS: "WeakValueDictionary[str, Held]" = WeakValueDictionary()
_SERIAL = itertools.count(1)


@dataclass(frozen=True, eq=False)
class Held:
    """When its run is saved, it becomes the file `file_name`, with what `to_bytes` gives. A grid keeps its `points`."""

    name: str
    file_name: str
    table: "Table" = field(repr=False)
    to_bytes: Callable[[], bytes] = field(repr=False)
    points: "Points | None" = field(repr=False, default=None)

    def new_address(self) -> str:
        """It is valid for as long as somebody keeps this object."""
        address = f"<memory {next(_SERIAL)}>/{self.file_name}"
        _BY_ADDRESS[address] = self
        return address


def held_at(address: str) -> Held | None:
    return _BY_ADDRESS.get(address)
