import numpy as np
import pytest
from scipy.signal import lfilter

from xtrend_tui.core import calendar
from xtrend_tui.core.extremes.peaks import choose_peaks, cluster_peaks
from xtrend_tui.core.observation import Observation


def chosen(values, **given):
    """The choice for a daily series, and how many peaks it leaves."""
    days = np.arange(float(len(values)))
    times = calendar.to_years(days)
    choice = choose_peaks(times, values, Observation(times[0], times[-1]), is_dated=True, **given)
    above = values > choice.threshold
    return choice, len(cluster_peaks(days[above], values[above], choice.separation))


def noise(years, persistence=0.0):
    return lfilter([1], [1, -persistence], np.random.default_rng(0).normal(size=round(365.25 * years)))


@pytest.mark.parametrize(("years", "peaks"), [(50, 150), (4, 30)])
@pytest.mark.parametrize("persistence", [0, 0.9])
def test_the_threshold_leaves_three_peaks_a_year_and_at_least_thirty(years, peaks, persistence):
    assert peaks - 1 <= chosen(noise(years, persistence))[1] <= peaks + 1


def test_a_wet_season_does_not_pass_for_clusters_but_persistence_does():
    season = 3 * np.cos(2 * np.pi * np.arange(len(noise(60))) / 365.25)
    assert chosen(noise(60) + season)[0].separation == 1
    assert chosen(noise(60, 0.95))[0].separation >= 5


def test_the_choice_does_not_depend_on_the_unit():
    (plain, peaks), (scaled, same_peaks) = chosen(noise(30, 0.8)), chosen(273.15 + 0.37 * noise(30, 0.8))
    assert (scaled.threshold, scaled.separation) == (273.15 + 0.37 * plain.threshold, plain.separation)
    assert peaks == same_peaks


def test_what_is_given_is_kept():
    assert chosen(noise(30, 0.8), threshold=3.0)[0].threshold == 3
    choice, peaks = chosen(noise(30, 0.8), separation=12)
    assert (choice.separation, peaks) == (12, 90)
