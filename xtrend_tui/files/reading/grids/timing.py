"""A grid's times as a table's would be read: decimal years on an axis."""

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.files.reading.grids.grid import EPOCH, Grid
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.options import Calendar

_MODEL_CALENDARS: dict[str, Calendar] = {"360_day": "360-day", "noleap": "no-leap"}


def timed(grid: Grid) -> tuple[FloatArray, TimeAxis]:
    """A monthly value stands at its month's start, and a model's month is spread over the real one."""
    import cftime

    year, month = grid.months // 12, grid.months % 12 + 1
    if np.isnan(grid.days).any():
        return year.astype(np.float64), TimeAxis("number", "Year", "yr")
    starts, steps = calendar.first_day(year, month).astype(np.float64), np.diff(grid.months)
    if steps.size and steps.min() == 1 == np.median(steps):
        return calendar.to_years(starts), TimeAxis("month", "Year", "yr")
    dates = cftime.num2date(np.floor(grid.days), EPOCH, grid.calendar)
    day, own_length = np.array([(date.day, date.daysinmonth) for date in dates]).T
    days = starts + (day - 1 + grid.days % 1) * (calendar.days_in_month(year, month) / own_length)
    return calendar.to_years(days), TimeAxis("date", "Year", "yr", _MODEL_CALENDARS.get(grid.calendar, "standard"))
