"""`read`: a file's records as a DataFrame."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any, Unpack

import numpy as np
import pandas as pd

from xtrend_tui.api import keywords
from xtrend_tui.api.dates import as_dates
from xtrend_tui.api.help import helps, name_the_keywords
from xtrend_tui.api.holding import Holder
from xtrend_tui.api.progress import watched
from xtrend_tui.api.settings import check_keywords, setting_values, wording_for
from xtrend_tui.core.arrays import FloatArray, places_in_groups
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.options import NetworkReadingSettings
from xtrend_tui.files.reading.records import Declared, Reading, Record
from xtrend_tui.runs import inputs
from xtrend_tui.runs.records import with_values
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import NetworkSettings


def read(
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]], **settings: Unpack[keywords.Reading]
) -> pd.DataFrame:
    """Read a table, a workbook or a provider's file as the commands do.

    Parameters
    ----------
    path : str or path, or a list of them
        One station may span several files.
    **settings
        Any setting of the reader, as its flag with underscores. Each is guessed unless it is given.

    Returns
    -------
    pandas.DataFrame
        Indexed by time, with a column per record, and NaN where a record has no value. The index holds dates,
        monthly periods, or plain numbers such as years and ages. A list of times alone has no column. Among the
        ``attrs`` are the quantity's ``long_name`` and ``units``, and the records' ``places``.

    Raises
    ------
    InputError
        If the file can't be read without a doubt. It names the setting that settles it.

    Warns
    -----
    UserWarning
        For each guess that is worth checking, and for what was left out.

    See Also
    --------
    analyse : It takes this DataFrame, or the path itself.

    Examples
    --------
    >>> import pathlib, xtrend_tui
    >>> _ = pathlib.Path("flow.csv").write_text("Datum;Q\\n30.01.2001;4,5\\n31.01.2001;7,25\\n")
    >>> float(xtrend_tui.read("flow.csv").loc["2001-01-31", "flow"])
    7.25
    """
    wording, holder = wording_for(NetworkReadingSettings), Holder()
    with wording.in_errors(), watched(None) as progress:
        check_keywords(settings, NetworkReadingSettings.model_fields, "read")
        sources = tuple(map(Source, holder.addresses(path)))
        if grid := next((source for source in sources if source.is_grid), None):
            raise InputError(f"{grid.name}: This is NetCDF. Open it with xarray, or give its path to `analyse`.")
        run = Run(sources, NetworkSettings.parse(setting_values(NetworkSettings, settings, holder)), progress)
        readings = inputs.readings(run)
        first = readings[0]
        _check_alike(readings)
        is_list_of_times = len(readings) == 1 and not first.roles.values and not first.roles.lists_places
        records = (
            inputs.wanted_records(run, first.records) if is_list_of_times else [own.record for own in with_values(run)]
        )
    frame = _frame(records, first.axis)
    notes = wording.all([*inputs.reading_warnings(readings), *_what_is_lost(readings, records)])
    frame.attrs = {
        "long_name": first.quantity,
        "units": first.unit,
        "places": {own.place.id: (own.place.name, own.place.lon, own.place.lat) for own in records},
        "declared": asdict(first.declared),
        "warnings": notes,
    }
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return frame


def _check_alike(readings: Sequence[Reading]) -> None:
    def kind(reading: Reading) -> tuple[object, ...]:
        return reading.axis.kind, reading.axis.calendar, reading.unit

    if other := next((reading for reading in readings if kind(reading) != kind(readings[0])), None):
        raise InputError(
            f"{readings[0].name} and {other.name} differ in their kind of time or their unit. Read them one by one."
        )


def _what_is_lost(readings: Sequence[Reading], records: Sequence[Record]) -> list[str]:
    lost = []
    if any(reading.declared != Declared() for reading in readings):
        lost.append("what the file declares of its period, gaps, threshold or year")
    if any(record.duration is not None for record in records):
        lost.append("the samples' durations")
    if readings[0].axis.calendar == "360-day" and readings[0].axis.kind == "date":
        lost.append("a 360-day calendar, so each month's 30 days are spread over the real month")
    return [f"A DataFrame doesn't carry {what}. For an analysis, give `analyse` the file's path." for what in lost]


def _frame(records: Sequence[Record], axis: TimeAxis) -> pd.DataFrame:
    """A record may have several values at one time, and each then gets a row."""
    keys = [
        np.rec.fromarrays([own.time, places_in_groups(np.unique(own.time, return_counts=True)[1])]) for own in records
    ]
    rows = np.unique(np.concatenate(keys))
    values = np.full((len(rows), len(records)), np.nan)
    for column, (record, own) in enumerate(zip(records, keys, strict=True)):
        values[np.searchsorted(rows, own), column] = record.values
    frame = pd.DataFrame(values, _index(rows["f0"], axis), [record.place.id for record in records])
    return frame.iloc[:, :0] if len(records) == 1 and records[0].value is None else frame


def _index(time: FloatArray, axis: TimeAxis) -> Any:
    if axis.kind == "row":
        return pd.Index(time.astype(np.int64) - 1)
    if axis.kind == "month":
        return as_dates(time).to_period("M").rename("time")
    if axis.kind == "date":
        return as_dates(time, axis.calendar).rename("time")
    return pd.Index(time if (time % 1).any() else time.astype(np.int64), name=axis.label)


name_the_keywords(read, {"read": helps(NetworkReadingSettings.definitions())})
