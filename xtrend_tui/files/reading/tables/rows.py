"""Lines split into cells, by a delimiter or by their alignment."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xtrend_tui.core.arrays import runs
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.files.reading.tables.cells import DATE, MISSING, NUMBER, SPREADSHEET_ERRORS, kind

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": ""}
TOKEN = re.compile(r'"[^"]*"|[^ \t]+')
COMMENT = re.compile(rf"\s*(?!{'|'.join(map(re.escape, SPREADSHEET_ERRORS))})(?:[#%!]|//)[#%! ]*")
_FORMAT_CODE = re.compile(r"\d{1,3}[sdn]")


class Row(NamedTuple):
    """`kinds` has a letter per cell. A comment has no cells."""

    line: int
    cells: list[str]
    kinds: str
    text: str

    @property
    def has_values(self) -> bool:
        return NUMBER in self.kinds or DATE in self.kinds

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    @property
    def has_words(self) -> bool:
        return bool(self.kinds.strip(MISSING))


def make_row(line: int, cells: list[str], text: str = "") -> Row:
    if _is_format_row(cells):
        return Row(line, [], "", "")
    return Row(line, cells, "".join(map(kind, cells)), text)


def _is_format_row(cells: list[str]) -> bool:
    """That of an RDB file, "5s 20d 14n", to which a user may have added a column."""
    if not cells or not (cells[0] or cells[-1]).endswith(("s", "d", "n")):
        return False
    codes = sum(bool(_FORMAT_CODE.fullmatch(cell)) for cell in cells)
    return codes == len(cells) or codes >= 3


def split_line(line: str, separator: str) -> list[str]:
    if not separator:
        return [token.strip('"') for token in TOKEN.findall(line)]
    cells = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip().strip("\u200b\ufeff") for cell in cells]


def split_rows(lines: Sequence[str], separator: str, progress: Progress = silent) -> list[Row]:
    rows: list[Row] = []
    index = 0
    while index < len(lines):
        if len(rows) % 5000 == 0:
            progress("Reading", index / len(lines))
        first, line = index + 1, lines[index]
        index += 1
        if COMMENT.match(line):
            rows.append(Row(first, [], "", line))
            continue
        if separator and line.count('"') % 2 and (line.startswith('"') or separator + '"' in line):
            more = _lines_to_closing_quote(lines[index : index + 20], separator)
            line, index = " ".join([line, *lines[index : index + more]]), index + more
        rows.append(make_row(first, split_line(line, separator), line))
    return rows


def _lines_to_closing_quote(following: Sequence[str], separator: str) -> int:
    """A quoted cell may hold line breaks. A stray quote must not swallow rows of data."""
    for count, line in enumerate(following, 1):
        if line.count('"') % 2:
            inside, _, after = line.replace('""', "").partition('"')
            closes = after[:1] in ("", separator) and not inside.endswith(separator)
            return count if closes else 0
        if kind(line.split(separator)[0].strip()) in (NUMBER, DATE):
            break
    return 0


def aligned_fields(rows: Sequence[Row]) -> list[slice] | None:
    """The stretches between the margins that run through all rows, if each holds at most one number of a row."""
    lines = [row.text.expandtabs() for row in rows]
    width = max(map(len, lines))
    if width * len(lines) > 200_000_000:
        return None
    inked = np.zeros(width, dtype=bool)
    for start in range(0, len(lines), 10_000):
        letters = np.array([line.ljust(width) for line in lines[start : start + 10_000]])
        inked |= (letters.view(np.uint32).reshape(-1, width) != ord(" ")).any(axis=0)
    fields = runs(inked)
    for line in lines:
        for field in fields:
            tokens = line[field].split()
            if len(tokens) > 1 and kind(tokens[0]) in (NUMBER, DATE, MISSING):
                return None
    return fields
