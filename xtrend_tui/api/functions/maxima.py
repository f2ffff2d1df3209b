"""From labelled data to annual maxima with a row per record, by the steps of the command."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from xtrend_tui.api.data_arrays import as_pandas, is_xarray, time_dimension, variable_of
from xtrend_tui.api.dates import are_dates, date_texts
from xtrend_tui.api.frames import indexed_by_time, is_named_as_time, look_like_years
from xtrend_tui.api.functions.common import has_labels, is_date, with_nan
from xtrend_tui.api.holding import Holder
from xtrend_tui.core.arrays import as_floats
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import Maxima
from xtrend_tui.core.extremes.preparation import start_of_given_years
from xtrend_tui.core.progress import Progress
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.names import STATION
from xtrend_tui.runs.maxima import Recipe, blocks
from xtrend_tui.runs.maxima_settings import MaximaRun, MaximaSettings
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.series import pieces
from xtrend_tui.runs.workers import Workers

_AS_THEY_STAND = {"sentinels": False, "recognise": False}


class Rows(NamedTuple):
    maxima: Any
    dates: Any
    names: list[str] | None = None


def by_record(maxima: Any, dates: Any, progress: Progress) -> Rows:
    """Data without a time axis have a row per record already."""
    timed, is_time_first = _by_time(maxima) if has_labels(maxima) else (None, False)
    if timed is None:
        return Rows(maxima, _plain_dates(dates))
    values = as_floats(with_nan(timed), "maxima", missing=True)
    names = [str(label) for label in timed.columns] if timed.ndim == 2 else None
    if dates is not None:
        given = np.asarray(_plain_dates(dates))
        by_time = given if is_time_first else np.moveaxis(given, -1, 0)
        return Rows(values.T, by_time.reshape(len(by_time), -1).T, names)

    holder, plain = Holder(), pd.DataFrame(values, timed.index).rename(columns="record {}".format)
    source = Source(holder.address(plain.rename_axis("time"), "maxima", holds_records=True))
    run = Run((source,), MaximaSettings.parse(_AS_THEY_STAND), progress, Workers(jobs=1))
    return Rows(*_by_year(blocks(run, Recipe(_first_month(run))).maxima), names)


def _first_month(run: MaximaRun) -> int:
    """January, unless the values are the dated maxima of years that start in another month."""
    held = [own for own in pieces(run, 1).held if own[0].size]
    are_annual = all(len(months) <= 1.5 * (np.ptp(months) / 12 + 1) for _, months, _ in held)
    return start_of_given_years(held) if are_annual else 1


def _by_time(data: Any) -> tuple[Any, bool]:
    """With a row per time if it has a time axis, and whether that axis came first."""
    if is_xarray(data):
        array = variable_of(data)
        time = time_dimension(array)
        if time is None and array.ndim == 2 and STATION.fullmatch(str(array.dims[1])):
            time = array.dims[0]
        return (None, False) if time is None else (as_pandas(array, time=time), array.dims[0] == time)
    if data.ndim == 2:
        data = indexed_by_time(data)
    if data.index.nlevels > 1 and any(_is_time(level) for level in data.index.levels):
        raise InputError("The index has times and another level. Give a column per record, with .unstack().")
    if data.ndim == 1:
        return (data if _is_time(data.index) else None), True
    by_label = [_is_time(axis, by_look=False) for axis in (data.index, data.columns)]
    in_rows, in_columns = by_label if any(by_label) else map(_is_time, (data.index, data.columns))
    if in_rows and in_columns:
        raise InputError(
            "Both the index and the columns look like times. Say which are, as with .rename_axis(index='year')."
        )
    return (data if in_rows else None), True


def _is_time(axis: Any, by_look: bool = True) -> bool:
    if axis.empty or axis.nlevels > 1 or STATION.fullmatch(str(axis.name)):
        return False
    return are_dates(axis) or is_date(axis[0]) or is_named_as_time(axis.name) or (by_look and look_like_years(axis))


def _plain_dates(dates: Any) -> Any:
    """Each on its own clock, where it has a zone."""
    if isinstance(dates, pd.DataFrame):
        return np.array([_plain_dates(column) for _, column in dates.items()]).T
    return np.array(date_texts(dates), "datetime64[s]") if isinstance(dates, pd.Series) and are_dates(dates) else dates


def _by_year(records: list[Maxima]) -> tuple[np.ndarray, np.ndarray]:
    """Values and dates with a column for every year, since a trend is fitted by the columns."""
    columns = []
    for own in records:
        # A maximum that shares its year with the one before moves to the next column.
        order = np.arange(len(own.years))
        columns.append(np.maximum.accumulate(own.years - order) + order)
    used = np.concatenate(columns)
    first, width = (used.min(), np.ptp(used) + 1) if used.size else (0, 1)
    values, days = np.full((2, len(records), width), np.nan)
    for row, (own, where) in enumerate(zip(records, columns, strict=True)):
        values[row, where - first], days[row, where - first] = own.values, own.days
    return values, np.floor(days).astype("datetime64[D]")
