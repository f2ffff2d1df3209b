"""The records of a run, and the one that Parts 0 to 5 are about."""

from dataclasses import dataclass, field, replace

import numpy as np

from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.analyses.rate.time_errors import ensemble, is_column, standard_deviations
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.reader import naming
from xtrend_tui.files.reading.records import Declared, Reading, Record
from xtrend_tui.runs import grids, inputs, networks, records
from xtrend_tui.runs.file_steps import read_all
from xtrend_tui.runs.run import Run, step

RateRun = Run[RateSettings]
_FEWEST_PARTS, _MOST_POINTS_PER_PART = 32, 64


@dataclass(frozen=True)
class Subject:
    """One record, with what its `file` says of it.

    Uncertain times have a standard deviation among the `errors`, or a column in the `ensemble`, whose rows are members.
    """

    file: str
    record: Record
    axis: TimeAxis
    quantity: str
    unit: str
    declared: Declared = field(default_factory=Declared)
    warnings: tuple[str, ...] = ()
    source: int = 0
    errors: FloatArray | None = None
    ensemble: FloatArray | None = None

    @property
    def times(self) -> FloatArray:
        """A file of one column holds them as its values."""
        return self.record.values if self.axis.kind == "row" else self.record.time


@dataclass(frozen=True)
class LoneRun(RateRun):
    """A run on one record that is already read, and so can be sent to a worker."""

    subject: Subject = field(kw_only=True)


def readings(run: RateRun) -> list[Reading]:
    return read_all(run, _reading)


def reading(run: RateRun) -> Reading:
    """Of the file that holds the record shown."""
    return _reading(run, run.sources[subject(run).source])


@step
def _reading(run: RateRun, source: Source) -> Reading:
    """Beside dates, columns of one quantity are stations. In a core they are what was measured, and one is taken."""
    alone = inputs.reading_of(run, source, False)
    if run.settings.value or is_column(run.settings.time_error) or len(alone.records) > 1:
        return alone
    in_whole_years = alone.axis.unit == "yr" and alone.axis.kind == "number" and not (alone.records[0].time % 1).any()
    if not (alone.axis.is_calendar or in_whole_years):
        return alone
    wide = inputs.reading_of(run, source, True)
    return wide if len(wide.records) > (1 if alone.axis.is_calendar else 2) else alone


@step
def subjects(run: RateRun) -> list[Subject]:
    """A grid's come without their values, which are only read where they are needed."""
    if grids.grid(run):
        return _grid_subjects(run)
    found = readings(run)
    warnings = [tuple(inputs.reading_warnings([own])) for own in found]
    ours = []
    for station in records.within_region(run, records.stations_of(run, found)):
        own = found[station.source]
        if station.is_joined and is_column(run.settings.time_error):
            id = station.record.place.id
            raise InputError(f"Station {id} spans several files: give --time-error as a number.", "time_error")
        one = Subject(
            file=own.name,
            record=station.record,
            axis=own.axis,
            quantity=own.quantity,
            unit=own.unit,
            declared=Declared(lists_events=own.declared.lists_events) if station.is_joined else own.declared,
            warnings=warnings[station.source],
            source=station.source,
        )
        ours.append(_with_errors(run, one, own))
    if not run.settings.ages:
        return ours
    if len(ours) > 1:
        raise InputError("An ensemble dates one record, and there are several. Pick it with --only.", "ages")
    (one,) = ours
    return [
        replace(
            one,
            ensemble=ensemble(run.settings.ages, replace(one.record, time=one.times), found[one.source], run.progress),
        )
    ]


def _grid_subjects(run: RateRun) -> list[Subject]:
    for name in ("time_error", "ages"):
        if getattr(run.settings, name):
            raise InputError(f"A NetCDF file's times are taken as exact. Leave out --{name.replace('_', '-')}.", name)
    file, axis, nothing = run.sources[0].name, records.grid_times(run)[1], np.empty(0)
    quantity, unit = grids.opened(run).quantity, records.unit(run)
    unread = (Record(place, nothing, nothing, None, nothing.astype(np.int64)) for place in grids.chosen(run).places)
    return [Subject(file, record, axis, quantity, unit) for record in unread]


def points_per_part(run: RateRun) -> int:
    """Few, since a part is both read and analysed by one worker."""
    return int(np.clip(len(grids.chosen(run).places) // _FEWEST_PARTS, 1, _MOST_POINTS_PER_PART))


def grid_parts(run: RateRun) -> list[records.GridRecords]:
    return records.grid_records(run, points_per_part(run))


def _grid_subject(run: RateRun) -> Subject:
    found, parts = subjects(run), grid_parts(run)
    wanted = run.settings.focus and networks.focus_id(run, grids.chosen(run).places, "")
    for part in parts:
        if not wanted or any(place.id == wanted for place in part.places):
            for record, unread in part.read(run.progress):
                if record.place.id == wanted or (not wanted and record.time.size):
                    return replace(found[0], record=record, warnings=tuple(records.reading_warnings(run, [unread])))
    raise InputError(f"{found[0].file}: Every value is missing. Check --variable and --region.", "variable")


def _with_errors(run: RateRun, one: Subject, own: Reading) -> Subject:
    wanted = run.settings.time_error
    if wanted is None:
        return one
    if run.settings.ages:
        raise InputError("Give the dating errors in one way: by --time-error or by --ages.", "time_error")
    with naming(own.name):
        errors, column = standard_deviations(wanted, one.record, own)
    if column in own.roles.values and not run.settings.value:
        # The errors were the only other column, so this is a list of times.
        one = replace(one, record=replace(one.record, value=None))
    # A column that is used is no longer one to offer as the values.
    warnings = tuple(text for text in one.warnings if not (column and text.endswith(f": {column.name}.")))
    return replace(one, errors=errors, warnings=warnings)


def is_network(run: RateRun) -> bool:
    return not isinstance(run, LoneRun) and len(subjects(run)) > 1


@step
def subject(run: RateRun) -> Subject:
    """The one that `focus` names, or else the longest. Of a grid, the first that has values."""
    if isinstance(run, LoneRun):
        return run.subject
    if grids.grid(run):
        return _grid_subject(run)
    found = subjects(run)
    longest = max(found, key=lambda one: len(one.record.time))
    wanted = networks.focus_id(run, [one.record.place for one in found], longest.record.place.id)
    return next(one for one in found if one.record.place.id == wanted)
