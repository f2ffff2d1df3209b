"""The record that Parts 0 to 5 are about."""

from dataclasses import dataclass, field

from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.wording import listing
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.records import Declared, Reading, Record
from xtrend_tui.runs import inputs
from xtrend_tui.runs.run import Run, step

RateRun = Run[RateSettings]


@dataclass(frozen=True)
class Subject:
    """One record, with what its `file` says of it."""

    file: str
    record: Record
    axis: TimeAxis
    quantity: str
    unit: str
    declared: Declared = field(default_factory=Declared)
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class LoneRun(RateRun):
    """A run on one record that is already read, and so can be sent to a worker."""

    subject: Subject = field(kw_only=True)


def reading(run: RateRun) -> Reading:
    return inputs.reading_of(run, run.sources[0], False)


@step
def subject(run: RateRun) -> Subject:
    if isinstance(run, LoneRun):
        return run.subject
    found = reading(run)
    records = inputs.wanted_records(run, found.records)
    if len(records) > 1:
        ids = listing([record.place.id for record in records])
        raise InputError(
            f"{found.name}: The file holds {len(records):,} stations, {ids}, "
            "and a rate is for one. Choose it with --only, or pool them with --station none.",
            "only",
            (Offer(f"Take station {records[0].place.id}", {"only": (records[0].place.id,)}),),
        )
    warnings = tuple(inputs.reading_warnings([found]))
    return Subject(found.name, records[0], found.axis, found.quantity, found.unit, found.declared, warnings)
