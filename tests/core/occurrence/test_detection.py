import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import direct
from xtrend_tui import InputError, median_cv
from xtrend_tui.core.occurrence.classes import class_bounds, classify
from xtrend_tui.core.occurrence.detection import round_to_half, running_background


@given(seed=st.integers(0, 999), n=st.integers(9, 60), decimals=st.integers(0, 3))
def test_cross_validation_equals_the_direct_formula(seed, n, decimals):
    x = np.random.default_rng(seed).normal(size=n).round(decimals)
    found = median_cv(x, krel=0.5)
    assert found.k.tolist() == list(range(1, (n - 1) // 2 + 1))
    expected = [direct.median_cv(x, k) for k in found.k]
    np.testing.assert_allclose(np.column_stack([found.cv1, found.cv2, found.cvm]), expected, atol=1e-12)


def test_a_long_series_gets_fewer_k_with_exact_values_around_its_minimum():
    rng = np.random.default_rng(0)
    x = np.sin(np.arange(12_000) / 200) + rng.normal(size=12_000)
    found = median_cv(x)
    assert not found.exhaustive
    assert len(found.k) < 100
    place = found.cv1.argmin()
    assert found.cv1[place] == pytest.approx(direct.median_cv(x, found.k[place])[0])
    assert found.cv1[place] < 1.001 * median_cv(x, krel=0.03).cv1.min()


@given(seed=st.integers(0, 999), k=st.integers(1, 24), decimals=st.integers(0, 3))
def test_background_equals_the_direct_formula(seed, k, decimals):
    x = np.random.default_rng(seed).gumbel(size=49).round(decimals)
    found = running_background(x, k)
    np.testing.assert_allclose([found.median, found.mad], direct.background(x, k), atol=1e-12)


def test_no_event_is_found_where_the_mad_is_zero():
    x = np.zeros(40)
    x[20] = 9
    assert not running_background(x, 7).magnitudes(x).any()


@pytest.mark.parametrize(("z", "rounded"), [(3.3, 3.5), (3.2, 3.0), (-2.8, -3.0), (0.1, 0.5)])
def test_z_is_a_half_integer(z, rounded):
    assert round_to_half(z) == rounded


def test_a_class_holds_its_upper_bound_and_the_lowest_its_lower_one_too():
    magnitudes = np.array([1.0, 2, 2.1, 3, 4])
    assert classify(magnitudes, class_bounds(magnitudes, 3)).tolist() == [0, 0, 1, 1, 2]


@pytest.mark.parametrize("x", [[1, np.nan] * 20, [[1, 2], [3, 4]], ["a"] * 30, [1, 2]])
def test_bad_series_are_refused(x):
    with pytest.raises(InputError):
        median_cv(x)
