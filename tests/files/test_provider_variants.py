"""What providers document of their files beyond the usual case, with invented values."""

import io
import zipfile

import numpy as np
import pytest

from tests.files.test_providers import BOM, FILES, USGS, rows
from tests.support import reading
from xtrend_tui.core.errors import InputError

PEAKS = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tgage_ht\n"
GRDC = "# Title: GRDC STATION DATA FILE\n# Flag - {}\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n"


def values(found):
    return [record.values.tolist() for record in found.records]


def spans(found, *intervals):
    return [found.axis.texts(np.array(interval)) for interval in intervals]


def block(header, *lines):
    return f"#{header.replace(' ', '|*|')}|*|\n" + "".join(
        f"2001010{n}0000 {line}\n" for n, line in enumerate(lines, 1)
    )


def test_a_dry_river_has_no_flow():
    content = rows(USGS.format("8_00060_00003\t8_00060_00003_cd"), lambda d, v, f: f"USGS\t1\t2001-01-0{d}\t{v}\tA")
    assert values(reading(content.replace("\t0\t", "\tDry\t"))) == [[12, 0, 30]]
    assert values(reading(content.replace("\t0\t", "\tDry\t"), missing="Dry")) == [[12, 30]]


def test_a_series_is_named_with_its_statistic_and_without_its_sensors_place():
    listed = "#  7  00095  00001  Specific conductance, water, microsiemens per centimeter, UPPER (Maximum)\n"
    content = rows(listed + USGS.format("7_00095_00001\tnote"), lambda d, v, f: f"USGS\t1\t2001-01-0{d}\t{v}\tA")
    assert reading(content).value_label == "Maximum specific conductance [microsiemens per centimeter]"


def test_a_peak_may_have_only_its_year_and_one_without_a_flow_is_no_quiet_year():
    peaks = [("1869-07", ""), ("1939", 38), ("1939-10-10", 75), ("1941-04-27", ""), ("1942-04-25", 70)]
    found = reading(PEAKS + "".join(f"USGS\t1\t{date}\t{flow}\t9.5\n" for date, flow in peaks))
    assert found.axis.texts(found.records[0].time) == ["1939-01-01", "1939-10-10", "1942-04-25"]
    assert spans(found, found.declared.period, *found.declared.gaps) == [
        ["1938-10-01", "1942-10-01"],
        ["1940-10-01", "1941-10-01"],
    ]


@pytest.mark.parametrize(
    ("peak", "following", "date"),
    [
        ("1985-10-01 03:15:00Z", "1987-01-12 10:00:00Z", "1985-09-30"),
        ("1985-10-01 09:15:00Z", "1987-01-12 10:00:00Z", "1985-10-01"),
        ("01 Oct 1985", "12 Jan 1986", "1985-09-30"),
        ("01 Oct 1985", "12 Jan 1987", "1985-10-01"),
    ],
)
def test_the_british_water_year_begins_at_nine(peak, following, date):
    found = reading(f"[AM Values]\n{peak},30.5,1.0\n{following},20.5,1.0\n[END]\n")
    assert found.axis.texts(found.records[0].time)[0] == date


def test_the_british_archives_other_series():
    content = FILES["NRFA series"][0]
    assert reading(content.replace("id,gdf", "id,gdr")).value_label == "Flow [m³/s]"
    assert reading(content.replace("id,gdf", "id,amax-flow")).declared.lists_events


def test_an_order_in_whole_degrees_is_not_in_tenths_and_older_ones_have_flags():
    head = "STATION,NAME,DATE" + ",{},Measurement Flag,Quality Flag" * 2
    content = rows(
        head.format("TMAX", "TMIN") + "\n", lambda d, v, f: f"USC00999999,X,2001-01-0{d},{v},,{'O' * f},{d},,I"
    )
    found = reading(content)
    assert found.value_label == "Maximum temperature"
    assert found.warnings[-1].endswith("flagged: 1 with a failed quality check.")


def test_a_forcing_header_may_leave_out_the_time():
    found = reading(FILES["CAMELS forcing"][0].replace("Year Mnth Day Hr\t", ""))
    assert (found.value_label, values(found)) == ("Precipitation [mm/day]", [[12, 0, 30]])


def test_charcoal_is_missing_where_its_count_is_negative_or_it_has_no_volume():
    samples = [(3, 9), (3, -1), (-999, 0), (0, 0), (3, 0), (3, 40)]
    lines = (f"{n},{n + 1},{20 * n},{20 * n + 20},{volume},{count}\n" for n, (volume, count) in enumerate(samples))
    found = reading("cmTop,cmBot,ageTop,ageBot,charVol,charCount\n" + "".join(lines))
    assert values(found) == [[9, 0, 40]]
    assert not any("differ in volume" in text for text in found.warnings)


def test_the_runoff_centre_corrects_days_and_fills_months():
    lines = "2001-01-01;--:--; 900; 90; {}\n2001-02-01;--:--; -999; 20; {}\n2001-03-01;--:--; 30; -999; {}\n"
    daily = GRDC.format("modification flag") + lines.format(1, 900, 99)
    assert values(reading(daily)) == [[90, 20, 30]]
    assert "1 not recommended for use" in reading(daily).warnings[-1]
    assert values(reading(daily, value="Original")) == [[900, 30]]
    monthly = reading(GRDC.format("percentage of valid values") + lines.format(100, 20, 0))
    assert values(monthly) == [[900, 20, 30]]
    assert monthly.warnings[-1].endswith("flagged: 1 in a month that lacks days.")


def test_codes_of_the_snow_cover_are_no_depths():
    content = rows("STN,YYYYMMDD,RD,SX\n", lambda d, v, f: f"999,2001010{d},997,{v}", missing=997)
    assert (values(reading(content, value="SX")), values(reading(content))) == ([[12, 0, 30]], [[997] * 4])


@pytest.mark.parametrize(
    "header",
    [
        "Stations_ID; Mess_Datum; Qualitaets_Niveau; LUFTTEMPERATUR; NIEDERSCHLAGSHOEHE",
        "STATIONS_ID;MESS_DATUM;QN;RS_IND_05;RS_05",
    ],
)
def test_other_german_headings(header):
    found = reading(rows(header + "\n", lambda d, v, f: f"999;2001010{d};{d + 4};{d % 2};{v}", missing=-999))
    assert (found.value_label, values(found)) == ("Precipitation [mm]", [[12, 0, 30]])


def test_the_australian_temperature_series_and_monthly_zip():
    found = reading(FILES["BoM high-quality series"][0].replace("PRCP", "MIN TEMP"))
    assert (found.value_label, values(found)) == ("Minimum temperature [°C]", [[12, 0, 30]])
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("IDCJAC0001_9_Data12.csv", "Year,Jan\n2001,1\n")
        archive.writestr("IDCJAC0001_9_Data1.csv", BOM)
    assert values(reading(file.getvalue(), "station.zip")) == [[12, 0, 30]]


def test_a_stations_series_of_one_parameter_stay_apart():
    content = block("SANR1 CNAMEQ TSPATH/1/Q/Mean", 1, 2) + block("SANR1 CNAMEQ TSPATH/1/Q/Max", 3, 4)
    assert values(reading(content)) == [[1, 2]]
    assert "another: Q Max" in reading(content).warnings[0]
    assert values(reading(content, value="Q Max")) == [[3, 4]]


def test_each_block_has_its_own_unit_and_layout():
    first = block("SANR1 CNAMEW CUNITcm LAYOUT(timestamp,value)", 150, 160)
    found = reading(first + block("SANR2 CNAMEW CUNITm", 1.5, 1.6))
    assert (found.value_label, values(found)) == ("Water level [cm]", [[150, 160]])
    found = reading(first + block("SANR2 CNAMEW CUNITcm LAYOUT(timestamp,status,value)", "200 7", "-1 8", "200 9"))
    assert values(found) == [[150, 160], [7, 9]]
    assert [record.lines.tolist() for record in found.records] == [[2, 3], [5, 7]]


def test_comments_and_empty_lines_may_stand_anywhere():
    found = reading("#SANR1|*|\n\n#CNAMEQ|*|CUNITl/s\n200101010000 1\n## checked *\n200101020000 2\n")
    assert (found.value_label, values(found)) == ("Discharge [l/s]", [[1, 2]])


def test_a_file_whose_rows_all_count_for_nothing_is_refused():
    with pytest.raises(InputError, match="only rows whose status is below 0"):
        reading(block("SANR1 LAYOUT(timestamp,value,status)", "1 -1", "2 -1"))
