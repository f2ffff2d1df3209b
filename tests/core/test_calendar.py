from datetime import date

import numpy as np
import pytest

from xtrend_tui.core import calendar


@pytest.mark.parametrize(("count", "years"), [(50, 3), (5000, 150), (5000, 7000)])
def test_first_days_are_pythons_however_often_a_month_is_named(count, years):
    rng = np.random.default_rng(0)
    year, month = 1890 + rng.integers(years, size=count), rng.integers(1, 13, count)
    expected = [(date(*own, 1) - date(1970, 1, 1)).days for own in zip(year.tolist(), month.tolist(), strict=True)]
    assert calendar.first_day(year.reshape(-1, 10), month.reshape(-1, 10)).ravel().tolist() == expected
