"""Claims and intervals where months hang together, or the family is wrong."""

import numpy as np
import pytest
from scipy import stats

from tests.support import monthly_rows
from tests.validation import decomposition as validation
from tests.validation.decomposition import persistent_temperature, placebo, rain, records, shuffled
from xtrend_tui import decompose
from xtrend_tui.core.decomposition.families import FAMILIES
from xtrend_tui.core.decomposition.likelihood import Likelihood
from xtrend_tui.core.decomposition.outline import outline
from xtrend_tui.core.decomposition.probabilities import change
from xtrend_tui.core.decomposition.sandwich import uncertainty
from xtrend_tui.core.decomposition.terms import FIXED_CYCLE, TRENDS
from xtrend_tui.core.distributions.gauss import Gauss

PERSISTENT_RECORDS = pytest.mark.parametrize(
    ("file", "settings", "year_start"),
    [
        ("monthly/hadcet_monthly.csv", {"years": (1880, 1979)}, 1),
        ("events/usgs_tippecanoe_daily_03331500.rdb", {"model": "gumbel-scale"}, 10),
    ],
)
WAVE_AND_LINE = (frozenset([FIXED_CYCLE[0], TRENDS[0]]), frozenset())


@pytest.mark.parametrize("memory", [0.0, 0.5])
def test_a_trends_dispersion_is_that_of_an_autoregression(memory):
    def dispersion(seed):
        x = persistent_temperature(seed, memory=memory)
        return uncertainty(Likelihood(Gauss(), x).fit(WAVE_AND_LINE), x).dispersion([1])

    assert np.mean([dispersion(seed) for seed in range(60)]) == pytest.approx((1 + memory) / (1 - memory), rel=0.08)


def test_the_interval_of_a_change_holds_the_truth_in_spite_of_persistence_and_holes():
    rise, held = np.arange(1, 721) / 720, []
    januaries = 9 - 8 + 3 * rise[[0, -12]]
    true = 100 * np.diff(stats.norm.sf(2.5, januaries, np.sqrt(4 / 3)))[0]
    for seed in range(150):
        x = persistent_temperature(seed, 60) + 3 * rise
        x[200:250] = np.nan
        found = decompose(x, model="gauss", level=0.99999, event_risk=0)
        if found.terms == {"mean": ["S1,0", "T1"], "standard_deviation": []}:
            change = found.change_of("upper", 2.5)
            held.append(change.lower[0] < true < change.upper[0])
    assert np.mean(held) == pytest.approx(0.9, abs=0.06)


def test_persistence_fools_the_search_but_not_the_claims():
    results = [decompose(persistent_temperature(seed, 50), model="gauss") for seed in range(150)]
    assert np.mean([any(term[0] == "V" for term in result.terms["mean"]) for result in results]) > 0.3
    assert np.mean([[p < 0.05 for p in result.claims.values()] for result in results], axis=0).max() < 0.1


def test_an_episode_is_no_trend():
    claimed = [decompose(rain(seed, 50, episode=18)).claims["trend_scale"] < 0.05 for seed in range(80)]
    assert np.mean(claimed) < 0.08


def test_a_placebo_keeps_whole_water_years():
    mixed = shuffled(np.arange(120.0), seed=0, year_start=10)
    years = mixed[9:].reshape(-1, 12)
    assert np.isnan(mixed[:9]).all()
    assert sorted(years[:, 0]) == list(range(9, 109, 12)) != list(years[:, 0])
    assert (np.diff(years) == 1).all()


def test_the_validation_runs_placebos_on_any_file(capsys):
    file = monthly_rows({"A": persistent_temperature(0, 20), "B": persistent_temperature(1, 20)})
    validation.main([str(file), "--trials", "4", "--jobs", "1"])
    cells = capsys.readouterr().out.splitlines()[-1].strip("| ").split(" | ")
    assert (cells[:2], cells[-1]) == (["data.csv", "gauss"], "4")


@PERSISTENT_RECORDS
def test_placebos_of_real_records_seldom_get_a_claim(real, file, settings, year_start):
    (values,), model = records(real / file, **settings)
    assert np.mean([placebo(values, model, seed, year_start) for seed in range(80)]) < 0.08


@PERSISTENT_RECORDS
def test_on_placebos_the_interval_of_a_change_holds_zero(real, file, settings, year_start):
    (values,), model = records(real / file, **settings)
    held = []
    for seed in range(200):
        x = shuffled(values, seed, year_start)
        x = np.append(x, np.full(-len(x) % 12, np.nan))
        fit = outline(FAMILIES[model](), x)
        found = change(fit, uncertainty(fit, x), "upper", np.nanpercentile(x, 80), level=0.9)
        held.append(found.lower[5] < 0 < found.upper[5])
    assert np.mean(held) == pytest.approx(0.9, abs=0.05)


def test_box_cox_holds_the_tails_of_german_rain(cli, real):
    found = cli.json("decompose", real / "monthly/dwd_century/monthly.csv", "--years", 1901, 2000, "--model", "box-cox")
    assert sum(station["residual_tests"]["calibrated"] < 0.1 for station in found["stations"]) <= 6
    assert all(0.7 < count["observed"] / count["expected"] < 1.4 for count in found["tails"])
