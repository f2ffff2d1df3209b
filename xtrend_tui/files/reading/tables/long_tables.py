"""The fast path: we split, or pandas reads, the rest where a long file's head has shown a clean table.

Whatever it gives must be what reading row by row would give. In any doubt it gives nothing.
"""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xtrend_tui.core.arrays import IntArray
from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.tables import cells, splitting
from xtrend_tui.files.reading.tables.rows import COMMENT, Row, split_line
from xtrend_tui.files.reading.tables.table import Column, Table, make_column

_PLAIN = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?")
_MARKS = ("NA", "NaN", "nan")
_BLANKS = ["", *_MARKS]
_CHUNK_ROWS = 1_000_000
_PIECE = 100_000
_FEW_CELLS = 1_500_000
"""So many are split in less time than it takes to import pandas."""


def continued(
    start: Table,
    head: Sequence[Row],
    text: str,
    total: int,
    separator: str,
    options: ReadingSettings,
    progress: Progress,
) -> Table | None:
    """The table that `start`s in the rows of the `head`, if it runs unbroken to the end of the `total` lines."""
    first, width = int(start.lines[0]), len(head[-1].cells)
    tail = text[-100_000:]
    last = split_line(tail.rstrip("\n").rpartition("\n")[2], separator)
    is_unbroken = len(start.lines) == len(head) - first + 1 > 100 and not start.warnings
    if not is_unbroken or any(len(row.cells) != width for row in head[first - 1 :]) or len(last) != width:
        return None
    total -= len(tail) - len(tail.rstrip("\n")) - tail.endswith("\n")
    body = _below(text, first - 1)
    plain = {column.number - 1 for column in start.columns if _holds_plain_numbers(column, options)}
    # In a first column of plain numbers, pandas stops at a comment by itself.
    if len(start.columns) > width or (0 not in plain and _has_comments(body)):
        return None

    rows = total - first + 1
    arrays = _split(body, separator, rows, width, plain) or _read_with_pandas(
        body, separator, rows, width, plain, progress
    )
    # A column that the head left blank and unnamed may fill later.
    if arrays is None or any(any(array.tolist()) for array in arrays[len(start.columns) :]):
        return None
    unread = _unread_cells({index: arrays[index] for index in plain}, body, separator)
    is_padded = len(plain) < width and (b" " in body or (separator != "\t" and b"\t" in body))
    has_words = any(column.kind == cells.TEXT for column in start.columns)
    columns = [
        _with_numbers(column, arrays[index], unread[index])
        if index in plain
        else _with_labels(column, arrays[index], is_padded, may_have_stations=has_words or index > 0)
        for index, column in enumerate(start.columns)
    ]
    key = next(column for column in start.columns if column.kind in (cells.NUMBER, cells.DATE))
    if cells.kind(last[key.number - 1]) != key.kind or any(map(_holds_its_heading, columns)):
        return None
    if not separator and "" in (*columns[-1].unread, *columns[-1].labels):
        return None  # A short row between spaces needs the alignment.
    if _has_rows_without_values(columns):
        return None
    return replace(start, columns=columns, lines=np.arange(first, total + 1))


def count_of_lines(text: str) -> int:
    ends = (np.count_nonzero(np.frombuffer(piece, np.uint8) == ord("\n")) for piece in _pieces(text))
    return int(sum(ends)) + (not text.endswith("\n"))


def _pieces(text: str, start: int = 0) -> Iterator[bytes]:
    """Fresh memory for each copy of a whole long file costs more than the copying."""
    return (text[at : at + _PIECE].encode(errors="replace") for at in range(start, len(text), _PIECE))


def _below(text: str, lines: int) -> bytes:
    start = 0
    for _ in range(lines):
        start = text.index("\n", start) + 1
    body = io.BytesIO()
    body.writelines(_pieces(text, start))
    return body.getvalue()


def _has_comments(body: bytes) -> bool:
    """Looking for single bytes first is many times faster."""
    if not any(mark in body for mark in (b"#", b"%", b"!")) and not (b"/" in body and b"//" in body):
        return False
    return re.search(b"\n" + COMMENT.pattern.encode(), body) is not None


def _holds_plain_numbers(column: Column, options: ReadingSettings) -> bool:
    """Whether pandas may convert it: nothing of its text matters, and its decimal point is beyond doubt."""
    is_id = names.STATION.fullmatch(column.heading) or options.station in (column.heading, str(column.number))
    if is_id or options.decimal == "comma" or not column.sample or not all(map(_PLAIN.fullmatch, column.sample)):
        return False
    if any("." in label for label in column.sample):
        return not all(re.fullmatch(r"-?[1-9]\d{0,2}(\.\d{3})?", label) for label in column.sample)
    return len(column.labels) > len(column.codes) / 2


def _split(body: bytes, separator: str, rows: int, width: int, plain: set[int]) -> list[np.ndarray] | None:
    if rows * width > _FEW_CELLS or not (columns := splitting.byte_columns(body, separator, rows, width)):
        return None
    try:
        return [splitting.numbers(own, _BLANKS) if index in plain else own for index, own in enumerate(columns)]
    except ValueError:
        return None


def _read_with_pandas(
    body: bytes, separator: str, rows: int, width: int, plain: set[int], progress: Progress
) -> list[np.ndarray] | None:
    import pandas as pd

    # A space before a number that we overlook stops pandas. One before a quote would not.
    searched = body if b'"' in body else body[:100_000]
    has_leading_spaces = f"{separator} ".encode() in searched or b"\n " in searched
    chunks: list[pd.DataFrame] = []
    blanks: Any = dict.fromkeys(plain, _BLANKS)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            for chunk in pd.read_csv(
                io.BytesIO(body),
                sep=separator or r"\s+",
                header=None,
                names=range(width),
                index_col=False,
                dtype={i: np.float64 if i in plain else object for i in range(width)},
                keep_default_na=False,
                na_values=blanks,
                skip_blank_lines=False,
                skipinitialspace=has_leading_spaces,  # It doubles the time.
                nrows=rows,
                chunksize=_CHUNK_ROWS,
            ):
                progress("Reading", len(chunks) * _CHUNK_ROWS / rows)
                chunks.append(chunk)
    except (ValueError, Warning):
        return None
    if sum(map(len, chunks)) != rows:
        return None
    return [np.concatenate([chunk[i].to_numpy() for chunk in chunks]) for i in range(width)]


def _unread_cells(plain: dict[int, np.ndarray], body: bytes, separator: str) -> dict[int, dict[str, IntArray]]:
    """For each column, the rows in which each text stands that is no finite number."""
    gone = {index: np.flatnonzero(~np.isfinite(values)) for index, values in plain.items()}
    total = sum(map(len, gone.values()))
    possible = [mark for mark in _MARKS if total and all(letter in body for letter in mark.encode())]
    marks = {mark: n for mark in possible if (n := body.count(mark.encode()))} or {"": total}
    if list(marks.values()) == [total] and not any(np.isinf(plain[index][rows]).any() for index, rows in gone.items()):
        return {index: dict.fromkeys(marks, rows) if rows.size else {} for index, rows in gone.items()}
    lines = body.split(b"\n")
    split = {row: split_line(lines[row].decode(), separator) for row in set(np.concatenate([*gone.values()]).tolist())}
    unread = {}
    for index, rows in gone.items():
        texts = np.array([split[row][index] if index < len(split[row]) else "" for row in rows.tolist()])
        unread[index] = {text: rows[texts == text] for text in dict.fromkeys(texts.tolist())}
    return unread


def _with_numbers(column: Column, values: np.ndarray, unread: dict[str, IntArray]) -> Column:
    for rows in unread.values():
        values[rows] = np.nan
    return replace(column, labels=[], codes=np.empty(0, np.int64), plain=values, unread=unread)


def _with_labels(column: Column, values: np.ndarray, is_padded: bool, *, may_have_stations: bool) -> Column:
    """The `values` are bytes from our own splitting, or else strings from pandas."""
    is_ours = values.dtype.kind == "S"
    if column.kind == cells.DATE and len(column.labels) == len(column.codes):
        # Dates that never repeat need no codes. Several stations' dates would repeat one of these.
        labels = (values.astype(str) if is_ours else values).tolist()
        probes = (len(labels) // 2, len(labels) * 3 // 4, len(labels) - 1) if may_have_stations else ()
        if all(labels.index(labels[row]) == row for row in probes):
            labels = list(map(str.strip, labels)) if is_padded and not _are_alike(labels) else labels
            return replace(column, labels=labels, codes=np.arange(len(values)))
    codes, distinct = splitting.coded(values) if is_ours else _coded_by_pandas(values)
    if is_padded:
        merged = make_column(column.number, column.heading, column.unit, [label.strip() for label in distinct])
        return replace(column, labels=merged.labels, codes=merged.codes[codes])
    return replace(column, labels=distinct, codes=codes)


def _coded_by_pandas(values: np.ndarray) -> tuple[IntArray, list[str]]:
    import pandas as pd

    codes, distinct = pd.factorize(values)
    return codes, distinct.tolist()


def _has_rows_without_values(columns: list[Column]) -> bool:
    """Blank lines and remarks, which are no rows of the table."""
    if any(column.plain is not None and not column.unread for column in columns):
        return False
    rows = np.arange(len(columns[0].codes if columns[0].plain is None else columns[0].plain))
    for column in sorted(columns, key=lambda column: len(column.labels)):
        if column.plain is not None:
            rows = rows[np.isnan(column.plain[rows])]
            continue
        if not rows.size or (column.kind in (cells.NUMBER, cells.DATE) and _are_alike(column.labels)):
            return False
        codes = np.flatnonzero(np.bincount(column.codes[rows]))
        wordy = [cells.kind(column.labels[code]) not in (cells.NUMBER, cells.DATE) for code in codes.tolist()]
        rows = rows[np.isin(column.codes[rows], codes[np.array(wordy, dtype=bool)])]
    return bool(rows.size)


def _are_alike(labels: Sequence[str]) -> bool:
    """All of one length, and with digits at both ends: a quick test for a great many dates."""
    step, lines = len(labels[0]) + 1, "\n".join(labels) + "\n"
    have_one_length = lines[step - 1 :: step] == "\n" * len(labels)
    return step > 1 and have_one_length and (lines[::step] + lines[step - 2 :: step]).encode().isdigit()


def _holds_its_heading(column: Column) -> bool:
    return bool(column.heading) and cells.kind(column.heading) == cells.TEXT and column.heading in column.labels
