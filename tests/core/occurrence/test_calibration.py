"""Quick versions of tests/validation/rate.py. The margins are the target plus the noise of so few records."""

import numpy as np
import pytest

from tests.validation.rate import UNIT, coverage, false_cluster_warnings, false_slope_rows, poisson_record
from xtrend_tui.core.occurrence.clusters import cluster_peaks, poisson_check, propose_separation
from xtrend_tui.core.occurrence.slope_map import slope_map


@pytest.mark.parametrize(("shape", "events"), [("constant", 100), ("rising", 30), ("peaked", 400)])
def test_the_new_bands_hold_their_level(shape, events):
    assert coverage("calibrated", shape, events, 500, nsim=400)[:3] == pytest.approx([0.9] * 3, abs=0.05)
    assert coverage("simultaneous", shape, events, 500, nsim=400)[3] == pytest.approx(0.9, abs=0.05)


def test_the_classic_band_is_too_narrow_at_the_bounds():
    left, middle, right, _ = coverage("classic", "constant", 100, 300, nsim=300)
    assert max(left, right) < 0.82 < middle


@pytest.mark.parametrize("shape", ["constant", "peaked"])
def test_poisson_records_are_seldom_called_clustered(shape):
    assert false_cluster_warnings(shape, 100, 300) <= 0.05


def test_clusters_are_noticed_and_the_proposed_separation_undoes_them():
    floods = poisson_record("constant", 60, np.random.default_rng(0)) * 0.99
    days = np.sort((floods[:, None] + 1e-4 * np.arange(5)).ravel())
    assert poisson_check(days, UNIT).clustered
    merged = cluster_peaks(days, np.zeros_like(days), 1.01 * propose_separation(days, UNIT))
    assert len(merged) == pytest.approx(len(floods), abs=3)


def test_a_cluster_counts_at_its_peak():
    assert cluster_peaks(np.array([1.0, 2, 3, 10, 12]), np.array([1.0, 5, 2, 3, 3]), 2).tolist() == [1, 3]


def test_the_slope_map_is_mostly_blank_for_a_constant_rate():
    assert false_slope_rows(100, 50) < 0.14


def test_the_slope_map_finds_both_sides_of_a_peak():
    found = slope_map(poisson_record("peaked", 600, np.random.default_rng(0)), UNIT)
    row = found.sign[np.abs(found.h - 0.08).argmin()]
    assert (row[np.searchsorted(found.time, 0.38)], row[np.searchsorted(found.time, 0.62)]) == (1, -1)
