import contextlib
import datetime
import gzip

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import reading
from xtrend_tui.core.calendar import to_days
from xtrend_tui.core.errors import InputError

DATE_FORMS = ("{:%Y-%m-%d}", "{:%Y%m%d}", "{:%d.%m.%Y}", "{:%m/%d/%Y}", "{:%d-%b-%Y}")


@st.composite
def files(draw):
    """A file in a random mix of forms, with the days and the values that it holds."""

    def any_of(*choices):
        return draw(st.sampled_from(choices))

    rng = np.random.default_rng(draw(st.integers(0, 9999)))
    delimiter, date_form, missing = (
        any_of(",", ";", "\t", "   "),
        any_of(*DATE_FORMS),
        any_of("NA", "---", "-9999", "null"),
    )
    comma, quoted = any_of(False, True), any_of(False, True) and delimiter != "   "
    number_form, flag, minus = any_of("{:.2f}", "{:.6E}"), any_of("", "*"), any_of("-", "−")
    comma = comma and (delimiter != "," or quoted)
    days = any_of(-120_000, 0, 15_000) + np.cumsum(rng.integers(1, 9, 40))
    values, gone = rng.normal(20, 30, 40).round(2), rng.random(40) < 0.1

    def row(*cells):
        return delimiter.join(f'"{cell}"' if quoted else cell for cell in cells) + trailing

    trailing = any_of("", delimiter)
    lines = any_of([], ["# Gauge 12, since 1950"], ["Höhe über dem Meer", ""])[:]
    lines += [row("date", "value"), *any_of([], [row("UTC", "mm")])] * any_of(0, 1)
    for place, (day, value) in enumerate(zip(days.tolist(), values, strict=True)):
        text = number_form.format(value).replace("E", "D" if flag else "E").replace(".", "," if comma else ".")
        text = (minus + text[1:] if value < 0 else text) + flag * (place % 7 == 3 and "D" not in text)
        date = date_form.format(datetime.date(1970, 1, 1) + datetime.timedelta(day))
        lines += [row(date, missing if gone[place] else text), *[""] * (place == 17 and quoted)]
    text = any_of("\n", "\r\n", "\r").join([*lines, *any_of([""], ["", "Source: the service", ""])])
    data = text.encode(any_of("utf-8", "utf-8-sig", "utf-16", *["cp1252"] * (minus == "-")))
    return any_of(data, gzip.compress(data, mtime=0)), days[~gone], values[~gone]


@settings(max_examples=300)
@given(files())
def test_a_table_in_any_mix_of_forms_reads_back(file):
    content, days, values = file
    found = reading(content)
    np.testing.assert_array_equal(to_days(found.records[0].time), days)
    np.testing.assert_allclose(found.records[0].values, values)
    assert sum(found.missing.values()) == 40 - len(values)


@settings(max_examples=600)
@given(
    files(), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 400), st.binary(max_size=8)), min_size=1, max_size=4)
)
def test_a_damaged_file_gives_a_result_or_our_own_error(file, cuts):
    content = file[0]
    for share, length, junk in cuts:
        start = int(share * len(content))
        content = content[:start] + junk + content[start + length :]
    with contextlib.suppress(InputError):
        for record in reading(content).records:
            assert np.isfinite(record.time).all()
            assert np.isfinite(record.values).all()
