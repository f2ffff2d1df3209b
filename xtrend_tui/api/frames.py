"""From a Series or a DataFrame to the table that the reader would have cut from its file."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from xtrend_tui.api.dates import are_dates, date_texts, model_calendar
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.numbers import SENTINELS
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.labelled import labelled_table, number_column
from xtrend_tui.files.reading.tables.table import Column, Labels, Table, make_column

_TIME_ALONE = re.compile(rf"(t|(?i:time|age|dates?|datum|datetime|{names.YEAR.pattern}))(?i:[ _]*(bp|ka|yr|[(\[]).*)?")
"""Not T, and not "max per year": beside an index, a column is the time only by a name that means nothing else."""
_RECENT_YEARS = (1500, 2400)
_CODES = np.append(SENTINELS, [1e20, -1e20])


def frame_table(data: Any, name: str, *, holds_records: bool = False) -> Table:
    """The index comes first, unless it only counts the rows. What the labels leave open is guessed, as in a file."""
    if data.empty:
        raise InputError(f"{name}: There are no values.")
    frame = data.to_frame(name="value" if data.name is None else data.name) if data.ndim == 1 else data
    frame = _without_attrs(frame)
    if are_dates(frame.columns) and not are_dates(frame.index):
        frame, holds_records = frame.T, True
    levels = [] if _counts_rows(frame) else [frame.index.get_level_values(n) for n in range(frame.index.nlevels)]
    levels.sort(key=lambda level: not are_dates(level))
    has_time = bool(levels) and (are_dates(levels[0]) or (len(levels) == 1 and _is_numeric_time(levels[0], frame)))

    headings = [_heading(label) for label in frame.columns]
    places = data.attrs.get("places", {})
    is_placed = isinstance(places, dict) and all(heading in places for heading in headings)
    holds_records |= data.ndim == 1 or is_placed or bool(names.STATION.fullmatch(str(frame.columns.name)))
    holds_records &= has_time and len(levels) == 1 and all(dtype.kind in "fiub" for dtype in frame.dtypes)

    columns = [
        _column(number, _heading(level.name) or ("time" if has_time and number == 1 else ""), level)
        for number, level in enumerate(levels, 1)
    ]
    numbered = enumerate(headings, len(levels) + 1)
    if holds_records:
        columns += [number_column(*own, values) for own, values in zip(numbered, _floats(frame).T, strict=True)]
    else:
        columns += [_column(*own, values) for own, (_, values) in zip(numbered, frame.items(), strict=True)]

    labels = Labels(name, time_columns=int(has_time), holds_records=holds_records)
    if has_time:
        labels = replace(labels, calendar=model_calendar(levels[0]))
    if holds_records or data.ndim == 1:
        labels = replace(labels, quantity=str(data.attrs.get("long_name", "")), unit=str(data.attrs.get("units", "")))
    if holds_records and is_placed:
        labels = replace(labels, places=[places[heading] for heading in headings])
    return labelled_table(columns, labels)


def indexed_by_time(frame: pd.DataFrame) -> pd.DataFrame:
    """If one column holds the times, with that as the index."""
    bare = _without_attrs(frame)
    if frame.shape[1] < 2 or not _counts_rows(bare):
        return frame
    timed = [label for label, values in bare.items() if _holds_times(label, values)]
    return frame.set_index(timed[0]) if len(timed) == 1 else frame


def is_named_as_time(label: object) -> bool:
    text = "" if label is None else str(label)
    return names.mentions_time(text) or bool(names.YEAR.fullmatch(text))


def look_like_years(index: Any) -> bool:
    """Rising, recent, and with few missing: unlike the numbers of stations or of rows."""
    try:
        years = np.asarray(index, dtype=np.float64)
    except (TypeError, ValueError):
        return False
    if are_dates(index) or years.ndim != 1 or len(years) < 2 or not (np.diff(years) >= 0).all():
        return False
    return bool(_RECENT_YEARS[0] <= years[0] and years[-1] <= _RECENT_YEARS[1] and np.ptp(years) < 5 * len(years))


def _without_attrs(frame: pd.DataFrame) -> pd.DataFrame:
    """pandas would copy all the places with each column that is looked at."""
    return pd.DataFrame(frame)


def _counts_rows(frame: pd.DataFrame) -> bool:
    """pandas' own numbering, whole or after some rows were dropped."""
    index = frame.index
    if index.dtype.kind not in "iu" or is_named_as_time(index.name):
        return False
    # Values that only ever rise are the times of events.
    lists_times = frame.shape[1] == 1 and frame.iloc[:, 0].is_monotonic_increasing
    if index.name is not None:
        return lists_times
    if index.equals(pd.RangeIndex(len(index))) or _has_own_times(frame):
        return True
    if look_like_years(index.sort_values()):
        return bool(names.run_of_years([str(label) for label in frame.columns]))
    return frame.shape[1] > 1 or lists_times  # Of several columns, any may be the time.


def _has_own_times(frame: pd.DataFrame) -> bool:
    return any(_holds_times(label, values) for label, values in frame.items())


def _holds_times(label: object, values: Any) -> bool:
    is_dated_text = values.dtype.kind == "O" and len(values) > 0 and cells.kind(str(values.iloc[0])) == cells.DATE
    return are_dates(values) or is_dated_text or bool(_TIME_ALONE.fullmatch(str(label)))


def _is_numeric_time(index: Any, frame: pd.DataFrame) -> bool:
    """Under another name, such as depth or event, it is a column like any other."""
    is_the_only_one = index.name is None and not _has_own_times(frame)
    return index.dtype.kind in "fiu" and (is_named_as_time(index.name) or is_the_only_one)


def _heading(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return as_text(" ".join(str(part) for part in parts if part is not None)).strip()


def _column(number: int, heading: str, values: Any) -> Column:
    if are_dates(values):
        return make_column(number, heading, "", date_texts(values))
    values = values.infer_objects()
    if values.dtype.kind in "mc":
        raise InputError(f"{heading or 'The index'} holds {values.dtype}. Give plain numbers, or dates.")
    if values.dtype.kind not in "fiub":
        texts = ["" if pd.isna(value) else as_text(str(value)).strip() for value in values]
        return make_column(number, heading, "", texts)
    numbers = _floats(values)
    known = numbers[~np.isnan(numbers)]
    if not (np.abs(known) < 2**53).all() or (known % 1).any():
        return number_column(number, heading, numbers)
    # Whole numbers may be ids or parts of a date, which the reader knows by their repeats.
    codes, distinct = pd.factorize(numbers, use_na_sentinel=False)
    return Column(number, heading, "", ["" if np.isnan(own) else f"{own:.0f}" for own in distinct.tolist()], codes)


def _floats(values: Any) -> FloatArray:
    """A copy, since the caller may change the original."""
    numbers: FloatArray = values.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
    dtypes = values.dtypes if values.ndim == 2 else [values.dtype]
    if any(dtype == np.float32 for dtype in dtypes):
        # A code such as -99.9 is no longer itself in single precision.
        for code, single in zip(_CODES, _CODES.astype(np.float32), strict=True):
            if code != single:
                numbers[numbers == single] = code
    return numbers
