"""A table of named columns of text, cut out of a file's rows."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text, count, listing
from xtrend_tui.files.reading.options import Calendar
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.blocks import Block
from xtrend_tui.files.reading.tables.header import Header, Shape, cells_of, find_header
from xtrend_tui.files.reading.tables.rows import Row, aligned_fields, make_row

MONTH = "o"
"""The kind of a column of month names."""


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds labels[codes[i]], so each distinct text is parsed once.

    A big clean file gives `plain` numbers instead. Its `unread` cells, which are NaN there, are listed by their text.
    """

    number: int
    heading: str
    unit: str
    labels: Sequence[str]
    codes: IntArray
    plain: FloatArray | None = None
    unread: Mapping[str, IntArray] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return as_text(self.heading) or f"column {self.number}"

    def cell(self, row: int) -> str:
        if self.plain is None:
            return self.labels[int(self.codes[row])]
        if np.isnan(self.plain[row]):
            return next((text for text, rows in self.unread.items() if row in rows), "")
        return f"{self.plain[row]:.15g}"

    def rows(self, kept: BoolArray) -> "Column":
        if self.plain is None:
            used, codes = np.unique(self.codes[kept], return_inverse=True)
            return replace(self, labels=[self.labels[code] for code in used.tolist()], codes=codes)
        renumbered = np.cumsum(kept) - 1
        unread = {text: renumbered[rows[kept[rows]]] for text, rows in self.unread.items()}
        return replace(self, plain=self.plain[kept], unread=unread)

    @cached_property
    def sample(self) -> list[str]:
        """Some of the distinct cells that are not missing, from all over the column."""
        labels = self.labels[:: max(len(self.labels) // 200, 1)]
        return [label for label in labels if not cells.is_missing(label)]

    @cached_property
    def kind(self) -> str:
        kinds = Counter(MONTH if cells.month_number(label) else cells.kind(label) for label in self.sample)
        if self.plain is not None or kinds[cells.NUMBER] >= max(kinds.total() / 2, 1):
            return cells.NUMBER
        return kinds.most_common(1)[0][0] if kinds else cells.MISSING


@dataclass(frozen=True)
class Labels:
    """What a table from Python states of itself, and so need not be guessed.

    The first `time_columns` give the time. If it `holds_records`, each further column is one, of that `quantity` and
    `unit`. `places` then has each one's name, longitude and latitude, or nothing. A lone record is called `name`.
    """

    name: str = ""
    time_columns: int = 0
    calendar: Calendar | None = None
    holds_records: bool = False
    quantity: str = ""
    unit: str = ""
    places: Sequence[tuple[str, float, float]] = ()


@dataclass(frozen=True)
class Table:
    """`above` is the text before it, and `lines` each row's line in the file. `found` holds the guesses made so far.

    `format` names the provider's format, if one was recognised.
    """

    columns: list[Column]
    lines: IntArray
    above: str
    found: dict[str, object] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    format: str = ""
    labels: Labels | None = None

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    def rows(self, kept: BoolArray) -> "Table":
        if kept.all():
            return self
        return replace(self, columns=[column.rows(kept) for column in self.columns], lines=self.lines[kept])

    def column(self, wanted: str, setting: str, also: Sequence[str] = ()) -> Column:
        """By name, else by number from 1, else by a name that differs in case or lacks its unit.

        `also` are further choices to list if there is no such column.
        """
        wanted = wanted.strip()
        for matches in (
            [c for c in self.columns if wanted in (c.heading, c.name)],
            [c for c in self.columns if wanted == str(c.number)],
            [c for c in self.columns if _folded(wanted) == _folded(c.heading)],
            [c for c in self.columns if _folded(wanted) == _folded(re.split(r"[(\[]", c.heading)[0])],
        ):
            if len(matches) > 1:
                numbers = listing([column.number for column in matches])
                raise InputError(f"Columns {numbers} are all called '{wanted}'. Give --{setting} its number.", setting)
            if matches:
                return matches[0]
        names = listing([*also, *(f"{column.number} '{column.name}'" for column in self.columns)], 30)
        raise InputError(f"There is no column '{wanted}'. Choose --{setting} from {names}.", setting)

    def reference(self, column: Column) -> str:
        """What to save, so that `column` finds this one again."""
        unique = sum(other.heading == column.heading for other in self.columns) == 1
        is_usable = unique and column.heading not in ("", "none") and "," not in column.heading
        return column.heading if is_usable else str(column.number)


def _folded(name: str) -> str:
    return "".join(name.casefold().split()).lstrip("#")


def cut_table(rows: Sequence[Row], block: Block, separator: str | None, header_line: int | None) -> Table:
    """`separator` is "" for spaces and None in a workbook."""
    inside = [row for row in rows[block.start : block.stop] if row.line > (header_line or 0)]
    data = [row for row in inside if row.has_values or (block.width == 1 and row.filled)]
    if not data:
        raise InputError(f"There are no data below line {header_line}. Change --header.", "header")
    warnings = []
    if remarks := [row.line for row in inside if row.has_words and not row.has_values and block.width > 1]:
        warnings.append(f"Left out {count(len(remarks), 'line')} of text within the table: {listing(remarks)}.")
    if block.footer:
        warnings.append(
            f"Left out {count(len(block.footer), 'line')} below the table as a footer: {listing(block.footer)}."
        )

    fields = aligned_fields(data) if separator == "" else None
    if fields and len({len(row.cells) for row in data}) > 1:
        data = [make_row(row.line, [row.text.expandtabs()[place].strip() for place in fields]) for row in data]
    elif separator == "":
        warnings += _check_unaligned(data, block.width)

    patterns = Counter(row.kinds for row in data)
    widest = max(patterns, key=len)
    if len(widest) * len(data) > 20 * sum(len(row.cells) for row in data) + 100_000:
        line = next(row.line for row in data if row.kinds == widest)
        raise InputError(f"Line {line} has {len(widest):,} cells, far more than the others. Mend or remove it.")
    needed = max(len(kinds.rstrip(cells.MISSING + cells.TEXT + cells.MIXED)) for kinds, _ in patterns.most_common(1))
    shape = Shape(widest, max(needed, 1), separator, fields if fields and len(fields) == len(widest) else None)
    header = _header(rows, block, shape, header_line)
    warnings += header.warnings
    if header.line and separator:
        _check_surplus(data, header, separator)
        if any(header.names[len(widest) :]):
            warnings.append(
                f"The header on line {header.line} names {len(header.names)} columns, but the rows have "
                f"{len(widest)}. They were matched from the left."
            )

    texts = list(zip_longest(*(row.cells for row in data), fillvalue=""))
    columns = [
        make_column(number, name or "", unit or "", text or [""] * len(data))
        for number, (text, name, unit) in enumerate(zip_longest(texts, header.names, header.units), 1)
    ]
    while not columns[-1].heading and columns[-1].kind == cells.MISSING:
        columns.pop()
    above = "\n".join(row.text or " ".join(row.cells) for row in rows[max(block.start - 2000, 0) : block.start])
    return Table(columns, np.array([row.line for row in data]), above, {"header": header.line}, warnings)


def make_column(number: int, heading: str, unit: str, texts: Sequence[str]) -> Column:
    labels = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    return Column(
        number, heading, unit, list(labels), np.fromiter(map(labels.__getitem__, texts), np.int64, len(texts))
    )


def _header(rows: Sequence[Row], block: Block, shape: Shape, line: int | None) -> Header:
    found = find_header(rows[max(block.start - 12, 0) : block.start], shape)
    if line is None or line == found.line:
        return found
    if line == 0:
        return Header(0, [], [])
    names = next((cells_of(row, shape) for row in rows if row.line == line), None)
    if not names:
        raise InputError(f"Line {line} doesn't name the table's {len(shape.kinds)} columns. Change --header.", "header")
    return Header(line, names, [])


def _check_unaligned(data: Sequence[Row], width: int) -> list[str]:
    """Between single spaces, a blank cell leaves no trace."""
    short = [row.line for row in data if len(row.cells) < width]
    if not short or width <= 2:
        return []
    return [
        f"{count(len(short), 'line')} ({listing(short)}) have too few values. The last columns were taken as missing."
    ]


def _check_surplus(data: Sequence[Row], header: Header, separator: str) -> None:
    for row in data:
        if cells.NUMBER in row.kinds[len(header.names) :]:
            cause = "If commas are its decimal marks too, save it with semicolons. " if separator == "," else ""
            raise InputError(
                f"Line {row.line} has {len(row.cells)} cells, but the header on line {header.line} names "
                f"{len(header.names)}. {cause}Mend the line, or ignore the header with --header 0.",
                "header",
            )
