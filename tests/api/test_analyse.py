"""`analyse` gives what the commands give, for each analysis and each kind of input."""

import datetime
import gc
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.support import SAMPLES, cancel_after, write
from xtrend_tui import Cancelled, InputError, analyse

RNG = np.random.default_rng(11)
DAYS = pd.date_range("1990-10-01", "2012-09-30", name="date")
MONTHS = pd.date_range("1960-10-01", periods=300, freq="MS", name="date")
NAMES = ["Aach", "Bode", "Chamb"]
QUICK = {
    "rate": {"nsim": 200, "sensitivity": False, "ngrid": 64, "nhsrch": 20},
    "levels": {"fit": "gumbel", "periods": 100},
    "decompose": {"model": "gauss"},
    "outliers": {"fit": "gumbel", "nsim": 19},
}


def stations(index):
    values = RNG.gamma(3, 10, (len(index), 3)).round(2)
    values[RNG.random(values.shape) < 0.002] = np.nan
    return pd.DataFrame(values, index, NAMES)


DAILY, MONTHLY = stations(DAYS), stations(MONTHS)
FLOODS = pd.Series(RNG.gumbel(np.linspace(300, 400, 60), 50).round(1), pd.Index(range(1961, 2021), name="year"))


def flags(settings):
    keys = {name.replace("_", "-"): value for name, value in settings.items()}
    return [f"--no-{key}" if value is False else f"--{key}={value}" for key, value in keys.items()]


def numbers(data, but=()):
    """All but the sentences on how the data were read, and the name of their file."""
    if isinstance(data, dict):
        return {key: numbers(own, but) for key, own in data.items() if key not in ("warnings", "file", *but)}
    return [numbers(own, but) for own in data] if isinstance(data, list) else data


@pytest.mark.parametrize("name", QUICK)
def test_one_record_equals_the_command(cli, name):
    series, settings = (MONTHLY if name == "decompose" else DAILY)["Aach"], QUICK[name]
    series.to_csv("Aach.csv")
    expected = cli.json(name, "Aach.csv", *flags(settings))
    assert analyse(name, "Aach.csv", **settings).data == expected
    for data in (series, series.reset_index(), series.to_xarray()):
        found = analyse(name, data, **settings).data
        assert numbers(found) == numbers(expected)
        assert found["warnings"] == expected["warnings"]
    assert [path.name for path in Path().iterdir()] == ["Aach.csv"]


@pytest.mark.parametrize("name", QUICK)
def test_a_network_equals_the_command(cli, name):
    wide, settings = MONTHLY if name == "decompose" else DAILY, QUICK[name]
    long = wide.rename_axis(columns="station").stack().rename("value").reset_index()
    long.to_csv("long.csv", index=False)
    expected = cli.json(name, "long.csv", *flags(settings))
    array = xr.DataArray(wide.to_numpy().T, {"station": NAMES, "time": wide.index.to_numpy()}, name="value")
    assert analyse(name, long, **settings).data["headline"] == expected["headline"]
    for data in (wide, long.set_index(["station", "date"]), array):
        found = analyse(name, data, **settings).data
        assert numbers({key: found[key] for key in expected}) == numbers(expected)


def test_several_series_equal_several_files(cli):
    for own in NAMES:
        DAILY[own].to_csv(f"{own}.csv")
    expected = cli.json("levels", *(f"{own}.csv" for own in NAMES), *flags(QUICK["levels"]))
    assert analyse("levels", sorted(Path().glob("*.csv")), **QUICK["levels"]).data == expected
    assert analyse("levels", (DAILY[own] for own in NAMES), **QUICK["levels"]).data == expected


@pytest.mark.parametrize(
    ("name", "sample"), [("rate", "segmented"), ("rate", "times"), ("rate", "extreme"), ("levels", "floods")]
)
def test_a_frame_as_pandas_reads_it_equals_the_command(cli, name, sample):
    frame = pd.read_csv(SAMPLES / f"{sample}.csv", comment="#").iloc[1:]
    file = f"{frame.columns[-1].split()[0]}.csv"
    frame.to_csv(file, index=False)
    found, expected = analyse(name, frame, **QUICK[name]).data, cli.json(name, file, *flags(QUICK[name]))
    assert numbers(found, but=["record"]) == numbers(expected, but=["record"])


def grid():
    values = RNG.gumbel(25, 3, (30, 2, 2, 3)).astype(np.float32)
    times = xr.date_range("1981-07-01", periods=30, freq="YS-JUL", calendar="noleap")
    coordinates = {"time": times, "height": [10, 100], "lat": [50.0, 51.0], "lon": [0.0, 1.0, 359.0]}
    return xr.DataArray(values, coordinates, name="wind", attrs={"units": "m/s"})


@pytest.mark.parametrize("name", ["levels", "outliers"])
def test_a_grid_in_memory_equals_its_file(cli, name):
    grid().to_netcdf("wind.nc")
    expected = cli.json(name, "wind.nc", "--select", "height=10", *flags(QUICK[name]))
    with xr.open_dataset("wind.nc") as decoded, xr.open_dataset("wind.nc", decode_cf=False) as raw:
        for data in ("wind.nc", decoded, raw["wind"]):
            assert numbers(analyse(name, data, select={"height": 10}, **QUICK[name]).data) == numbers(expected)


def test_row_numbers_are_never_taken_for_the_times_of_events():
    times = pd.Series(np.sort(RNG.uniform(1900, 2000, 60)))
    for data in (times, times.set_axis(range(7, 127, 2)), times.rename_axis("event"), times.to_numpy(), list(times)):
        assert analyse("rate", data, **QUICK["rate"]).data["classes"][0]["event_times"] == list(times)


def test_codes_in_single_precision_are_missing():
    values = FLOODS.astype(np.float32).mask(FLOODS.index == 1970, np.float32(-999.9))
    assert analyse("levels", values, **QUICK["levels"]).data["records"][0]["n"] == 59


def test_a_changing_clock_is_put_on_standard_time(cli):
    hours = pd.date_range("2001-01-01", periods=3000, freq="6h", tz="UTC", name="time").tz_convert("Europe/Berlin")
    series = pd.Series(RNG.gamma(2, 3, 3000).round(2), hours, name="wind")
    series.to_csv("wind.csv")
    found, expected = analyse("rate", series, **QUICK["rate"]).data, cli.json("rate", "wind.csv", *flags(QUICK["rate"]))
    assert found["classes"][0]["event_times"] == pytest.approx(expected["classes"][0]["event_times"], abs=1e-10)


def test_settings_take_python_values(cli):
    DAILY["Aach"].to_csv("Aach.csv")
    found = analyse(
        "rate",
        Path("Aach.csv"),
        **QUICK["rate"],
        threshold=np.float64(90),
        separation=datetime.timedelta(hours=72),
        months=range(4, 10),
        extract=(pd.Timestamp("1992-01-01"), datetime.date(2010, 1, 1)),
        gap=("1995-01-01", np.datetime64("1996-01-01")),
        h=np.array([4.0]),
        k=None,
    )
    typed = "--threshold 90 --separation 3 --months 4,5,6,7,8,9 --h 4"
    periods = "--extract 1992-01-01 2010-01-01 --gap 1995-01-01 1996-01-01"
    assert found.data == cli.json("rate", "Aach.csv", *flags(QUICK["rate"]), *typed.split(), *periods.split())


def test_a_config_is_taken_as_by_the_command():
    write('fit = "gumbel"\nperiods = [25]\n', "mine.toml")
    (record,) = analyse("levels", FLOODS, config="mine.toml", periods=[30]).data["records"]
    assert (record["fit"], list(record["levels"])) == ("gumbel", ["30"])


def test_what_is_saved_is_what_the_command_writes(cli):
    cli.text("levels", SAMPLES / "floods.csv", "--fit", "gumbel", "--figures", "svg", "--out", "command")
    result = analyse("levels", SAMPLES / "floods.csv", fit="gumbel", figures="svg")
    written = {path.name: path.read_bytes() for path in result.save("python")}
    assert written == {path.name: path.read_bytes() for path in Path("command").glob("[!.]*")}
    assert {f"{name}.csv" for name in result.tables} | {f"{name}.svg" for name in result.figures} < written.keys()
    for name, table in result.tables.items():
        saved = pd.read_csv(f"python/{name}.csv")
        assert (list(table), len(table)) == (list(saved), len(saved))
        np.testing.assert_allclose(table.select_dtypes("float"), saved[list(table.select_dtypes("float"))], rtol=1e-11)
    with pytest.raises(InputError, match="add `overwrite=True`"):
        result.save("python")


@pytest.fixture
def without_drawing(monkeypatch):
    monkeypatch.setattr("xtrend_tui.charts.figure.figure_bytes", lambda *_, **__: b"")


@pytest.mark.usefixtures("without_drawing")
@pytest.mark.parametrize(
    ("name", "data", "more"),
    [
        ("rate", DAILY["Aach"].rename("../events\t<1>") / 3, {}),
        ("decompose", MONTHLY.rename_axis(columns="station").stack().rename("value").reset_index(), {}),
        ("outliers", grid(), {"select": "height=100"}),
        ("outliers", [FLOODS, FLOODS * 2, FLOODS.rename("Data")], {}),
        ("levels", FLOODS, {"covariate": pd.Series(np.linspace(0, 1, 60) ** 2, FLOODS.index, name="warming")}),
        ("levels", DAILY, {"stations": pd.DataFrame({"lon": [7.0, 8.5, 9], "lat": [50.1, 51, 52]}, NAMES)}),
    ],
)
def test_data_from_memory_are_saved_so_that_run_repeats_them(cli, name, data, more):
    result = analyse(name, data, **QUICK[name], **more)
    gc.collect()
    result.save("first")
    Path("first").rename("moved")
    repeated = cli.json("run", "moved/xtrend.toml")
    # A DataArray is saved as a table of its points, which is no grid.
    assert numbers(repeated, but=["choices"]) == numbers(result.data, but=["choices", "grid"])
    assert len(repeated["warnings"]) == len(result.warnings)
    assert [path.name for path in Path().iterdir()] == ["moved"]


@pytest.mark.usefixtures("without_drawing")
def test_a_saved_table_that_was_damaged_is_refused(cli):
    analyse("levels", FLOODS, **QUICK["levels"]).save("out")
    write(Path("out/data.tsv").read_text().replace("1970\t", "1970 "), "out/data.tsv")
    assert "line 12 doesn't fit" in cli.error("run", "out/xtrend.toml")


def test_a_result_outlives_changes_to_its_data():
    series = FLOODS.copy()
    result = analyse("levels", series, **QUICK["levels"])
    series[:] = 0
    assert FLOODS.max() in result.tables["sample"].select_dtypes("float").to_numpy()


@pytest.mark.parametrize(
    ("name", "data", "settings", "message"),
    [
        ("rates", FLOODS, {}, "Choose from rate, levels"),
        ("levels", FLOODS, {"minyears": 3}, "no keyword 'minyears'. The nearest is 'min_years'"),
        ("levels", FLOODS, {"min_years": 1}, "^min_years = 1: it must be at least 3"),
        ("levels", FLOODS, {"jobs": 0}, "jobs must be a whole number"),
        ("levels", FLOODS, {"threshold": "90%"}, 'as `threshold` needs `fit="gpd"`'),
        ("levels", FLOODS.iloc[:5], {}, r"\(`min_years`\)"),
        ("rate", FLOODS, {"h": pd.Timedelta(days=9)}, "h must be a plain number"),
        ("rate", FLOODS.mask(FLOODS.index == 1964, -1), {"transform": "log"}, "not so on row 3"),
        ("levels", FLOODS.iloc[:0], {}, "There are no values"),
        ("levels", [], {}, "There are no data"),
        ("levels", np.ones((30, 3)), {}, "ndarray has no labels"),
        ("levels", None, {}, "NoneType has no labels"),
        ("levels", grid(), {"select": 10}, "no dimension to `select` along"),
        ("levels", grid(), {}, 'as in `select="height=10"`'),
        ("levels", xr.DataArray(np.ones((30, 3))), {}, "Call one 'time' or 'year'"),
        ("levels", "absent.csv", {}, "no such file"),
    ],
)
def test_bad_input_is_refused_in_python_s_words(name, data, settings, message):
    with pytest.raises(InputError, match=message):
        analyse(name, data, **settings)


def test_sentences_speak_of_keywords_and_the_json_of_flags():
    result = analyse("rate", DAILY["Aach"], **QUICK["rate"])
    assert "(--threshold)" in " ".join(result.data["choices"])
    assert "(`threshold`)" in " ".join(result.choices)
    notes = [table.attrs["note"] for table in result.tables.values()]
    assert "--" not in " ".join([*result.summary, *result.choices, *result.warnings, *result.captions.values(), *notes])


def test_a_callback_or_an_interrupt_stops_the_work(request):
    # A shell has its background jobs ignore Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    assert analyse("levels", FLOODS, progress=True).data == analyse("levels", FLOODS, progress=False).data
    with pytest.raises(Cancelled):
        analyse("decompose", MONTHLY, progress=cancel_after(3))
    with pytest.raises(KeyboardInterrupt):
        analyse("decompose", MONTHLY, progress=lambda task, share: signal.raise_signal(signal.SIGINT))
