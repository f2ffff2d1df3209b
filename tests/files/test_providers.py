"""Providers' formats, in small files with invented values."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pytest

from tests.support import reading, write
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.providers import FORMATS

CASES = Path(__file__).parent / "cases"


def rows(head, row, values=(12, 0, 30), missing="", tail=""):
    """Four days from 1 January 2001, of which the last is missing. `row` gets the day, value and whether to flag."""
    cells = enumerate([*values, missing], 1)
    return head + "".join(row(day, value, day == 3) + "\n" for day, value in cells) + tail


def dly(element, *values):
    fields = [f"{value:5} {'X' if day == 2 else ' '}6" for day, value in enumerate(values)]
    return f"USC00999999200101{element}" + "".join(fields).ljust(31 * 8).replace(" " * 8, "-9999   ") + "\n"


USGS = "#    USGS 09999999 EXAMPLE CREEK\nagency_cd\tsite_no\tdatetime\t{}\n5s\t15s\t20d\t14n\t10s\n"
DWD = rows(
    "STATIONS_ID;MESS_DATUM;QN_3;  FX;QN_4; RSK;RSKF;eor\n",
    lambda d, v, f: f"   999;2001010{d};  10; 1{d}.5;  {1 if f else 10};{v};  6;eor",
    missing=-999,
)
BOM = rows(
    "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),"
    "Period over which rainfall was measured (days),Quality\n",
    lambda d, v, f: f"IDCJAC0009,099999,2001,01,0{d},{v},{2 if f else 1},Y",
)
ZRXP = "#ZRXPVERSION2300|*|\n#SANR{}|*|SNAMEMusterau|*|CNAME{}|*|CUNIT{}|*|RINVAL-777|*|\n#LAYOUT(timestamp,value)|*|\n"
FILES = {
    "USGS daily values": (
        rows(
            USGS.format("7_00065_00003\t7_00065_00003_cd\t8_00060_00003\t8_00060_00003_cd"),
            lambda d, v, f: f"USGS\t09999999\t2001-01-0{d}\t1.{d}\tA\t{v}\t{'A:e' if f else 'A'}",
        ),
        "Discharge [cfs]",
        "1 estimated",
    ),
    "USGS instantaneous values": (
        rows(
            USGS.format("tz_cd\t8_00060\t8_00060_cd"),
            lambda d, v, f: f"USGS\t09999999\t2001-01-0{d} 00:00\tEST\t{v}\t{'P' if f else 'A'}",
            missing="Ice",
        ),
        "Discharge [cfs]",
        "1 provisional",
    ),
    "USGS annual peaks": (
        rows(
            "agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\n5s\t15s\t10d\t6s\t8s\t33s\t8s\n",
            lambda d, v, f: f"USGS\t09999999\t2001-01-0{d}\t\t{v}\t{'7,Bd' if f else ''}\t3.{d}",
        ),
        "Peak discharge [cfs]",
        "1 historic",
    ),
    **{
        name: (
            rows(
                f"[{kind} Values]\n", lambda d, v, f: f"2001-01-0{d} 00:00:00Z,{v},1.{d}", missing=-9999, tail="[END]"
            ),
            "Peak flow [m³/s]",
            None,
        )
        for name, kind in (("NRFA annual maxima", "AM"), ("NRFA peaks over a threshold", "POT"))
    },
    "NRFA series": (
        rows(
            "station,id,99001\nstation,name,Example\ndataType,id,gdf\ndataType,parameter,Flow\ndataType,units,m3/s\n"
            "data,first,2001-01-01\ndata,last,2001-01-04\n",
            lambda d, v, f: f"2001-01-0{d},{v}{',M' if d == 4 else ',E' if f else ''}",
        ),
        "Flow [m³/s]",
        "1 estimated",
    ),
    "GHCN-Daily (.dly)": (dly("TMAX", 5, 6, 7) + dly("PRCP", 12, 0, 30), "Precipitation [0.1 mm]", "1 with a failed"),
    "GHCN-Daily (CSV, a row per element)": (
        rows(
            "",
            lambda d, v, f: f"USC00999999,2001010{d},TMAX,5,,,6,\nUSC00999999,2001010{d},PRCP,{v},,{'X' * f},6,0700",
            missing=-9999,
        ),
        "Precipitation [0.1 mm]",
        "1 with a failed",
    ),
    "GHCN-Daily (CSV, a column per element)": (
        rows(
            '"STATION","DATE","LATITUDE","LONGITUDE","ELEVATION","NAME","TMAX","PRCP","PRCP_ATTRIBUTES"\n',
            lambda d, v, f: (
                f'"USC00999999","2001-01-0{d}","37.7","-122.4","45.7","X, CA","  {d}","  {v}",",{"X" * f},6"'
            ),
        ),
        "Precipitation [0.1 mm]",
        "1 with a failed",
    ),
    "GRDC station data": (
        rows(
            "# Title:  GRDC STATION DATA FILE\n# River:  EXAMPLE\n# Latitude (DD):  52.5\n# Longitude (DD):  4.5\n"
            "# DATA\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n",
            lambda d, v, f: f"2001-01-0{d};--:--;  {v}.000;  -999.000; -999",
            missing=-999,
        ),
        "Discharge [m³/s]",
        None,
    ),
    "ECA&D daily series": (
        rows(
            "01-06 STAID: Station identifier\n24-28 RR   : precipitation amount in 0.1 mm\n\n"
            " STAID, SOUID,    DATE,   RR, Q_RR\n",
            lambda d, v, f: f"   999,   709,2001010{d},{v:5},    {9 if d == 4 else int(f)}",
            missing=-9999,
        ),
        "Precipitation [0.1 mm]",
        "1 suspect",
    ),
    "KNMI station data": (
        rows(
            "# 999         3.596       51.442      8.00        Voorbeeld\n# STN,YYYYMMDD,DDVEC,   RH\n\n",
            lambda d, v, f: f"  999,2001010{d},  2{d}0,{v:5}",
            values=(12, -1, 30),
        ),
        "Precipitation [0.1 mm]",
        None,
    ),
    "DWD station data": (DWD, "Precipitation [mm]", "1 checked only formally"),
    "ZRXP": (
        rows(ZRXP.format(1, "Q", "m³/s"), lambda d, v, f: f"2001010{d}000000 {v}", missing=-777),
        "Discharge [m³/s]",
        None,
    ),
    "BoM Climate Data Online": (BOM, "Rainfall [mm]", "1 gathered over several days"),
    "BoM high-quality series": (
        rows("PRCP  099999 20010101 20010104 EXAMPLE\n", lambda d, v, f: f"2001010{d} {v}", missing=99999.9),
        "Rainfall [mm]",
        None,
    ),
    "CAMELS streamflow": (
        rows("", lambda d, v, f: f"09999999 2001 01 0{d} {v:8.2f} {'A:e' if f else 'A'}", missing=-999),
        "Discharge [cfs]",
        "1 estimated",
    ),
    "CAMELS forcing": (
        rows(
            " 41.25\n 210.00\n 123456\nYear Mnth Day Hr\tDayl(s)\tPRCP(mm/day)\n",
            lambda d, v, f: f"2001 01 0{d} 12\t3100{d}.00\t{v}",
            missing="NaN",
        ),
        "Precipitation [mm/day]",
        None,
    ),
    "SPC severe weather reports": (
        rows(
            "om,date,time,st,stf,stn,mag,sg\n1,2001-01-01,00:00:00,OK,40,1,7,2\n",
            lambda d, v, f: f"{d},2001-01-0{d},00:00:00,TX,48,{1 + f},{v},1",
            missing=-9,
        ),
        "Magnitude",
        None,
    ),
    "CABO weather": (
        rows(
            "* Station name: Example\n** WCCFORMAT=2\n 5.50 52.00 7. -0.18 -0.55\n-999 2001 1 3 3 3 3 3 3\n",
            lambda d, v, f: f" 1 2001 {d} 470. 3.0 7.9 0.770 2.8 {v}",
            missing=-99,
        ),
        "Precipitation [mm]",
        None,
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_a_format_brings_its_columns_labels_codes_and_flags(name):
    content, label, flag = FILES[name]
    found = reading(content)
    (record,) = found.records
    assert (found.format, found.value_label) == (name, label)
    assert found.axis.texts(record.time) == ["2001-01-01", "2001-01-02", "2001-01-03"]
    assert record.values.tolist() == [12, 0, 30]
    flagged = [text for text in found.warnings if "flagged" in text]
    assert [flag in text for text in flagged] == ([True] if flag else [])


@pytest.mark.parametrize("name", FILES)
def test_the_saved_guesses_read_a_format_the_same_way(name):
    first = reading(FILES[name][0])
    again = reading(FILES[name][0], **{key: value for key, value in first.resolved.items() if value is not None})
    assert (again.format, again.value_label, again.declared) == (name, first.value_label, first.declared)
    assert [(own.place.id, own.values.tolist()) for own in again.records] == [(first.records[0].place.id, [12, 0, 30])]


def test_the_manual_lists_every_format():
    manual = (Path(__file__).parents[2] / "docs" / "input.md").read_text()
    assert [name for name in FORMATS if name not in manual] == []


@pytest.mark.parametrize("name", ["USGS daily values", "USGS annual peaks", "DWD station data", "ECA&D daily series"])
def test_a_format_is_known_after_a_spreadsheet_has_saved_it(name):
    content, label, _ = FILES[name]
    separator = "\t" if "\t" in content else ";" if "eor" in content else ","
    found = reading(content.replace(separator, "|"))
    assert (found.format, found.value_label, found.records[0].values.tolist()) == (name, label, [12, 0, 30])


def test_converted_tenths_lose_their_unit():
    assert reading("STN,YYYYMMDD,RH\n260,20010101,1.2\n260,20010102,0\n").value_label == "Precipitation"


def test_inspect_names_the_format(cli):
    assert "NRFA peaks over a threshold" in cli.text("inspect", CASES / "nrfa_pot.PT")
    assert cli.json("inspect", CASES / "charanalysis.csv")["provider"] == "CharAnalysis input"
    assert cli.json("inspect", write("year,value\n1901,1\n1902,2\n"))["provider"] is None


def test_mean_sea_level():
    found = reading("  1900.0417;  6980; 0;000\n  1900.1250;-99999; 0;000\n  1900.2083;  7010; 3;001\n")
    assert (found.value_label, found.records[0].values.tolist()) == ("Mean sea level [mm]", [6980, 7010])
    assert "1 with days missing and 1 marked for attention" in found.warnings[0]
    assert reading(" 1900; 6980;N;010\n 1901; 6990;N;002\n").warnings[0].endswith("flagged: 1 a mean tide level.")


@pytest.mark.parametrize(("year", "label"), [(1772, "Temperature [0.1 °C]"), (1960, "Value")])
def test_a_day_of_twelve_months_per_row(year, label):
    lines = (f" {year} {day:4}" + "".join(f" {100 * month + day}" for month in range(1, 13)) for day in range(1, 32))
    found = reading("\n".join(lines))
    dates = found.axis.texts(found.records[0].time)
    assert (len(dates), found.value_label) == (366, label)
    assert found.records[0].values.tolist() == [int(date[5:7] + date[8:]) for date in dates]


def test_peaks_declare_their_period_threshold_gaps_and_rejected_times():
    content = (CASES / "nrfa_pot.PT").read_text() + "[POT Rejected]\n01 Jan 1981,31 Dec 1982\n[END]\n"
    found = reading(content)
    declared = found.declared
    assert (declared.period, declared.threshold, declared.rejected) == ((1980, 2005), 20, ((1981, 1983),))
    assert found.axis.texts(np.array(declared.gaps[0])) == ["1983-07-03", "1983-07-19"]
    assert (len(declared.gaps), declared.year_start, declared.lists_events) == (5, 10, True)
    assert "rejects 5 values" in found.warnings[-1]

    stage = reading(content, value="stage")
    assert (stage.value_label, stage.declared.threshold) == ("Stage [m]", None)


def test_annual_maxima_name_a_rejected_water_year_by_its_start():
    content = (CASES / "nrfa_am.AM").read_text().replace("[AM Values]", "[AM Rejected]\n1982,1983\n[END]\n[AM Values]")
    found = reading(content.replace("24 Mar 1987,   34.375,    1.466\n", ""))
    spans = [found.declared.period, *found.declared.rejected, *found.declared.gaps]
    assert [found.axis.texts(np.array(span)) for span in spans] == [
        ["1975-10-01", "2007-10-01"],
        ["1982-10-01", "1984-10-01"],
        ["1986-10-01", "1987-10-01"],
    ]


def test_an_element_is_picked_by_value_or_by_only():
    content = FILES["GHCN-Daily (.dly)"][0]
    assert "another: TMAX" in reading(content).warnings[0]
    assert reading(content, value="tmax").records[0].values.tolist() == [5, 6, 7]
    assert reading(content, only=["USC00999999 TMAX"]).value_label == "Maximum temperature [0.1 °C]"
    with pytest.raises(InputError, match="from PRCP, TMAX"):
        reading(content, value="SNOW")


def test_the_blocks_of_several_stations_stay_apart():
    blocks = ((1, "W", "cm", 100), (2, "W", "cm", 200), (2, "Q", "m³/s", 300))
    zrxp = "".join(rows(ZRXP.format(*head), lambda d, v, f, n=n: f"2001010{d}0000 {n + d}") for *head, n in blocks)
    sites = "".join(
        rows(
            USGS.format(f"{n}_00060_00003\t{n}_00060_00003_cd"),
            lambda d, v, f, n=n: f"USGS\t{n // 100}\t2001-01-0{d}\t{n + d}\tA",
        )
        for n in (100, 200)
    )
    for content, label in ((zrxp, "Water level [cm]"), (sites, "Discharge [cfs]")):
        found = reading(content)
        assert [(own.place.id, own.values[0]) for own in found.records] == [("1", 101), ("2", 201)]
        assert found.value_label == label


def test_a_header_gives_a_stations_name_and_place():
    place = reading(FILES["KNMI station data"][0]).records[0].place
    assert (place.id, place.name, place.lon, place.lat) == ("999", "Voorbeeld", 3.596, 51.442)
    place = reading(FILES["GRDC station data"][0]).records[0].place
    assert (place.name, place.lon, place.lat) == ("EXAMPLE", 4.5, 52.5)


@pytest.mark.parametrize(("member", "content"), [("produkt_klima_tag_00999.txt", DWD), ("IDCJAC0009_9_Data.csv", BOM)])
def test_a_providers_zip_is_read_despite_its_notes(member, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("Metadaten_Geographie.txt", "id;from\n999;19000101\n")
        archive.writestr(member, content)
    assert reading(file.getvalue(), "station.zip").records[0].values.tolist() == [12, 0, 30]


def test_every_flag_overrules_a_format():
    knmi = FILES["KNMI station data"][0]
    assert reading(knmi, value="DDVEC").records[0].values.tolist() == [210, 220, 230, 240]
    assert reading(knmi, missing="-1").records[0].values.tolist() == [12, 30]
    assert reading(knmi, value_unit="dmm").unit == "dmm"
    assert reading(knmi, time="none").axis.kind == "row"
    plain = reading(knmi, header=0, value="4")
    assert (plain.format, plain.records[0].values.tolist()) == ("", [12, -1, 30])
    assert "--header or --delimiter differs" in reading(FILES["ZRXP"][0], header=3).warnings[0]


def test_a_config_of_format_1_reads_the_rows_as_they_stand():
    old = ReadingSettings.as_in_format_1({})
    assert reading(FILES["KNMI station data"][0], value="RH", **old).records[0].values.tolist() == [12, -1, 30]
    repeated = reading((CASES / "repeated_years.csv").read_bytes(), **old)
    assert len(repeated.records[0].time) == 55
    assert "Kept 10 repeated rows" in repeated.warnings[0]


@pytest.mark.parametrize("name", ["nrfa_am.AM", "ghcn.dly"])
def test_a_cut_file_is_refused(name):
    with pytest.raises(InputError, match="truncated"):
        reading((CASES / name).read_bytes()[:1000])


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_result_or_our_own_error(name):
    content, rng = FILES[name][0], np.random.default_rng(0)
    for start, length in zip(rng.integers(0, len(content), 40), rng.integers(1, 60, 40), strict=True):
        try:
            records = reading(
                content[:start] + rng.choice(["", "\n", ",", "9", "x"]) + content[start + length :]
            ).records
        except InputError:
            continue
        assert all(np.isfinite(own.time).all() and np.isfinite(own.values).all() for own in records)
