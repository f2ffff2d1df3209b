"""A table that came from Python, as a file that gives the very same table again.

Its first line holds the labels as JSON, and its second the headings. Tabs part the cells.
"""

import json
from dataclasses import asdict

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, tracked
from xtrend_tui.files.reading.tables.table import Column, Labels, Table, make_column

SIGNATURE = "# xtrend-tui table "
FIRST_LINE = 3
"""That of the first row."""


def labelled_table(columns: list[Column], labels: Labels) -> Table:
    rows = len(columns[0].codes if columns[0].plain is None else columns[0].plain)
    found = {"header": FIRST_LINE - 1, "delimiter": "tab"}
    return Table(columns, FIRST_LINE + np.arange(rows), above="", found=found, labels=labels)


def number_column(number: int, heading: str, values: FloatArray) -> Column:
    """NaN is a blank. Infinity is missing too, and is reported as such."""
    unread = {}
    if not (is_finite := np.isfinite(values)).all():
        kinds = {"": np.isnan(values), "inf": np.isinf(values)}
        unread = {text: np.flatnonzero(where) for text, where in kinds.items() if where.any()}
        values = np.where(is_finite, values, np.nan)
    return Column(number, heading, "", labels=[], codes=np.empty(0, np.int64), plain=values, unread=unread)


def labelled_bytes(table: Table) -> bytes:
    worded = [column.number for column in table.columns if column.plain is None]
    stated = json.dumps({**asdict(table.labels or Labels()), "worded": worded})
    rows = map("\t".join, zip(*map(_cells, table.columns), strict=True))
    return "\n".join([SIGNATURE + stated, "\t".join(table.headings), *rows, ""]).encode()


def _cells(column: Column) -> list[str]:
    if column.plain is None:
        return [column.labels[code] for code in column.codes.tolist()]
    texts = list(map(repr, column.plain.tolist()))
    for text, rows in column.unread.items():
        for row in rows.tolist():
            texts[row] = text
    return texts


def table_in_labelled_text(text: str, progress: Progress) -> Table:
    try:
        first, second, *rows = text.removesuffix("\n").split("\n")
        stated, headings = json.loads(first.removeprefix(SIGNATURE)), second.split("\t")
        words: dict[int, list[str]] = {number - 1: [] for number in stated.pop("worded")}
        labels = Labels(**stated)
        if not rows or len(labels.places) not in (0, len(headings) - labels.time_columns):
            raise ValueError("its rows or columns have been removed")
        numbers = np.empty((len(headings), len(rows)))
        for row, line in enumerate(tracked(rows, "Reading", progress)):
            cells = line.split("\t")
            if len(cells) != len(headings):
                raise ValueError(f"line {FIRST_LINE + row} doesn't fit the headings")
            for index, own in words.items():
                own.append(cells[index])
                cells[index] = ""
            numbers[:, row] = [float(cell or "nan") for cell in cells]
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise InputError(
            f"This table was saved from Python, and has been changed since ({error}). "
            "Save it again, or remove its first line to read it as any other table."
        ) from None
    columns = [
        make_column(index + 1, heading, "", words[index])
        if index in words
        else number_column(index + 1, heading, numbers[index])
        for index, heading in enumerate(headings)
    ]
    return labelled_table(columns, labels)
