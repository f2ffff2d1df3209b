"""What the extremes may change with: time, a column of the data, or a series in a second file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from xtrend_tui.analyses.levels import extremes
from xtrend_tui.analyses.levels.settings import TIME, LevelRun, names_a_file
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.levels.annual import Annual
from xtrend_tui.core.wording import as_text, listing
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.reader import read
from xtrend_tui.files.reading.records import Reading, Record
from xtrend_tui.runs import grids, inputs, records, series
from xtrend_tui.runs.run import step


@dataclass(frozen=True)
class Covariate:
    """Time has no series. A file has one that is `shared`, and a column one for each record, by its id."""

    name: str
    unit: str = ""
    shared: Annual | None = None
    own: Mapping[str, Annual] = field(default_factory=dict)
    note: str = ""

    @property
    def is_time(self) -> bool:
        return self.shared is None and not self.own

    def series(self, record: str) -> Annual:
        return self.shared or self.own.get(record) or Annual(np.empty(0, np.int64), np.empty(0))

    def at(self, record: str, years: IntArray) -> FloatArray:
        """NaN for a year without it."""
        return years.astype(np.float64) if self.is_time else self.series(record).at(years)


@step
def covariates(run: LevelRun) -> list[Covariate]:
    try:
        return [
            Covariate(TIME, "year")
            if name == TIME
            else _of_file(run, name)
            if names_a_file(name)
            else _of_column(run, name)
            for name in dict.fromkeys(run.settings.covariate)
        ]
    except InputError as error:
        raise InputError(str(error), "covariate") from None


def _of_file(run: LevelRun, name: str) -> Covariate:
    source = Source(name)
    if source.is_grid:
        raise InputError(f"{source.name}: A --covariate must be a table of years and values, not NetCDF.")
    reading = read(source, ReadingSettings())
    if not reading.roles.values or reading.axis.kind in ("row", "age"):
        raise InputError(f"{source.name}: A --covariate needs a column of years or dates, and one of values.")
    if len(reading.records) > 1:
        ids = listing([record.place.id for record in reading.records], 3)
        raise InputError(f"{source.name}: A --covariate must be one series, and this file holds {ids}.")
    annual = _annual(run, reading.records[0], reading, is_beside_the_data=False)
    note = f"The covariate {as_text(source.stem)} is {reading.value_label} in {source.name}."
    return Covariate(as_text(source.stem), reading.unit, shared=annual, note=note)


def _of_column(run: LevelRun, name: str) -> Covariate:
    if grids.grid(run):
        raise InputError(f"There is no file '{name}'. With NetCDF data, a --covariate is time or a second file.")
    data = inputs.readings(run)[0]
    with_column = run.changed(value=name, value_unit=None)
    try:
        reading, found = inputs.readings(with_column)[0], [own.record for own in records.stations(with_column)]
    except InputError:
        others = [column.name for column in data.table.columns if not data.roles.of(column)]
        raise InputError(
            f"'{name}' is neither a file nor a further column of numbers. "
            f"Choose a --covariate from {listing([TIME, *others], 8)}, or give a file."
        ) from None
    if {own.number for own in reading.roles.values} & {own.number for own in data.roles.values}:
        raise InputError(
            f"'{name}' is taken for the values, so it can't be their --covariate. Name the --value column."
        )
    own = {record.place.id: _annual(run, record, reading, is_beside_the_data=True) for record in found}
    if len(own) == 1 == len(extremes.places(run)):
        return Covariate(as_text(name), reading.unit, shared=own.popitem()[1])
    return Covariate(as_text(name), reading.unit, own=own)


def _annual(run: LevelRun, record: Record, reading: Reading, *, is_beside_the_data: bool) -> Annual:
    months, _ = series.months_and_days(record, {reading.axis.kind}, reading.name)
    first_month = extremes.year_start(run).month
    if not is_beside_the_data and len(np.unique(months // 12)) == len(months):
        # A value for a calendar year goes to the block that holds most of that year.
        has_dates = (extremes.source(run).months % 12).any()
        months = 12 * (months // 12) + (6 if has_dates and first_month <= 6 else 0)
    annual = Annual.means_of(record.values, months, first_month)
    return annual.smoothed(run.settings.smooth) if run.settings.smooth else annual
