import numpy as np
import pytest

from tests.support import CONFIGS, monthly_rows, table
from tests.validation.decomposition import rain
from xtrend_tui import decompose


def test_the_samples_terms_are_found(cli):
    stations = {one["station"]: one for one in cli.json("run", CONFIGS / "network.toml")["stations"]}
    firm = {id: {claim for claim, p in one["claims"].items() if p < 0.005} for id, one in stations.items()}
    assert firm["steady-1"] == firm["steady-2"] == set()
    assert firm["wetter-1"] == firm["drier"] == {"trend_location"}
    assert (firm["wilder"], firm["winters"]) == ({"trend_scale"}, {"changing_cycle"})
    assert "episodic" in firm["episode"]
    assert stations["winters"]["change"]["upper"][0] > 0 > stations["winters"]["change"]["upper"][6]
    assert [event["date"] for event in stations["steady-2"]["extreme_events"]] == ["1954-07"]
    assert min(stations["drier"]["change"]["lower"]) > 0 > max(stations["drier"]["change"]["upper"])


def test_the_command_equals_the_function(cli):
    x = rain(0, 40, location_trend=20)
    (station,) = cli.json("decompose", monthly_rows({"A": x}))["stations"]
    found = decompose(x)
    assert (station["terms"], station["months"]) == (found.terms, 480)
    assert station["log_likelihood"] == pytest.approx(found.log_likelihood)
    assert station["change"]["upper"] == pytest.approx(found.change.upper)


def test_bad_stations_are_skipped_and_short_ones_get_no_change(cli):
    stations = {"A": rain(0, 40), "B": rain(1, 40), "late": np.append([np.nan] * 300, rain(2, 15))}
    stations |= {"empty": [np.nan] * 480, "flat": [5] * 480, "short": rain(3, 9)}
    result = cli.json("decompose", monthly_rows(stations))
    assert result["years"] == [1901, 1940]
    assert [(one["station"], one["change"] is None) for one in result["stations"]] == [
        ("A", False),
        ("B", False),
        ("late", True),
    ]
    assert [one["station"] for one in result["skipped"]] == ["empty", "flat", "short"]
    assert sum(result["network"]["upper"][key][0] for key in ("none", "rises", "falls")) == 2
    later = cli.json("decompose", "data.csv", "--years", 1926, 1940)
    assert [(one["months"], one["change"] is None) for one in later["stations"]] == [(180, False)] * 3


@pytest.mark.parametrize(("how", "flags"), [(np.sum, []), (np.mean, ["--aggregate", "mean"])])
def test_days_become_months_and_an_incomplete_month_is_missing(cli, how, flags):
    days = np.arange("1950-01-01", "1965-01-01", dtype="datetime64[D]")
    daily = np.maximum(np.random.default_rng(0).normal(1, 4, len(days)), 0).round(1)
    daily[40] = np.nan
    (station,) = cli.json("decompose", table("date,rain", days, daily), *flags)["stations"]
    months = days.astype("datetime64[M]")
    expected = decompose([how(daily[months == month]) for month in np.unique(months)])
    assert station["months"] == 179
    assert cli.json("decompose", "data.csv", "--complete", 0.9)["stations"][0]["months"] == 180
    assert station["log_likelihood"] == pytest.approx(expected.log_likelihood)


def test_decimal_years_and_a_bare_list_are_months_too(cli):
    x = rain(0, 20)
    expected = pytest.approx(decompose(x).log_likelihood)
    decimal = table("time,rain", (1901 + np.arange(240) / 12).round(3), x)
    assert cli.json("decompose", decimal)["stations"][0]["log_likelihood"] == expected
    assert "--start-year" in cli.error("decompose", table("rain", x))
    assert cli.json("decompose", "data.csv", "--start-year", 1901)["stations"][0]["log_likelihood"] == expected


def test_annual_values_are_refused(cli):
    assert "one value a year" in cli.error("decompose", table("year,rain", range(1700, 1940), rain(0, 20)))


def test_dry_months_are_warned_of_and_weibull_gives_their_chance(cli):
    x = np.floor(8 * np.random.default_rng(0).weibull(1.0, 600))
    file = monthly_rows({"A": x})
    warnings = " ".join(cli.json("decompose", file)["warnings"])
    assert "months are zero" in warnings
    assert "negative" in warnings
    assert decompose(x, model="weibull").probability("lower").value.mean() == pytest.approx(np.mean(x == 0), abs=0.02)
