"""Each bundled sample shows the truth in its header."""

import re

import numpy as np
import pytest

from tests.support import CONFIGS


@pytest.fixture
def sample(cli):
    return lambda name: cli.json("run", CONFIGS / f"{name}.toml", "--no-sensitivity", "--nsim", 400)


def holds(ratio, truth):
    return ratio["lower"] < truth < ratio["upper"]


@pytest.mark.parametrize(
    ("name", "verdict", "ratio"), [("river", "rising", 3), ("ordinary", "rising", 5), ("times", "unclear", 1)]
)
def test_trends(sample, name, verdict, ratio):
    (found,) = sample(name)["classes"]
    assert (found["verdict"], holds(found["ratio"], ratio)) == (verdict, True)


def test_the_fitted_trend_has_the_records_mean_and_the_headlines_ratio(sample):
    result = sample("river")
    start, end = map(float, re.search(r"fitted trend goes from (\S+) to (\S+)\.", result["summary"][2]).groups())
    (found,) = result["classes"]
    assert end / start == pytest.approx(found["ratio"]["value"], rel=0.01)
    assert (end - start) / np.log(end / start) == pytest.approx(found["mean_rate"], rel=0.01)


def test_the_listed_floods_fall_in_both_classes(sample):
    assert [found["verdict"] for found in sample("extreme")["classes"]] == ["falling"] * 2


@pytest.mark.parametrize(("name", "peak"), [("segmented", 3500), ("dated", 1200), ("core", 2000)])
def test_peaks(sample, name, peak):
    result = sample(name)
    assert any(start < peak < end for start, end in result["classes"][0]["above"])
    assert "highest around" in result["headline"]


def test_each_gauge_of_the_region_gets_the_verdict_that_it_is_named_after(sample):
    for own in sample("region")["records"]:
        assert own["verdict"] == own["record"].split("-")[0].replace("steady", "unclear")


def test_the_pairs_band_holds_its_ratio(sample):
    found = sample("pair")["comparison"]
    truth = 4 ** ((np.array(found["time"]) - 1750) / 500)
    assert (found["gaining"], np.mean((found["lower"] < truth) & (truth < found["upper"])) > 0.8) == ("north", True)
