import numpy as np
import pytest
from scipy import optimize, stats

from tests import direct
from tests.validation.decomposition import rain, temperature, weibull_rain
from xtrend_tui import InputError, decompose

T = np.arange(1, 1201)
DENSITIES = {
    "gumbel-scale": lambda x, p1, p2: stats.gumbel_r.logpdf(x, p2, p1),
    "gumbel-location": lambda x, p1, p2: stats.gumbel_r.logpdf(x, p1, p2),
    "gauss": lambda x, p1, p2: stats.norm.logpdf(x, p1, p2),
    "weibull": lambda x, p1, p2: np.where(
        x > 0, stats.weibull_min.logpdf(x, p2, 0, p1), stats.weibull_min.logcdf(1, p2, 0, p1)
    ),
}


def series_for(model):
    if model == "weibull":
        return np.floor(weibull_rain(0, 60) / 8)
    return temperature(0, 60) + np.linspace(0, 1, 720) if model == "gauss" else rain(0, 60, 8, 6, 9)


@pytest.mark.parametrize("model", DENSITIES)
def test_the_fit_is_a_general_optimizers_maximum(model):
    x = series_for(model)
    x[100:130] = np.nan
    found = decompose(x, model=model)
    first, second = (direct.design(terms, len(x))[~np.isnan(x)] for terms in found.terms.values())
    n = first.shape[1]

    def distance(c):
        return np.nan_to_num(-DENSITIES[model](x[~np.isnan(x)], first @ c[:n], second @ c[n:]).sum(), nan=1e9)

    start = np.zeros(n + second.shape[1])
    start[[0, n]] = 1.1 * found.fit.p.mean(axis=1)
    best = optimize.minimize(distance, optimize.minimize(distance, start, method="Powell").x, method="BFGS")
    assert found.converged
    assert found.log_likelihood == pytest.approx(-best.fun, abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_screening_picks_the_terms_that_fitting_every_candidate_does(seed):
    x = rain(seed, 60, changing=6, scale_trend=4, location_trend=8)
    found = decompose(x, event_risk=0)
    assert [set(terms) for terms in found.terms.values()] == list(direct.stepwise(x, episodic=True))


@pytest.mark.parametrize("model", DENSITIES)
@pytest.mark.parametrize("unit", [1e-8, 25.4, 1e8])
def test_a_change_of_units_changes_nothing(model, unit):
    x = series_for(model)
    x[77] = 6 * x.max()
    plain, scaled = decompose(x, model=model), decompose(unit * (x if model == "weibull" else x + 273), model=model)
    assert scaled.terms == plain.terms
    assert [event.date for event in scaled.extreme_events] == [event.date for event in plain.extreme_events]
    assert scaled.log_likelihood + 720 * np.log(unit) == pytest.approx(plain.log_likelihood, abs=1e-4)
    assert scaled.claims == pytest.approx(plain.claims, abs=1e-3)
    np.testing.assert_allclose(scaled.change.upper, plain.change["upper"], atol=1e-3)


@pytest.mark.parametrize("model", DENSITIES)
def test_planted_terms_amplitudes_phases_and_outliers_are_recovered(model):
    rng, t = np.random.default_rng(1), np.arange(1, 6001)
    days = t * 365.2425 / 12
    p1 = 40 - 12 * np.cos(2 * np.pi * (days - 60) / 365.2425) + 20 * (t / 6000) ** 2
    x = {
        "gumbel-scale": lambda: rng.gumbel(200, p1),
        "gumbel-location": lambda: rng.gumbel(p1, 8),
        "gauss": lambda: rng.normal(p1, 8),
        "weibull": lambda: p1 * rng.weibull(3, 6000),
    }[model]()
    x[500] = 5 * x.max()
    before = x.copy()
    found = decompose(x, 1501, model, "familywise", level=0.99)
    assert list(found.terms.values()) == [["S1,0", "T2"], []]
    wave, trend = found.components[1:3]
    assert (wave.amplitude, trend.change) == pytest.approx((-12, 20), rel=0.15)
    assert (wave.phase, wave.peak) == pytest.approx((60, 60 + 182.6 - 17), abs=6)
    (event,) = [event for event in found.extreme_events if event.p < 0.01]
    assert (event.date, event.tail, event.value) == ("1542-09", "upper", x[500])
    assert np.array_equal(x, before)


def test_a_growing_wave_gives_its_first_and_last_amplitude():
    x = np.random.default_rng(0).normal((2 + 6 * T / 1200) * np.cos(2 * np.pi * T / 12), 0.5)
    (wave,) = decompose(x, model="gauss", selection="familywise").waves
    assert abs(wave.phase_change) < 3
    assert (wave.first_amplitude, wave.last_amplitude) == pytest.approx((2, 8), abs=0.15)


def test_the_printed_rule_halves_the_statistic():
    x = np.random.default_rng(0).normal(size=1200)
    x += (2.4 - stats.linregress(T, x).slope / stats.linregress(T, x).stderr) * stats.linregress(T, x).stderr * T
    picked = {rule: decompose(x, model="gauss", selection=rule).terms["mean"] for rule in ("per-term", "printed")}
    assert any(term[0] == "T" for term in picked["per-term"])
    assert not any(term[0] == "T" for term in picked["printed"])


def test_best_takes_the_true_family_and_says_why_one_is_left_out():
    found = decompose(temperature(0, 40) - 5, model="best")
    assert found.model == "gauss"
    assert "below its origin" in found.comparison[3].reason
    assert "below zero" in found.comparison[4].reason
    gauss = found.comparison[2]
    assert gauss.aic == pytest.approx(2 * gauss.coefficients - 2 * found.log_likelihood)


def test_months_that_are_never_seen_get_no_probability():
    x = rain(0, location_trend=20)
    x[(T - 1) % 12 >= 4] = np.nan
    change = decompose(x).change.upper
    assert np.isnan(change[4:]).all()
    assert (change[:4] > 0).all()


def test_a_month_that_is_always_dry_gives_warnings_and_no_spike():
    x = np.where(np.isin(T % 12, [7, 8]), 0, np.maximum(rain(0), 0))
    found = decompose(x)
    assert found.fit.p[0].min() > 1e-3
    assert any("did not converge" in warning for warning in found.warnings)
    assert any("are zero" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.ones(240), "constant"),
        (np.arange(100), "fewer than 10 years"),
        ([np.nan] * 240, "no values"),
    ],
)
def test_a_useless_series_is_refused_with_its_cause(values, cause):
    with pytest.raises(InputError, match=cause):
        decompose(values)
