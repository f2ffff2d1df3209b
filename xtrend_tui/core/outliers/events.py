"""Step 4: one storm can be the outlier of many records, and counts once."""

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.progress import Progress, silent

_EARTH_KM = 6371.0


def leaders(
    delta_x: FloatArray,
    days: FloatArray,
    days_apart: float,
    lon_lat: FloatArray | None = None,
    distance: float | None = None,
    progress: Progress = silent,
) -> IntArray:
    """For each record, the one that stands for its event: itself if it is kept, as is any without a date."""
    dates, leader = np.floor(days), np.full(len(days), -1)
    by_date = np.argsort(dates, kind="stable")
    firsts = np.searchsorted(dates[by_date], dates - days_apart)
    lasts = np.searchsorted(dates[by_date], dates + days_apart, side="right")
    leader[np.isnan(dates)] = np.flatnonzero(np.isnan(dates))
    for done, record in enumerate(np.argsort(-delta_x, kind="stable")):
        if leader[record] < 0:
            progress("Finding events", done / len(days))
            near = by_date[firsts[record] : lasts[record]]
            near = near[leader[near] < 0]
            if distance is not None and lon_lat is not None:
                near = near[~(kilometres(lon_lat[record], lon_lat[near]) > distance)]
            leader[near] = record
    return leader


def kilometres(place: FloatArray, others: FloatArray) -> FloatArray:
    """Along the great circle, between places given as longitude and latitude."""
    (lon, lat), (lons, lats) = np.radians(place), np.radians(others).T
    half = np.sin((lats - lat) / 2) ** 2 + np.cos(lat) * np.cos(lats) * np.sin((lons - lon) / 2) ** 2
    return np.asarray(2 * _EARTH_KM * np.arcsin(np.sqrt(np.minimum(half, 1))))


def effective_count(sizes: IntArray) -> float:
    """How many independent records have the spread of these, given the number of records in each event."""
    return float(sizes.sum() ** 2 / np.sum(sizes**2))
