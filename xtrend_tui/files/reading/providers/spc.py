"""NOAA's Storm Prediction Center: its lists of tornadoes, hail and damaging winds."""

import numpy as np

from xtrend_tui.files.reading.providers.format import Description, Format, Quantity, has_headings, numbers_under
from xtrend_tui.files.reading.records import Declared
from xtrend_tui.files.reading.tables.table import Table

_PARTS_OF_A_TRACK = (2, -9)


def _describe(table: Table) -> Description:
    description = Description(
        {"mag": Quantity("Magnitude", missing=("-9",))},
        time=("date", "time"),
        station="none",  # stn counts the reports within a state.
        declared=Declared(lists_events=True),
    )
    is_part = np.isin(numbers_under("sg", table), _PARTS_OF_A_TRACK)
    return description.without(is_part, table, "with a part of a tornado's track, which has a row of its own")


REPORTS = Format("SPC severe weather reports", _describe, fits=has_headings("om", "date", "time", "stf", "mag", "sg"))
