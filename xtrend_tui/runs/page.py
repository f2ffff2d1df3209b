"""What an analysis has to show, as plain data: for a screen, the command line, the files and the report."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from xtrend_tui.charts.model import Chart
from xtrend_tui.core.wording import as_text, number

Facts = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """`formats` serve people only: files get every digit. A table that `is_data` goes to its file alone.

    Choosing a row on a screen sets the setting `opens` to the row's first cell.
    """

    title: str
    columns: Mapping[str, Any]
    note: str = ""
    formats: Mapping[str, Callable[[Any], str]] = field(default_factory=dict)
    opens: str | None = None
    is_data: bool = False
    in_file: "Table | None" = None
    """Where people read it in another layout than the one that programs rely on."""

    @classmethod
    def of_rows(cls, title: str, names: Sequence[str], rows: Sequence[Sequence[object]], **more: Any) -> "Table":
        return cls(title, {name: [row[place] for row in rows] for place, name in enumerate(names)}, **more)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def rows(self, most: int | None = None) -> Iterator[tuple[object, ...]]:
        columns = (c[:most].tolist() if isinstance(c, np.ndarray) else c for c in self.columns.values())
        return islice(zip(*columns, strict=True), most)

    def texts(self, most: int | None = None) -> list[list[str]]:
        return [
            [self._text(name, cell) for name, cell in zip(self.columns, row, strict=True)] for row in self.rows(most)
        ]

    def is_numeric(self, name: str) -> bool:
        return not any(isinstance(cell, str) for cell in self.columns[name][:50])

    def _text(self, name: str, cell: object) -> str:
        if cell is None or (isinstance(cell, float) and math.isnan(cell)):
            return "–"
        if name in self.formats:
            return self.formats[name](cell)
        return number(cell) if isinstance(cell, float) else as_text(str(cell))


@dataclass(frozen=True)
class Prose:
    paragraphs: Sequence[str]
    caveats: Sequence[str] = ()
    headline: str = ""
    choices: Sequence[str] = ()


@dataclass(frozen=True)
class View:
    """`name` is its file's name, and `tab` its label on a screen, if it is shown there. `caption` gives its meaning."""

    name: str
    tab: str
    content: Chart | Table | Prose
    caption: str = ""


def tables_of(views: Sequence[View]) -> list[Table]:
    return [view.content for view in views if isinstance(view.content, Table)]


@dataclass(frozen=True)
class Page:
    facts: Facts
    views: Sequence[View]
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Finding:
    """The result in words, with the few tables that belong beside them, and as the JSON object.

    The `headline` is the answer, and the `summary` its evidence. `choices` say what we chose for the user, and why.
    Warnings are about this run, the gravest first. Caveats hold for any result of its kind.
    """

    summary: Sequence[str]
    warnings: Sequence[str]
    data: Mapping[str, object]
    tables: Sequence[Table] = ()
    caveats: Sequence[str] = ()
    headline: str = ""
    choices: Sequence[str] = ()
