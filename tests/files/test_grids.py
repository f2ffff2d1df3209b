import gc
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import xarray

from tests.support import write, write_grid
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import silent
from xtrend_tui.files.netcdf import opened
from xtrend_tui.files.reading.grids import grid, pieces, points

YEARS = 16
GUMBEL = ("--fit", "gumbel", "--nsim", "0")


def wind(days_a_year=365, seed=0):
    return 8 * np.random.default_rng(seed).weibull(2, (YEARS * days_a_year, 2, 3))


def maxima_of(result):
    return [record["maximum"] for record in result["fits"][0]["records"]]


def test_a_360_day_calendar_with_longitudes_to_360_and_masked_cells(cli):
    values = wind(360)
    values[:, 0, 0], values[360 + 59, 1, 2] = np.nan, 99
    file = write_grid("a.nc", values, calendar="360_day", lon=[358.0, 359, 0])
    result = cli.json("outliers", file, *GUMBEL)
    assert maxima_of(result) == values.max(axis=0).ravel()[1:].tolist()
    assert [result["fits"][0]["records"][-1][key] for key in ("record", "date", "n")] == ["51N 0E", "1981-02-30", YEARS]
    assert [skipped["record"] for skipped in result["skipped"]] == ["50N 2W"]
    part = cli.json("outliers", file, *GUMBEL, "--region", "-1,5,50.5,60", "--years", 1982, 1990, "--min-years", 5)
    assert maxima_of(part) == values[720 : 11 * 360, 1, 1:].max(axis=0).tolist()


@pytest.mark.parametrize("code", ["777", "777.", "777,0"])
def test_a_missing_code_is_read_as_in_a_text_file(cli, code):
    values = wind()
    values[5] = 777
    result = cli.json("outliers", write_grid("a.nc", values, calendar="noleap"), *GUMBEL, "--missing", code)
    assert maxima_of(result) == np.delete(values, 5, axis=0).max(axis=0).ravel().tolist()


def test_pieces_and_files_do_not_change_the_result(cli, monkeypatch):
    values = wind()
    whole = cli.json("outliers", write_grid("whole.nc", values, calendar="noleap"), *GUMBEL, "--power", "weibull")
    monkeypatch.setattr(grid, "_PIECE", 2 * len(values))
    late, early = (
        write_grid("a.nc", values[999:], calendar="noleap", first=999),
        write_grid("b.nc", values[:999], calendar="noleap"),
    )
    assert cli.json("outliers", late, early, *GUMBEL, "--power", "weibull") == whole
    assert [record["exponent"] for record in whole["fits"][1]["records"]] == pytest.approx([2] * 6, abs=0.15)
    assert "overlap" in cli.error("outliers", "whole.nc", early)


def test_wind_speed_from_its_components(cli):
    u, v = wind(seed=1) - 8, wind(seed=2) - 8
    both = write_grid("both.nc", u, u10=u, v10=v, t2m=u)
    assert "--variable" in cli.error("outliers", both)
    apart = write_grid("u.nc", u, uas=u), write_grid("v.nc", v, vas=v)
    for files in ([both, "--variable", "u10,v10"], apart):
        assert maxima_of(cli.json("outliers", *files, *GUMBEL)) == np.hypot(u, v).max(axis=0).ravel().tolist()


def test_a_station_set_with_levels(cli):
    values = wind().transpose(2, 1, 0)
    coordinates = {
        "time": ("time", np.arange(values.shape[2]), {"units": "days since 1980-01-01"}),
        "station": ["007", "008", "B"],
        "level": [850.0, 500.0],
        "lon": ("station", [1.0, 2, 3]),
        "lat": ("station", [50.0, 51, 52]),
    }
    xarray.Dataset({"w": (("station", "level", "time"), values)}, coordinates).to_netcdf("s.nc")
    assert "--select level=850" in cli.error("outliers", "s.nc")
    result = cli.json("outliers", "s.nc", *GUMBEL, "--select", "level=500", "--only", "007", "--only", "B")
    assert maxima_of(result) == values[[0, 2], 1].max(axis=1).tolist()


def test_a_damaged_file_and_a_missing_extra_are_explained(cli, monkeypatch, tmp_path):
    file = write_grid("a.nc", wind())
    assert "cut.nc" in cli.error("outliers", write((tmp_path / file).read_bytes()[:3000], "cut.nc"))
    monkeypatch.setitem(sys.modules, "xarray", None)
    assert "pip install '.[netcdf]'" in cli.error("outliers", file)


def test_only_the_points_that_are_wanted_are_named(cli, monkeypatch):
    named, text = [], points._degrees_text
    monkeypatch.setattr(points, "_degrees_text", lambda *degrees: named.append(degrees) or text(*degrees))
    values = np.random.default_rng(0).gumbel(size=(16, 100, 360)).astype("f4")
    file = write_grid("a.nc", values, calendar="noleap", step=365, lat=np.arange(100) / 2)
    found = cli.json("outliers", file, *GUMBEL, "--region", "-2,2,10,12")
    assert maxima_of(found) == values[:, 20:25][:, :, [0, 1, 2, 358, 359]].max(axis=0).ravel().tolist()
    assert len(named) == 25
    assert maxima_of(cli.json("outliers", file, *GUMBEL, "--only", "10.5N 2W")) == [values[:, 21, 358].max()]
    assert len(named) < 50


def test_a_file_that_is_chunked_by_time_step_is_unpacked_once(cli, monkeypatch, tmp_path):
    u, v = wind(seed=1), wind(seed=2)
    u[7, 1, 1] = 950
    with xarray.open_dataset(write_grid("plain.nc", u, u10=u, v10=v), decode_times=False) as data:
        data["u10"].attrs["valid_max"] = 900.0
        data.to_netcdf("packed.nc", encoding={name: {"zlib": True, "chunksizes": (1, 2, 3)} for name in data})
    command = ("outliers", "packed.nc", *GUMBEL, "--jobs", 1, "--years", 1980, 1994)
    whole = cli.json(*command)
    assert "Left out 1 missing value: 1 × outside the valid range." in whole["warnings"]

    steps_read, slabs = [], pieces.Box.slabs
    monkeypatch.setattr(
        pieces.Box, "slabs", lambda box, own, *rest: steps_read.append(len(own.steps)) or slabs(box, own, *rest)
    )
    monkeypatch.setattr(grid, "_PIECE", 2 * len(u))
    monkeypatch.setattr(pieces, "_SLAB", 1000)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert cli.json(*command) == whole
    assert sum(steps_read) == 2 * (15 * 365 + 4)
    gc.collect()
    assert not list(tmp_path.glob("xtrend-*"))

    # Workers that don't see the scratch folder read the file itself.
    monkeypatch.setattr(tempfile, "mkdtemp", lambda **_: str(tmp_path / "elsewhere"))
    assert cli.json(*command) == whole


def test_netcdf_is_used_by_one_thread_at_a_time():
    file, inside, most = Path(write_grid("a.nc", wind())), [], []

    def read(_):
        with opened(file):
            inside.append(1)
            time.sleep(0.02)
            most.append(len(inside))
            inside.pop()

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(read, range(8)))
    assert most == [1] * 8


def test_a_path_that_a_worker_does_not_see_is_not_called_truncated():
    file = Path(write_grid("a.nc", wind()))
    (piece,) = grid.open_grid([file], (), (), silent).pieces(np.arange(6), slice(0, 10), ())
    file.unlink()
    with pytest.raises(InputError, match=r"a\.nc can't be opened on the machine .* same path"):
        list(piece.series(silent))
