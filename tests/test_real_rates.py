"""The rate's default answers on real records. They skip where the records are absent."""

import numpy as np
import pandas as pd
import pytest

from tests.validation import placebos, several

TIPPECANOE = "events/usgs_tippecanoe_daily_03331500.rdb"


@pytest.fixture
def answer(cli, real):
    def found(name, *flags):
        result = cli.json("rate", real / name, "--no-sensitivity", "--nsim", 300, *flags)
        return result | result["classes"][0]

    return found


def test_tippecanoes_ten_largest_annual_floods_are_events(answer, real):
    rows = pd.read_csv(real / TIPPECANOE, sep="\t", comment="#").iloc[1:]
    flow = pd.Series(pd.to_numeric(rows.iloc[:, 3]).to_numpy(), pd.to_datetime(rows["datetime"]))
    found = answer(TIPPECANOE)
    assert set(flow.resample("YS-OCT").max().nlargest(10)) <= set(found["event_values"])
    assert (found["verdict"], found["mean_rate"]) == ("unclear", pytest.approx(3, abs=0.1))


def test_fort_collins_has_no_clear_trend(answer):
    found = answer("events/fort_collins_daily_precip.csv")
    assert (found["detect"], found["verdict"]) == ("threshold", "unclear")


def test_the_coal_disasters_still_fall(answer):
    found = answer("events/coal_disasters.csv")
    assert (found["verdict"], np.log10(found["p_trend"])) == ("falling", pytest.approx(-6, abs=0.5))


def test_neems_denser_samples_are_no_trend_and_average_to_the_annual_record(answer):
    found = answer("events/neem2011s1_sulfur.csv")
    assert (found["detect"], found["verdict"], "denser" in found["headline"]) == ("median", "unclear", True)
    averaged, annual = (
        answer("events/neem2011s1_sulfur.csv", "--resample", 1),
        answer("events/neem2011s1_sulfur_annual.csv"),
    )
    assert averaged["event_values"] == pytest.approx(annual["event_values"], abs=0.01)


def test_a_station_is_not_quiet_where_it_has_no_data(answer):
    found = answer("monthly/dwd_century/monthly.csv", "--only", "00003")
    assert (found["verdict"], found["below"], "no data" in found["headline"]) == ("unclear", [], True)


def test_eruptions_in_whole_years_are_events(answer):
    assert answer("events/holvol_v1_eruptions.csv")["type"] == "extreme"


@pytest.mark.parametrize("flags", placebos.DETECTIONS.values(), ids=placebos.DETECTIONS)
def test_tippecanoes_placebos_seldom_get_a_trend(real, flags):
    ((_, (subject,)),) = [file for file in placebos.daily_records(real / "events") if "tippecanoe" in file[0]]
    assert placebos.share_with_trend(subject, flags, 100) <= 0.07 + 0.03


def test_the_largest_eruptions_are_among_neems_events(answer):
    times = np.array(answer("events/neem2011s1_sulfur.csv")["event_times"])
    assert all(np.abs(times - year).min() < 1.5 for year in (940, 1259, 1783.8, 1816))


@pytest.mark.parametrize("name", ["irish_wind", "knmi_wind"])
def test_placebos_of_a_wind_network_seldom_get_a_regional_trend(real, name):
    ((_, subjects),) = placebos.daily_records(real / "maxima" / name)
    assert several.share_with_regional_trend(subjects[:6], 40)[0] <= 0.08 + 0.05
