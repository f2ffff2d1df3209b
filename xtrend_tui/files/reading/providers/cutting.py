"""Ways to a table, for formats whose columns have no header of the usual kind."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading.options import Delimiter, ReadingSettings
from xtrend_tui.files.reading.providers.format import Cut
from xtrend_tui.files.reading.tables.table import Table, make_column
from xtrend_tui.files.reading.tables.text_tables import text_table


def headless(delimiter: Delimiter, *headings: str, skip: int = 0) -> Cut:
    """Rows from below the first `skip` lines to the end, under the headings that the format documents."""

    def cut(text: str, progress: Progress) -> Table:
        *above, body = text.split("\n", skip)
        table = text_table("\n" * len(above) + body, ReadingSettings(delimiter=delimiter, header=0), progress)
        named = [replace(column, heading=heading) for column, heading in zip(table.columns, headings, strict=False)]
        return replace(table, columns=named + table.columns[len(named) :], above="\n".join(above) or table.above)

    return cut


def table_of(headings: Sequence[str], rows: Sequence[Sequence[str]], lines: Sequence[int], above: str = "") -> Table:
    """From rows that a format has split itself."""
    if not rows:
        raise InputError("The file has a header, but no data.")
    texts = list(zip_longest(*rows, fillvalue=""))
    texts += [("",) * len(rows)] * (len(headings) - len(texts))
    columns = [make_column(index + 1, heading, "", texts[index]) for index, heading in enumerate(headings)]
    return Table(columns, np.array(lines), above)
