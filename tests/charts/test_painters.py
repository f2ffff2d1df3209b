import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtrend_tui.charts import terminal
from xtrend_tui.charts.figure import figure_bytes
from xtrend_tui.charts.maps import map_chart
from xtrend_tui.charts.model import Axis, Band, Chart, Line, Points, Stems
from xtrend_tui.charts.scales import Scale, scales
from xtrend_tui.charts.thinning import envelope


def painted(*layers, x=None, y=None, size=(60, 16)):
    chart = Chart("", x or Axis("x"), y or Axis("y"), layers)
    return [line.plain for line in terminal.paint(chart, *size)]


def inked_columns(lines):
    return sorted({column for line in lines for column, letter in enumerate(line) if "⠀" < letter <= "⣿"})


def test_a_nan_leaves_a_gap():
    columns = inked_columns(painted(Line(np.arange(4.0), np.array([1, np.nan, 3, 2]))))
    assert columns[1] - columns[0] > 30


def test_limits_that_exclude_every_point_give_an_empty_plot():
    lines = painted(Line(np.arange(4.0), np.arange(4.0)), x=Axis("x", (10, 20)))
    assert not inked_columns(lines)
    assert "20" in lines[-2]


def test_a_log_axis_gives_the_same_curve_after_resizing():
    line, axis = Line(np.array([0.0, 1, 10, 100]), np.arange(4.0)), Axis("x", log=True)
    first, *_, last = (painted(line, x=axis, size=(width, 16)) for width in (60, 30, 90, 45, 120, 60))
    assert first == last
    assert inked_columns(first)


def test_thinning_keeps_every_peak():
    y = np.zeros(100_000)
    y[[777, 54_321]] = 5, -3
    thinned = envelope(Line(np.arange(100_000.0), y), Scale(0, 99_999, Axis("")), 80)[1]
    assert len(thinned) <= 330
    assert (thinned.max(), thinned.min()) == (5, -3)


def test_ticks_are_round():
    assert [label for _, label in Scale(1851.2, 1962.9, Axis("")).ticks(4)] == ["1900", "1950"]
    assert [label for _, label in Scale(0.7, 2000, Axis("", log=True)).ticks(5)] == ["1", "10", "100", "1000"]


@given(
    st.lists(st.floats(-1e150, 1e150) | st.sampled_from([np.nan, np.inf]), max_size=6),
    st.booleans(),
    st.integers(1, 100),
    st.integers(1, 40),
)
def test_any_numbers_fit_any_size(numbers, log, width, height):
    y = np.array(numbers)
    x = np.arange(len(y), dtype=float)
    lines = painted(Line(x, y), Points(y, x), Stems(x, y), Band(x, y, y), y=Axis("y", log=log), size=(width, height))
    assert len(lines) <= height
    assert max(map(len, lines)) <= width


def test_a_name_is_no_formula_in_a_figure():
    chart = Chart(r"$\bad$", Axis("[/]"), Axis("<b>\x1b[31m"), [Line(np.arange(2.0), np.arange(2.0), label=r"_$\bad$")])
    picture = figure_bytes(chart, "svg").decode()
    assert picture.count(r"$\bad$") == 2
    assert "\x1b" not in picture


@pytest.mark.parametrize(("lons", "middle"), [([355, 5], 0), ([175, -175], 180)])
def test_a_map_keeps_its_stations_together(lons, middle):
    where = np.column_stack([lons, [50, 55]]).astype(float)
    x, _ = scales(map_chart("", [Points(*where.T)], where), aspect=1)
    assert (x.low + x.high) / 2 == pytest.approx(middle)
    assert x.high - x.low < 20


def test_a_countrys_map_has_a_finer_coast_than_the_worlds():
    def points_around_ireland(where):
        coast = map_chart("", [], np.array(where, dtype=float)).layers[0]
        return np.sum((coast.x > -11) & (coast.x < -5.5) & (coast.y > 51) & (coast.y < 55.5))

    assert points_around_ireland([(-10, 52), (-6, 55)]) > 5 * points_around_ireland([(-100, 0), (80, 70)]) > 0


def test_a_band_leaves_the_plot_beyond_its_reach():
    x = np.arange(3.0)
    chart = Chart("", Axis("x"), Axis("y"), [Band(x, 0 * x, 100 * x, reach=(0, 10))])
    assert 10 < scales(chart, aspect=1)[1].high < 11


def test_a_long_label_keeps_its_unit():
    chart = Chart("", Axis("x"), Axis("daily mean rate " * 5 + "[mm/d]"), [Line(np.arange(3.0), np.arange(3.0))])
    assert terminal.paint(chart, 40, 12)[0].plain.endswith("… [mm/d]")
