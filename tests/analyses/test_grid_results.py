"""Every analysis reads a grid as it would a table of its points, and gives a grid back."""

import gc
import json
from pathlib import Path

import numpy as np
import pytest
import xarray

import xtrend_tui
from tests.support import monthly_rows, table, write, write_grid
from tests.validation.decomposition import rain
from xtrend_tui.analyses.decomposition import model_choice, stations
from xtrend_tui.analyses.levels import fits
from xtrend_tui.analyses.rate import subjects
from xtrend_tui.charts.maps import cell_map
from xtrend_tui.charts.model import Cells, Points
from xtrend_tui.core import limits
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.occurrence.trend import Chances
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.runs import series
from xtrend_tui.runs.maxima_settings import MaximaSettings
from xtrend_tui.runs.page import Finding
from xtrend_tui.runs.run import Run

ANNUAL = {"calendar": "noleap", "step": 365}


def maxima(rows=2, columns=3):
    return np.random.default_rng(0).gumbel(20, 4, (40, rows, columns)) + 10 * np.arange(rows * columns).reshape(
        rows, -1
    )


def test_levels_come_back_on_the_coordinates_of_the_input(cli):
    values = maxima()
    values[:, 0, 1] = np.nan
    file = write_grid("a.nc", values, **ANNUAL, lon=[0.0, 1, 359], lat=[51.0, 50])
    found = {own["record"]: own for own in cli.json("levels", file, "--out", "out")["records"]}
    with xarray.open_dataset("out/result.nc") as result:
        assert (result.lon.values.tolist(), result.lat.values.tolist()) == ([0, 1, 359], [51, 50])
        assert (result.lon.units, result.Conventions) == ("degrees_east", "CF-1.8")
        assert result.status.values.tolist() == [[1, 0, 1], [1, 1, 1]]
        assert np.isnan(result.level.sel(lat=51, lon=1)).all()
        at = result.sel(period=100, lat=50, lon=359)
        assert [float(at[name]) for name in ("level", "level_lower", "level_upper", "predictive")] == list(
            found["50N 1W"]["levels"]["100"].values()
        )
        assert result.equals(xtrend_tui.analyse("levels", file).dataset)
        with xarray.open_dataset(file) as data:
            xarray.testing.assert_allclose(xtrend_tui.analyse("levels", data.wind).dataset, result)
    part = xtrend_tui.analyse("levels", file, region=(-2, 0.5, 49, 50.5)).dataset
    assert (part.lon.values.tolist(), part.lat.values.tolist()) == ([0, 359], [50])
    assert xtrend_tui.analyse("levels", table("year,x", range(1980, 2020), values[:, 0, 0])).dataset is None


def test_a_rotated_grid_keeps_its_projection_and_its_bounds():
    rlat, rlon = np.arange(2.0), np.arange(3.0)
    coordinates = {
        "time": ("time", 365.0 * np.arange(40), {"units": "days since 1980-01-01", "calendar": "noleap"}),
        "rlat": ("rlat", rlat, {"bounds": "rlat_bnds"}),
        "rlon": rlon,
        "lat": (("rlat", "rlon"), 50 + rlat[:, None] + 0.2 * rlon),
        "lon": (("rlat", "rlon"), rlon - 0.2 * rlat[:, None]),
    }
    variables = {
        "wind": (("time", "rlat", "rlon"), maxima(), {"grid_mapping": "pole", "units": "m s-1"}),
        "pole": ((), 0, {"grid_mapping_name": "rotated_latitude_longitude"}),
        "rlat_bnds": (("rlat", "ends"), rlat[:, None] + [-0.5, 0.5]),
    }
    source = xarray.Dataset(variables, coordinates)
    source.to_netcdf("a.nc")
    result = xtrend_tui.analyse("outliers", "a.nc", nsim=0)
    found = result.dataset
    assert (found.gev_level.dims, found.gev_level.units) == (("period", "rlat", "rlon"), "m s-1")
    assert found[found.gev_level.grid_mapping].attrs == source.pole.attrs
    for name in ("lat", "lon", "rlat_bnds"):
        np.testing.assert_array_equal(found[name], source[name])
    np.testing.assert_array_equal(found.maximum, maxima().max(axis=0))
    assert found.gumbel_scale.values.ravel().tolist() == [own["scale"] for own in result.data["fits"][0]["records"]]
    assert result.figures["excess-map"].axes[0].collections


def test_a_large_grid_is_summarized_unless_its_points_are_asked_for(cli, monkeypatch):
    monkeypatch.setattr(limits, "LISTED_POINTS", 5)
    monkeypatch.setattr(fits, "TESTED_POINTS", 3)
    file = write_grid("a.nc", maxima(), **ANNUAL)
    full, brief = cli.json("levels", file, "--list-points"), cli.json("levels", file, "--out", "out")
    levels = [own["levels"]["100"]["value"] for own in full["records"]]
    assert (len(levels), brief["records"], brief["headline"]) == (6, [], full["headline"])
    assert [brief["grid"]["quantiles"]["level"][key] for key in ("least", "most")] == [min(levels), max(levels)]
    assert [path.name for path in Path("out").glob("*.csv")] == ["grid.csv"]
    with xarray.open_dataset("out/result.nc") as result:
        assert result.level.sel(period=100).values.ravel().tolist() == levels
        assert result.p_fit.values.ravel()[[0, 2, 5]].tolist() == [full["records"][row]["p_fit"] for row in (0, 2, 5)]
    assert cli.json("levels", file, "--focus", "50N 1E")["records"] == [full["records"][1]]
    # Release 1.0.0 listed every point of the outlier test.
    for flags, listed in (((), 6), (("--no-list-points",), 0)):
        assert len(cli.json("outliers", file, "--nsim", 0, *flags)["fits"][0]["records"]) == listed


def test_the_rate_of_a_point_is_that_of_its_table(cli, monkeypatch):
    values = np.random.default_rng(0).gumbel(20, 4, (25 * 365, 2, 2))
    values[:, 1, 1] += np.linspace(0, 8, len(values))
    values[:, 0, 0] = np.nan
    file, days = write_grid("a.nc", values), np.datetime64("1980-01-01") + np.arange(len(values))
    quick = ("--nsim", 0, "--no-sensitivity")
    found, alone = cli.json("rate", file, *quick), cli.json("rate", table("date,x", days, values[:, 1, 1]), *quick)
    for point in (found["records"][-1], cli.json("rate", file, "--only", "51N 1E", *quick)):
        for key in ("event_times", "p_trend", "rate"):
            assert point["classes"][0][key] == pytest.approx(alone["classes"][0][key])
    assert [own["record"] for own in found["skipped"]] == ["50N 0E"]
    monkeypatch.setattr(limits, "LISTED_POINTS", 3)
    brief = xtrend_tui.analyse("rate", file)
    assert (brief.data["records"], brief.data["network"]) == ([], found["network"])
    np.testing.assert_array_equal(brief.dataset.verdict, [[np.nan, 0], [0, 1]])


def test_the_decomposition_of_a_point_is_that_of_its_table(cli):
    months = {f"s{seed}": rain(seed, location_trend=7)[:480] for seed in range(4)}
    values = np.array(list(months.values())).T.reshape(-1, 2, 2)
    file = write_grid("a.nc", values, calendar="360_day", step=30, first=15)
    tabled = cli.json("decompose", monthly_rows(months, first_year=1980))["stations"]
    changes = xtrend_tui.analyse("decompose", file).dataset.upper_change
    np.testing.assert_allclose(changes.values.reshape(12, 4).T, [own["change"]["upper"] for own in tabled], atol=1e-9)


@pytest.mark.parametrize("model", ["gumbel-scale", "best"])
def test_a_summarized_decomposition_says_what_a_listed_one_says(cli, monkeypatch, model):
    monkeypatch.setattr(limits, "LISTED_POINTS", 3)
    values = np.array([rain(seed, location_trend=7)[:360] for seed in range(4)]).T.reshape(-1, 2, 2)
    file = write_grid("a.nc", values, calendar="360_day", step=30, first=15)
    full, brief = (
        xtrend_tui.analyse("decompose", file, model=model, upper=90, list_points=own) for own in (True, False)
    )
    assert full.dataset.identical(brief.dataset)
    for key in ("headline", "summary", "warnings", "tails", "network"):
        assert brief.data[key] == full.data[key]
    focused = cli.json("decompose", file, "--model", model, "--upper", 90, "--focus", "51N 0E")
    assert focused["stations"] == [full.data["stations"][2]]


@pytest.mark.parametrize(("analysis", "whole"), [("decompose", Decomposition), ("rate", Finding), ("rate", Chances)])
def test_a_large_grid_keeps_no_object_for_each_points_result(monkeypatch, analysis, whole):
    def alive():
        gc.collect()
        return sum(isinstance(own, whole) for own in gc.get_objects())

    monkeypatch.setattr(limits, "LISTED_POINTS", 3)
    monkeypatch.setattr(subjects, "_FEWEST_PARTS", 2)
    monkeypatch.setattr(model_choice, "_judges", lambda run, most=2: stations.network(run).stations[:2])
    days = np.arange(15 * 365)[:, None, None]
    values = np.random.default_rng(0).gamma(2, 3 + np.sin(days * 2 * np.pi / 365), (len(days), 3, 4))
    before, result = alive(), xtrend_tui.analyse(analysis, write_grid("a.nc", values, calendar="noleap"), jobs=1)
    assert result.dataset.status.sum() == 12
    assert alive() - before <= 4


@pytest.mark.parametrize(("calendar", "days"), [("360_day", 360), ("noleap", 365)])
def test_the_months_of_a_model_are_complete(cli, calendar, days):
    values = np.random.default_rng(0).gamma(0.5, 4, (12 * days, 1, 1))
    found = cli.json("decompose", write_grid("a.nc", values, calendar=calendar), "--aggregate", "sum")
    assert found["stations"][0]["months"] == 144


@pytest.mark.parametrize("command", [("levels", "--fit", "gpd"), ("rate", "--nsim", 0), ("decompose",)])
def test_missing_values_are_counted(cli, command):
    values = np.random.default_rng(0).gumbel(20, 4, (16 * 365, 1, 2))
    values[5:8, 0, 1] = -9999
    found = cli.json(command[0], write_grid("a.nc", values), *command[1:])
    assert "Left out 3 missing values: 3 × -9999." in found["warnings"]


def test_cells_are_filled_where_their_points_lie():
    centres = np.array([(lon, lat) for lat in (51.0, 50.0) for lon in (0.0, 1, 359)])
    cells, _ = cell_map("", [Points(*centres[[2]].T)], centres).layers
    assert isinstance(cells, Cells)
    ((row, column),) = np.argwhere(cells.filled)
    assert (cells.x[column], cells.y[row], cells.filled.shape) == (-1, 51, (4, 5))


def test_two_files_of_one_name_keep_what_each_declares():
    text = (Path(__file__).parents[1] / "files" / "cases" / "nrfa_pot.PT").read_bytes()
    for folder in "ab":
        Path(folder).mkdir()
        write(text, f"{folder}/peaks.PT")
    alone = series.pieces(Run((Source("a/peaks.PT"),), MaximaSettings()), 10).declared
    both = series.pieces(Run((Source("a/peaks.PT"), Source("b/peaks.PT")), MaximaSettings()), 10).declared
    assert alone[0].threshold is not None
    assert set(both) == set(alone)


def test_a_real_grid_keeps_its_coordinates(cli, real):
    file = real / "maxima" / "prsn_day_CanESM5_historical_r1i1p1f1_gn_19910101-20101231.nc"
    found = cli.json("levels", file, "--out", "out")
    assert json.loads(Path("out/result.json").read_text())["grid"] == found["grid"]
    with xarray.open_dataset("out/result.nc") as result, xarray.open_dataset(file) as data:
        assert result.lat.equals(data.lat)
        assert int(result.status.sum()) == len(found["records"])


def test_a_position_in_focus_means_the_nearest_point(cli):
    file = write_grid("a.nc", maxima(), **ANNUAL, lon=[358.0, 359.0, 360.0])
    assert cli.text("levels", file, "--focus", "50.8N 1.3W") == cli.text("levels", file, "--focus", "51N 1W")
    assert "lies outside the data" in cli.error("levels", file, "--focus", "51S 1W")
    assert "no station 'x'" in cli.error("rate", file, "--focus", "x")


def test_the_regional_headline_names_a_shared_season(cli):
    file = write_grid("a.nc", np.random.default_rng(0).gumbel(size=(8000, 1, 3)))
    assert "in June to August came" in cli.json("rate", file, "--months", "6,7,8", "--nsim", 0)["headline"]
