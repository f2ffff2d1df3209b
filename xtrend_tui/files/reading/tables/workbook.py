"""The table of a workbook's sheet: .xlsx, .xls or .ods."""

import datetime
import io
import re
import zipfile
import zlib
from dataclasses import replace
from typing import TYPE_CHECKING
from xml.parsers.expat import ExpatError

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, tracked
from xtrend_tui.core.wording import listing
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.tables.blocks import find_blocks
from xtrend_tui.files.reading.tables.extent import check_extent
from xtrend_tui.files.reading.tables.rows import COMMENT, Row, make_row
from xtrend_tui.files.reading.tables.table import Table
from xtrend_tui.files.reading.tables.text_tables import chosen_table

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook


def workbook_table(data: bytes, options: ReadingSettings, progress: Progress) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        check_extent(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        wanted = [_sheet_name(book.sheet_names, options.sheet)] if options.sheet else book.sheet_names
        sheets = {name: _rows(book, name, progress) for name in wanted}
    except (CalamineError, zipfile.BadZipFile, zlib.error, ExpatError, OSError, EOFError) as error:
        raise InputError(f"The workbook is damaged, truncated or locked ({error}). Save it again.") from None

    sizes = {name: max((block.size for block in find_blocks(rows)), default=0) for name, rows in sheets.items()}
    sheet = max(sizes, key=sizes.__getitem__, default="")
    if not sizes.get(sheet):
        raise InputError(f"No table of numbers was found in {listing(wanted)}. Check the file and --sheet.", "sheet")
    table = chosen_table(sheets[sheet], None, options)
    if others := [name for name, size in sizes.items() if size >= 3 and name != sheet]:
        table.warnings.append(
            f"Read sheet '{sheet}', which has the largest table. --sheet picks another: {listing(others, 10)}."
        )
    return replace(table, found={**table.found, "sheet": sheet})


def _sheet_name(names: list[str], wanted: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    by_name = {name.casefold().strip(): name for name in names}
    if found := by_name.get(wanted.casefold().strip()) or by_number.get(wanted):
        return found
    raise InputError(f"There is no sheet '{wanted}'. Choose --sheet from {listing(names, 30)}.", "sheet")


def _rows(book: "CalamineWorkbook", name: str, progress: Progress) -> list[Row]:
    rows = []
    values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for line, cells in enumerate(tracked(values, "Reading", progress), 1):
        texts = [_text(cell) for cell in cells] or [""]
        is_comment = COMMENT.match(texts[0]) and not any(texts[1:])
        rows.append(Row(line, [], "", texts[0]) if is_comment else make_row(line, texts))
    return rows


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A stored number is never ambiguous, so keep 1.234 from looking like grouped thousands.
        return text + "0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return " ".join(str(cell).split())
