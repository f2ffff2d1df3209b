"""What the rate says with no flags, and how each choice is overruled."""

import re
from pathlib import Path

import numpy as np
import pytest

from tests.support import table, write
from tests.validation import placebos
from xtrend_tui.core import calendar

QUICK = ("--nsim", 0, "--no-sensitivity", "--nhsrch", 40)
RIVER = placebos.synthetic_river(30, np.random.default_rng(1))
DAYS, FLOW = calendar.to_days(RIVER.record.time), RIVER.record.values.round(3)
MONTH = calendar.month_numbers(DAYS) % 12 + 1


def daily_file(days, values, name="data.csv"):
    return table("date,flow [m3/s]", days.astype(int).astype("datetime64[D]"), values, name=name)


@pytest.fixture
def rate(cli):
    def found(file, *flags):
        result = cli.json("rate", file, *QUICK, *flags)
        return result | result["classes"][0]

    return found


def test_a_daily_river_gets_separate_floods_over_a_threshold(cli, rate):
    found = rate(daily_file(DAYS, FLOW))
    assert (found["detect"], found["k"], found["verdict"]) == ("threshold", None, "unclear")
    assert 2 < found["mean_rate"] < 3.1
    assert found["h"] >= 2
    assert np.diff(found["event_times"]).min() * 366 > found["separation"] > 1
    assert max(found["event_values"]) == FLOW.max()
    assert found["headline"].startswith("Floods above")
    assert cli.text("rate", "data.csv", *QUICK).startswith(found["headline"])
    assert all(any(flag in choice for choice in found["choices"]) for flag in ("--detect", "--threshold", "--h"))


@pytest.mark.parametrize(
    ("flags", "detect"),
    [
        (["--k", 200], "median"),
        (["--z", 3.5], "median"),
        (["--detect", "median"], "median"),
        (["--threshold", "98%"], "threshold"),
    ],
)
def test_a_given_detection_is_kept_and_nothing_is_merged(rate, flags, detect):
    found = rate(daily_file(DAYS[:4000], FLOW[:4000]), *flags)
    assert (found["detect"], found["separation"], found["events"]) == (detect, 0, found["exceedances"])


def test_the_original_assumption_is_one_setting_away(rate):
    file, flags = daily_file(DAYS[:4000], FLOW[:4000]), ("--threshold", "95%")
    ours = rate(file, *flags)
    assert ours["dispersion"] > 3
    assert ours["p_trend"] > 2 * ours["p"]
    for more in (["--poisson"], ["--band", "classic"], ["--config", write("&cfg\n/\n", "old.cfg")]):
        original = rate(file, *flags, *more)
        assert (original["dispersion"], original["p_trend"]) == (1, pytest.approx(2 * original["p"]))
        assert (original["u"], original["h"]) == (ours["u"], ours["h_cv"])


def test_a_hole_is_not_a_quiet_time(rate):
    kept = (DAYS[300] > DAYS) | (DAYS[4000] < DAYS)
    found = rate(daily_file(DAYS[kept], FLOW[kept]))
    assert (len(found["gaps"]), found["verdict"]) == (1, "unclear")
    assert "no data for 34 %" in found["headline"]
    assert rate("data.csv", "--no-auto-gaps")["p"] < 0.001


@pytest.mark.parametrize("months", [(6, 7, 8), (12, 1, 2)])
def test_a_season_is_counted_per_year_whether_chosen_or_all_that_the_file_holds(rate, months):
    inside, level = np.isin(MONTH, months), np.quantile(FLOW[np.isin(MONTH, months)], 0.97)
    chosen = rate(daily_file(DAYS, FLOW), "--months", ",".join(map(str, months)), "--threshold", level)
    held = rate(daily_file(DAYS[inside], FLOW[inside]), "--threshold", level)
    for found in (chosen, held):
        assert found["mean_rate"] == pytest.approx(np.sum(FLOW[inside] > level) / 30, rel=0.002)
        assert (found["gaps"], found["months"], None in found["rate"]) == ([], sorted(months), False)
    assert held["event_times"] == chosen["event_times"]


def test_holes_in_the_flood_season_make_no_trend(rate):
    kept = ~np.isin(MONTH, (12, 1, 2, 3, 4, 5)) | (DAYS[7000] < DAYS)
    found = rate(daily_file(DAYS[kept], FLOW[kept]), "--threshold", "97%")
    assert (found["p"] < 0.001, found["verdict"]) == (True, "unclear")
    assert "seasons" in found["headline"]


def test_denser_samples_make_no_trend_and_can_be_averaged(rate):
    times, x = (1000 + 900 * np.linspace(0, 1, 6000) ** 0.7).round(4), np.random.default_rng(0).gumbel(size=6000)
    found = rate(table("year,x", times, x), "--k", 20)
    assert (found["p"] < 1e-4, found["verdict"]) == (True, "unclear")
    assert "denser" in found["headline"]
    averaged = rate("data.csv", "--resample", 5, "--threshold", 0.9)
    means = np.array([x[times // 5 == cell].mean() for cell in np.unique(times // 5)])
    assert averaged["event_values"] == pytest.approx(means[means > 0.9])


def test_a_true_trend_is_still_found_among_uneven_samples(rate):
    rng, times = np.random.default_rng(0), (1000 + 900 * np.linspace(0, 1, 6000) ** 0.7).round(4)
    x = rng.normal(size=6000) + 9 * (rng.random(6000) < np.linspace(0.005, 0.06, 6000))
    assert rate(table("year,x", times, x), "--k", 20, "--z", 6)["verdict"] == "rising"


def test_a_stretch_without_a_mad_makes_no_trend(rate):
    x = np.random.default_rng(0).gumbel(size=3000) * (np.arange(3000) > 1200)
    found = rate(table("t,x", np.arange(3000), x), "--k", 20)
    assert (found["p"] < 1e-6, found["verdict"]) == (True, "unclear")


def test_of_annual_maxima_only_the_larger_are_events_and_missing_years_are_unobserved(rate):
    rng, years = np.random.default_rng(0), np.r_[1900:1940, 1950:2010]
    days = calendar.first_day(years, 10) + rng.integers(0, 365, 100)
    found = rate(daily_file(days, rng.gumbel(100, 20, 100)))
    assert (found["type"], found["events"]) == ("extreme", 33)
    assert found["gaps"] == [pytest.approx([1940.75, 1950.75], abs=0.01)]


def test_event_values_are_the_datas_own(rate):
    found = rate(daily_file(DAYS, FLOW + 1), "--transform", "log")
    assert max(found["event_values"]) == pytest.approx(FLOW.max() + 1)


@pytest.mark.parametrize(
    ("header", "flags", "message"),
    [
        ("year,x", ["--months", "6"], "--months needs dates"),
        ("year,x", ["--resample", 0.1], "larger --resample"),
        ("year,x", ["--type", "extreme", "--resample", 2], "can't be averaged"),
        ("year,x", ["--detect", "threshold", "--tail", "low"], "no threshold singles out"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, header, flags, message):
    x = np.maximum(np.random.default_rng(0).normal(size=200), 0)
    assert message in cli.error("rate", table(header, np.arange(1800, 2000), x), *flags)


def test_a_format_1_config_keeps_its_method_and_says_what_we_would_find_now(cli):
    flow = np.where(np.arange(len(FLOW)) < 400, 3 * FLOW, FLOW)
    daily_file(DAYS[:7000], flow[:7000])
    old = write('format = "1"\ndata = "data.csv"\nthreshold = "98%"\nnsim = 0\nsensitivity = false\n', "old.toml")
    result = cli.json("run", old)
    (found,) = result["classes"]
    assert (found["dispersion"], found["h"], found["verdict"]) == (1, found["h_cv"], "falling")
    assert "find no clear trend" in result["warnings"][0]
    assert cli.json("run", old, "--out", "again")["classes"] == cli.json("run", "again/xtrend.toml")["classes"]


def test_a_saved_run_keeps_our_choices_until_it_is_refreshed(cli):
    first = cli.json("rate", daily_file(DAYS[:7000], FLOW[:7000]), *QUICK, "--alpha", 0.8, "--out", "out")
    assert cli.json("run", "out/xtrend.toml") == first
    assert 'observed = ["1950-10-01", "1969-11-29"]' in Path("out/xtrend.toml").read_text()
    daily_file(DAYS[:7000], 2 * FLOW[:7000])
    kept = cli.json("run", "out/xtrend.toml", "--out", "kept")
    assert (kept["threshold"], "--refresh" in kept["warnings"][1]) == (first["threshold"], True)
    renewed = cli.json("run", "kept/xtrend.toml", "--refresh")
    assert renewed["threshold"] == 2 * first["threshold"]
    assert "otherwise than was saved, for threshold" in renewed["warnings"][0]
    daily_file(DAYS, FLOW)
    assert "--refresh" in cli.error("run", "out/xtrend.toml")
    fresh = cli.json("rate", "data.csv", *QUICK, "--alpha", 0.8, "--h", 5)
    assert cli.json("run", "out/xtrend.toml", "--refresh", "--h", 5)["classes"] == fresh["classes"]


@pytest.mark.parametrize("flags", placebos.DETECTIONS.values(), ids=placebos.DETECTIONS)
def test_placebos_of_a_river_seldom_get_a_trend_and_the_band_holds(flags):
    """A quick version of tests/validation/placebos.py: the margins are the target and the noise of so few trials."""
    assert placebos.share_with_trend(RIVER, flags, 150) <= 0.07 + 0.03
    assert 0.86 - 0.06 <= placebos.coverage(RIVER, flags, 70)[0] <= 0.96 + 0.03


def test_the_original_test_fails_those_placebos():
    assert placebos.share_with_trend(RIVER, {"threshold": "98%", "poisson": True}, 50) > 0.3


def test_our_k_does_not_follow_peaks_that_span_many_samples(rate):
    rng, bump = np.random.default_rng(0), np.exp(-(np.linspace(-2, 2, 41) ** 2))
    x = np.convolve(rng.normal(size=8000), np.ones(4) / 2, "same") + np.convolve(
        60.0 * (np.arange(8000) % 800 == 400), bump, "same"
    )
    file = table("t,x", np.arange(8000), x)
    ours, original = (set(rate(file, *flags)["event_times"]) for flags in ([], ["--detect", "median"]))
    summits = {start + x[start : start + 800].argmax() for start in range(0, 8000, 800)}
    assert len(summits & original) < 5 < 9 <= len(summits & ours)


def test_a_time_unit_that_begins_with_a_number_stays_apart_from_ours(cli):
    rng = np.random.default_rng(0)
    ages = np.sort(np.append(rng.uniform(0, 100, 40), rng.normal(50, 4, 60))).round(3)
    result = cli.json("rate", table("age", ages), "--time-unit", "1000 yr")
    assert result["headline"].startswith("Events came about once per 1000 yr")
    assert result["headline"].endswith(" × 1000 yr.")
    assert not re.search(r"\d 1000 yr", " ".join([*result["summary"], *result["choices"]]))
