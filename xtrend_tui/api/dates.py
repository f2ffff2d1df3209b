"""Dates of NumPy, pandas, cftime and Python, as the cells of a table and as decimal years."""

import datetime
from typing import Any

import numpy as np
import pandas as pd

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading.meaning import dates
from xtrend_tui.files.reading.options import Calendar

_MODEL_CALENDARS: dict[str, Calendar] = {"360_day": "360-day", "noleap": "no-leap", "365_day": "no-leap"}


def are_dates(values: Any) -> bool:
    """Of an index or a column. Text is not judged here, but by the reader."""
    if values.dtype.kind == "M" or isinstance(values.dtype, pd.PeriodDtype):
        return True
    first = _first(values) if values.dtype == object else None
    return isinstance(first, datetime.date | np.datetime64 | pd.Period) or hasattr(first, "calendar")


def model_calendar(values: Any) -> Calendar | None:
    name = getattr(_first(values), "calendar", "") if values.dtype == object else ""
    if name in ("all_leap", "366_day", "julian"):
        raise InputError(f"We don't read the {name} calendar. Change it with .convert_calendar('standard').")
    return _MODEL_CALENDARS.get(name)


def date_texts(values: Any) -> list[str]:
    """In ISO form, or blank. Months and years that are periods stay such."""
    if hasattr(_first(values), "calendar"):
        return ["" if pd.isna(date) else date.isoformat(timespec="seconds") for date in values]
    index = pd.Index(list(values)) if values.dtype == object else pd.Index(values)
    unit: Any = None
    if isinstance(index, pd.PeriodIndex) and index.freqstr.startswith("Y"):
        return ["" if pd.isna(period) else str(period.year) for period in index]
    if isinstance(index, pd.PeriodIndex) and index.freqstr == "M":
        unit = "M"
    moments = _moments(index)
    known = ~np.isnat(moments)
    unit = unit or ("D" if (moments == moments.astype("datetime64[D]"))[known].all() else "s")
    return list(np.where(known, np.datetime_as_string(moments, unit), "").tolist())


def decimal_years(values: Any) -> FloatArray:
    """NaN for a missing date. A period stands at its start."""
    index = values if isinstance(values, pd.Index) else pd.Index(values)
    if not hasattr(_first(index), "calendar"):
        moments = _moments(pd.Index(list(index)) if index.dtype == object else index)
        return dates.as_years(_day_numbers(moments))
    fields = [(date.year, date.month, date.day, date.hour / 24 + date.minute / 1440) for date in index]
    year, month, day, time_of_day = np.array(fields, dtype=np.float64).T
    days = dates.from_fields(year, month, day, model_calendar(index))
    return dates.as_years(dates.with_time_of_day(days, time_of_day).numbers)


def as_dates(years: FloatArray, own: Calendar = "standard") -> pd.DatetimeIndex:
    days = calendar.to_days(years)
    if own == "no-leap":
        start, stretch = dates.stretch_at(days, own)
        days = start + (days - start) / stretch
    seconds = np.round(days * calendar.SECONDS_PER_DAY)
    return pd.DatetimeIndex(seconds.astype(np.int64).astype("datetime64[s]"))


def _first(values: Any) -> Any:
    return next((value for value in values if not pd.isna(value)), None)


def _moments(index: Any) -> np.ndarray:
    """On the local clock, and as in a file on standard time where the clock changes."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        # Python's own dates, or moments that differ in their zones.
        stamps = [pd.Timestamp(value) for value in index]
        offsets = [stamp.utcoffset() or datetime.timedelta() if pd.notna(stamp) else None for stamp in stamps]
        local = np.array([stamp.tz_localize(None).to_datetime64() for stamp in stamps], "datetime64[s]")
        return _on_one_clock(local, np.array(offsets, "timedelta64[s]"))
    local = index.tz_localize(None).to_numpy("datetime64[s]")
    if index.tz is None:
        return local
    return _on_one_clock(local, local - index.tz_convert(None).to_numpy("datetime64[s]"))


def _on_one_clock(local: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    moved = dates.on_one_clock(dates.Days(_day_numbers(local), zones=offsets / np.timedelta64(1, "D")))
    return local if moved is None else local - (offsets - np.nanmin(offsets))


def _day_numbers(moments: np.ndarray) -> FloatArray:
    return np.asarray((moments - np.datetime64(0, "s")) / np.timedelta64(1, "D"))
