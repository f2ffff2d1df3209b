import sys

import numpy as np
import pytest
import xarray

from tests.support import write, write_grid
from xtrend_tui.files.reading.grids import grid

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
