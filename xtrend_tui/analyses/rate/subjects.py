"""The records of a run, and the one that Parts 0 to 5 are about."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.analyses.rate.time_errors import ensemble, is_column, standard_deviations
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.reader import naming
from xtrend_tui.files.reading.records import Declared, Reading, Record
from xtrend_tui.runs import inputs, networks
from xtrend_tui.runs.run import Run, step

RateRun = Run[RateSettings]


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
    return [_reading(run, source) for source in run.sources]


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
    found = readings(run)
    stems = Counter(source.stem for source in run.sources)
    ours = []
    for number, (source, own) in enumerate(zip(run.sources, found, strict=True)):
        warnings = tuple(inputs.reading_warnings([own]))
        for record in own.records:
            if source.path and record.place.id == source.stem and stems[source.stem] > 1:
                # Files of one name are told apart by their folders.
                id = as_text(f"{source.path.resolve().parent.name}/{source.name}")
                record = replace(record, place=replace(record.place, id=id))
            one = Subject(own.name, record, own.axis, own.quantity, own.unit, own.declared, warnings, source=number)
            ours.append(_with_errors(run, one, own))

    by_id = {one.record.place.id: one for one in reversed(ours)}
    if len(by_id) < len(ours):
        ours = [_joined(run, by_id[record.place.id], record) for record in inputs.network_records(run)]
    places = inputs.with_listed_places(run, [one.record.place for one in ours])
    wanted = inputs.wanted_ids(run.settings.only, places)
    ours = [replace(one, record=replace(one.record, place=place)) for one, place in zip(ours, places, strict=True)]
    ours = [one for one in ours if one.record.place.id in wanted]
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


def _joined(run: RateRun, first: Subject, whole: Record) -> Subject:
    """A station that spans several files."""
    if len(whole.time) == len(first.record.time):
        return first
    if is_column(run.settings.time_error):
        raise InputError(f"Station {whole.place.id} spans several files: give --time-error as a number.", "time_error")
    errors = None if first.errors is None else np.full(len(whole.time), first.errors[0])
    return replace(first, record=whole, declared=Declared(lists_events=first.declared.lists_events), errors=errors)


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
    """The one that `focus` names, or else the longest."""
    if isinstance(run, LoneRun):
        return run.subject
    found = subjects(run)
    longest = max(found, key=lambda one: len(one.record.time))
    wanted = networks.focus_id(run, [one.record.place for one in found], longest.record.place.id)
    return next(one for one in found if one.record.place.id == wanted)
