"""Quick versions of tests/validation/outliers.py, and the steps that lead to a verdict."""

import numpy as np
import pytest
from scipy import stats

from tests.support import cancel_after
from tests.validation.outliers import dated, fitted_delta_x, maxima, storms, trial, true_delta_x
from xtrend_tui import Cancelled, outlier_test
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.extremes.blocks import block_maxima, block_years
from xtrend_tui.core.outliers.events import effective_count, leaders


def test_with_the_true_distribution_delta_x_is_standard_gumbel():
    assert stats.kstest(true_delta_x(np.random.default_rng(0), 1500), "gumbel_r").pvalue > 0.05


@pytest.mark.parametrize(("years", "spread"), [(20, 1.06), (44, 1.16), (100, 1.22)])
def test_gumbel_fits_lie_near_the_line_but_narrower(years, spread):
    delta_x = fitted_delta_x("gumbel", years, 8000)
    assert delta_x.std() == pytest.approx(spread, abs=0.04)
    assert years < 40 or delta_x.mean() == pytest.approx(gumbel.MEAN, abs=0.1)


def test_gev_fits_fall_far_short_at_the_top_even_with_300_years():
    line = gumbel.plotting_positions(1000)[-10:]
    assert (np.sort(fitted_delta_x("gev", 300))[-10:] < line - 0.5).all()


def test_the_return_period_of_an_outlier():
    records = outlier_test(maxima(np.random.default_rng(0), 3000)[0], nsim=0).records
    delta_x, periods = np.array(sorted((record.delta_x, record.return_period) for record in records)).T
    assert np.exp(np.interp([5.32, 2.84], delta_x, np.log(periods))) == pytest.approx([9000, 750], rel=0.01)


@pytest.mark.parametrize(
    ("case", "verdict"),
    [
        ("Gumbel, 44 years", "fits"),
        ("ξ = −0.1", "overestimates"),
        ("ξ = 0.1", "underestimates"),
        ("ξ = 0.3", "underestimates"),
        ("a second population in 5 % of records", "second-population"),
        ("Gumbel, 100 records", "overfitted"),
        ("ξ = −0.2, 100 records", "fits"),
    ],
)
def test_each_kind_of_network_gets_its_verdict(case, verdict):
    assert [trial(case, seed).verdict for seed in range(3)].count(verdict) >= 2


@pytest.mark.parametrize(
    ("make", "options", "most"), [(maxima, {"years": 20}, 0.07), (dated, {}, 0.07), (storms, {"years": 25}, 0.1)]
)
def test_a_true_gumbel_network_is_seldom_rejected(make, options, most):
    networks = (make(np.random.default_rng(seed), 80, **options) for seed in range(300))
    verdicts = [outlier_test(y, dates=dates, nsim=199, seed=seed).verdict for seed, (y, dates) in enumerate(networks)]
    assert np.mean([verdict not in ("fits", "undecided") for verdict in verdicts]) <= most
    assert verdicts.count("undecided") < 30


def test_the_envelope_holds_most_points_of_a_true_network():
    found = outlier_test(maxima(np.random.default_rng(1), 60)[0])
    delta_x = np.sort([record.delta_x for record in found.records])
    assert np.mean((found.envelope.lower < delta_x) & (delta_x < found.envelope.upper)) > 0.9


def test_few_events_or_no_simulations_leave_it_undecided():
    y = maxima(np.random.default_rng(0), 30)[0]
    few, unsimulated = outlier_test(y[:9]), outlier_test(y, nsim=0)
    assert (few.verdict, few.events, few.t_max) == ("undecided", 9, 9 * 44)
    assert outlier_test(y, nsim=19).verdict == "undecided"
    assert (unsimulated.verdict, unsimulated.envelope) == ("undecided", None)


def test_events_go_by_falling_delta_x_and_do_not_chain():
    delta_x, days = np.array([1.0, 3, 2, 0, 0]), np.array([0.9, 3.1, 7, 10, np.nan])
    assert leaders(delta_x, days, 3).tolist() == [1, 1, 2, 2, 4]
    lon_lat = np.array([[0, 50], [0, 51], [0, 50], [0, 51], [0, 0]], dtype=float)
    assert leaders(delta_x, days, 3, lon_lat, 112).tolist() == [1, 1, 2, 2, 4]
    assert leaders(delta_x, days, 3, lon_lat, 110).tolist() == [0, 1, 2, 3, 4]
    assert effective_count(np.array([2, 2, 1])) == 25 / 9


def test_a_repeated_maximum_takes_its_earlier_date():
    days = np.arange(730.0)
    found = block_maxima(1.0 * (days % 100 == 50), (days // 365).astype(int), days, 0.8)
    assert found.days.tolist() == [50, 450]
    dates = np.datetime64("2000-01-01") + 400 * np.arange(6)
    assert outlier_test([[1, 9, 2, 9, 3, 4]], dates=dates, min_years=5).records[0].date == "2001-02-04"


def test_a_block_is_named_after_its_last_year():
    september_and_october = 12 * 1999 + np.array([8, 9])
    assert block_years(september_and_october, 10).tolist() == [1999, 2000]
    assert block_years(september_and_october, 1).tolist() == [1999, 1999]


@pytest.mark.parametrize("fit", ["gumbel", "gev", "gev-shared"])
def test_the_simulation_can_be_cancelled(fit):
    with pytest.raises(Cancelled):
        outlier_test(maxima(np.random.default_rng(0), 200, 100)[0], fit, progress=cancel_after(5))
