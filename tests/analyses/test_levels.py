import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support import CONFIGS, ROOT, SAMPLES, table, write, write_grid

CASES = ROOT / "tests" / "files" / "cases"
YEARS = np.arange(1961, 2021)
MAXIMA = stats.genextreme(-0.1, 50, 10).rvs(60, random_state=1).round(2)
DAYS = np.arange("1980-01-01", "2010-01-01", dtype="datetime64[D]")
WINTER = np.cos(2 * np.pi * (np.arange(len(DAYS)) - 15) / 365.25)
FLOW = (np.random.default_rng(0).gamma(2, 10, len(DAYS)) * (2 + WINTER)).round(1)
Z = -np.log(-np.log((np.arange(1, 31) - 0.5) / 30))


def one(cli, *arguments):
    (record,) = cli.json("levels", *arguments)["records"]
    return record


def level(record, period="100", part="value"):
    return record["levels"][period][part]


def fitted_values(cli, *arguments):
    cli.text("levels", *arguments, "--figures", "svg", "--out", "out")
    return pd.read_csv("out/sample.csv")


def test_the_sample_holds_its_truth(cli):
    result = cli.json("run", CONFIGS / "floods.toml")
    (record,) = result["records"]
    for found, truth in [
        (record["levels"]["100"], 1201),
        (record["levels_versus"]["100"], 809),
        (record["event"]["ratio"], 9.5),
    ]:
        assert found["lower"] < truth < found["upper"]
    assert "times likelier" in result["headline"]


def test_a_daily_file_gives_the_level_first_from_years_that_start_in_the_quiet_season(cli):
    result = cli.json("levels", table("date,flow [m3/s]", DAYS, FLOW))
    (record,) = result["records"]
    assert result["headline"].startswith(f"The 100-year level is {level(record):.4g} m3/s (90 % interval")
    assert f"predictive level, {level(record, part='predictive'):.4g}" in result["headline"]
    assert (result["year_start"] in (6, 7, 8), record["n"]) == (True, 29)
    assert cli.json("levels", table("date,flow", DAYS, FLOW), "--tail", "low")["year_start"] not in (6, 7, 8)


@pytest.mark.parametrize("unit", [1, 1e-8, 1e9])
def test_a_fit_does_not_depend_on_the_unit(cli, unit):
    record = one(cli, table("year,x", YEARS[:30], unit * (300 + 75 * Z)))
    assert record["shape"] == pytest.approx(-0.0098, abs=1e-4)
    assert np.array([record["location"], record["scale"], level(record)]) / unit == pytest.approx(
        [300.55, 73.54, 631.37], abs=0.01
    )


def test_blanks_are_no_zeros_and_an_empty_station_is_listed(cli):
    file = table("year,A,B", YEARS[:10], [31, 33, 32, np.nan, 35, 30, 34, 38, 32, np.nan], [np.nan] * 10)
    result = cli.json("levels", file, "--min-years", 8, "--fit", "gumbel")
    assert [(own["record"], own["n"], round(level(own), 2)) for own in result["records"]] == [("A", 8, 40.49)]
    assert [own["record"] for own in result["skipped"]] == ["B"]


def test_a_list_of_peaks_has_quiet_years(cli):
    flags = ["--fit", "gumbel", "--threshold", 140, "--years", 1970, 2014, "--year-start", 1]
    record = one(cli, CASES / "peak_list.csv", *flags)
    assert (record["n"], record["censored"], round(level(record), 2)) == (42, 3, 240.74)
    unasked = one(cli, CASES / "peak_list.csv", "--fit", "gumbel", "--year-start", 1)
    assert (unasked["censored"], level(unasked)) == (3, pytest.approx(240.74, abs=0.3))


def test_minima_keep_their_sign(cli):
    record = one(cli, CASES / "annual_minima.csv", "--fit", "gumbel", "--tail", "low")
    assert level(record) == pytest.approx(-27.13, abs=0.005)
    assert level(record, part="lower") < level(record, part="predictive") < level(record) < level(record, part="upper")


def test_dry_years_are_a_share_of_their_own(cli):
    record = one(cli, CASES / "zero_years.csv", "--fit", "gumbel", "--periods", "1.1,100")
    assert (level(record, "1.1"), round(level(record), 1)) == (0, 222.2)
    flows = 300 - MAXIMA[:54]
    low = one(cli, table("year,flow", YEARS, [*flows, *[0] * 6]), "--tail", "low", "--periods", "4,10")
    fitted = stats.genextreme(-low["shape"], -low["location"], low["scale"])
    assert (0.1 + 0.9 * fitted.sf(-level(low, "4")), level(low, "10")) == (pytest.approx(0.25), 0)


def test_a_flow_stops_at_zero_and_a_temperature_does_not(cli):
    lows = (MAXIMA.max() + 0.1 - MAXIMA).round(2)
    assert level(one(cli, table("year,flow", YEARS, lows), "--tail", "low"), "1000") == 0
    assert level(one(cli, table("year,t [°C]", YEARS, lows), "--tail", "low"), "1000") < 0


def test_a_window_and_a_season_give_what_pandas_gives(cli):
    flow = pd.Series(FLOW, pd.DatetimeIndex(DAYS)).drop(pd.date_range("1990-07-03", periods=4))
    found = fitted_values(
        cli, table("date,x", flow.index.date, flow), "--window", 5, "--aggregate", "sum", "--months", "6,7,8"
    )
    sums = flow[flow.index.month.isin([6, 7, 8])].asfreq("D").rolling(5).sum()
    assert found.value.to_numpy() == pytest.approx(sums.groupby(sums.index.year).max().to_numpy())


def test_a_historic_period_lowers_the_level_and_is_saved(cli):
    file = table("year,x", [1850, 1890, *YEARS], [130, 120, *MAXIMA])
    plain, told = cli.json("levels", file), cli.json("levels", file, "--historic", 1800, 1960, 110, "--out", "out")
    assert "--historic" in plain["warnings"][0]
    assert told["records"][0]["censored"] == 159
    assert level(told["records"][0]) < level(plain["records"][0])
    assert cli.json("run", "out/xtrend.toml") == told


def test_what_a_provider_declares_is_honoured(cli):
    listed = cli.json("levels", CASES / "nrfa_pot.PT")
    assert (listed["year_start"], listed["records"][0]["n"], listed["records"][0]["censored"]) == (10, 21, 3)
    peaks = one(cli, CASES / "nrfa_pot.PT", "--fit", "gpd")
    assert (peaks["threshold"], peaks["n"]) == (20, 60)
    assert 24.5 < peaks["length"] < 24.9
    assert cli.json("outliers", CASES / "nrfa_pot.PT")["fits"][0]["records"][0]["n"] == 21
    text = (CASES / "nrfa_am.AM").read_text().replace("[AM Values]", "[AM Rejected]\n1980,1981\n[End]\n[AM Values]")
    assert one(cli, write(text, "a.AM"))["n"] == 30 == one(cli, "a.AM", "--complete", 0)["n"] - 2


def test_old_floods_in_a_providers_file_are_a_historic_period(cli):
    assert one(cli, CASES / "usgs_peak_00.rdb")["censored"] == 0
    text = (CASES / "usgs_peak_00.rdb").read_text().replace("\t6547\t", "\t36547\t").replace("\t7567\t", "\t27567\t")
    result = cli.json("levels", write(text, "peaks.rdb"))
    assert "historic period" in result["choices"][-1]
    assert result["records"] == [one(cli, "peaks.rdb", "--historic", 1889, 1949, 27567)]


def test_a_second_file_is_matched_by_year_and_moves_with_its_config(cli):
    Path("study").mkdir()
    table("year,x", YEARS, MAXIMA + 0.3 * (YEARS - 1961), name="study/data.csv")
    table("year,warming [K]", YEARS[5:], (YEARS[5:] - 1961) / 50, name="study/global.csv")
    result = cli.json("levels", "study/data.csv", "--covariate", "study/global.csv", "--out", "study/out")
    in_time = one(cli, "study/data.csv", "--covariate", "time", "--years", 1966, 2020)
    assert result["records"][0]["slopes"] == {"global": pytest.approx(50 * in_time["slopes"]["time"])}
    assert "5 years without a value of the covariate" in result["warnings"][0]
    shutil.move("study", "moved")
    assert cli.json("run", "moved/out/xtrend.toml") == result


def test_an_annual_covariate_goes_with_the_block_that_holds_most_of_its_year(cli):
    years = np.arange(1980, 2010)
    index = np.random.default_rng(3).normal(size=30).round(2)
    summers = (10 - 10 * WINTER + FLOW / 50 + 5 * index[DAYS.astype("datetime64[Y]").astype(int) - 10]).round(2)
    flags = ["--covariate", table("year,index", years, index, name="index.csv"), "--fit", "gumbel"]
    for month in (1, 3, 11):
        found = one(cli, table("date,t [°C]", DAYS, summers), *flags, "--year-start", month)
        assert found["slopes"]["index"] == pytest.approx(5, abs=0.5)


def test_smoothing_takes_centred_running_means(cli):
    index = pd.Series(np.random.default_rng(4).normal(size=60))
    file = table("year,x,raw,smooth", YEARS, MAXIMA, index, index.rolling(5, center=True, min_periods=1).mean())
    smoothed = one(cli, file, "--value", "x", "--covariate", "raw", "--smooth", 5)
    assert smoothed["slopes"]["raw"] == pytest.approx(
        one(cli, file, "--value", "x", "--covariate", "smooth")["slopes"]["smooth"]
    )


def test_a_clear_trend_moves_the_design_level_only_to_the_safe_side(cli):
    rising = table("year,x", YEARS, MAXIMA + 0.6 * (YEARS - 1961))
    now = level(one(cli, rising, "--covariate", "time"), part="predictive")
    assert f"rising, so design with {now:.4g}" in cli.json("levels", rising)["headline"]
    falling = cli.json("levels", table("year,x", YEARS, MAXIMA + 0.3 * (2020 - YEARS)))
    assert "Design with the predictive level" in falling["headline"]
    assert "fall with time" in falling["summary"][-1]


def test_an_event_beyond_the_tails_end_has_an_infinite_ratio_with_a_finite_end(cli):
    values = stats.genextreme(0.35, 30 + 0.03 * (YEARS - 1961), 1).rvs(random_state=2).round(2)
    result = cli.json("levels", table("year,x", YEARS, values), "--covariate", "time", "--event-year", 2020)
    event = result["records"][0]["event"]
    assert (event["value"], event["chance_versus"], event["ratio"]["value"]) == (values[-1], 0, None)
    assert event["ratio"]["lower"] > 1
    assert "ratio of the two chances is infinite; the 90 % interval starts at" in result["headline"]
    assert any("analysed because of it" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--years 1961 1970", "10 years of extremes, fewer than 15"),
        ("--covariate same", "covariate is constant"),
        ("--covariate early.csv", "overlap in no year"),
        ("--covariate nothing", "neither a file nor a further column"),
        ("--covariate gone.csv", "gone.csv"),
        ("--covariate x", "taken for the values"),
        ("--covariate time --covariate twice", "follows from the others"),
        ("--covariate twice --year 2050", "no value for 2050"),
        ("--threshold 500", "No value lies above the threshold of 500"),
        ("--fit gpd", "needs every peak"),
        ("--window 7", "needs values with dates"),
        ("--event-year 1900", "no extreme in 1900"),
        ("--event 70 --event-year 2000", "not by both"),
        ("--historic 1900 1800 5", "must not be later"),
        ("--pool", "needs 5 records"),
    ],
)
def test_bad_input_gets_a_clear_error(cli, flags, message):
    table("year,c", YEARS - 100, MAXIMA, name="early.csv")
    file = table("year,x,same,twice", YEARS, MAXIMA, np.ones(60), 2.5 * YEARS)
    assert message in cli.error("levels", file, "--value", "x", *flags.split())


def test_a_threshold_above_a_series_is_refused_and_a_chosen_one_is_saved(cli):
    file = table("date,flow", DAYS, FLOW)
    assert f"the largest is {FLOW.max():.4g}" in cli.error("levels", file, "--fit", "gpd", "--threshold", 1e4)
    result = cli.json("levels", file, "--fit", "gpd", "--figures", "svg", "--out", "out")
    assert result["records"][0]["n"] == pytest.approx(90, abs=5)
    assert Path("out/threshold-mean-excess.svg").exists()
    assert cli.json("run", "out/xtrend.toml") == result


def test_a_network_is_the_same_on_workers_and_pooling_narrows_it(cli):
    flags = [
        SAMPLES / "storms.csv",
        "--stations",
        SAMPLES / "storms_stations.csv",
        "--region",
        "-23,-1,42,50",
        "--periods",
        100,
    ]
    alone, pooled = cli.json("levels", *flags), cli.json("levels", *flags, "--pool", "--out", "out")
    assert cli.json("levels", *flags, "--jobs", 2) == alone
    assert "xtrend-tui outliers" in alone["summary"][-1]
    assert Path("out/levels-map.png").exists()
    own_error, pooled_error = (np.std([level(own) - 35.5 for own in result["records"]]) for result in (alone, pooled))
    assert pooled_error < 0.7 * own_error


def test_a_grid_gives_each_point_what_its_table_gives(cli):
    values = np.random.default_rng(5).gumbel(10, 2, (16 * 365, 1, 2)).round(2)
    flags = ["--window", 2, "--tail", "low", "--fit", "gpd"]
    gridded = cli.json("levels", write_grid("grid.nc", values), *flags)["records"][1]
    assert level(gridded) == pytest.approx(
        level(one(cli, table("date,x", DAYS[: len(values)], values[:, 0, 1]), *flags))
    )


def test_port_pirie(cli, real):
    record = one(cli, real / "maxima" / "portpirie.csv")
    names = ("location", "scale", "shape", "log_likelihood")
    assert [record[name] for name in names] == pytest.approx([3.87475, 0.19804, -0.05011, 4.33906], abs=1e-5)
    assert list(record["levels"]["100"].values())[:3] == pytest.approx([4.6884, 4.5117, 5.1187], abs=1e-4)
    assert level(record, part="predictive") == pytest.approx(4.79, abs=0.01)
    wider = one(cli, real / "maxima" / "portpirie.csv", "--alpha", 0.95)["levels"]["100"]
    assert (wider["lower"], wider["upper"]) == pytest.approx((4.4904, 5.2607), abs=1e-4)


def test_fremantle(cli, real):
    file = real / "maxima" / "fremantle.csv"
    assert one(cli, file)["log_likelihood"] == pytest.approx(43.56663, abs=1e-5)
    record = one(cli, file, "--covariate", "time", "--event", 1.8)
    assert record["slopes"]["time"] == pytest.approx(0.0020322, abs=1e-7)
    names = ("scale", "shape", "log_likelihood", "p_change")
    assert [record[name] for name in names] == pytest.approx([0.12433, -0.12531, 49.91281, 0.00037], abs=1e-5)
    assert (record["levels_versus"]["100"]["value"], level(record)) == pytest.approx((1.8169, 2.0039), abs=1e-4)
    assert (record["event"]["chance_versus"], record["event"]["chance"]) == pytest.approx((0.01267, 0.11383), abs=1e-5)
    assert one(cli, file, "--covariate", "time", "--covariate", "soi")["log_likelihood"] == pytest.approx(
        53.89875, abs=1e-5
    )


def test_fort_collins(cli, real):
    flags = [real / "events" / "fort_collins_daily_precip.csv", "--fit", "gpd", "--threshold", 0.395, "--separation"]
    every, apart = one(cli, *flags, 0), one(cli, *flags, 1)
    assert (every["n"], every["scale"], every["shape"]) == pytest.approx((1061, 0.32248, 0.21191), abs=1e-5)
    assert (apart["n"], apart["scale"], apart["shape"]) == pytest.approx((891, 0.34938, 0.19884), abs=1e-5)
    assert level(apart) == pytest.approx(5.413, abs=1e-3)


def test_tippecanoe(cli, real):
    result = cli.json("levels", real / "events" / "usgs_tippecanoe_daily_03331500.rdb", "--window", 7, "--tail", "low")
    (record,) = result["records"]
    assert (result["year_start"], record["n"], level(record, "10")) == (4, 76, pytest.approx(135, abs=1))


def test_a_risk_given_as_alpha_is_pointed_out(cli):
    assert "give --alpha 0.95" in cli.json("levels", SAMPLES / "floods.csv", "--alpha", 0.05)["warnings"][0]


def test_a_list_of_stations_among_the_data_is_recognized(cli):
    assert "Give it as --stations" in cli.error("levels", SAMPLES / "network.csv", SAMPLES / "network_stations.csv")


def test_a_networks_headline_tells_of_a_widespread_change(cli):
    steady, years = np.random.default_rng(0).gumbel(50, 5, (6, 60)), np.arange(1950, 2010)
    assert "But" not in cli.json("levels", table("year,A,B,C,D,E,F", years, *steady))["headline"]
    rising = table("year,A,B,C,D,E,F", years, *(steady + np.arange(60) / 3))
    assert "clearly change with time at 6 of them" in cli.json("levels", rising)["headline"]
    assert "But" not in cli.json("levels", rising, "--covariate", "time")["headline"]
