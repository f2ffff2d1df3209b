import csv
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from tests.support import table
from tests.validation.decomposition import rain

NAMES = ("S [µg/kg]", "[/]", r"$\bad$", "<b>", "=1+1", "a\x1b[31mb")


class Report(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.links = set(), "", []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("analysis", ["rate", "levels", "decompose", "outliers"])
def test_the_report_stands_alone_and_names_stay_text(cli, analysis):
    months = np.arange("1950-01", "1970-01", dtype="datetime64[M]")
    if analysis == "rate":
        file, flags = table("date," + " ".join(NAMES), months, rain(0, 20), name="<b>.csv"), ["--z", 2]
    else:
        columns = (rain(seed, 20) for seed in range(len(NAMES)))
        file, flags = table(",".join(["date", *NAMES]), months, *columns), ["--layout", "columns", "--focus", NAMES[2]]
    status, out, err = cli(analysis, file, *flags, "--out", "out")
    assert status == 0, err
    report = Report(Path("out/report.html"))
    assert report.links
    assert all(link.startswith("data:image/png") for link in report.links)
    assert not report.tags & {"b", "script", "link"}
    assert all(part in report.text for part in ("<b>", "Methods", "Sources to cite", f'analysis = "{analysis}"'))
    assert out.split("\n")[0] in report.text
    assert "\x1b" not in report.text + out + err
    cells = [
        cell
        for path in Path("out").glob("*.csv")
        for row in csv.reader(path.read_text("utf-8-sig").splitlines())
        for cell in row
    ]
    assert not any(cell.startswith("=") or "\x1b" in cell for cell in cells)
    assert analysis == "rate" or "'=1+1" in cells
    assert cli.json("run", "out/xtrend.toml")["analysis"] == analysis
