import numpy as np
import pytest

from xtrend_tui.core import calendar
from xtrend_tui.core.sampling import sampling_of
from xtrend_tui.core.seasons import Season

DAYS = np.arange(0.0, 7305)
MONTH_OF_DAY = calendar.month_numbers(DAYS) % 12 + 1


def dated(days):
    return sampling_of(calendar.to_years(days), is_dated=True)


def test_a_step_that_changes_is_no_hole():
    found = dated(np.append(DAYS[:4000], np.arange(4000, 7000, 0.25)))
    assert (found.holes, found.is_regular, found.is_even, found.season) == ((), True, False, None)
    assert np.array([found.finest, found.coarsest]) * 365.25 == pytest.approx([0.25, 1], rel=0.01)


def test_holes_are_found_on_both_sides_of_a_change_of_step():
    times = np.append(np.arange(200.0), np.arange(200, 300, 0.25))
    found = sampling_of(times[~np.isin(times, [50, 51, 250])], is_dated=False)
    assert found.holes == ((49.5, 51.5), (249.875, 250.125))


def test_an_uneven_series_has_only_its_long_holes():
    times = np.random.default_rng(0).uniform(0.5, 1.9, 500).cumsum()
    found = sampling_of(np.delete(times, np.s_[200:240]), is_dated=False)
    assert not found.is_regular
    assert found.holes == (pytest.approx((times[199], times[240]), abs=1),)


@pytest.mark.parametrize(("months", "text"), [((6, 7, 8), "June to August"), ((1, 2, 12), "December to February")])
@pytest.mark.parametrize("monthly", [False, True])
def test_a_file_of_some_months_has_a_season(months, text, monthly):
    kept = np.isin(MONTH_OF_DAY, months) & (np.diff(MONTH_OF_DAY, prepend=0) != 0 if monthly else True)
    season = dated(DAYS[kept]).season
    assert (season, season.months, season.text) == (Season.of_months(months), months, text)


def test_a_season_may_begin_within_a_month():
    texts = [calendar.iso_date(day)[5:] for day in DAYS]
    assert dated(DAYS[["04-15" <= text <= "10-14" for text in texts]]).season.text == "15 April to 14 October"


def test_a_long_hole_is_no_season():
    assert dated(np.delete(DAYS, np.r_[100:900, 2000:2300])).season is None


@pytest.mark.parametrize("months", [(6, 7, 8), (12, 1, 2), (3, 9, 10)])
def test_a_season_takes_a_year_on_its_clock_and_stays_near_the_true_time(months):
    season, times = Season.of_months(months), calendar.to_years(DAYS)
    inside = season.contains(times)
    assert (inside == np.isin(MONTH_OF_DAY, months)).all()
    clock = season.clock(times)
    assert clock[-1] - clock[0] == pytest.approx(20, abs=0.02)
    assert np.mean((clock - times)[inside]) == pytest.approx(0, abs=7 / 365), "within a week"
