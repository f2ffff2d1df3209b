from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from tests.validation.decomposition import rain, trial
from xtrend_tui import decompose
from xtrend_tui.core.decomposition.components import curves, least_squares_line
from xtrend_tui.core.decomposition.network import change_table, common_period
from xtrend_tui.core.decomposition.suitability import stays_far_from_zero


def test_probabilities_and_their_change_equal_scipys():
    found = decompose(rain(0, location_trend=12, scale_trend=6))
    scale, location = found.fit.p
    upper = stats.gumbel_r.sf(np.percentile(found.values, 95), location, scale).reshape(-1, 12)
    np.testing.assert_allclose(found.probability("upper").value, upper)
    np.testing.assert_allclose(found.change["upper"], 100 * (upper[-1] - upper[0]))
    np.testing.assert_allclose(found.probability("lower", 10).value.ravel(), stats.gumbel_r.cdf(10, location, scale))


def test_intervals_hold_the_truth_when_the_terms_are_right():
    t, held = np.arange(1, 721), []
    true = stats.norm.sf(2, 2 * t / 720)
    for seed in range(200):
        x = np.random.default_rng(seed).normal(2 * t / 720, 1)
        found = decompose(x, model="gauss", selection="familywise", level=0.999, event_risk=0)
        if found.terms == {"mean": ["T1"], "standard_deviation": []}:
            chance, change = found.probability("upper", 2), found.change_of("upper", 2)
            held.append([
                chance.lower[30, 0] < true[360] < chance.upper[30, 0],
                change.lower[0] < 100 * (true[-12] - true[0]) < change.upper[0],
            ])  # fmt: skip
    assert np.mean(held, axis=0) == pytest.approx([0.9, 0.9], abs=0.05)


def test_residual_tests_agree_with_scipy():
    found = decompose(rain(3))
    residuals, tests = found.residuals, found.residual_tests
    assert tests.distribution == pytest.approx(stats.kstest(residuals, "gumbel_r").pvalue, abs=0.005)
    assert tests.stationarity == pytest.approx(stats.ks_2samp(residuals[:600], residuals[600:]).pvalue, abs=0.005)


def test_claims_and_the_calibrated_test_keep_their_level():
    rates = np.mean([trial("no change, 30 years", seed) for seed in range(500)], axis=0)
    assert rates[:4] == pytest.approx([0.05] * 4, abs=0.025)
    assert rates[4] > 0.15, "the search alone often finds a changing cycle"
    assert rates[8] < 0.02 < 0.06 < rates[9] < 0.15


def test_an_episode_is_found_and_the_curves_add_up_to_the_parameter():
    found = decompose(rain(0, episode=12, scale_trend=10))
    parts = curves(found.fit, 0)
    assert {"episodic", "trend"} <= parts.keys()
    assert found.claims["episodic"] < 0.01
    np.testing.assert_allclose(found.components[0].coefficients[0] + sum(parts.values()), found.fit.p[0])


def test_the_least_squares_line_is_not_tilted_by_the_cycle_or_gaps():
    t = np.arange(240)
    x = 10 * np.cos(2 * np.pi * t / 12) + 0.01 * t
    x[:120:12] = np.nan
    np.testing.assert_allclose(np.diff(least_squares_line(x)), 0.01)


def test_the_table_of_changes():
    table = change_table(np.array([[2.0], [0.004], [-1.0], [5.0], [np.nan]]))
    assert [column[0] for column in vars(table).values()] == [1, 2, 1, 5, -1, 2]


def test_the_period_keeps_the_most_station_years():
    spans = [(1800, 2000), (1950, 2010), (1950, 2010), (1940, 2000), (1950, 2005), (1945, 2003)]
    assert common_period([np.arange(12 * first, 12 * last + 12) for first, last in spans], 10) == (1950, 2000)


@pytest.mark.parametrize("seed", range(5))
def test_the_period_is_the_best_of_all_pairs_of_years(seed):
    rng = np.random.default_rng(seed)
    spans = np.sort(rng.integers(1960, 2000, (8, 2)))
    months = [np.arange(12 * first, 12 * last + 12) for first, last in spans]
    months = [own[np.repeat(rng.random(len(own) // 12) < 0.8, 12) | (own == own[0])] for own in months]

    def kept(period):
        inside = [np.sum((own // 12 >= period[0]) & (own // 12 <= period[1])) for own in months]
        return sum(n for n, own in zip(inside, months, strict=True) if n >= 60 and np.isin(period, own // 12).all())

    assert kept(common_period(months, 5)) == max(map(kept, combinations(range(1960, 2000), 2))) > 0


def test_values_are_far_from_zero_if_most_months_vary_by_under_a_fifth():
    by_month = np.random.default_rng(0).normal(size=(30, 12))
    by_month[1:, 0] = by_month[:, 11] = by_month[::4, 5] = np.nan
    told = by_month[:, 1:11]
    sixth_shift = np.sort(5 * np.nanstd(told, axis=0, ddof=1) - np.nanmean(told, axis=0))[5]
    assert stays_far_from_zero(by_month.ravel() + sixth_shift + 1e-9)
    assert not stays_far_from_zero(by_month.ravel() + sixth_shift - 1e-9)


def test_a_change_is_the_callers_own_to_alter():
    found = decompose(rain(0, location_trend=12))
    found.change_of("upper").value[:] = np.nan
    assert np.isfinite(found.change_of("upper").value).all()
