"""Networks, two records, and uncertain dates, as commands."""

from pathlib import Path

import numpy as np
import pytest

from tests.analyses.test_rate_defaults import QUICK
from tests.app.driving import in_event_loop, opened
from tests.support import table, write
from xtrend_tui.core.calendar import first_day


def times(name, count=150, power=1.0, span=(1900, 2000), header="year"):
    drawn = np.sort(np.random.default_rng(list(name.encode())).random(count) ** power)
    return table(header, (span[0] + (span[1] - span[0]) * drawn).round(3), name=f"{name}.csv")


def network():
    return [times("steady"), times("late", span=(1950, 2000)), times("rising", power=0.5), times("few", 8)]


def test_each_record_gives_what_it_gives_alone_and_one_that_fails_is_listed(cli):
    result = cli.json("rate", *network(), *QUICK)
    assert [(own["record"], own["verdict"]) for own in result["records"]] == [
        ("steady", "unclear"),
        ("late", "unclear"),
        ("rising", "rising"),
    ]
    assert result["records"][2]["classes"] == cli.json("rate", "rising.csv", *QUICK)["classes"]
    assert [result["network"][key] for key in ("rising", "falling")] == [1, 0]
    assert (result["skipped"][0]["record"], "25 are needed" in result["skipped"][0]["reason"]) == ("few", True)
    assert "comparison" not in result
    assert cli.json("rate", *network(), *QUICK, "--jobs", 2) == result


def test_shared_events_are_spoken_of_only_where_they_lessen_the_evidence(cli):
    def regional(years):
        files = [table("year", own.round(3), name=f"r{number}.csv") for number, own in enumerate(years)]
        return cli.json("rate", *files, *QUICK)["summary"][0]

    drawn = np.sort(np.random.default_rng(0).uniform(1900, 2000, 100))
    assert "count once: the 400 weigh as" in regional([drawn] * 4)
    assert "vary no more than independent ones" in regional(np.linspace(1900, 2000, 400).reshape(-1, 4).T)


def test_a_network_is_mapped_saved_and_repeated(cli):
    write("station,lon,lat\nsteady,8,50\nlate,9,51\nrising,10,49\n", "places.csv")
    first = cli.json("rate", *network(), *QUICK, "--stations", "places.csv", "--out", "out")
    assert {"trends-map.png", "regional-rate.png", "records.csv"} <= {path.name for path in Path("out").iterdir()}
    assert cli.json("run", "out/xtrend.toml") == first


def test_a_column_per_station_is_a_network_that_keeps_the_first_ones_keys(cli):
    dates = (first_day(1990) + np.arange(4000)).astype("datetime64[D]")
    file = table("date,A,B,C", dates, *np.random.default_rng(0).gumbel(size=(3, 4000)).round(2))
    result, alone = cli.json("rate", file, *QUICK), cli.json("rate", file, *QUICK, "--value", "A")
    assert ([own["record"] for own in result["records"]], "records" in alone) == (["A", "B", "C"], False)
    assert result["classes"] == alone["classes"] == cli.json("rate", file, *QUICK, "--only", "A")["classes"]


@pytest.mark.parametrize(("header", "gaining"), [("year", "a"), ("age BP", "b")])
def test_two_records_are_compared_where_they_overlap(cli, header, gaining):
    files = times("a", 300, 0.5, header=header), times("b", 200, span=(1920, 2030), header=header)
    result = cli.json("rate", *files, *QUICK)
    found = result["comparison"]
    assert (found["p"] < 0.01, found["gaining"]) == (True, gaining)
    assert 1920 < found["time"][0] < found["time"][-1] < 2000
    assert found["upper"][0] < found["lower"][-1] < found["ratio"][-1]
    assert result["headline"].startswith(f"The rate at {gaining} gains")


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"span": (2001, 2100)}, "don't overlap"),
        ({"span": (1999, 2100)}, "too little"),
        ({"header": "age ka"}, "axes differ"),
    ],
)
def test_two_records_that_cannot_be_compared_are_refused(cli, second, message):
    assert message in cli.error("rate", times("a"), times("b", **second), *QUICK)


def test_errors_come_from_a_column_or_a_number_and_widen_the_band(cli):
    years = np.loadtxt(times("a"), skiprows=1)
    file, flags = table("year,spread", years[::-1], np.full(150, 6)), ("--h", 4, "--nsim", 300, "--no-sensitivity")
    exact, by_number, by_column = (
        cli.json("rate", *more, *flags)["classes"][0]
        for more in (["a.csv"], ["a.csv", "--time-error", 6], [file, "--time-error", "spread"])
    )
    assert by_number == by_column
    assert by_number["as_dated"]["lower"] == exact["lower"]
    assert np.std(by_number["rate"]) < 0.8 * np.std(exact["rate"])
    assert np.mean(by_number["upper"]) > np.mean(exact["upper"])


def test_a_trend_stands_only_if_it_does_across_the_draws(cli):
    file = times("a", 100, 0.65)
    assert cli.json("rate", file, *QUICK, "--time-error", 1)["classes"][0]["verdict"] == "rising"
    result = cli.json("rate", file, *QUICK, "--time-error", 60)
    assert (result["classes"][0]["verdict"], "dating errors" in result["headline"]) == ("unclear", True)


AGES = np.arange(10.0, 3010, 10)


def core():
    rng = np.random.default_rng(0)
    return table("age BP,x", AGES, (rng.normal(size=300) + 12 * (rng.random(300) < 0.15)).round(2))


def ensemble(ages=AGES, members=20, stretch=0.03, change=lambda own: own):
    models = change(np.outer(1 + stretch * np.linspace(-1, 1, members), ages).round(2))
    header = ",".join(["depth", *(f"m{n}" for n in range(len(models)))])
    return table(header, np.arange(len(models[0])) / 100, *models, name="ages.csv")


def test_an_ensemble_moves_the_events_and_the_observed_time_together(cli):
    exact = cli.json("rate", core(), *QUICK, "--h", 200)["classes"][0]
    same = cli.json("rate", core(), *QUICK, "--h", 200, "--ages", ensemble(stretch=0))["classes"][0]
    assert same["rate"] == pytest.approx(exact["rate"], rel=0.005)
    # To stretch a record as a whole leaves its trend test as it is.
    stretched = cli.json("rate", core(), *QUICK, "--h", 200, "--ages", ensemble(), "--out", "out")
    assert stretched["classes"][0]["p_trend"] == pytest.approx(exact["p_trend"], rel=1e-3)
    assert stretched["classes"][0]["rate"] != pytest.approx(exact["rate"], rel=0.005)
    assert cli.json("run", "out/xtrend.toml") == stretched


@pytest.mark.parametrize(
    ("made", "message"),
    [
        ({"ages": AGES[:250]}, "250 rows, but data.csv has 300 samples"),
        ({"change": np.transpose}, "transpose"),
        ({"ages": AGES / 1000}, "factor of about 1000"),
        ({"ages": AGES[::-1]}, "the other way"),
        ({"ages": AGES + 1950}, "another origin"),
        ({"members": 3}, "needs 10 members"),
        ({"change": lambda own: np.where(own == own[4, 7], np.nan, own)}, "m4 has no age on line 9"),
    ],
)
def test_an_ensemble_that_does_not_match_says_how(cli, made, message):
    assert message in cli.error("rate", core(), "--ages", ensemble(**made))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--time-error", -1], "standard deviation"),
        (["--time-error", "x"], "negative on line"),
        (["--time-error", "sd"], "no column 'sd'"),
    ],
)
def test_bad_errors_are_refused(cli, flags, message):
    assert message in cli.error("rate", core(), *flags)


@in_event_loop
async def test_enter_leads_to_the_network_and_a_row_opens_that_records_parts():
    rows = [(path.stem, year) for path in network() for year in path.read_text().split()[1:]]
    async with opened(table("station,year", *zip(*rows, strict=True))) as user:
        await user.press("enter")
        assert (user.stage, "Skipped 1 record" in user.screen) == ("Network", True)
        await user.press("tab", "t", "down", "down", "enter")
        assert (user.stage, user.session.run.chosen.focus) == ("0 Start", "rising")
        await user.press("enter", "enter")
        assert "The rate is rising" in user.screen
        await user.go_to("Summary")
        assert "Across 3 records" in user.screen
