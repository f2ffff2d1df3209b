"""`read` gives the reader's records as a DataFrame, which `analyse` takes back."""

import numpy as np
import pandas as pd
import pytest

from tests.support import ROOT, SAMPLES, write, write_grid
from xtrend_tui import InputError, analyse, read

CASES = ROOT / "tests" / "files" / "cases"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_stations_become_columns_on_one_index_of_dates():
    rows = ["A;30.01.2001;4,5", "A;31.01.2001;-999", "A;01.02.2001;6", "B;31.01.2001;7,25", "B;01.02.2001;8"]
    with pytest.warns(UserWarning) as caught:
        frame = read(write("\n".join(["station;Datum;Q [m³/s]", *rows, ""])))
    days = pd.DatetimeIndex(["2001-01-30", "2001-01-31", "2001-02-01"], name="time").as_unit("s")
    pd.testing.assert_frame_equal(frame, pd.DataFrame({"A": [4.5, np.nan, 6], "B": [np.nan, 7.25, 8]}, days))
    assert (frame.attrs["long_name"], frame.attrs["units"]) == ("Q", "m³/s")
    assert "`sentinels=False` keeps it" in str(caught[0].message)
    assert caught[0].filename == __file__


def test_months_years_and_equal_times_keep_their_kind():
    assert str(read(SAMPLES / "network.csv").index.dtype) == "period[M]"
    frame = read(write("year,flood\n1342,900\n1501,700\n1501,650\n1784,800\n"))
    assert (frame.index.tolist(), frame["data"].tolist()) == ([1342, 1501, 1501, 1784], [900, 700, 650, 800])


def test_a_model_s_calendar_without_leap_days_gives_real_dates():
    days = pd.date_range("2000-01-01", "2008-12-31", unit="s")
    days = days[(days.month != 2) | (days.day != 29)]
    pd.Series(np.sin(np.arange(len(days))), days.rename("date"), name="rain").to_csv("model.csv")
    assert read("model.csv").index.equals(days)


@pytest.mark.parametrize(
    ("name", "sample", "reading", "settings"),
    [
        ("rate", "times", {}, {"nsim": 0, "sensitivity": False}),
        ("rate", "extreme", {}, {"nsim": 0, "sensitivity": False}),
        ("levels", "floods", {}, {"fit": "gumbel"}),
        ("outliers", "storms", {"stations": SAMPLES / "storms_stations.csv"}, {"nsim": 19, "distance": 100}),
    ],
)
def test_analysing_what_was_read_equals_analysing_the_file(name, sample, reading, settings):
    path = SAMPLES / f"{sample}.csv"
    found, expected = analyse(name, read(path, **reading), **settings), analyse(name, path, **reading, **settings)
    assert (found.headline, found.summary) == (expected.headline, expected.summary)


def test_what_a_frame_cannot_carry_is_said():
    with pytest.warns(UserWarning, match="doesn't carry what the file declares"):
        assert read(CASES / "nrfa_pot.PT").attrs["declared"]["threshold"] > 0


def test_bad_input_is_refused():
    with pytest.raises(InputError, match='`dates="day-first"` or `dates="month-first"`'):
        read(write("date,x\n01/02/2001,4\n03/04/2001,5\n"))
    with pytest.raises(InputError, match="The nearest is 'delimiter'"):
        read("data.csv", delimeter="tab")
    with pytest.raises(InputError, match="Open it with xarray"):
        read(write_grid("grid.nc", np.ones((3, 2, 2))))
    with pytest.raises(InputError, match="differ in their kind of time"):
        read([SAMPLES / "network.csv", SAMPLES / "floods.csv"])
