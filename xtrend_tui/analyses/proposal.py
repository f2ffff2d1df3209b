"""Which analysis suits a file that was opened without naming one."""

import numpy as np

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.sampling import annual_year_start
from xtrend_tui.files.reading.records import Reading
from xtrend_tui.runs import grids, inputs
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import GridSettings

_LONGEST_GAUGE = 180
"""In years. A longer annual series is a proxy's or a model's, and holds no annual maxima."""

_SHORTEST_MONTHLY = 360


def proposed_analysis(run: Run[GridSettings]) -> tuple[str, str]:
    """Its name, and the reason unless it is the main one."""
    if run.sources[0].is_grid:
        return ("decompose", "a monthly grid") if _is_a_monthly_grid(run) else ("levels", "a grid")
    try:
        reading = inputs.readings(run)[0]
    except InputError:
        return "rate", ""
    times = max((record.time for record in reading.records), key=len, default=np.empty(0))
    if not reading.roles.values or len(times) < 2:
        return "rate", ""
    if reading.axis.kind == "month" or (reading.axis.is_calendar and abs(12 * np.median(np.diff(times)) - 1) < 0.1):
        is_monthly = len(times) >= _SHORTEST_MONTHLY and np.mean(np.diff(times) < 0.1) > 0.8
        if is_monthly:
            return "decompose", "monthly values"
    return ("levels", "one value a year") if _is_annual(reading, times) else ("rate", "")


def _is_a_monthly_grid(run: Run[GridSettings]) -> bool:
    try:
        months = grids.opened(run).months
    except InputError:
        return False
    return len(months) >= _SHORTEST_MONTHLY and bool(np.mean(np.diff(months) == 1) > 0.8)


def _is_annual(reading: Reading, times: np.ndarray) -> bool:
    if reading.axis.unit != "yr" or reading.axis.kind == "age" or np.ptp(times) > _LONGEST_GAUGE:
        return False
    is_yearly = np.mean(np.abs(np.diff(times) - 1) < 0.01) > 0.8
    return bool(is_yearly or (reading.axis.kind == "date" and annual_year_start(times)))
