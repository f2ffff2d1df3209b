"""The fast path for long files gives what reading row by row gives."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import reading
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading.tables import long_tables, text_tables

ROWS, HEAD = 180, 110
ODD_CELLS = (
    "",
    "NA",
    "nan",
    "NaN",
    "inf",
    "-inf",
    "1e999",
    "-999",
    "-999.0",
    "T",
    "3.5*",
    "+4",
    "null",
    "#DIV/0!",
    '"7.5"',
    "0x1",
)
ODD_LINES = ("", "# a comment", "gauge moved", "12 days lost", "#{row}", "#REF!{row}", "{header}", "{row}")


@st.composite
def long_files(draw):
    def any_of(*choices):
        return draw(st.sampled_from(choices))

    rng = np.random.default_rng(draw(st.integers(0, 99)))
    separator, padding, stations = any_of(",", ";", "\t", "  "), any_of("{}", "{} ", " {}"), any_of(0, 0, 1, 2)
    steps = np.arange(ROWS) % (130 if stations else ROWS)
    days = (np.datetime64("1990-01-13") + steps).astype(str)
    columns = {
        "station": np.where(np.arange(ROWS) < 130, "007", "B") if stations else None,
        "date": any_of(days, np.char.replace(days, "-", ""), np.char.add(days, " 06:00"), 1900 + steps / 8),
        "flow": any_of(rng.gamma(2, 9, ROWS).round(2), rng.integers(0, 9999, ROWS), rng.integers(0, 5, ROWS)),
        "stage": any_of(None, rng.random(ROWS).round(2), np.full(ROWS, 0.5)),
    }
    names = [name for name in columns if columns[name] is not None]
    rows = [[str(columns[name][row]) for name in names] for row in range(ROWS)]
    places = st.integers(HEAD + 1, ROWS - 2)
    for row, cell in draw(st.lists(st.tuples(places, st.sampled_from(ODD_CELLS)), max_size=3)):
        rows[row][names.index("flow")] = cell
    header = separator.join(names)
    lines = [separator.join(map(padding.format, row)) for row in rows]
    for row, line in draw(st.lists(st.tuples(places, st.sampled_from(ODD_LINES)), max_size=1)):
        lines.insert(row, line.format(row=lines[row], header=header))
    return "\n".join([header, *lines]) + "\n", any_of({}, {}, {"zero": "NA"}, {"missing": "-999"})


def outcome(content, options, fast, few_cells=0):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(long_tables, "_FEW_CELLS", few_cells)
        patch.setattr(text_tables, "_BIG", HEAD)
        patch.setattr(text_tables, "_HEAD_LINES", HEAD)
        if not fast:
            patch.setattr(text_tables, "continued", lambda *arguments: None)
        try:
            found = reading(content, **options)
        except InputError as error:
            return str(error)
    records = [(own.place.id, own.time.tolist(), own.values.tolist(), own.lines.tolist()) for own in found.records]
    return records, found.axis, found.missing, found.flags, found.warnings, found.resolved


@settings(max_examples=150)
@given(long_files())
def test_both_paths_give_the_same(file):
    assert outcome(*file, fast=True) == outcome(*file, fast=True, few_cells=10**6) == outcome(*file, fast=False)


def test_the_fast_path_counts_what_is_no_finite_number():
    cells = {3000: "inf", 3001: "NA", 3002: ""}
    found = reading("t,value\n" + "".join(f"{row},{cells.get(row, row % 89 + 0.25)}\n" for row in range(3100)))
    assert found.roles.values[0].plain is not None
    assert found.missing == {"inf": 1, "NA": 1, "blank": 1}
    assert "line 3002: 'inf'" in found.warnings[0]
