"""The Global Runoff Data Centre's station files of daily or monthly discharge."""

from xtrend_tui.files.reading.meaning.numbers import as_numbers
from xtrend_tui.files.reading.providers.format import Description, Format, Quantity, stated
from xtrend_tui.files.reading.records import Place
from xtrend_tui.files.reading.tables.table import Table


def _describe(table: Table) -> Description:
    name = " at ".join(filter(None, (stated(rf"^# *{key}:(.*)", table.above) for key in ("River", "Station"))))
    degrees = as_numbers(stated(rf"^# *{key}[^:\n]*:(.*)", table.above) for key in ("Longitude", "Latitude"))
    return Description(
        # Older and monthly files have the provider's values and the centre's own side by side.
        dict.fromkeys(("Value", "Original", "Calculated"), Quantity("Discharge", "m³/s")),
        time=("YYYY-MM-DD",),
        missing=("-999",),
        places={"": Place("", name, *degrees) if len(degrees) == 2 else Place("", name)},
    )


STATION = Format("GRDC station data", _describe, fits=lambda table: "GRDC STATION DATA FILE" in table.above)
