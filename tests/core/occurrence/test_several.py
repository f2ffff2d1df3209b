"""Quick versions of tests/validation/several.py: the margins are the target and the noise of so few trials."""

import numpy as np
import pytest
from scipy import stats

from tests.core.occurrence.test_dispersion import direct_scores
from tests.validation import several
from xtrend_tui import occurrence_rate
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.comparison import compare, watched_by_both
from xtrend_tui.core.occurrence.dating import independent_draws
from xtrend_tui.core.occurrence.region import (
    Group,
    false_discovery_rates,
    merged,
    pooled_trend,
    regional_rate,
    watched_by_any,
)
from xtrend_tui.core.occurrence.trend import Chances

UNIT = Observation(0, 1)


def pooled(records):
    return pooled_trend([Group(*own) for own in records], poisson=False, in_years=False, is_age=False)


def test_false_discovery_rates_are_scipys():
    p = np.random.default_rng(0).random(40) ** 3
    assert false_discovery_rates(p) == pytest.approx(stats.false_discovery_control(p))


def test_the_time_watched_by_any_and_by_both():
    first, second = Observation.of((0, 6), [(2, 3)]), Observation.of((1, 9), [(2.5, 4)])
    assert watched_by_any([first, second]) == Observation(0, 9, ((2.5, 3),))
    assert watched_by_both(first, second) == Observation(1, 6, ((2, 4),))
    assert watched_by_both(first, Observation(7, 8)) is None


def test_records_of_one_span_pool_to_the_trend_of_all_their_events_and_copies_add_nothing():
    first, second = (np.sort(np.random.default_rng(seed).random(150) ** 0.85) for seed in (0, 1))
    together = occurrence_rate(np.append(first, second), (0, 1), nsim=0, nhsrch=2)
    assert pooled([(first, UNIT), (second, UNIT)]).p == pytest.approx(together.p_trend, rel=1e-3)
    assert pooled([(first, UNIT)] * 9).p == pytest.approx(pooled([(first, UNIT)] * 3).p, rel=1e-6)


def test_the_regional_rate_is_that_of_the_mean_record_whoever_is_watching():
    early, late = (np.arange(100) + 0.5) / 100, 0.5 + (np.arange(150) + 0.5) / 300
    records = [(early, UNIT), (late, Observation(0.5, 1))]
    curve = regional_rate(pooled(records).in_time, [Group(*own) for own in records], h=0.1, alpha=0.9, ngrid=16)
    assert curve.rate == pytest.approx(np.full(16, 200), rel=0.02)
    assert curve.records.tolist() == [1] * 8 + [2] * 8


def test_records_that_watched_together_can_be_merged():
    rng, late, samples = np.random.default_rng(0), Observation(0.4, 1), np.linspace(0, 1, 999)
    groups = [
        Group(np.sort(rng.random(40 + 9 * n) ** 0.9), UNIT, Chances(samples, 1 + samples * n / 20)) for n in range(5)
    ]
    groups += [Group(np.sort(rng.random(70)), UNIT), *(Group(rng.uniform(0.4, 1, n), late) for n in (30, 60))]
    assert [own.size for own in merged(groups)] == [6, 2]
    trends = [pooled_trend(own, poisson=False, in_years=False, is_age=False) for own in (groups, merged(groups))]
    assert trends[1].in_time.p == pytest.approx(trends[0].in_time.p, rel=1e-9)
    assert trends[1].by_chances.score == pytest.approx(trends[0].by_chances.score, abs=0.01)
    apart, together = (
        regional_rate(trend.in_time, own, h=None, alpha=0.9, ngrid=16)
        for trend, own in zip(trends, (groups, merged(groups)), strict=True)
    )
    for name, value in vars(apart).items():
        assert getattr(together, name) == pytest.approx(value, rel=1e-9)


def test_a_growing_network_has_no_trend():
    trend, held = several.growing_network(120)
    assert (trend <= 0.08 + 0.03, held >= 0.8) == (True, True)


def test_the_comparison_follows_its_formula():
    first, second = (np.sort(np.random.default_rng(n).random(n) ** power) for n, power in ((200, 0.8), (150, 1)))
    ranks = (stats.rankdata(np.append(first, second)) - 0.5) / 350
    d = (direct_scores(ranks[:200]) / 200**0.5 - direct_scores(ranks[200:]) / 150**0.5) / (1 / 200 + 1 / 150) ** 0.5
    p = 2 * max(stats.t.sf(abs(d[1]) / np.mean(d[2:] ** 2) ** 0.5, 30), stats.norm.sf(abs(d[1])))
    found = compare(first, second, UNIT, several.ALLOWANCE, h=0.1, alpha=0.9, ngrid=5)
    assert found.p == pytest.approx(p, rel=1e-3)
    sums = [stats.norm.pdf(found.time[:, None], own, 0.1).sum(axis=1) for own in (first, second)]
    assert found.ratio == pytest.approx(sums[0] / sums[1])


def test_equal_shapes_are_seldom_told_apart_and_unequal_ones_are():
    assert several.told_apart(300, (0.43, 0.43), cluster=3) == pytest.approx([0.05, 0.9], abs=0.04)
    assert several.told_apart(50, (0.43, -0.17))[0] > 0.9


def test_draws_stay_within_the_observed_time():
    watched = Observation.of((0, 1), [(0.4, 0.6)])
    draws = independent_draws(np.array([0.01, 0.39, 0.99]), np.array([0.5, 0.1, 3]), watched, np.random.default_rng(0))
    assert all(watched.contains(times).all() for times, _ in draws)


@pytest.mark.parametrize("kind", ["independent", "ensemble"])
def test_the_band_holds_with_dating_errors(kind):
    with_errors, _, without, _ = several.dating_coverage(kind, "peaked", several.H, 30, members=25)
    assert with_errors >= 0.87 - 0.04
    assert without < with_errors - 0.03
