"""The size of a workbook's sheets, before they are loaded.

A sheet is loaded as one rectangle, so a lone cell in its far corner would take all memory.
"""

import io
import re
import zipfile
from dataclasses import dataclass
from xml.parsers import expat

from xtrend_tui.core import limits
from xtrend_tui.core.errors import InputError

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>(?!</)""")
_LEAST_FILLED = 0.02


@dataclass
class _Extent:
    rows: int = 0
    columns: int = 0
    filled: int = 0


def check_extent(data: bytes) -> None:
    """An .xls file needs no check: its sheets are small by design."""
    if not data.startswith(b"PK"):
        return
    archive = zipfile.ZipFile(io.BytesIO(data))
    extents = [_of_xlsx(archive.read(name)) for name in archive.namelist() if re.match(r"xl/worksheets/.*\.xml$", name)]
    if "content.xml" in archive.namelist():
        extents += _OdsSheets(archive.read("content.xml")).extents
    for extent in extents:
        cells = extent.rows * extent.columns
        limit = limits.CELLS if extent.filled > _LEAST_FILLED * cells else limits.SPARSE_CELLS
        if cells > limit:
            raise InputError(
                f"A sheet spans {extent.rows:,} rows by {extent.columns:,} columns, with {extent.filled:,} cells "
                f"filled, and our limit is {limit:,} cells. Delete the cells outside the table."
            )


def _of_xlsx(sheet: bytes) -> _Extent:
    found = _FILLED_CELL.findall(sheet)
    letters = max({letters for letters, _ in found}, key=lambda own: (len(own), own), default=b"")
    columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
    return _Extent(max(map(int, {row for _, row in found}), default=0), columns, len(found))


class _OdsSheets:
    """Rows and cells have no addresses there, but say how often they are repeated."""

    def __init__(self, content: bytes) -> None:
        self.extents = [_Extent()]
        self._row = self._rows_at_once = self._column = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.Parse(content, True)

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        def repeats(what: str) -> int:
            text = attributes.get(f"table:number-{what}-repeated", "")
            return int(text) if text.isdecimal() else 1

        if tag == "table:table":
            self.extents.append(_Extent())
            self._row = 0
        elif tag == "table:table-row":
            self._rows_at_once, self._column = repeats("rows"), 0
            self._row += self._rows_at_once
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._column += repeats("columns")
            if any(name.startswith("office:") and "value" in name for name in attributes):
                extent = self.extents[-1]
                extent.rows, extent.columns = self._row, max(extent.columns, self._column)
                extent.filled += self._rows_at_once * repeats("columns")
