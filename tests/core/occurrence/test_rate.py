import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import direct
from tests.support import cancel_after
from xtrend_tui import Cancelled, InputError, occurrence_rate

RULES = ("reflection", "twopoint", "threepoint")


def rising(seed=0, events=120):
    return np.sort(100 * np.random.default_rng(seed).random(events) ** 0.7)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("events", "h"), [(120, 0.05), (120, 3), (120, 45), (4000, 0.1), (4000, 8)])
def test_the_rate_is_within_a_thousandth_of_the_direct_sums_peak(rule, events, h):
    times = rising(events=events)
    found = occurrence_rate(times, (0, 100), h, rule, nsim=0, nhsrch=2)
    expected = direct.rate(direct.with_pseudodata(times, 0, 100, rule), np.linspace(0, 100, 1024), h)
    np.testing.assert_allclose(found.rate, expected, atol=1e-3 * expected.max())


@pytest.mark.parametrize("rule", RULES)
def test_the_bandwidth_criterion_equals_the_direct_formula(rule):
    times = rising()
    cv = occurrence_rate(times, (0, 100), rule=rule, nsim=0, nhsrch=25).cv
    points = direct.with_pseudodata(times, 0, 100, rule)
    expected = [direct.bandwidth_cv(times, points, np.linspace(0, 100, 8001), h) for h in cv.h]
    np.testing.assert_allclose(cv.cv, expected, rtol=1e-4)


def test_the_classic_band_equals_a_direct_bootstrap():
    times = rising()
    found = occurrence_rate(times, (0, 100), 8, band="classic", nsim=4000, ngrid=64)
    expected = direct.classic_band(direct.with_pseudodata(times, 0, 100, "reflection"), found.time, 8, 4000)
    np.testing.assert_allclose([found.lower, found.upper], expected, atol=0.02)


def test_the_trend_test_equals_its_formula():
    times = rising()
    found = occurrence_rate(times, (-5, 110), nsim=0)
    assert found.u == pytest.approx((times.mean() - 52.5) / (115 * np.sqrt(1 / (12 * 120))))


@given(
    seed=st.integers(0, 99),
    unit=st.sampled_from([1e-9, 1 / 365.25, 7.0, 1e9]),
    origin=st.floats(-1e4, 1e4),
    rule=st.sampled_from(RULES),
)
def test_nothing_depends_on_the_unit_or_origin_of_time(seed, unit, origin, rule):
    times = rising(seed, 60)
    plain = occurrence_rate(times, (0, 100), rule=rule, nsim=100, ngrid=64, nhsrch=40)
    observed = (origin * unit, (100 + origin) * unit)
    moved = occurrence_rate((times + origin) * unit, observed, rule=rule, nsim=100, ngrid=64, nhsrch=40)
    assert (moved.u, moved.h / unit) == pytest.approx((plain.u, plain.h), rel=1e-6)
    for name in ("rate", "lower", "upper"):
        np.testing.assert_allclose(getattr(moved, name) * unit, getattr(plain, name), atol=1e-5)


@given(seed=st.integers(0, 99), rule=st.sampled_from(RULES))
def test_reversing_time_flips_u_and_mirrors_the_rate(seed, rule):
    times = rising(seed, 60)
    forward = occurrence_rate(times, (0, 100), 9, rule, nsim=0, nhsrch=2)
    backward = occurrence_rate(-times, (-100, 0), 9, rule, nsim=0, nhsrch=2)
    assert (backward.u, backward.p) == pytest.approx((-forward.u, forward.p))
    np.testing.assert_allclose(backward.rate[::-1], forward.rate, atol=1e-9)


def test_ties_do_not_pull_the_bandwidth_below_their_resolution():
    assert occurrence_rate(np.round(rising(events=300)), (-0.5, 100.5), nsim=0).cv.h[0] == pytest.approx(1)


@pytest.mark.parametrize("gap", [(40, 60), (2, 30), (70, 72)])
def test_a_constant_rate_is_unbiased_beside_a_gap_and_unknown_inside(gap):
    times = np.arange(0.05, 100, 0.1)
    found = occurrence_rate(times[(times < gap[0]) | (times > gap[1])], (0, 100), 6, gaps=[gap], nsim=200)
    inside = (found.time > gap[0]) & (found.time < gap[1])
    assert np.isnan([found.rate[inside], found.lower[inside], found.upper[inside]]).all()
    np.testing.assert_allclose(found.rate[~inside], 10, rtol=0.03)
    assert abs(found.u) < 0.01
    assert found.h_cv > 20


def test_the_same_seed_gives_the_same_band():
    first, again, other = (occurrence_rate(rising(), h=8, nsim=200, seed=seed).upper for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("band", ["classic", "calibrated"])
def test_a_million_simulations_report_progress_and_can_be_cancelled(band):
    with pytest.raises(Cancelled):
        occurrence_rate(rising(), h=8, band=band, nsim=1_000_000, nhsrch=2, progress=cancel_after(6))


@pytest.mark.parametrize(
    "options",
    [{"observed": (10, 50)}, {"observed": (5, 5)}, {"h": 0}, {"h": np.nan}, {"rule": "mirror"}, {"nsim": 10**9}],
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(InputError):
        occurrence_rate(rising(), **options)
