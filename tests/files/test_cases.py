"""Small invented files, each of a kind that was once misread."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
GUMBEL = ("--fit", "gumbel", "--nsim", 0)


@pytest.mark.parametrize("name", EXPECTED)
def test_inspect_finds_the_right_values_and_times(cli, name):
    expected = dict(EXPECTED[name])
    found = cli.json("inspect", CASES / name, *expected.pop("options"))
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-6)
    assert len(found["stations"]) == 1


@pytest.mark.parametrize(
    ("name", "others"),
    [("gkd_mean_max_min.csv", ["Maximum", "Minimum"]), ("charanalysis.csv", ["cmTop", "cmBot", "charVol"])],
)
def test_a_choice_of_column_names_the_others(cli, name, others):
    (choice,) = [text for text in cli.json("inspect", CASES / name)["warnings"] if "--value" in text]
    assert all(other in choice for other in others)


def test_an_unknown_month_or_day_keeps_its_year(cli):
    found = cli.json("inspect", CASES / "usgs_peak_00.rdb")
    assert found["start"] == 1889
    assert any("unknown in 2 dates" in warning for warning in found["warnings"])


def test_blank_rows_say_that_somebody_watched(cli):
    assert cli.json("inspect", CASES / "flood_years_blank.txt")["declared"]["period"] == [1, 400]


def test_the_rate_observes_the_blank_rows(cli):
    assert cli.json("rate", CASES / "flood_years_blank.txt")["observed"] == [1, 400]


def test_the_rate_observes_a_declared_period_less_its_gaps(cli):
    result = cli.json("rate", CASES / "nrfa_pot.PT")
    assert result["observed"] == [1980, 2005]
    assert [int(start) for start, _ in result["gaps"]] == [1983, 1988, 1991, 1997, 2001]


def test_a_step_that_changes_leaves_no_gaps_in_the_rate(cli):
    result = cli.json("rate", CASES / "step_change.csv.gz", "--threshold", 150, "--separation", 0.3, "--auto-gaps")
    assert (result["gaps"], result["events"]) == ([], 79)
    assert result["classes"][0]["u"] == pytest.approx(-0.04, abs=0.005)


@pytest.mark.parametrize(
    ("name", "n", "level", "warning"),
    [
        ("step_change.csv.gz", 45, 244.73, None),
        ("repeated_years.csv", 45, 244.73, "10 repeated rows"),
        ("cal360.csv.gz", 30, 72.33, "360-day calendar"),
    ],
)
def test_the_outlier_test_has_one_maximum_a_year(cli, name, n, level, warning):
    result = cli.json("outliers", CASES / name, *GUMBEL)
    (record,) = result["fits"][0]["records"]
    assert (record["n"], record["return_levels"]["100"]) == (n, pytest.approx(level, abs=0.005))
    assert warning is None or any(warning in text for text in result["warnings"])


def test_years_bc_count_backwards(cli):
    result = cli.json("rate", CASES / "years_bc.csv")
    assert (result["axis"], result["classes"][0]["trend"]) == ("age", "rising")


def test_the_hour_that_repeats_in_autumn_is_two_times(cli):
    result = cli.json("rate", CASES / "dst_offsets.csv", "--threshold", 20)
    assert (result["points"], result["events"]) == (386, 7)
