"""The array functions give for labelled data what they give for the same numbers, laid out by hand."""

import datetime
import inspect

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import xtrend_tui
from xtrend_tui import InputError, decompose, median_cv, occurrence_rate, outlier_test
from xtrend_tui.core.decomposition import station
from xtrend_tui.core.occurrence import median_cv as median
from xtrend_tui.core.occurrence import rate
from xtrend_tui.core.outliers import network

RNG = np.random.default_rng(5)
YEARS = np.arange(1981, 2021)
NAMES = ["Oslo", "Depth", "x", "Sample Creek"]  # In a file, three of these would be no stations.
MAXIMA = RNG.gumbel([20, 30, 300, 25], 3, (40, 4))
BY_YEAR = pd.DataFrame(MAXIMA, YEARS, NAMES)
YEAR_ENDS = pd.date_range("1981-12-31", periods=40, freq="YE")
DAYS = pd.date_range("1991-01-01", "2020-12-31")
DAILY = pd.Series(RNG.gamma(2, 5, len(DAYS)), DAYS)
RAIN = RNG.gumbel(np.linspace(35, 55, 363), 12)
PEAKS = DAILY[DAILY > 38]
PEAK_YEARS = np.array([day.year + (day.day_of_year - 1) / (365 + day.is_leap_year) for day in PEAKS.index])


def fitted(maxima, **options):
    return [(one.n, one.location, one.scale) for one in outlier_test(maxima, nsim=0, **options).records]


@pytest.mark.parametrize(
    "data",
    [
        BY_YEAR,
        BY_YEAR.set_axis(YEAR_ENDS),
        BY_YEAR.set_axis(YEAR_ENDS.tz_localize("Europe/Oslo")),
        BY_YEAR.set_axis(YEAR_ENDS.to_period("Y")),
        BY_YEAR.set_axis(YEAR_ENDS.astype(str)),
        BY_YEAR.set_axis(pd.Index(range(40), name="year")),
        BY_YEAR.reset_index(names="year"),
        BY_YEAR.iloc[::-1].rename_axis("year"),
        xr.DataArray(MAXIMA, {"time": YEAR_ENDS, "station": NAMES}),
        xr.DataArray(MAXIMA.T, {"station": NAMES, "year": YEARS}),
        xr.DataArray(MAXIMA, {"station": NAMES}, dims=("block", "station")),
    ],
)
def test_time_by_station_gives_a_record_per_station(data):
    records = outlier_test(data, nsim=0).records
    assert [(one.record, one.n, one.date) for one in records] == [(name, 40, None) for name in NAMES]
    for one, values in zip(records, MAXIMA.T, strict=True):
        assert one.return_levels["100"] == pytest.approx(stats.gumbel_r(*stats.gumbel_r.fit(values)).ppf(0.99))


def test_a_daily_series_gives_annual_maxima_with_their_dates():
    (one,) = outlier_test(DAILY, nsim=0).records
    assert (one.n, one.date) == (30, str(DAILY.idxmax().date()))
    assert fitted(DAILY) == fitted(DAILY.groupby(DAYS.year).max().to_numpy())
    assert fitted(DAILY["1991-09":]) == fitted(DAILY["1992":].groupby(lambda day: day.year).max().to_numpy())


def test_a_trend_is_fitted_by_the_years_and_not_by_the_rows():
    kept = (YEARS < 1990) | (YEARS > 2000)
    assert fitted(BY_YEAR[kept], detrend=True) == fitted(np.where(kept, MAXIMA.T, np.nan), detrend=True)


def test_two_water_years_peaks_in_one_calendar_year_are_both_kept():
    dates = [pd.Timestamp(year - year % 2, 11 if year % 2 else 3, 1) for year in YEARS]
    assert fitted(pd.Series(MAXIMA[:, 0], dates)) == fitted(MAXIMA[:, 0])


def test_dates_come_in_the_shape_of_the_maxima():
    dates = pd.DataFrame({name: YEAR_ENDS - pd.to_timedelta(RNG.integers(0, 300, 40), "D") for name in NAMES})
    records = outlier_test(BY_YEAR, nsim=0, dates=dates).records
    assert [one.date for one in records] == [str(dates[n][BY_YEAR[n].argmax()].date()) for n in NAMES]


def test_masks_and_nullable_types_are_missing_values():
    is_missing = RNG.random((4, 40)) < 0.1
    expected = fitted(np.where(is_missing, np.nan, MAXIMA.T))
    assert [n for n, *_ in expected] == list(40 - is_missing.sum(axis=1))
    assert fitted(list(np.ma.array(np.where(is_missing, 9e9, MAXIMA.T), mask=is_missing))) == expected
    nullable = pd.DataFrame(MAXIMA.T).astype("Float64").mask(is_missing)
    assert fitted(nullable) == fitted(nullable.T.set_axis(YEARS)) == fitted(nullable.to_numpy().tolist()) == expected


@pytest.mark.parametrize(
    "data", [pd.DataFrame(MAXIMA.T), BY_YEAR.T, BY_YEAR.T.set_axis([3, 1001, 1700, 90]), xr.DataArray(MAXIMA.T)]
)
def test_a_row_per_record_works_as_it_did(data):
    assert fitted(data) == fitted(MAXIMA.T)
    assert [one.record for one in outlier_test(data, nsim=0).records] == ["1", "2", "3", "4"]


def months_from(start):
    return pd.date_range(start, periods=len(RAIN), freq="MS")


@pytest.mark.parametrize(
    "data",
    [
        pd.Series(RAIN, months_from("1950-10")),
        pd.Series(RAIN, months_from("1950-10").tz_localize("Asia/Tokyo")).astype("Float64").iloc[::-1],
        pd.Series(RAIN, months_from("1950-10").to_period("M")).to_frame(),
        pd.Series(RAIN, np.round(1950 + (9 + np.arange(len(RAIN))) / 12, 3)),
        pd.Series(RAIN, [months_from("1950-10").year, months_from("1950-10").month]),
        xr.DataArray(RAIN, {"time": months_from("1950-10") + pd.Timedelta(days=14)}),
        xr.DataArray(RAIN, {"time": xr.date_range("1950-10", periods=len(RAIN), freq="ME", calendar="360_day")}),
    ],
)
def test_a_series_from_october_keeps_its_own_months(data):
    found = decompose(data, event_risk=0)
    assert (found.start_year, found.end_year) == (1950, 1980)
    np.testing.assert_array_equal(found.values, np.append(np.full(9, np.nan), RAIN))


def test_months_that_the_labels_skip_are_missing():
    series = pd.Series(RAIN, months_from("1950-01"))
    assert np.isnan(decompose(series.drop(series.index[[5, 50]])).values[:363]).nonzero()[0].tolist() == [5, 50]
    assert decompose(pd.Series(RAIN)).start_year == 1901
    assert decompose(series, 1801).start_year == 1801


@pytest.mark.parametrize(
    "times",
    [
        PEAKS.index,
        PEAKS.index.to_numpy(),
        PEAKS.index.as_unit("ns").tz_localize("America/New_York"),
        pd.Series(PEAKS.index.tz_localize("Asia/Tokyo")),
        list(PEAKS.index.date),
        list(PEAKS.index.tz_localize("Europe/Berlin").to_pydatetime()),
        list(PEAKS.index.astype(str)),
        PEAKS,
        PEAKS.to_frame(),
        DAILY.where(DAILY > 38),
        DAILY > 38,
        pd.Series(PEAK_YEARS, PEAKS.index),
        xr.DataArray(PEAKS.to_numpy(), {"time": PEAKS.index}),
    ],
)
def test_dates_and_dated_peaks_give_a_rate_per_year(times):
    found = occurrence_rate(times, ("1991-01-01", datetime.date(2021, 1, 1)), h=5, nsim=0, nhsrch=5)
    expected = occurrence_rate(PEAK_YEARS, (1991, 2021), h=5, nsim=0, nhsrch=5, in_years=True)
    assert found.mean_rate == pytest.approx(len(PEAKS) / 30)
    assert found.p_trend == pytest.approx(expected.p_trend)
    np.testing.assert_allclose(found.rate, expected.rate)


def test_numbers_in_a_series_are_times_unless_its_index_is():
    def times(data):
        return occurrence_rate(data, nsim=0, nhsrch=5).estimate.events.tolist()

    years = [1903, 1904, 1910, 1917, 1919, 1925]
    assert times(pd.Series(years)) == times(pd.Series(years, [3, 4, 9, 11, 40, 41])) == years
    assert times(pd.Series([510, 730, 620, 505, 900, 640], years)) == years


def test_a_bandwidth_may_be_a_length_of_time():
    assert occurrence_rate(PEAKS, h=pd.Timedelta(days=1461), nsim=0, nhsrch=5).h == pytest.approx(4, rel=1e-4)


def test_the_running_median_follows_the_dates():
    series = DAILY.iloc[:200]
    shuffled = series.sample(frac=1, random_state=1).astype("Float64")
    np.testing.assert_array_equal(median_cv(shuffled).cv1, median_cv(series.to_numpy()).cv1)


@pytest.mark.parametrize(
    ("function", "data", "cause"),
    [
        (outlier_test, BY_YEAR.set_axis([1901, 1902, 1903, 1904], axis=1), "Both the index and the columns"),
        (outlier_test, BY_YEAR.rename_axis("year").stack(), "unstack"),
        (outlier_test, BY_YEAR.assign(note="calm"), "array of numbers"),
        (outlier_test, xr.DataArray(np.ones((20, 2, 3)), dims=("time", "height", "station")), "Choose one height"),
        (outlier_test, BY_YEAR.iloc[:5], r"fewer than 15 \(`min_years`\)"),
        (decompose, DAILY, "several values for January 1991"),
        (decompose, pd.Series(RAIN[:40], YEAR_ENDS), "one value a year"),
        (decompose, pd.DataFrame({"a": RAIN, "b": RAIN}, months_from("1950")), "one record, but there are 2"),
        (occurrence_rate, DAILY, "a series and not its events"),
        (occurrence_rate, PEAKS.index.insert(0, pd.NaT), "missing date"),
        (median_cv, pd.Series([1, 2, None] * 9, dtype="Int64"), "remove the NaN"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(function, data, cause):
    with pytest.raises(InputError, match=cause):
        function(data)


def test_warnings_speak_of_keywords():
    *_, warning = occurrence_rate(PEAKS, h=5, nsim=20, nhsrch=5).warnings
    assert warning.endswith("Raise `nsim`.")


@pytest.mark.parametrize("engine", [median.median_cv, rate.occurrence_rate, station.decompose, network.outlier_test])
def test_each_function_offers_and_describes_all_that_the_engine_takes(engine):
    def parameters(function):
        found = inspect.signature(function).parameters.values()
        return [(own.name, own.kind, own.name == "start_year" or own.default) for own in found]

    public = getattr(xtrend_tui, engine.__name__)
    assert parameters(public) == parameters(engine)
    assert [name for name, *_ in parameters(public) if f"\n{name} : " not in inspect.getdoc(public)] == []
