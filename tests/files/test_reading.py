import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from tests.support import reading, write
from xtrend_tui.core import limits
from xtrend_tui.core.errors import InputError

PLAIN = "year,flow\n1901,1.5\n1902,2.5\n1903,-4\n"


def numbers(content, **options):
    (record,) = reading(content, **options).records
    return record.time.tolist(), record.values.tolist()


def dates(content, **options):
    found = reading(content, **options)
    return found.axis.texts(found.records[0].time)


def zipped(*members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for number, member in enumerate(members):
            archive.writestr(zipfile.ZipInfo(f"{number}.csv"), member, zipfile.ZIP_DEFLATED)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.replace("flow", "Abfluß [m³/s]").encode("cp1252"),
        PLAIN.replace("\n", "\r"),
        gzip.compress(PLAIN.encode(), mtime=0),
        zipped(PLAIN),
        "year;flow;\n1901;1,5;\n\n1902;2,5;\n1903;−4;\n",
        '"year","flow"\n"1901","1,5"\n"1902","2,5"\n"1903","-4"\n',
        "1901  0.15D+01\n1902  2.5D+00\n1903  -4.0D0\n",
        "A river, gauged since 1901\n# comment\nyear\tflow\nyr\tm3/s\n1901\t1.5*\n1902\t2.5\n1903\t-4\nEnd of file\n",
        "year flow\n1903 -4\n1902 2.5  Provisional\n1901 1.5\n",
    ],
)
def test_forms_of_one_table(content):
    assert numbers(content) == ([1901, 1902, 1903], [1.5, 2.5, -4])


def test_a_european_spreadsheet():
    assert numbers("age;value\n100;1,5\n") == ([100], [1.5])
    assert numbers("year;value\n1901;1.234,5\n1902;12,5\n")[1] == [1234.5, 12.5]


def test_several_missing_marks_in_one_column():
    found = reading("year,value\n1,3\n2,-999\n3,NA\n4,5\n")
    assert found.records[0].values.tolist() == [3, 5]
    assert sum(found.missing.values()) == 2


def test_a_sentinel_among_its_like_is_a_value_unless_declared():
    rows = "year,value\n1901,-120\n1902,-99.9\n1903,-80\n"
    assert len(numbers(rows)[1]) == 3
    assert len(numbers(rows, missing="-99.9")[1]) == len(numbers("# Missing value: -99.9\n" + rows)[1]) == 2


def test_a_unit_of_age_is_shown_and_can_be_changed():
    rows = "Age_ka,d18O\n0.1,3\n0.2,4\n0.3,5\n"
    axis = reading(rows).axis
    assert (axis.kind, axis.unit) == ("age", "ka")
    assert reading(rows, axis="time").axis.kind == "number"


@pytest.mark.parametrize(
    "cells",
    [
        ("1659-01-13", "1659-02-01"),
        ("16590113", "16590201"),
        ("13.01.1659", "01.02.1659"),
        ("1/13/1659", "2/1/1659"),
        ("13 Jan 1659", "1 Feb 1659"),
    ],
)
def test_dates(cells):
    assert dates(f"date,value\n{cells[0]},1\n{cells[1]},2\n") == ["1659-01-13", "1659-02-01"]


def test_dates_in_parts():
    assert dates("year,month,day,value\n1659,1,13,1\n1659,2,1,2\n") == ["1659-01-13", "1659-02-01"]
    assert dates("month,value\n190112,1\n190201,2\n", time="month") == ["1901-12", "1902-01"]


def test_an_undecidable_date_names_its_setting():
    rows = "date,value\n01/02/2001,1\n03/04/2002,2\n05/11/2003,2\n"
    with pytest.raises(InputError, match="--dates"):
        reading(rows)
    assert dates(rows, dates="month-first")[0] == "2001-01-02"


def test_twelve_months_per_row_without_the_annual_column():
    header = "Year Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec Annual\n"
    rows = "".join(f"{year} {' '.join(map(str, range(1, 13)))} 78\n" for year in (1901, 1902))
    assert numbers(header + rows)[1] == list(range(1, 13)) * 2


@pytest.mark.parametrize(
    "content",
    ["year,007,0A\n1901,1,3\n1902,2,4\n", "station,year,value\n007,1901,1\n0A,1901,3\n007,1902,2\n0A,1902,4\n"],
)
def test_stations_keep_their_ids_as_text(content):
    assert {record.place.id: record.values.tolist() for record in reading(content).records} == {
        "007": [1, 2],
        "0A": [3, 4],
    }


def test_stations_that_look_alike_are_warned_of():
    rows = "".join(f"{station},{1900 + year},1\n" for year, station in enumerate(["Bonn"] * 5 + ["BONN."]))
    assert "'Bonn' and 'BONN.' look alike" in reading("station,year,value\n" + rows).warnings[0]


def test_a_stations_years_per_row():
    found = reading("station,1961,1962,1963,1964,1965,1966\nA,1,2,3,4,5,\nB,7,8,9,10,11,12\n")
    assert [(one.place.id, one.time[-1], one.values.sum()) for one in found.records] == [
        ("A", 1965, 15),
        ("B", 1966, 57),
    ]


def test_a_months_days_per_row():
    days = ",".join(map(str, range(1, 32)))
    found = dates(f"Year,Month,{days}\n1976,1,{days}\n1976,2,{days}\n")
    assert (len(found), found[-1]) == (60, "1976-02-29")


def test_a_line_with_the_first_and_last_year_is_no_row():
    assert (
        numbers(" 1948 1949\n" + "".join(f"{year}{' 1.5' * 12}\n" for year in (1948, 1949)) + " -99.99\n")[1]
        == [1.5] * 24
    )


def test_water_years():
    assert numbers("year,peak\n1998/99,1\n1999/00,2\n2000/01,3\n")[0] == [1999, 2000, 2001]


@pytest.mark.parametrize("header", ["id,date,element,value\n", ""])
def test_different_quantities_are_kept_apart(header):
    rows = "".join(f"US1,1981010{day},{name},{day}\n" for day in range(1, 7) for name in ("TMAX", "PRCP"))
    assert [record.place.id[-4:] for record in reading(header + rows).records] == ["TMAX", "PRCP"]


@pytest.mark.parametrize(("code", "flag"), [("T", "--zero T"), ("-1", "--zero -1"), ("99", "--missing 99")])
def test_a_value_that_may_be_a_code_is_warned_of(code, flag):
    rows = "year,rain\n" + "".join(f"{1900 + year},{value}\n" for year, value in enumerate([0, 3, 0, 12, code, 5]))
    assert flag in reading(rows).warnings[0]
    assert numbers(rows, zero=code)[1] == [0, 3, 0, 12, 0, 5]


def test_an_id_or_an_empty_column_is_not_the_value():
    assert numbers("SOUID,DATE,FX,RR\n7,19500101,-999,1\n8,19500102,-999,2\n8,19500103,-999,4\n", layout="series")[
        1
    ] == [1, 2, 4]


def test_columns_of_one_name_are_different_stations():
    assert [one.place.id for one in reading("year,A,A\n1901,1,2\n1902,3,4\n").records] == ["A (2)", "A (3)"]


def test_segments_by_top_and_bottom():
    (record,) = reading("age_top,age_bottom,value\n0,10,1\n10,30,2\n").records
    np.testing.assert_array_equal([record.time, record.duration], [[5, 20], [10, 20]])


def test_the_largest_table_is_taken_and_another_can_be_picked():
    content = "a,b\n1,5\n2,6\n3,7\n\nSecond table\n\nyear,x,y\n" + "".join(f"{1900 + i},{i},0\n" for i in range(9))
    assert any("--table" in warning for warning in reading(content).warnings)
    assert len(numbers(content, value="x")[0]) == 9
    assert numbers(content, table=1)[1] == [5, 6, 7]


def test_a_workbook_and_its_sheets():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for sheet, years in ((book.active, 3), (book.create_sheet("long"), 6)):
        for row in [("A title",), ("year", "value"), *((1900 + year, year / 2) for year in range(years))]:
            sheet.append(row)
    book.save(file)
    assert numbers(file.getvalue(), name="book.xlsx", sheet="1") == ([1900, 1901, 1902], [0, 0.5, 1])
    assert len(numbers(file.getvalue(), name="book.xlsx", sheet="long")[0]) == 6


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (bytes(range(256)) * 4, "binary"),
        ("Only words here.\nAnd here.\n", "table"),
        (gzip.compress(PLAIN.encode() * 50, mtime=0)[:-20], "truncated"),
        (zipped(PLAIN, PLAIN), "Unpack"),
        ("date,value\n2001-01-30,1\n2001-02-30,2\n2001-03-30,2\n", "Line 3"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(content, cause):
    with pytest.raises(InputError, match=f"data.csv: .*{cause}"):
        reading(content)


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_an_archive_past_the_limit_is_refused(monkeypatch, pack):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        reading(pack(PLAIN.encode() * 100))


def test_inspect_shows_its_work_and_reads_standard_input(cli, monkeypatch):
    shown = cli.text("inspect", write("year;flow\n1901;1,5\n1902;NA\n1903;2\n"))
    assert all(part in shown for part in ("semicolon", "lines 2–4", "flow (value)", "1 × NA"))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(PLAIN.encode())))
    found = cli.json("inspect", "-")
    assert [found[key] for key in ("rows", "missing", "sum", "start", "end")] == [3, 0, 0, 1901, 1903]
