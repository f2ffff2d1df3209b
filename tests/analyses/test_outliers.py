from pathlib import Path

import numpy as np
import pytest

from tests.support import CONFIGS, SAMPLES, table

X = [31, 33, 32, 35, 30, 34, 38, 32]
DAYS = np.arange("1980-01-01", "2000-02-01", dtype="datetime64[D]")
WIND = (8 * np.random.default_rng(0).weibull(2, len(DAYS))).round(3)


def test_the_sample_gets_its_verdicts_and_its_true_level(cli):
    result = cli.json("run", CONFIGS / "storms.toml")
    assert [(one["fit"], one["verdict"]) for one in result["fits"]] == [("gumbel", "fits"), ("gev", "overfitted")]
    assert result["headline"].startswith("Extrapolate with Gumbel")
    records = result["fits"][0]["records"]
    assert np.mean([one["return_levels"]["100"] for one in records]) == pytest.approx(35.5, abs=0.5)
    assert sum(one["kept"] + one["absorbed"] for one in records) == 120
    apart = cli.json("outliers", SAMPLES / "storms.csv", "--config", CONFIGS / "storms.toml", "--distance", 100)
    assert apart["fits"][0]["events"] == 120 > result["fits"][0]["events"]


def test_blanks_are_no_zeros_and_an_empty_station_does_not_stop_the_rest(cli):
    file = table("year,A,B", range(1991, 2001), [*X[:3], np.nan, *X[3:], np.nan], [np.nan] * 10)
    result = cli.json("outliers", file, "--min-years", 8, "--fit", "gumbel")
    (record,) = result["fits"][0]["records"]
    assert (record["record"], record["n"], record["date"]) == ("A", 8, None)
    assert (record["location"], record["scale"]) == pytest.approx((32.0365, 1.8379), abs=1e-4)
    assert [one["record"] for one in result["skipped"]] == ["B"]


def test_an_incomplete_block_is_dropped_and_reported(cli):
    result = cli.json("outliers", table("date,wind", DAYS, np.where(DAYS[-1] == DAYS, 99, WIND)))
    record = result["fits"][0]["records"][0]
    assert (record["n"], record["maximum"], record["date"]) == (20, WIND[:-31].max(), str(DAYS[WIND[:-31].argmax()]))
    assert any("1 incomplete block: data 2000" in warning for warning in result["warnings"])


def test_the_season_of_data_for_winter_alone_stays_whole(cli):
    winter = np.isin(DAYS.astype("datetime64[M]").astype(int) % 12, [11, 0, 1])
    file = table("date,wind", DAYS[winter], WIND[winter])
    assert "--year-start July" in cli.json("outliers", file, "--year-start", "January")["warnings"][0]
    result = cli.json("outliers", file)
    assert "Years start in July" in result["choices"][0]
    assert result["fits"][0]["records"][0]["n"] == 19
    assert not any("--year-start" in warning for warning in result["warnings"])


def test_dated_maxima_are_taken_as_given(cli):
    dates = [*(f"{year}-{1 + year % 9:02d}-15" for year in range(1950, 1970)), "1969-12-01"]
    assert cli.json("outliers", table("date,peak", dates, WIND[:21]))["fits"][0]["records"][0]["n"] == 21


def test_a_power_shows_each_fit_with_and_without_it(cli):
    result = cli.json("outliers", table("date,wind", DAYS, WIND), "--power", "weibull")
    assert [(one["fit"], one["power"]) for one in result["fits"]] == [
        (f, p) for f in ("gumbel", "gev") for p in (None, "weibull")
    ]
    assert result["fits"][1]["records"][0]["exponent"] == pytest.approx(2, abs=0.1)
    assert "daily values" in cli.error("outliers", SAMPLES / "storms.csv", "--power", "weibull")


def test_the_sign_of_the_shape_is_printed(cli):
    assert "ξ > 0 is a heavy tail" in cli.text("outliers", table("year,x", range(1950, 1990), WIND[:40]))


def test_nothing_to_fit_is_an_error_with_the_reason(cli):
    assert "distinct" in cli.error("outliers", table("year,x", range(1950, 1970), [5] * 20))


def test_files_of_one_name_are_two_stations_and_overlapping_ones_must_agree(cli):
    for folder, values in (("a", WIND[:20]), ("b", WIND[20:40])):
        Path(folder).mkdir()
        table("year,x", range(1950, 1970), values, name=f"{folder}/wind.csv")
    fitted = cli.json("outliers", "a/wind.csv", "b/wind.csv")["fits"][0]["records"]
    assert [one["record"] for one in fitted] == ["a/wind.csv", "b/wind.csv"]

    def part(name, first, values):
        return table("station,year,x", ["S"] * 20, range(first, first + 20), values, name=name)

    early = part("early.csv", 1950, WIND[:20])
    assert cli.json("outliers", early, part("late.csv", 1960, WIND[10:30]))["fits"][0]["records"][0]["n"] == 30
    assert "different values" in cli.error("outliers", early, part("other.csv", 1960, WIND[:20]))


def test_one_record_is_pointed_to_the_levels_and_each_band_names_its_curve(cli):
    result = cli.json("outliers", table("year,x", range(1950, 1990), WIND[:40]), "--figures", "svg", "--out", "out")
    assert "xtrend-tui levels" in result["headline"]
    assert not any("undecided" in sentence for sentence in result["summary"])
    figure = Path("out/record.svg").read_text("utf-8")
    assert "Gumbel: 90 % interval" in figure
    assert "GEV: 90 % interval" in figure
