import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from tests import direct
from tests.validation.decomposition import weibull_rain
from xtrend_tui import InputError, decompose
from xtrend_tui.core.distributions.box_cox import BoxCox

POWERS = pytest.mark.parametrize("power", [-0.4, 0.0, 0.45, 1.2])
P = np.array([[20.0], [0.8]])


def scipys(power, location, scale):
    """The distribution of the transformed value."""
    cut = -1 / (power * scale) if power else -np.inf
    return stats.truncnorm(*((cut, np.inf) if power >= 0 else (-np.inf, cut)), scale=scale)


def log_density(x, power, location, scale, resolution):
    y = np.where(x > 0, x, resolution)
    normal, transformed = scipys(power, location, scale), special.boxcox(y / location, power)
    wet = normal.logpdf(transformed) + power * np.log(y / location)
    return np.where(x > 0, wet, np.log(normal.cdf(transformed))) - np.log(y)


@POWERS
def test_density_tails_and_quantiles_are_those_of_a_truncated_normal(power):
    family, x = BoxCox(resolution=2, power=power), np.array([0, 2, 15, 40, 90.0])
    np.testing.assert_allclose(family.log_density(x, P), log_density(x, power, 20, 0.8, 2))
    residuals = family.residual(x[1:], P)
    expected = scipys(power, 20, 0.8).sf(special.boxcox(x[1:] / 20, power))
    np.testing.assert_allclose(family.tails(residuals)[1], expected)
    np.testing.assert_allclose(family.value(residuals, P), x[1:])


@POWERS
def test_scores_are_the_slopes_and_the_information_their_covariance(power):
    family, x = BoxCox(resolution=2, power=power), np.array([0, 2, 15, 40, 90.0])
    for step, score in zip(1e-6 * np.eye(2)[:, :, None], family.scores(x, P), strict=True):
        slope = (family.log_density(x, P + step) - family.log_density(x, P - step)) / 2e-6
        np.testing.assert_allclose(score, slope, rtol=1e-5)
    sample = family.value(family.quantile((np.arange(200_000) + 0.5) / 200_000), P)
    covariance = np.cov(family.scores(sample, P))
    np.testing.assert_allclose(np.ravel(family.information(P)), covariance[[0, 0, 1], [0, 1, 1]], rtol=2e-3, atol=1e-9)


@pytest.mark.parametrize("power", [0.0, 0.45, 1.2])
def test_the_mean_is_the_integral(power):
    x = np.geomspace(1e-6, 500 if power > 1 else 2e4, 4001)
    expected = integrate.simpson(x * np.exp(log_density(x, power, 20, 0.8, 1)), x=x)
    assert BoxCox(power=power).mean(P) == pytest.approx([expected], rel=1e-5)


def test_the_fit_with_its_power_is_a_general_optimizers_maximum():
    x = np.random.default_rng(0).gamma(2.2, 3 + np.cos(2 * np.pi * np.arange(360) / 12))
    x = np.where(x < 1, 0, x.round())
    found = decompose(x, model="box-cox")
    first, second = (direct.design(terms, len(x)) for terms in found.terms.values())
    n = first.shape[1]

    def distance(c):
        return np.nan_to_num(-log_density(x, c[-1], first @ c[:n], second @ c[n:-1], 1).sum(), nan=1e9)

    start = np.zeros(n + second.shape[1] + 1)
    start[[0, n, -1]] = *(1.1 * found.fit.p.mean(axis=1)), 0.5
    best = optimize.minimize(distance, start, method="BFGS")
    assert np.sum(x == 0) > 5
    assert (found.log_likelihood, found.power) == pytest.approx((-best.fun, best.x[-1]), abs=2e-3)
    assert found.comparison[0].coefficients == len(start)
    assert found.probability("lower", 0).value.mean() == pytest.approx(np.mean(x == 0), abs=0.015)


def test_the_power_stops_before_the_cut_reaches_the_middle():
    x = weibull_rain(0, 30) / 8
    x = np.where(x < 1, 0, x.round())
    found = decompose(x, model="box-cox")
    assert found.converged
    assert found.fit.p[0].mean() == pytest.approx(np.median(x), rel=0.2)


@pytest.mark.parametrize("unit", [1e-8, 25.4, 1e8])
def test_a_change_of_units_changes_nothing(unit):
    x = np.floor(weibull_rain(1, 40) * np.linspace(1, 1.5, 480) / 4)
    plain, scaled = decompose(x, model="box-cox"), decompose(unit * x, model="box-cox")
    assert (scaled.terms, scaled.power) == (plain.terms, pytest.approx(plain.power, abs=1e-4))
    assert scaled.claims == pytest.approx(plain.claims, abs=1e-3)
    np.testing.assert_allclose(scaled.change_of("upper"), plain.change_of("upper"), atol=1e-2)


def test_a_dry_month_far_below_all_others_is_fitted():
    x = np.random.default_rng(0).gamma(6, 10, 360).round(1)
    x[50] = 0
    assert decompose(x, model="box-cox", event_risk=0).converged


def test_best_takes_it_for_lognormal_values_and_negative_ones_are_refused():
    x = np.random.default_rng(0).lognormal(3, 0.9, 600)
    found = decompose(x, model="best")
    assert (found.model, found.power) == ("box-cox", pytest.approx(0, abs=0.1))
    with pytest.raises(InputError, match="below zero"):
        decompose(x - 5, model="box-cox")
