"""Reading how uncertain a record's times are: a standard deviation for each, or an ensemble of age models."""

import math
import re

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.occurrence.dating import MOST_MEMBERS
from xtrend_tui.core.progress import Progress
from xtrend_tui.core.wording import count, listing, number
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.reader import naming, read_table
from xtrend_tui.files.reading.records import Reading, Record
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column, Table

_FEWEST_MEMBERS = 10
_NO_MEMBER = re.compile(r"(?i).*(depth|tiefe).*|index|id|no\.?|sample([ _]?(id|no|nr))?|mean|median")


def is_column(wanted: str | None) -> bool:
    try:
        return wanted is not None and math.isnan(float(wanted))
    except ValueError:
        return True


def standard_deviations(wanted: str, record: Record, reading: Reading) -> tuple[FloatArray, Column | None]:
    """One for each of the record's times, and the column that held them, if any."""
    if not is_column(wanted):
        if not 0 <= float(wanted) < math.inf:
            raise InputError(f"--time-error is a standard deviation, and can't be {wanted}.", "time_error")
        return np.full(len(record.time), float(wanted)), None
    table = reading.table
    try:
        column = table.column(wanted, "time-error")
    except InputError as error:
        raise InputError(str(error), "time_error") from None
    if column in reading.roles.time:
        raise InputError(f"{column.name} holds the times themselves. Choose another --time-error.", "time_error")
    errors = NumberReader(table, ReadingSettings()).numbers(column)[np.searchsorted(table.lines, record.lines)]
    if (bad := ~(errors >= 0)).any():
        raise InputError(
            f"The dating error in {column.name} is missing or negative on line {listing(record.lines[bad].tolist())}. "
            "Mend it: an exact date has 0.",
            "time_error",
        )
    return errors, column


def ensemble(file: str, record: Record, reading: Reading, progress: Progress) -> FloatArray:
    """A row for each member, and a column for each of the record's times."""
    source = Source(file)
    try:
        with naming(source.name):
            table = read_table(source, ReadingSettings(), progress)
            rows = _rows_of(record, reading, table)
            members = _members(table, record.time, rows)
            _check_match(members, record.time)
    except InputError as error:
        raise InputError(str(error), "ages") from None
    return members[np.unique(np.linspace(0, len(members) - 1, MOST_MEMBERS).round().astype(np.int64))]


def _rows_of(record: Record, reading: Reading, table: Table) -> np.ndarray:
    """The ensemble follows the data file's order, with or without its rows that lack a value."""
    rows, all_rows, valid = len(table.lines), len(reading.table.lines), len(record.time)
    if rows == all_rows:
        return np.searchsorted(reading.table.lines, record.lines)
    if rows == valid:
        return np.argsort(np.argsort(record.lines, kind="stable"))
    samples = f"{all_rows:,} samples" + (f", {valid:,} of them with a value" if valid != all_rows else "")
    if len(table.columns) - 1 <= all_rows <= len(table.columns) or len(table.columns) == valid:
        remedy = "It seems to have a column for each sample: transpose it."
    else:
        remedy = "It needs a row for each sample, in the same order."
    raise InputError(f"The ensemble has {count(rows, 'row')}, but {reading.name} has {samples}. {remedy}")


def _members(table: Table, times: FloatArray, rows: np.ndarray) -> FloatArray:
    numbers = NumberReader(table, ReadingSettings())
    columns = [own for own in table.columns if own.kind == cells.NUMBER and not _NO_MEMBER.fullmatch(own.heading)]
    if len(columns) < _FEWEST_MEMBERS:
        raise InputError(
            f"The ensemble has {count(len(columns), 'column')} of ages, and needs {_FEWEST_MEMBERS} members at least."
        )
    members = np.array([numbers.numbers(column)[rows] for column in columns])
    if not np.isfinite(members).all():
        member, sample = np.argwhere(~np.isfinite(members))[0]
        raise InputError(f"{columns[member].name} has no age on line {table.lines[rows[sample]]}. Fill it in.")
    # A first column that is far from all others is an unnamed depth or index.
    misses = np.abs(members - np.median(members, axis=0)).mean(axis=1)
    is_no_member = misses[0] > 5 * misses[1:].max() and misses[0] > 0.05 * np.ptp(times)
    return members[1:] if is_no_member else members


def _check_match(members: FloatArray, times: FloatArray) -> None:
    middle, span = np.median(members, axis=0), np.ptp(times)
    if np.mean(np.abs(middle - times)) < max(0.05 * span, 2 * float(members.std(axis=0).mean())):
        return
    ends = [f"{number(own[0])} to {number(own[-1])}" for own in (middle, times)]
    factor = np.ptp(middle) / span
    if not 0.5 < factor < 2:
        cause = f"Its unit seems to differ, by a factor of about {number(max(factor, 1 / max(factor, 1e-300)), 2)}."
    elif (middle[-1] - middle[0]) * (times[-1] - times[0]) < 0:
        cause = "They run the other way: its rows are in the opposite order, or ages stand for years."
    else:
        cause = "They seem to count from another origin, or to be another core's."
    raise InputError(f"The ensemble's ages run from {ends[0]}, but the samples' from {ends[1]}. {cause}")
