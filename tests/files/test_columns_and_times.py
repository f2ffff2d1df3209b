"""The general reader accounts for every column, and understands times."""

import numpy as np
import pytest

from tests.support import reading
from xtrend_tui.core.calendar import to_days
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import block_maxima
from xtrend_tui.core.sampling import sampling_of

NOISE = np.random.default_rng(0).gamma(2, 5, (2, 30)).round(1)
DAYS = np.datetime64("2001-01-01") + np.arange(30)


def csv(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"


def dates(*cells, **options):
    found = reading(csv("date,value", cells, range(len(cells))), **options)
    return found.axis.texts(found.records[0].time)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("cm", np.arange(30) / 2),
        ("Top (mm)", np.arange(30) * 5),
        ("until", [str(day + np.timedelta64(1, "D")).replace("-", "") for day in DAYS]),
        ("qualifier", np.arange(30) % 3),
        ("Status", np.arange(30) % 2),
        ("Remarks", [""] * 30),
    ],
)
def test_a_helper_column_is_neither_the_value_nor_a_station(heading, cells):
    (record,) = reading(csv(f"date,{heading},Q", DAYS, cells, NOISE[0])).records
    assert record.values.tolist() == NOISE[0].tolist()


def test_stations_may_be_called_by_their_ids():
    assert [own.place.id for own in reading(csv("date,ID_17,ID_18", DAYS, *NOISE)).records] == ["ID_17", "ID_18"]


def test_a_list_of_stations_is_not_taken_for_a_record():
    found = reading(csv("station,lon,lat,elevation", range(100, 130), *NOISE, range(30)))
    assert (found.roles.time, found.roles.values) == ([], [])
    assert "--stations" in found.warnings[0]


def test_a_cores_depth_is_no_value_but_the_depth_of_snow_is():
    found = reading(csv("age,depth", np.arange(30) ** 2, np.arange(30)))
    assert found.records[0].value is None
    assert "depth" in found.warnings[0]
    assert reading(csv("date,snow_depth,qc", DAYS, NOISE[0], [1] * 30)).records[0].values.tolist() == NOISE[0].tolist()


def test_a_choice_names_all_the_other_columns():
    headings = [f"x{letter} [m{n}]" for n, letter in enumerate("abcdefghijklmn")]
    (choice,) = reading(csv(",".join(["date", "value", *headings]), DAYS, *[NOISE[0]] * 15)).warnings
    assert all(heading in choice for heading in headings)


def test_a_second_column_of_times_is_named():
    assert "not from age_model_2" in reading(csv("age,age_model_2,value", range(30), range(30), NOISE[0])).warnings[0]


def test_a_month_and_day_are_found_under_any_heading():
    days = (np.datetime64("2001-01-01") + np.arange(400)).tolist()
    found = reading(csv("Year,Kk,Pv,rain", *zip(*((d.year, d.month, d.day, d.day % 7) for d in days), strict=True)))
    assert found.axis.texts(found.records[0].time) == [day.isoformat() for day in days]


def test_stations_after_the_time_are_told_apart():
    found = reading(csv("date,river,flow", DAYS.repeat(2), ["Elbe", "Oder"] * 30, NOISE.T.ravel()))
    assert {own.place.id: own.values.tolist() for own in found.records} == dict(
        zip(["Elbe", "Oder"], NOISE.tolist(), strict=True)
    )


@pytest.mark.parametrize(
    "first", [NOISE[1], [f"2001w{n:02d}d1" for n in range(30)], [f"storm {chr(65 + n)}" for n in range(30)]]
)
def test_a_table_without_a_time_asks_for_it(first):
    content = csv("a,flow", first, NOISE[0])
    with pytest.raises(InputError, match="time was not found") as refusal:
        reading(content)
    assert reading(content, value="flow", **refusal.value.offers[-1].changes).axis.kind == "row"


@pytest.mark.parametrize(
    "above", ["Station:,Bonn", "#made,2020-01-05", "#by,abc\n#a b c d e f", "Year Type,Oct\n[End]"]
)
def test_metadata_are_no_header(above):
    assert reading(csv(above, DAYS, NOISE[0])).resolved["header"] == 0


@pytest.mark.parametrize(
    ("heading", "kind", "unit"),
    [
        ("Year BC", "age", "yr"),
        ("year_BCE", "age", "yr"),
        ("cal BC", "age", "yr"),
        ("Jahr v. Chr.", "age", "yr"),
        ("Time (Ma)", "age", "Ma"),
        ("Ma", "age", "Ma"),
        ("Year (BC/AD)", "number", "yr"),
    ],
)
def test_headings_that_count_backwards(heading, kind, unit):
    axis = reading(csv(f"{heading},value", np.arange(30) + 5, NOISE[0])).axis
    assert (axis.kind, axis.unit) == (kind, unit)


def test_an_era_or_a_unit_in_the_cells():
    assert reading("year,value\n44 BC,1\n1 BC,2\n79 AD,3\n").records[0].time.tolist() == [-43, 0, 79]
    assert reading("Year BC,value\n-500,1\n-400,2\n").axis.kind == "number"
    axis = reading("time,value\n1 ka,1\n2 ka,2\n").axis
    assert (axis.kind, axis.unit) == ("age", "ka")
    with pytest.raises(InputError, match="mixes ages"):
        reading("time,value\n900 ka,1\n2 Ma,2\n")


@pytest.mark.parametrize(
    "cells",
    [
        ("1889-00-00", "1913-03-00", "1950-06-17"),
        ("1889-??-??", "1913-03-??", "1950-06-17"),
        (18890000, 19130300, 19500617),
    ],
)
def test_an_unknown_month_or_day_is_the_first(cells):
    assert dates(*cells) == ["1889-01-01", "1913-03-01", "1950-06-17"]


def test_a_blank_day_among_events_is_unknown():
    found = reading("year,month,day,value\n1815,4,10,7\n1883,8,,6\n1991,6,15,6\n")
    assert found.axis.texts(found.records[0].time)[1] == "1883-08-01"


@pytest.mark.parametrize(
    "cell", ["19840210/0630", "19840210T063000Z", "1984-02-10 0630", "1984021006:30", "19840210063000"]
)
def test_a_clock_joined_to_its_date(cell):
    (day,) = to_days(reading(f"date,value\n{cell},1\n").records[0].time)
    assert np.datetime64(round(day * 1440), "m") == np.datetime64("1984-02-10T06:30")


@pytest.mark.parametrize(
    ("summer", "winter"), [("+02:00", "+01:00"), (" CEST", " CET"), ("-0400", "-0500"), (",EDT", ",EST")]
)
def test_the_hours_run_on_when_the_clock_goes_back(summer, winter):
    cells = [
        f"2001-10-28 0{hour}:00{zone}"
        for hour, zone in ((1, summer), (2, summer), (2, winter), (3, winter), (4, winter))
    ]
    found = reading(csv("date,zone,value" if "," in summer else "date,value", cells, range(5)))
    assert (to_days(found.records[0].time) % 1 * 24).round(3).tolist() == [0, 1, 2, 3, 4]


def test_a_local_midnight_keeps_its_date():
    assert dates("2001-01-01T00:00+01:00", "2001-07-01T00:00+02:00") == ["2001-01-01", "2001-07-01"]


def test_the_first_of_each_month_decides_the_order():
    assert dates(*(f"01/{month:02d}/{year}" for year in (2001, 2002) for month in range(1, 13)))[1] == "2001-02-01"


@pytest.mark.parametrize(
    ("calendar", "lengths"), [("360-day", [30] * 12), ("no-leap", [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])]
)
@pytest.mark.parametrize(
    ("header", "form"), [("date", "{}-{:02d}-{:02d}"), ("date", "{}{:02d}{:02d}"), ("year,month,day", "{},{},{}")]
)
def test_a_models_calendar_keeps_its_dates_and_has_no_holes(calendar, lengths, header, form):
    days = [(y, m, d + 1) for y in range(2000, 2005) for m, n in enumerate(lengths, 1) for d in range(n)]
    found = reading(csv(f"{header},value", [form.format(*day) for day in days], np.arange(len(days)) % 7))
    time = found.records[0].time
    assert found.resolved["calendar"] == calendar
    assert found.axis.texts(time) == ["{}-{:02d}-{:02d}".format(*day) for day in days]
    assert sampling_of(time, is_dated=True).holes == ()


def test_like_events_are_no_repeated_rows():
    years = [1851, 1851, 1857, 1858, 1870, 1870, 1891, 1893, 1920]
    assert reading(csv("year,class", years, [1] * 9)).records[0].time.tolist() == years


@pytest.mark.parametrize("filled", [np.arange(100) >= 70, np.arange(100) % 10 == 0])
def test_a_late_start_or_a_coarser_step_is_no_list_of_events(filled):
    found = reading(csv("year,value", range(1900, 2000), np.where(filled, "3.5", "")))
    assert (found.declared.period, found.missing) == (None, {"blank": int(np.sum(~filled))})


def blocks_of(*steps):
    """A year of 365 days at each step, of which a tuple gives the days covered too."""
    own = [step if isinstance(step, tuple) else (step, 365) for step in steps]
    days = np.concatenate([365 * year + np.arange(0, covered, step) for year, (step, covered) in enumerate(own)])
    return block_maxima(np.ones(len(days)), (days // 365).astype(int), days, 0.8).dropped


def test_a_block_is_complete_by_the_time_that_it_covers():
    assert blocks_of(1, 1, 0.25, 0.25, 0.25) == ()
    assert blocks_of(1, 1, 1, 0.25, (0.25, 100)) == (4,)
    assert blocks_of(1, 1, 10, 1, 1) == (2,)
    assert blocks_of(1, (1, 31), 1) == (1,)


def test_a_quiet_year_in_a_list_of_peaks_is_complete():
    days = np.sort(np.random.default_rng(0).uniform(0, 3650, 40))
    assert block_maxima(np.ones(40), (days // 365).astype(int), days, 0.8).dropped == ()


YEARS = list(range(1850, 1880))


@pytest.mark.parametrize("first", ["ca. 1850", "AD 1850", "unknown", "inf"])
def test_a_first_row_with_a_bad_time_is_no_header(first):
    found = reading(csv("year,flow (cfs)", [first, *YEARS[1:]], NOISE[0]))
    assert (found.quantity, found.unit, found.records[0].time.size) == ("flow", "cfs", 29)
    assert found.warnings == ("Left out 1 line between the header and the first time: 2.",)


def test_a_first_row_that_is_commented_out_is_no_header():
    found = reading(csv("date,flow", [f"#{DAYS[0]}", *DAYS[1:]], NOISE[0]))
    assert (found.table.headings, found.warnings) == (["date", "flow"], ())


def test_a_header_of_numbers_is_said_to_be_one():
    found = reading(csv("ca. 1849,12.5", YEARS, NOISE[0]))
    assert found.warnings[0].startswith("Took line 1 for the header, though it holds numbers.")


@pytest.mark.parametrize(
    ("below", "stations"),
    [("lat,50.73,50.94\nlon,7.1,6.96", ["Bonn", "Köln"]), ("Nr,2710080,2730010", ["2710080", "2730010"])],
)
def test_stations_are_named_by_their_ids_but_not_by_their_coordinates(below, stations):
    found = reading(csv(f"year,Bonn,Köln\n{below}", YEARS, *NOISE), time="1")
    assert [record.place.id for record in found.records] == stations


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#WERT!"])
@pytest.mark.parametrize("row", [0, 10])
def test_a_spreadsheets_error_starts_no_comment(error, row):
    found = reading(csv("year,flow", [error if year == YEARS[row] else year for year in YEARS], NOISE[0]))
    assert (found.table.headings, found.missing) == (["year", "flow"], {"no time": 1})


def test_settings_that_were_saved_with_such_an_error_for_a_heading_still_hold():
    found = reading(csv("year,flow", ["#REF!", *YEARS[1:]], NOISE[0]), header=2, time="REF!")
    assert found.records[0].values.tolist() == NOISE[0][1:].tolist()


@pytest.mark.parametrize("first", ["about 504", "c. 504", "~504", "unknown", "inf"])
def test_a_list_of_events_keeps_its_header_above_a_rough_time(first):
    found = reading(csv("Year BC", [first, *range(520, 900, 20)]))
    assert (found.axis.kind, found.records[0].time.size) == ("age", 19)
    assert "Left out 1 line between the header and the first time: 2." in found.warnings


@pytest.mark.parametrize("form", ["({})", "{}-"])
def test_values_that_we_cannot_read_do_not_leave_a_list_of_events(form):
    content = csv("year,minimum", YEARS, [form.format(value) for value in NOISE[0]])
    with pytest.raises(InputError, match="minimum holds numbers with marks") as refusal:
        reading(content)
    assert not refusal.value.offers  # In the app, Enter alone would take it.
    assert reading(content, value="none").records[0].time.tolist() == YEARS


@pytest.mark.parametrize("header", ["C1,C2", "Ages of the samples,2019\nC14,flow"])
def test_a_letter_and_a_number_are_no_rough_time(header):
    found = reading(csv(header, YEARS, NOISE[0]))
    assert (found.table.headings, found.warnings) == (header.splitlines()[-1].split(","), ())
