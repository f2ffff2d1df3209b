"""What each column of a table is for."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xtrend_tui.files.reading.options import Layout
from xtrend_tui.files.reading.tables.table import Column


@dataclass
class Roles:
    """`ends` are a segment's top and bottom. `steps` are the month, day or year of each value column.

    An `element` column names the quantity of each row. A table that `lists_places` has no times and no values.
    """

    layout: Layout = "series"
    time: list[Column] = field(default_factory=list)
    ends: list[Column] = field(default_factory=list)
    values: list[Column] = field(default_factory=list)
    steps: list[int] = field(default_factory=list)
    duration: Column | None = None
    station: Column | None = None
    element: Column | None = None
    lists_places: bool = False
    warnings: list[str] = field(default_factory=list)

    def of(self, column: Column) -> str:
        roles: dict[str, Sequence[Column | None]] = {
            "time": self.time,
            "segment end": self.ends,
            "value": self.values,
            "duration": [self.duration],
            "station": [self.station],
            "quantity": [self.element],
        }
        return next((role for role, columns in roles.items() if column in columns), "")
