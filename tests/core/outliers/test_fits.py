import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from tests.validation.outliers import coverage, maxima
from xtrend_tui import InputError, outlier_test
from xtrend_tui.core.distributions.gev import Fits, period_variate
from xtrend_tui.core.extremes.weibull_shape import weibull_shape

Z = -np.log(-np.log((np.arange(1, 31) - 0.5) / 30))
X = [31, 33, 32, 35, 30, 34, 38, 32]


def one(y, fit="gumbel", **options):
    return outlier_test([y], fit, nsim=0, min_years=5, **options).records[0]


@given(unit=st.sampled_from([1, 1e-9, 0.3048, 1e9]), origin=st.sampled_from([0, -273.15, 1e6]))
def test_a_gev_fit_does_not_depend_on_units(unit, origin):
    found = one((300 + 75 * Z + origin) * unit, "gev")
    assert found.shape == pytest.approx(-0.0098, abs=1e-4)
    assert (found.location / unit - origin, found.scale / unit) == pytest.approx((300.55, 73.54), abs=0.01)
    assert found.return_levels["100"] / unit - origin == pytest.approx(631.37, abs=0.01)


def test_a_positive_shape_is_a_heavy_tail():
    fits = Fits(*np.array([[20.0], [10.0], [0.2], [0.0]]), np.array([""]))
    assert fits.values(period_variate(np.array([100.0])))[0, 0] == pytest.approx(95.47, abs=0.005)


def test_blanks_are_no_zeros():
    found = one([np.nan, *X, np.nan])
    assert (found.n, found.location, found.scale) == pytest.approx((8, 32.0365, 1.8379), abs=1e-4)
    assert found.return_levels["100"] == pytest.approx(40.49, abs=0.005)


@pytest.mark.parametrize("method", ["ml", "lmoments"])
def test_records_with_too_few_distinct_values_or_none_are_skipped(method):
    y = [X, [5] * 8, [20, 20, 20, 20, 21, 21, 22, 25], [np.nan] * 8]
    found = outlier_test(y, "gev", min_years=5, method=method, names="ABCD")
    assert [record.record for record in found.records] == ["A"]
    assert ["distinct" in skipped.reason for skipped in found.skipped] == [True, True, False]


@pytest.mark.parametrize("y", [[0] * 12 + [1, 3, 9, 50, 400], 10 - np.linspace(0, 2, 17) ** 4])
def test_a_likelihood_without_a_maximum_gives_no_result(y):
    with pytest.raises(InputError, match="no maximum"):
        one(y, "gev")


@pytest.mark.parametrize("shape", [-0.4, 0, 0.5])
def test_no_fit_is_below_scipys(shape):
    y = maxima(np.random.default_rng(0), 15, 40, shape)[0]
    y[3, 30:] = np.nan
    for record, gumbel in zip(outlier_test(y, "gev", 0).records, outlier_test(y, nsim=0).records, strict=True):
        own = y[int(record.record) - 1][: record.n]
        assert (gumbel.location, gumbel.scale) == pytest.approx(stats.gumbel_r.fit(own))
        ours = stats.genextreme(-record.shape, record.location, record.scale)
        theirs = stats.genextreme.fit(own, 0, loc=gumbel.location, scale=gumbel.scale)
        assert record.log_likelihood == pytest.approx(ours.logpdf(own).sum())
        assert record.log_likelihood >= stats.genextreme.logpdf(own, *theirs).sum() - 1e-7
        assert record.delta_x == pytest.approx(-np.log(-ours.logcdf(own.max())) - np.log(len(own)))


def test_the_shared_shape_maximizes_the_joint_likelihood():
    y = maxima(np.random.default_rng(0), 4, 40, 0.2)[0]
    found = outlier_test(y, "gev-shared", 0).records

    def distance(c):
        return min(-stats.genextreme.logpdf(y, -c[0], c[1:5, None], c[5:, None]).sum(), 1e9)

    best = optimize.minimize(distance, [0.05, *y.mean(axis=1), *y.std(axis=1)], method="BFGS")
    assert [record.shape for record in found] == pytest.approx([best.x[0]] * 4, abs=1e-3)
    assert sum(record.log_likelihood for record in found) == pytest.approx(-best.fun, abs=1e-5)


@pytest.mark.parametrize(("fit", "orders"), [("gumbel", 2), ("gev", 3)])
def test_an_l_moment_fit_has_the_samples_l_moments(fit, orders):
    y = maxima(np.random.default_rng(0), 1, 50, 0.1)[0][0]
    found = one(y, fit, method="lmoments")
    quantiles = stats.genextreme.ppf((np.arange(400_000) + 0.5) / 400_000, -found.shape, found.location, found.scale)
    np.testing.assert_allclose(stats.lmoment(quantiles)[:orders], stats.lmoment(y)[:orders], rtol=2e-3)


def test_a_maximum_beyond_an_l_moment_fits_end_is_reported():
    found = one([2, 4, 5, 6.5, 7.5, 8, 8.3, 8.5, 8.6, 8.7, 8.8, 8.9, 9, 9.1, 11.5], "gev", method="lmoments")
    assert found.delta_x == np.inf
    assert "upper end" in found.note


def test_a_huge_outlier_keeps_a_finite_delta_x():
    y = np.append(np.random.default_rng(0).gumbel(size=199), 80)
    found = one(y)
    assert found.delta_x == pytest.approx((80 - found.location) / found.scale - np.log(200))
    assert found.delta_x > 40


def test_levels_undo_the_power():
    y = 20 + 3 * Z
    found, squared = one(y, power=2), one(y**2)
    assert (found.location, found.maximum) == pytest.approx((squared.location, y.max()))
    assert found.return_levels["100"] == pytest.approx(np.sqrt(squared.return_levels["100"]))


def test_detrending_refers_to_the_last_year():
    y = np.random.default_rng(0).permutation(Z)
    tilted, plain = one(y + 0.5 * np.arange(30), detrend=True), one(y, detrend=True)
    assert (tilted.location - 14.5, tilted.scale) == pytest.approx((plain.location, plain.scale))


@pytest.mark.parametrize("decimals", [0, 6])
def test_the_weibull_shape_comes_from_the_upper_values_alone(decimals):
    wind = 80 * np.random.default_rng(0).weibull(2.3, 40_000)
    wind[wind < 30] = 0
    assert weibull_shape(wind.round(decimals)) == pytest.approx(2.3, rel=0.03)


@pytest.mark.parametrize("method", ["ml", "lmoments"])
@pytest.mark.parametrize(("fit", "shape"), [("gumbel", 0), ("gev", 0.1), ("gev-shared", -0.1)])
def test_intervals_hold_the_true_level(fit, shape, method):
    assert coverage(fit, method, shape, records=600) == pytest.approx(0.9, abs=0.04)


def test_intervals_are_close_to_the_exact_profile_likelihood():
    y = maxima(np.random.default_rng(2), 1, 60, 0.1)[0][0]
    found = outlier_test([y], "gev", 0)
    best = found.records[0]
    for level in found.intervals([100]).ravel():

        def distance(c, level=level):
            location = level - stats.genextreme.isf(0.01, -c[0], 0, c[1])
            return min(1e9, -stats.genextreme.logpdf(y, -c[0], location, c[1]).sum())

        starts = [[best.shape + change, 1.2 * best.scale] for change in (-0.1, 0.15)]
        lowest = min(optimize.minimize(distance, start, method="Nelder-Mead").fun for start in starts)
        assert 2 * (best.log_likelihood + lowest) == pytest.approx(stats.chi2.ppf(0.9, 1), rel=0.1)


@pytest.mark.parametrize(
    "options", [{"dates": np.arange(1950, 1980)}, {"power": "weibull"}, {"periods": [1]}, {"names": "AB"}]
)
def test_misleading_arguments_are_refused(options):
    with pytest.raises(InputError):
        outlier_test([Z], **options)
