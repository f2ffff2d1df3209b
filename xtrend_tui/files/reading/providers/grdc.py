"""The Global Runoff Data Centre's station files of daily or monthly discharge."""

from dataclasses import replace

import numpy as np

from xtrend_tui.core.wording import count
from xtrend_tui.files.reading.meaning.numbers import as_numbers
from xtrend_tui.files.reading.providers.format import Description, Flags, Format, Quantity, numbers_under, stated
from xtrend_tui.files.reading.records import Place
from xtrend_tui.files.reading.tables.table import Table, make_column

_MISSING = -999
_DAILY_FLAGS = {"corrected": "^1$", "not recommended for use": "^99$", "calculated from the water level": "^900$"}


def _describe(table: Table) -> Description:
    name = " at ".join(filter(None, (stated(rf"^# *{key}:(.*)", table.above) for key in ("River", "Station"))))
    degrees = as_numbers(stated(rf"^# *{key}[^:\n]*:(.*)", table.above) for key in ("Longitude", "Latitude"))
    description = Description(
        {"Value": Quantity("Discharge", "m³/s")},
        time=("YYYY-MM-DD",),
        missing=(str(_MISSING),),
        places={"": Place("", name, *degrees) if len(degrees) == 2 else Place("", name)},
    )
    return _combined(description, table) if {"Original", "Calculated"} <= set(table.headings) else description


def _combined(description: Description, table: Table) -> Description:
    """Older and monthly files have the provider's values and the centre's own side by side.

    The centre's daily values correct the provider's. Its monthly ones are means of days, which fill the holes, and
    their flag is the percentage of days.
    """
    original, calculated = (numbers_under(name, table) for name in ("Original", "Calculated"))
    is_monthly = "percentage" in table.above.lower()
    is_taken = (calculated > _MISSING) & (~(original > _MISSING) if is_monthly else calculated != original)
    flags = Flags("Flag", {"in a month that lacks days": r"^[1-9]\d?$"} if is_monthly else _DAILY_FLAGS)
    discharge = Quantity("Discharge", "m³/s", (flags,))
    own = {"Original": replace(discharge, flags=()) if is_monthly else discharge, "Calculated": discharge}
    if not is_taken.any():
        return replace(description, quantities=own)
    cells = [f"{value:.15g}" for value in np.where(is_taken, calculated, original)]
    column = make_column(len(table.columns) + 1, "Combined", "", cells)
    return replace(
        description,
        quantities={"Combined": discharge, **own},
        mended=replace(table, columns=[*table.columns, column]),
        warnings=(f"Combined is Original, with {count(int(is_taken.sum()), 'value')} from Calculated.",),
    )


STATION = Format("GRDC station data", _describe, fits=lambda table: "GRDC STATION DATA FILE" in table.above)
