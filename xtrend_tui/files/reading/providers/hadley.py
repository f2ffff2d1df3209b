"""The Met Office Hadley Centre's daily Central England temperature, in which a row is one day of twelve months."""

import calendar

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading.providers.cutting import table_of
from xtrend_tui.files.reading.providers.format import Description, Format, Quantity
from xtrend_tui.files.reading.tables.table import Table


def _cut(text: str, progress: Progress) -> Table:
    rows, lines = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if not (cells := line.split()):
            continue
        if len(cells) != 14 or not (cells[0] + cells[1]).isdecimal():
            raise InputError(f"Line {number} is truncated or damaged: it is no year, day and twelve values.")
        year, day = int(cells[0]), int(cells[1])
        for month, value in enumerate(cells[2:], 1):
            if day <= calendar.monthrange(year, month)[1]:
                rows.append((f"{year}-{month:02d}-{day:02d}", value))
                lines.append(number)
    return table_of(["date", "value"], rows, lines)


def _format(name: str, year: str, quantity: Quantity) -> Format:
    """The second column counts on past 12, and so is no month."""
    values = r"(?: +-?[\d.]+){12} *\n"
    signature = rf"\A *({year}) +1{values}(?: *\1 +\d+{values}){{11}} *\1 +13{values}"
    description = Description({"value": quantity}, time=("date",), missing=("-999",))
    return Format(name, lambda _: description, signature=signature, cut=_cut)


DAILY = _format("HadCET daily", "1772|1878", Quantity("Temperature", "0.1 °C"))
ALIKE = _format("A day of twelve months per row", r"\d{4}", Quantity("Value"))
