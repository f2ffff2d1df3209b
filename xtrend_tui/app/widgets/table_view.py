"""A table that can be sorted, and whose rows may open something."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.message import Message
from textual.widgets import DataTable

from xtrend_tui.core.wording import as_text
from xtrend_tui.runs.page import Table

MOST_ROWS = 1000


class TableView(DataTable[Text]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("left", "scroll_left"), Binding("right", "scroll_right")]

    class Opened(Message):
        def __init__(self, setting: str, value: object) -> None:
            super().__init__()
            self.setting, self.value = setting, value

    def __init__(self) -> None:
        super().__init__(cursor_type="row", show_cursor=False, zebra_stripes=True, cell_padding=0)
        self._table = self._sorted = Table("", {})
        self._column, self._falling = -1, False

    def show(self, table: Table) -> None:
        if list(table.columns) != list(self._table.columns):
            self._column, self._falling = -1, False
        self._table = table
        self._fill()

    def sort_by_next(self) -> None:
        self._sort_by((self._column + 1) % len(self._table.columns))

    def reverse(self) -> None:
        self._sort_by(max(self._column, 0))

    def on_focus(self) -> None:
        self.show_cursor = True

    def on_blur(self) -> None:
        self.show_cursor = False

    def on_data_table_header_selected(self, event: DataTable.HeaderSelected) -> None:
        self._sort_by(event.column_index)

    def on_data_table_row_selected(self, event: DataTable.RowSelected) -> None:
        if self._table.opens and event.cursor_row < len(self._sorted):
            self.post_message(
                self.Opened(self._table.opens, next(iter(self._sorted.columns.values()))[event.cursor_row])
            )

    def _sort_by(self, column: int) -> None:
        is_numeric = self._table.is_numeric(list(self._table.columns)[column])
        self._falling = not self._falling if column == self._column else is_numeric
        self._column = column
        self._fill()

    def _fill(self) -> None:
        table, order = self._table, list(range(len(self._table)))
        if self._column >= 0:
            cells: Any = list(table.columns.values())[self._column]
            known = [row for row in order if cells[row] is not None and cells[row] == cells[row]]
            order = sorted(known, key=lambda row: cells[row], reverse=self._falling) + sorted(set(order) - set(known))
        self._sorted = replace(
            table, columns={name: [column[row] for row in order[:MOST_ROWS]] for name, column in table.columns.items()}
        )

        self.clear(columns=True)
        arrow = "↓" if self._falling else "↑"
        sides: list[Any] = ["right" if table.is_numeric(name) else "left" for name in table.columns]
        gap = " " if len(sides) > 6 else "  "

        def padded(texts: Iterable[str]) -> list[Text]:
            cells = zip(texts, sides, strict=True)
            return [Text(gap * bool(place) + text, justify=side) for place, (text, side) in enumerate(cells)]

        headings = (as_text(name) + arrow * (place == self._column) for place, name in enumerate(table.columns))
        self.add_columns(*padded(headings))
        self.add_rows(map(padded, self._sorted.texts()))
