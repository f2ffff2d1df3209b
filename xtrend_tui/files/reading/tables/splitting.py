"""A modest, regular table's columns, cut by NumPy in less time than it takes to import pandas."""

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray

_LINE_END = ord("\n")
_LONGEST_CELL = 40
_WORD_BYTES = 8
_FIRST_BYTES = np.array([256**length - 1 for length in range(_WORD_BYTES + 1)], dtype="<u8")
_SAMPLE = 5000


def byte_columns(body: bytes, separator: str, rows: int, width: int) -> list[np.ndarray] | None:
    """Nothing unless every row has `width` short cells, without quotes or what Python alone would take for a number."""
    if len(separator) != 1 or not body.isascii() or any(mark in body for mark in b'"_\r\0'):
        return None
    raw = np.frombuffer(body + b"\n" * _LONGEST_CELL, np.uint8)
    ends = np.flatnonzero((raw == ord(separator)) | (raw == _LINE_END))[: rows * width]
    if len(ends) < rows * width:
        return None
    ends_a_line = (raw[ends] == _LINE_END).reshape(rows, width)
    if not ends_a_line[:, -1].all() or ends_a_line[:, :-1].any():
        return None
    columns, starts = [], np.append(0, ends[width - 1 : -1 : width] + 1)
    for own_ends in ends.reshape(rows, width).T:
        lengths = own_ends - starts
        if lengths.max() > _LONGEST_CELL:
            return None
        columns.append(_cells(raw, starts, lengths))
        starts = own_ends + 1
    return columns


def _cells(raw: np.ndarray, starts: IntArray, lengths: IntArray) -> np.ndarray:
    size = max(int(lengths.max()), _WORD_BYTES)
    if size == _WORD_BYTES:
        # A word begins at every byte, so a short cell is one lookup and one mask.
        words = np.ndarray(len(raw) - size + 1, "<u8", raw, strides=(1,))
        return np.asarray(words[starts] & _FIRST_BYTES[lengths], "<u8").view(f"S{size}")
    letters = np.lib.stride_tricks.sliding_window_view(raw, size)[starts]
    letters[np.arange(size) >= lengths[:, None]] = 0
    return letters.view(f"S{size}").ravel()


def numbers(cells: np.ndarray, blanks: list[str]) -> FloatArray:
    """Raises ValueError for a cell that is neither a number nor one of the `blanks`."""
    if cells.itemsize == _WORD_BYTES and cells.size > _SAMPLE:
        keys = cells.view(np.uint64)
        # Years, months and rounded values repeat, and are parsed once each.
        if len(np.unique(keys[:_SAMPLE])) < _SAMPLE / 2:
            distinct, codes = np.unique(keys, return_inverse=True)
            return _parsed(distinct.view(cells.dtype), blanks)[codes]
    return _parsed(cells, blanks)


def _parsed(cells: np.ndarray, blanks: list[str]) -> FloatArray:
    is_blank = np.isin(cells, [blank.encode() for blank in blanks])
    return np.where(is_blank, b"nan", cells).astype(np.float64)


def coded(cells: np.ndarray) -> tuple[IntArray, list[str]]:
    """Each cell's code, and the distinct texts in the order in which they first occur."""
    # Short texts sort many times faster as the integers that their bytes spell.
    keys = cells.view(np.uint64) if cells.itemsize == _WORD_BYTES else cells
    # Stations and years come in runs, of which the first cell is enough.
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    _, firsts, codes = np.unique(keys[starts], return_index=True, return_inverse=True)
    order, lengths = np.argsort(firsts), np.diff(starts, append=len(keys))
    return np.repeat(np.argsort(order)[codes], lengths), cells[starts[firsts[order]]].astype(str).tolist()
