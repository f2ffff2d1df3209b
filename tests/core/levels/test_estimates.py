"""The engine against SciPy's densities, plain optimizers and sums over a grid."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import cancel_after
from tests.validation import levels as validation
from xtrend_tui.core.errors import Cancelled
from xtrend_tui.core.levels import pooling
from xtrend_tui.core.levels.estimates import Estimates, Request, estimate
from xtrend_tui.core.levels.fitting import Model, fit
from xtrend_tui.core.levels.sample import Sample

YEARS = np.arange(1941, 2021)
SINCE = (YEARS - 2020) / 80
CRITICAL = stats.chi2.ppf(0.9, 1)
QUICK = Request(test_of_fit="none")


def gev(location, scale, shape):
    return stats.genextreme(-shape, location, scale)


def draws(seed, shape=0.1, shift=0.0):
    return gev(50 + shift * SINCE, 10, shape).rvs(len(YEARS), random_state=seed)


def sample_of(values, name="x"):
    return Sample.of_maxima(name, values, YEARS[: len(values)])


def highest(log_likelihood, start):
    def cost(theta):
        with np.errstate(all="ignore"):
            return min(np.nan_to_num(-log_likelihood(*theta), nan=1e9), 1e9)

    return optimize.minimize(cost, start, method="Nelder-Mead", options={"xatol": 1e-5, "fatol": 1e-7, "maxiter": 3000})


def density(y, location, scale, shape):
    return stats.genextreme.logpdf(y, -shape, location, scale).sum()


@pytest.mark.parametrize("varies", ["location", "scale", "both", "proportional"])
def test_the_derivatives_are_those_of_the_height(varies):
    covariates = np.random.default_rng(0).normal(size=(len(YEARS) + 20, 2))
    sample = sample_of(draws(1)).censored(70, np.arange(1921, 1941))
    fitted = fit(
        [replace(sample, covariates=covariates, compared=covariates[:2])], Model(varies=varies, shape_prior=(0, 0.2))
    )
    records, theta = fitted.records, fitted.top.theta + 0.02
    moves = 1e-4 * np.diag(records.step_units(theta)[0])
    slope = [(records.height(theta + a) - records.height(theta - a))[0] / 2e-4 for a in moves]
    bend = [
        [sum(i * j * records.height(theta + i * a + j * b)[0] for i in (1, -1) for j in (1, -1)) / 4e-8 for a in moves]
        for b in moves
    ]
    gradient, information = records.derivatives(theta)
    assert gradient[0] == pytest.approx(slope, rel=1e-4, abs=1e-4)
    assert -information[0] == pytest.approx(np.array(bend), rel=1e-3, abs=1e-2)


@pytest.mark.parametrize(
    ("varies", "parameters"),
    [
        ("location", lambda m, s, b: (m + b * (YEARS - 2020), s)),
        ("scale", lambda m, s, g: (m, s * np.exp(g * (YEARS - 2020)))),
        ("both", lambda m, s, b, g: (m + b * (YEARS - 2020), s * np.exp(g * (YEARS - 2020)))),
        ("proportional", lambda m, s, a: (m * np.exp(a * (YEARS - 2020)), s * np.exp(a * (YEARS - 2020)))),
    ],
)
def test_each_model_reports_the_parameters_of_its_likelihood(varies, parameters):
    y = draws(2, shift=15)
    found = estimate([sample_of(y).in_time()], replace(QUICK, model=Model(varies=varies)))
    ours = [found.shape[0], found.location[0], found.scale[0], *found.slopes[0]]

    def log_likelihood(shape, *others):
        return density(y, *parameters(*others), shape)

    assert log_likelihood(*ours) == pytest.approx(found.log_likelihood[0])
    assert -highest(log_likelihood, ours).fun == pytest.approx(found.log_likelihood[0], abs=1e-5)


def test_a_historic_period_adds_the_chance_of_staying_below_its_level():
    y = np.append(105, draws(3))
    sample = Sample.of_maxima("x", y, np.append(1870, YEARS)).censored(100, np.arange(1841, 1941))
    best = highest(
        lambda *theta: density(y, *theta) + 99 * stats.genextreme.logcdf(100, -theta[2], *theta[:2]), [50, 10, 0.1]
    )
    found = estimate([sample], QUICK)
    assert [found.location[0], found.scale[0], found.shape[0]] == pytest.approx(best.x, abs=1e-3)
    assert (
        found.levels[0, 0, 0, 0]
        < estimate([Sample.of_maxima("x", y, np.append(1870, YEARS))], QUICK).levels[0, 0, 0, 0]
    )


def test_peaks_give_the_pareto_fit_and_the_annual_chance():
    excess = stats.genpareto(0.15, scale=4).rvs(240, random_state=4)
    sample = Sample.of_peaks("x", 20 + excess, YEARS.repeat(3), 20.0, YEARS, np.ones(80))
    best = highest(lambda scale, shape: stats.genpareto.logpdf(excess, shape, scale=scale).sum(), [4, 0.1])
    found = estimate([sample], replace(QUICK, model=Model("gpd")))
    assert [found.scale[0], found.shape[0], found.log_likelihood[0]] == pytest.approx([*best.x, -best.fun], abs=1e-3)
    passing = 3 * stats.genpareto.sf(found.levels[0, 0, 0, 0] - 20, best.x[1], scale=best.x[0])
    assert -np.expm1(-passing) == pytest.approx(0.01, rel=1e-3)


@pytest.mark.parametrize("shape", [-0.25, 0.3])
def test_a_levels_interval_ends_where_its_profile_has_fallen(shape):
    y = draws(5, shape)
    found = estimate([sample_of(y)], QUICK)
    for end in found.levels[0, 0, 0, 1:3]:

        def held(location, shape, end=end):
            return density(y, location, (end - location) / stats.genextreme.isf(0.01, -shape), shape)

        fall = found.log_likelihood[0] + highest(held, [found.location[0], found.shape[0]]).fun
        assert 2 * fall == pytest.approx(CRITICAL, abs=2e-3)


@pytest.mark.parametrize(("event", "shape", "shift"), [(75, 0.1, 12), (68, -0.35, 18)])
def test_a_ratios_finite_ends_lie_where_its_profile_has_fallen(event, shape, shift):
    y = draws(6, shape, shift)
    found = estimate([replace(sample_of(y).in_time(), event=event)], QUICK)
    assert np.isinf(found.ratio[0, [0, 2]]).all() == (shape < 0)
    assert np.isfinite(found.ratio[0, 1])
    for end in found.ratio[0, 1:][np.isfinite(found.ratio[0, 1:])]:

        def held(scale, shape, log_chance, end=end):
            now, then = event - scale * stats.genextreme.isf(np.exp(log_chance) / np.array([1, end]), -shape)
            return density(y, np.linspace(then, now, len(y)), scale, shape)

        fall = found.log_likelihood[0] + highest(held, [11, shape / 2, -2.5]).fun
        assert 2 * fall == pytest.approx(CRITICAL, abs=5e-3)


def test_an_event_that_every_year_reaches_has_a_ratio_of_one():
    found = estimate([replace(sample_of(draws(6, shift=5)).in_time(), event=-50.0)], QUICK)
    assert found.ratio[0] == pytest.approx([1, 1, 1], abs=1e-3)


def test_the_predictive_level_is_that_of_a_sum_over_a_grid():
    y = draws(7)[:30]
    location, log_scale, shape = np.meshgrid(
        np.linspace(40, 62, 36), np.linspace(1.4, 3.2, 36), np.linspace(-0.9, 1.2, 50), indexing="ij"
    )
    each = gev(location, np.exp(log_scale), shape)
    weights = np.exp(sum(each.logpdf(value) for value in y)) * stats.norm.pdf(shape, 0, 0.45)
    found = [estimate([sample_of(y)], replace(QUICK, seed=seed)).levels[0, 0, 0, 3] for seed in (0, 1)]
    assert [np.average(each.sf(level), weights=weights) for level in found] == pytest.approx([0.01, 0.01], rel=0.03)


def test_predictive_levels_are_passed_as_often_as_they_claim_and_fitted_ones_are_not():
    samples = validation.simulated(np.random.default_rng(0), 400, 25, 0.1)
    levels = validation.over_fits(samples, validation.both_levels)[:, 1:]
    fitted, predictive = 100 * validation.chance_above(levels, 0.1).mean(axis=0)
    assert 0.8 < predictive < 1.3 < 2 < fitted


def test_low_extremes_and_other_units_give_the_same_fit():
    y = draws(8, shift=10)
    high = estimate([sample_of(y).in_time()], Request())
    low = estimate([sample_of(1e-6 * y + 3).in_time()], Request(model=Model(is_low=True)))
    assert (-low.levels[..., [0, 2, 1, 3]] - 3) * 1e6 == pytest.approx(high.levels, rel=1e-4)
    assert (-1e6 * low.slopes[0, 0], low.p_fit[0]) == pytest.approx((high.slopes[0, 0], high.p_fit[0]), rel=1e-4)


def test_a_records_numbers_do_not_depend_on_its_batch():
    samples = [sample_of(draws(seed)[: 30 + 10 * seed].round(), f"r{seed}") for seed in range(4)]
    together = estimate([*samples, sample_of(np.full(20, 5.0))], Request())
    alone = Estimates.joined([estimate([own], Request()) for own in samples])
    assert together.levels[:4, 0] == pytest.approx(alone.levels[:, 0], rel=1e-6)
    assert together.p_fit[:4].tolist() == alone.p_fit.tolist()
    assert "distinct" in together.failure[4]


def test_the_test_of_fit_sees_a_second_population_and_is_not_misled_by_rounding():
    rng = np.random.default_rng(9)
    mixed = np.where(rng.random(80) < 0.4, rng.normal(90, 3, 80), rng.normal(50, 3, 80))
    assert estimate([sample_of(mixed)], Request(model=Model("gumbel"))).p_fit[0] < 0.01
    assert 0.01 < validation.false_misfits(rng, 150, 50, -0.2, rounded=True) < 0.1


@pytest.mark.parametrize("spread", [0.0, 0.15])
def test_pooling_finds_the_true_spread_of_the_shapes(spread):
    shapes = np.random.default_rng(10).normal(0.1, spread, 300)
    samples = [sample_of(draws(seed, shape)) for seed, shape in enumerate(shapes)]
    assert pooling.shape_prior(*pooling.own_shapes(samples, Model())) == pytest.approx((0.1, spread), abs=0.045)


def test_plain_maxima_get_weibulls_plotting_positions_and_censored_ones_a_longer_record():
    sample = sample_of(np.array([3.0, 1, 2]))
    assert sample.empirical_chances(sample.values) == pytest.approx([0.25, 0.75, 0.5])
    longer = sample.censored(2.5, np.arange(1935, 1941))
    assert longer.empirical_chances(longer.values)[0] == pytest.approx(0.1)


def test_it_can_be_cancelled():
    with pytest.raises(Cancelled):
        estimate([sample_of(draws(0))], Request(), cancel_after(2))


@pytest.mark.parametrize("name", validation.NETWORKS)
def test_predictive_levels_hold_in_the_years_left_out_of_real_records(real, name):
    passed, scores = validation.held_out(validation.network(real, name), np.random.default_rng(2))
    assert 0.8 < passed[1] < 1.3 < passed[0]
    assert scores[1] <= scores[0]
