"""What the reader hands to the analyses."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.observation import Interval
from xtrend_tui.files.reading.meaning.roles import Roles
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.tables.table import Table


@dataclass(frozen=True)
class Place:
    """A station or grid point. Unknown coordinates are NaN."""

    id: str
    name: str = ""
    lon: float = np.nan
    lat: float = np.nan

    @property
    def title(self) -> str:
        return self.id if self.name in ("", self.id) else f"{self.id} {self.name}"


@dataclass(frozen=True)
class Record:
    """One station's valid rows, sorted by time. A list of times has no `value`."""

    place: Place
    time: FloatArray
    value: FloatArray | None
    duration: FloatArray | None
    lines: IntArray

    @property
    def values(self) -> FloatArray:
        """In a list of times, all events have the same size."""
        return np.ones_like(self.time) if self.value is None else self.value


@dataclass(frozen=True)
class Declared:
    """What a file says of itself, in its own times and unit. A flag overrules each.

    `period` is when somebody watched, less the `gaps`. A file that `lists_events` has a row for each event or annual
    maximum, and holds every peak above its `threshold`. Its year starts in the month `year_start`, and the provider
    rejects the values within the `rejected` times.
    """

    period: Interval | None = None
    gaps: tuple[Interval, ...] = ()
    rejected: tuple[Interval, ...] = ()
    threshold: float | None = None
    year_start: int | None = None
    lists_events: bool = False


@dataclass(frozen=True)
class Reading:
    """One file's records, and how they were found. `resolved` holds the settings that read it the same way again."""

    name: str
    records: list[Record]
    axis: TimeAxis
    quantity: str
    unit: str
    table: Table = field(repr=False)
    roles: Roles = field(repr=False)
    resolved: Mapping[str, object]
    missing: Mapping[str, int]
    flags: Mapping[str, int]
    warnings: tuple[str, ...]
    declared: Declared = Declared()

    @property
    def format(self) -> str:
        """The provider's format, or nothing for a plain table."""
        return self.table.format

    @property
    def value_label(self) -> str:
        return f"{self.quantity} [{self.unit}]" if self.unit else self.quantity
