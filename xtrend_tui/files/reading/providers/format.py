"""What it takes to describe a provider's format."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading.records import Declared, Place
from xtrend_tui.files.reading.tables.table import Table

Cut = Callable[[str, Progress], Table]


@dataclass(frozen=True)
class Flags:
    """A column of quality codes. Each meaning, worded to follow a count, has the pattern that finds it in a cell."""

    column: str
    meanings: Mapping[str, str]


@dataclass(frozen=True)
class Quantity:
    """`name` and `unit` are fit for a sentence and an axis. `trace` is the code for too little to measure."""

    name: str
    unit: str = ""
    flags: tuple[Flags, ...] = ()
    trace: str | None = None


@dataclass(frozen=True)
class Description:
    """What a format knows of one file. Columns are given by their headings.

    The first of the `quantities` that has values is read by default. They are columns, or else the entries of the
    column `element`, whose values stand in the column `value`. `places` are by station id, or under "" for a file
    that has no column of stations.
    """

    quantities: Mapping[str, Quantity]
    time: tuple[str, ...] = ()
    ends: tuple[str, ...] = ()
    element: str | None = None
    value: str | None = None
    missing: tuple[str, ...] = ()
    places: Mapping[str, Place] = field(default_factory=dict)
    declared: Declared = field(default_factory=Declared)
    warnings: tuple[str, ...] = ()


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
