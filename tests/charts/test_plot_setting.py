import pytest

from xtrend_tui.charts.model import Axis, Chart
from xtrend_tui.charts.plot_setting import PlotSetting, with_plot_setting

CHART = Chart("Ours", Axis("t", (0, 9)), Axis("y"), [])


def test_ranges_and_texts_change_their_own_chart_alone():
    plots = ['rate x=2: x-axis=log title="Floods = rare" y-label="m³/s"', "other title=No"]
    found = with_plot_setting(CHART, "rate", plots)
    assert (found.title, found.x, found.y) == ("Floods = rare", Axis("t", (2, 9), log=True), Axis("m³/s"))


def test_any_text_survives_being_saved():
    setting = PlotSetting("rate", y=(None, 1e-7), log=False, title="""it's "$\\bad$"; [/]""", x_label="")
    assert PlotSetting.parse(setting.text) == setting


@pytest.mark.parametrize(
    "text", ["", "x=1:2", "rate x=2:1", "rate x=1", "rate y=:inf", "rate colour=red", "rate title='"]
)
def test_a_bad_one_says_how_to_write_it(text):
    with pytest.raises(ValueError, match="write it as"):
        PlotSetting.parse(text)
