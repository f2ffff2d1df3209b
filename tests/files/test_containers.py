"""Workbooks, and files that are no tables."""

import gzip
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.support import reading
from xtrend_tui.core.errors import InputError

CASES = Path(__file__).parent / "cases"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return file.getvalue()


@pytest.mark.parametrize("name", ["flows.xls", "flows.ods"])
def test_older_and_open_workbooks(name):
    found = reading((CASES / name).read_bytes(), name)
    assert found.axis.texts(found.records[0].time) == ["2001-01-01", "2001-01-02", "2001-01-03"]
    assert (found.resolved["sheet"], found.records[0].values.tolist()) == ("flows", [1.234, 2.5, -4])
    with pytest.raises(InputError, match="damaged"):
        reading((CASES / name).read_bytes()[:1000], name)


@pytest.mark.parametrize("corner", ["XFD1048576", "BZ1048576"])
def test_a_lone_far_cell_of_an_xlsx_is_refused_before_it_is_loaded(corner):
    book, files = openpyxl.Workbook(), (io.BytesIO(), io.BytesIO())
    for row in [("year", "value"), (1901, 1), (1902, 2)]:
        book.active.append(row)
    book.active["Z2000"].number_format = "0.00"
    book.save(files[0])
    assert reading(files[0].getvalue(), "book.xlsx").records[0].values.tolist() == [1, 2]
    book.active[corner] = 1
    book.save(files[1])
    with pytest.raises(InputError, match=r"spans 1,048,576 rows .* 7 cells filled"):
        reading(files[1].getvalue(), "book.xlsx")


def test_a_lone_far_cell_of_an_ods_is_refused_before_it_is_loaded():
    with zipfile.ZipFile(CASES / "flows.ods") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    corner = (
        b'<table:table-row><table:table-cell table:number-columns-repeated="16383"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    members["content.xml"] = members["content.xml"].replace(b"</table:table>", corner)
    with pytest.raises(InputError, match="spans 1,048,006 rows by 16,384 columns"):
        reading(zipped(members), "book.ods")


@pytest.mark.parametrize(
    ("content", "what"),
    [
        ('{\n "year": [\n  1901,\n  1902,\n  1903\n ]\n}', "JSON"),
        ('[{"year": 1901, "value": 2},\n{"year": 1902, "value": 3}]', "JSON"),
        ("[1901,\n1902,\n1903]", "JSON"),
        ('{"archiveType": "coral", "paleoData": []}', "LiPD"),
        (zipped({"bag/data/metadata.jsonld": "{}", "bag/data/paleo1.csv": "1,2\n3,4\n"}), "LiPD"),
        ("<!DOCTYPE html>\n<p>\n404\n</p>", "web page"),
        (zipped({"era5.nc": b"CDF\x01"}), "zip archive of NetCDF"),
        (gzip.compress(b"\x89HDF\r\n", mtime=0), "NetCDF, packed"),
    ],
)
def test_a_file_that_is_no_table_is_refused_for_what_it_is(content, what):
    with pytest.raises(InputError, match=what):
        reading(content)
