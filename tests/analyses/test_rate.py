from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import direct
from tests.support import CONFIGS, SAMPLES, table
from xtrend_tui.analyses import analysis_named
from xtrend_tui.analyses.rate import events
from xtrend_tui.analyses.starting import new_run

QUICK = ("--nsim", 0, "--no-sensitivity")
YEARS = np.arange(1, 301)


def peaks(seed=0):
    rng = np.random.default_rng(seed)
    return (rng.normal(size=300) + 9 * (rng.random(300) < YEARS / 1000)).round(2)


@settings(max_examples=12)
@given(st.integers(0, 99), st.sampled_from([1e-6, 3.7, 1e6]), st.sampled_from([0, -40, 273.15]))
def test_nothing_depends_on_the_unit_or_origin_of_x(cli, seed, unit, origin):
    plain, moved = (
        cli.json("rate", table("year,x", YEARS, x), *QUICK, "--classes", 2, "--no-sentinels")
        for x in (peaks(seed), (peaks(seed) + origin) * unit)
    )
    assert [moved[key] for key in ("k_cv", "events")] == [plain[key] for key in ("k_cv", "events")]
    assert [one["rate"] for one in moved["classes"]] == [one["rate"] for one in plain["classes"]]


def test_low_extremes_mirror_high_ones(cli):
    high = cli.json("rate", table("year,x", YEARS, peaks()), *QUICK)
    for flags in (["--z", -3.5], ["--transform", "negate"]):
        low = cli.json("rate", table("year,x", YEARS, -peaks()), *QUICK, *flags)
        assert (low["events"], low["classes"][0]["u"]) == (high["events"], high["classes"][0]["u"])


def test_a_rise_toward_the_present_is_one_in_years_and_in_ages(cli):
    years = cli.json("rate", table("year CE,x", 1650 + YEARS, peaks()), *QUICK)
    ages = cli.json("rate", table("age BP,x", 300 - YEARS, peaks()), *QUICK)
    assert years["classes"][0]["u"] == pytest.approx(-ages["classes"][0]["u"])
    assert "rising with time" in years["summary"][1]
    assert "rising toward the present" in ages["summary"][1]


def test_segments_are_weighted_by_their_duration(cli):
    duration, raw = np.linspace(1, 3, 300), peaks() + 20
    result = cli.json("rate", table("t,x,d", duration.cumsum(), raw, duration), *QUICK, "--ku", 9, "--k", 20)
    x = (raw - direct.background(raw, 9)[0]) * duration
    median, mad = direct.background(x, 20)
    assert (result["type"], result["events"]) == ("segmented", np.sum((x - median) / mad > 3.5))


@pytest.mark.parametrize(("threshold", "expected"), [(5, np.sum(peaks() > 5)), ("90%", 30), ("10%", 30)])
def test_fixed_thresholds(cli, threshold, expected):
    assert cli.json("rate", table("year,x", YEARS, peaks()), *QUICK, "--threshold", threshold)["events"] == expected


def test_gaps_are_proposed_and_then_hold_no_rate(cli):
    kept = (YEARS < 100) | (YEARS > 140)
    file = table("year,x", YEARS[kept], peaks()[kept])
    assert cli.json("rate", file, *QUICK)["proposed_gaps"] == [[99.5, 140.5]]
    (found,) = cli.json("rate", file, *QUICK, "--auto-gaps")["classes"]
    assert [rate is None for rate in found["rate"]] == [99.5 < time < 140.5 for time in found["time"]]


@pytest.mark.parametrize(
    ("x", "flags", "warning"),
    [
        (peaks(), [], "assumed"),
        (peaks(), ["--z", 3.3], "3.5"),
        (peaks(), ["--extract", 50, 290], "p-value"),
        (peaks(), ["--classes", 3], "fewer than"),
        (np.where(YEARS < 100, 0, peaks()), [], "--threshold"),
    ],
)
def test_doubtful_cases_are_warned_of(cli, x, flags, warning):
    result = cli.json("rate", table("year,x", YEARS, x), *QUICK, *flags)
    assert any(warning in text for text in result["warnings"] + result["caveats"])


def test_equal_times_name_their_lines_and_can_be_averaged(cli):
    file = table("year,x", np.where(YEARS == 5, 4, YEARS), peaks())
    error = cli.error("rate", file, "--type", "ordinary")
    assert "5 and 6" in error
    assert cli.json("rate", file, *QUICK, "--type", "ordinary", "--average-ties")["points"] == 299


def test_the_samples_band_holds_its_true_rate(cli):
    (found,) = cli.json("run", CONFIGS / "ordinary.toml")["classes"]
    true = 0.03 + 0.12 * (np.array(found["time"]) - 1000) / 1000
    assert np.mean((found["lower"] < true) & (true < found["upper"])) > 0.5
    assert found["p"] < 0.01


def test_the_originals_files_hold_the_results(cli):
    result = cli.json("rate", SAMPLES / "ordinary.csv", "--nsim", 100, "--no-sensitivity", "--out", "out")
    blocks = {name: Path("out", name).read_text().split("\n\n\n") for name in ("XTREND01.DAT", "XTREND03.DAT")}
    series, found = (np.loadtxt(block.splitlines()) for block in blocks["XTREND01.DAT"])
    assert np.sum(series[:, 1] > series[:, 4]) == len(found) == result["events"]
    expected = [result["classes"][0][key] for key in ("time", "rate", "lower", "upper")]
    np.testing.assert_allclose(np.loadtxt(blocks["XTREND03.DAT"][-1].splitlines()).T, expected)
    cv = np.loadtxt("out/CVMED.DAT")
    assert cv[cv[:, 1].argmin(), 0] == result["k_cv"]["cv1"]


def test_changing_z_redoes_only_what_follows_from_z():
    run = new_run(analysis_named("rate"), [SAMPLES / "ordinary.csv"], {})
    changed = run.changed(z=5)
    assert events.k_cv(changed) is events.k_cv(run)
    assert len(events.events(changed).t) < len(events.events(run).t)


def test_the_cache_stops_growing_and_keeps_what_was_used_last():
    run = new_run(analysis_named("rate"), [SAMPLES / "ordinary.csv"], {})
    first, sizes = events.background(run, 5), []
    for k in range(6, 80):
        events.background(run, k)
        assert events.background(run, 5) is first
        sizes.append(len(run.cache))
    assert sizes[0] < sizes[30] == sizes[-1]
