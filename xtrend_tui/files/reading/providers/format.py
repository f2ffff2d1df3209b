"""What it takes to describe a provider's format."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress
from xtrend_tui.core.wording import count
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.records import Declared, Place
from xtrend_tui.files.reading.tables.table import Table

Cut = Callable[[str, Progress], Table]


@dataclass(frozen=True)
class Flags:
    """A column of quality codes, as `Table.reference` names it.

    Each meaning, worded to follow a count, has the pattern that finds it in a cell.
    """

    column: str
    meanings: Mapping[str, str]


@dataclass(frozen=True)
class Quantity:
    """`name` and `unit` are fit for a sentence and an axis.

    `zeros` are its codes for none, or too little to measure. `missing` are those that only this quantity has.
    """

    name: str
    unit: str = ""
    flags: tuple[Flags, ...] = ()
    zeros: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()


@dataclass(frozen=True)
class Description:
    """What a format knows of one file. Columns are given by their headings.

    The first of the `quantities` that has values is read by default. They are columns, or else the entries of the
    column `element`, whose values stand in the column `value`. `places` are by station id, or under "" for a file
    that has no column of stations. A file that `is_annual` has a gap in each year without a value. `mended` takes the
    table's place where the provider's rules change its rows, and `warnings` then say how.
    """

    quantities: Mapping[str, Quantity]
    time: tuple[str, ...] = ()
    ends: tuple[str, ...] = ()
    element: str | None = None
    value: str | None = None
    station: str | None = None
    missing: tuple[str, ...] = ()
    places: Mapping[str, Place] = field(default_factory=dict)
    declared: Declared = field(default_factory=Declared)
    is_annual: bool = False
    mended: Table | None = None
    warnings: tuple[str, ...] = ()

    def without(self, rows: BoolArray, table: Table, reason: str) -> "Description":
        """With the rows left out that the provider doesn't count."""
        if not rows.any():
            return self
        if rows.all():
            raise InputError(f"The file has only rows {reason}. --no-recognise reads them as they stand.", "recognise")
        warning = f"Left out {count(int(rows.sum()), 'row')} {reason}."
        return replace(self, mended=table.rows(~rows), warnings=(*self.warnings, warning))


@dataclass(frozen=True)
class Format:
    """A format is known by its `signature`, a pattern near the start of the file in which ^ is a line's start.

    Or it `fits` the table that the general reader finds: then it is still known after a spreadsheet has saved it.
    `cut` makes the table of a file with the signature, where the general reader can't. `member` is the data file's
    name in the provider's zip.
    """

    name: str
    describe: Callable[[Table], Description]
    signature: str | None = None
    cut: Cut | None = None
    fits: Callable[[Table], bool] | None = None
    member: str | None = None


def heading(pattern: str, table: Table) -> str:
    """The first that a pattern matches, or nothing."""
    return next((own for own in table.headings if re.fullmatch(pattern, own)), "")


def has_headings(*patterns: str) -> Callable[[Table], bool]:
    return lambda table: all(heading(pattern, table) for pattern in patterns)


def stated(pattern: str, text: str) -> str:
    """The first group of a pattern in a file's header, or nothing."""
    match = re.search(pattern, text, re.MULTILINE | re.IGNORECASE)
    return match[1].strip() if match else ""


def numbers_under(name: str, table: Table) -> FloatArray:
    """As they stand, with the provider's codes."""
    return NumberReader(table, ReadingSettings()).numbers(table.column(name, "value"))
