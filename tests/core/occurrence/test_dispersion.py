import numpy as np
import pytest
from scipy import optimize, stats

from tests.validation.rate import default_answers
from xtrend_tui import occurrence_rate

QUICK = {"nsim": 0, "nhsrch": 20, "ngrid": 16}


def direct_scores(shares, cosines=30):
    """Gram–Schmidt on 1, s, cos 2πs, … with Gauss–Legendre weights."""

    def functions(s):
        return np.column_stack([np.ones_like(s), s, *(np.cos(j * np.pi * s) for j in range(2, cosines + 2))])

    nodes, weights = np.polynomial.legendre.leggauss(200)
    triangle = np.linalg.qr(np.sqrt(weights / 2)[:, None] * functions((nodes + 1) / 2))[1]
    return (functions(shares) @ np.linalg.inv(triangle)).sum(axis=0) / np.sqrt(len(shares))


def clustered(seed):
    rng = np.random.default_rng(seed)
    centres = 0.99 * rng.random(60) ** 0.8
    times = np.repeat(centres, rng.geometric(0.3, 60))
    return times + 0.002 * rng.random(len(times))


@pytest.mark.parametrize("seed", range(3))
def test_the_dispersion_and_p_follow_their_formula_in_any_unit(seed):
    shares = clustered(seed)
    scores = direct_scores(shares)
    dispersion = np.mean(scores[2:] ** 2)
    p = 2 * stats.t.sf(abs(scores[1]) / np.sqrt(dispersion), 30)
    found = occurrence_rate(40 + 7e3 * shares, (40, 7040), **QUICK)
    assert [abs(found.u), found.dispersion, found.p_trend] == pytest.approx([abs(scores[1]), dispersion, p], rel=1e-3)


def test_the_ratio_is_the_maximum_likelihood_of_a_log_linear_rate():
    shares = clustered(0)
    slope = optimize.minimize_scalar(lambda b: np.log(np.expm1(b) / b) - b * shares.mean(), bounds=(0.01, 5)).x
    ours, poisson = (occurrence_rate(shares, (0, 1), poisson=poisson, **QUICK).ratio for poisson in (False, True))
    assert ours.value == poisson.value == pytest.approx(np.exp(slope), rel=1e-3)
    assert ours.lower < poisson.lower < ours.value < poisson.upper < ours.upper


@pytest.mark.parametrize("seed", range(6))
def test_the_interval_ends_at_1_where_the_trend_test_turns(seed):
    found = occurrence_rate(clustered(seed), (0, 1), **QUICK)
    ratio = occurrence_rate(clustered(seed), (0, 1), alpha=1 - found.p_trend, **QUICK).ratio
    assert (ratio.lower if found.u > 0 else ratio.upper) == pytest.approx(1, abs=1e-3)


def test_clusters_do_not_shrink_h_and_a_real_peak_keeps_the_originals():
    found = occurrence_rate(clustered(0), (0, 1), nsim=0)
    assert found.h_cv < 0.005 < 0.05 < found.h
    rng = np.random.default_rng(0)
    peaked = occurrence_rate(np.append(rng.random(200), rng.normal(0.5, 0.05, 150)), (0, 1), nsim=0)
    assert peaked.h == peaked.h_cv < 0.05


def test_the_default_answer_holds_its_level_and_keeps_its_power():
    """A quick version of tests/validation/rate.py: the margins are the target and the noise of so few records."""
    assert default_answers("clusters", 200)[:2] == pytest.approx([0.05, 0.9], abs=0.05)
    assert default_answers("doubling", 200)[0] > 0.68 - 0.06
