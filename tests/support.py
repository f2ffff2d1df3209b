"""What several tests need."""

import os
import time
from pathlib import Path

import numpy as np

from xtrend_tui.core.errors import Cancelled
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.reader import read

ROOT = Path(__file__).resolve().parents[1]
SAMPLES, CONFIGS = ROOT / "sample_data", ROOT / "config"


def write(content, name="data.csv"):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def table(header, *columns, name="data.csv"):
    """A CSV file, in which NaN is a blank."""
    rows = (",".join("" if cell != cell else str(cell) for cell in row) for row in zip(*columns, strict=True))
    return write("\n".join([header, *rows]) + "\n", name)


def reading(content, name="data.csv", **options):
    return read(Source(write(content, name)), ReadingSettings.parse(options))


def monthly_rows(stations, first_year=1901, name="data.csv"):
    """A long table from each station's months."""
    rows = [(id, first_year + t // 12, t % 12 + 1, x) for id, own in stations.items() for t, x in enumerate(own)]
    return table("station,year,month,value", *zip(*rows, strict=True), name=name)


def cancel_after(calls):
    count = iter(range(calls))

    def progress(task, share):
        assert 0 <= share <= 1
        if next(count, None) is None:
            raise Cancelled

    return progress


def dawdle(seconds, progress=lambda task, share: None):
    for _ in range(10 * seconds):
        progress("Dawdling", 0)
        time.sleep(0.1)


def die_unless_in(pid, item, progress=None):
    if os.getpid() != pid:
        os._exit(1)
    return item


def write_grid(
    path,
    values,
    *,
    calendar="standard",
    units="days since 1980-01-01",
    step=1.0,
    first=0.0,
    lon=None,
    lat=None,
    **names,
):
    """`values` are by time, latitude and longitude. Further variables can be given by name."""
    import xarray

    variables = {name: (("time", "lat", "lon"), own) for name, own in (names or {"wind": values}).items()}
    steps, lats, lons = values.shape
    coordinates = {
        "time": ("time", first + step * np.arange(steps), {"units": units, "calendar": calendar}),
        "lat": 50.0 + np.arange(lats) if lat is None else lat,
        "lon": 1.0 * np.arange(lons) if lon is None else lon,
    }
    xarray.Dataset(variables, coordinates).to_netcdf(path)
    return path
