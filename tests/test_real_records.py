"""Published and independently computed values, on real records. They skip where the records are absent."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from xtrend_tui import decompose
from xtrend_tui.core.decomposition.likelihood import Likelihood
from xtrend_tui.core.decomposition.probabilities import chance
from xtrend_tui.core.decomposition.search import Search
from xtrend_tui.core.distributions.gumbel import GumbelScale

ORIGINAL = ("--poisson", "--no-auto-gaps", "--no-sensitivity")


@pytest.fixture
def rate(cli, real):
    return lambda name, flags: cli.json("rate", real / "events" / name, *ORIGINAL, *flags.split())


def at(found, key, time):
    return np.interp(time, found["time"], found[key])


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("reflection", [3.0917, 1.3010, 0.4756]),
        ("twopoint", [2.7590, 1.3010, 0.3274]),
        ("threepoint", [3.4524, 1.3010, 0.3120]),
    ],
)
def test_coal_rates(rate, rule, expected):
    (found,) = rate("coal_disasters.csv", f"--observed 1851 1963 --h 10 --nsim 0 --rule {rule}")["classes"]
    assert at(found, "rate", [1851, 1900, 1963]) == pytest.approx(expected, abs=1e-4)


def test_coal_trend_bandwidth_and_band(rate):
    (found,) = rate("coal_disasters.csv", "--observed 1851 1963 --h 10 --band classic")["classes"]
    assert found["u"] == pytest.approx(-7.6782, abs=1e-4)
    assert found["h_cv"] == pytest.approx(7.6, abs=0.05)
    assert [at(found, edge, 1900) for edge in ("lower", "upper")] == pytest.approx([1.0, 1.6], abs=0.02)


def test_hurricanes(rate):
    result = rate("us_hurricane_damage.csv", "--observed 1925.5 1995.5 --nsim 0")
    assert [result["classes"][0][key] for key in ("u", "p")] == pytest.approx([1.4186, 0.0780], abs=1e-4)
    assert any("upper limit" in warning for warning in result["warnings"])


def test_neem(rate):
    result = rate("neem2011s1_sulfur_annual.csv", "--observed 86 1998 --k 13 --nsim 0")
    assert (result["k_cv"], result["events"]) == ({"cv1": 4, "cv2": 2, "cvm": 4}, 160)
    assert result["classes"][0]["u"] == pytest.approx(-0.7649, abs=1e-4)


def test_code_lake(rate):
    result = rate("charcoal_code_lake_segmented.csv", "--observed -42 7440 --ku 15 --k 25 --nsim 0")
    assert (result["events"], result["classes"][0]["u"]) == (57, pytest.approx(-0.6149, abs=1e-4))


def test_fort_collins(rate):
    assert rate("fort_collins_daily_precip.csv", "--threshold 1 --nsim 0")["events"] == 213


@pytest.mark.parametrize(("separation", "events", "p"), [(0, 3148, 0.00005), (7, 260, 0.34)])
def test_tippecanoe(rate, separation, events, p):
    result = rate("usgs_tippecanoe_daily_03331500.rdb", f"--k 365 --separation {separation} --nsim 0")
    assert (result["events"], result["classes"][0]["p"]) == (events, pytest.approx(p, rel=0.05))
    assert separation or any("clustered" in warning and "--separation" in warning for warning in result["warnings"])


def test_providers_files(cli, real):
    for entry in json.loads((real / "native" / "expected.json").read_text("utf-8")):
        found = cli.json("inspect", real / "native" / entry["file"], *entry["options"])
        assert (found["rows"], found["sum"]) == (entry["rows"], pytest.approx(entry["sum"], abs=1e-3)), entry["file"]


def test_every_text_file_opens(cli, real):
    for path in real.rglob("*.*"):
        if path.suffix not in (".nc", ".md", ".json"):
            assert cli.json("inspect", path)["rows"] > 0, path.name


@pytest.fixture
def german(real):
    rows = pd.read_csv(real / "monthly" / "dwd_century" / "monthly.csv", dtype={"station": str})
    months = rows.pivot(index="station", columns=["year", "month"], values="value").sort_index(axis=1)
    return dict(zip(months.index, months.to_numpy(), strict=True))


def test_potsdam(german):
    found = decompose(german["03987"])
    assert found.terms == {"scale": ["S1,0"], "location": ["S1,0"]}
    assert [found.log_likelihood, *found.fit.coefficients[:, 0]] == pytest.approx([-5560.564, 21.598, 36.261], abs=1e-3)


def test_zugspitze_has_the_largest_rise_of_wet_januaries(german):
    rises = {}
    for station, x in german.items():
        fit = Search(Likelihood(GumbelScale(), x)).cycle_and_trends()
        chances = chance(fit, fit.p, "upper", np.nanpercentile(x, 95))
        rises[station] = 100 * (chances[-12] - chances[0])
    assert max(rises.values()) == rises["05792"] == pytest.approx(13, abs=0.5)


def test_port_pirie(cli, real):
    gumbel, gev = (fit["records"][0] for fit in cli.json("outliers", real / "maxima" / "portpirie.csv")["fits"])
    keys = ("location", "scale", "shape", "log_likelihood")
    assert [gumbel[key] for key in keys] == pytest.approx([3.8694, 0.1949, 0, 4.2177], abs=1e-4)
    assert [gev[key] for key in keys] == pytest.approx([3.8747, 0.1980, -0.0501, 4.3391], abs=1e-4)


def test_irish_wind(cli, real):
    fit = cli.json("outliers", real / "maxima" / "irish_wind" / "daily.csv")["fits"][0]
    top = max(fit["records"], key=lambda record: record["delta_x"])
    assert (fit["events"], top["record"], top["date"]) == (6, "SHA", "1965-01-17")
    assert top["delta_x"] == pytest.approx(1.291, abs=1e-3)


@pytest.mark.parametrize(
    ("file", "mean", "verdict"),
    [
        ("usgs_hcdn/annual_maxima.csv", 2.897, "underestimates"),
        ("ushcn_temp/summer_maxima.csv", -0.885, "overestimates"),
    ],
)
def test_american_networks(cli, real, file, mean, verdict):
    (fit,) = cli.json("outliers", real / "maxima" / file, "--fit", "gumbel")["fits"]
    assert (np.mean([one["delta_x"] for one in fit["records"]]), fit["verdict"]) == (
        pytest.approx(mean, abs=1e-3),
        verdict,
    )


def test_no_flood_fit_is_below_scipys(cli, real):
    file = real / "maxima" / "usgs_hcdn" / "annual_maxima.csv"
    flows = pd.read_csv(file, dtype={"station": str}).groupby("station")["value"]
    gumbel, gev = (
        {one["record"]: one for one in fit["records"]} for fit in cli.json("outliers", file, "--nsim", 0)["fits"]
    )
    assert len(gev) >= 700
    # SciPy is slow.
    for id, ours in list(gev.items())[::4]:
        y = flows.get_group(id).dropna().to_numpy()
        theirs = stats.genextreme.fit(y, 0, loc=gumbel[id]["location"], scale=gumbel[id]["scale"])
        assert not -1 < -theirs[0] < 5 or ours["log_likelihood"] >= -stats.genextreme.nnlf(theirs, y) - 1e-6, id
