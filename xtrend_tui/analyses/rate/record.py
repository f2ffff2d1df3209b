"""Parts 0 and 1: the record, its datatype, and the time that is studied."""

from dataclasses import dataclass, replace

import numpy as np

from xtrend_tui.analyses.rate.settings import Datatype, RateSettings, as_time
from xtrend_tui.core.arrays import ROUNDING, FloatArray
from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.observation import Interval, Observation
from xtrend_tui.core.sampling import sampling_of
from xtrend_tui.core.wording import count, listing, percent
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.reader import naming
from xtrend_tui.files.reading.records import Reading, Record
from xtrend_tui.runs import inputs
from xtrend_tui.runs.run import Run, step

RateRun = Run[RateSettings]


@dataclass(frozen=True)
class Series:
    """Sorted points. For the datatype `times`, x is 1; `d` is for `segmented` alone."""

    datatype: Datatype
    t: FloatArray
    x: FloatArray
    d: FloatArray | None
    axis: TimeAxis
    quantity: str
    warnings: tuple[str, ...] = ()

    @property
    def needs_detection(self) -> bool:
        return self.datatype in ("ordinary", "segmented")

    def between(self, interval: Interval) -> str:
        return f"{self.axis.text(interval[0])} to {self.axis.text(interval[1])}"


@dataclass(frozen=True)
class Study:
    """The points within the observed time that is studied."""

    series: Series
    observation: Observation
    warnings: tuple[str, ...]


def reading(run: RateRun) -> Reading:
    return inputs.reading_of(run, run.sources[0], False)


@step
def whole_series(run: RateRun) -> Series:
    found, settings = reading(run), run.settings
    with naming(found.name):
        record = _the_record(run, found)
        axis, warnings = found.axis, inputs.reading_warnings([found])
        if axis.kind == "row":
            if settings.type in (None, "times") and not settings.value:
                order = np.argsort(record.values, kind="stable")
                record = Record(record.place, record.values[order], None, None, record.lines[order])
                axis = TimeAxis("age" if settings.axis == "age" else "number", "Time", settings.time_unit or "")
            else:
                warnings.append("The file has no time column, so its rows are counted as time.")
        _check_count(len(record.time), settings.nmin, " ".join([*warnings, "The record has"]), "nmin")
        if record.time[0] == record.time[-1]:
            raise InputError("All rows have the same time. Choose another column with --time.", "time")

        datatype = settings.type or _proposed_datatype(record)
        if not settings.type and datatype == "extreme":
            warnings.append(
                "The times are irregular, so each row was taken as an event. For a series, use --type ordinary."
            )
        if datatype != "times" and record.value is None:
            raise InputError(
                f"The datatype {datatype} needs a column of values. Name it with --value, or use --type times.", "type"
            )
        x = np.ones_like(record.time) if datatype == "times" else _transformed(record, settings.transform)
        quantity = {"log": "ln {}", "negate": "−{}", "abs": "|{}|"}.get(settings.transform, "{}").format(
            found.value_label
        )
        d = _durations(record) if datatype == "segmented" else None
        series = Series(datatype, record.time, x, d, axis, quantity, tuple(warnings))
        if series.needs_detection:
            series = _without_ties(series, record, settings.average_ties)
            _check_count(len(series.t), settings.nmin, "After averaging, the record has", "nmin")
        return series


def _the_record(run: RateRun, found: Reading) -> Record:
    records = inputs.wanted_records(run, found.records)
    if len(records) > 1:
        raise InputError(
            f"The file holds {len(records):,} stations, {listing([record.place.id for record in records])}, and a rate "
            "is for one. Choose it with --only, or pool them with --station none.",
            "only",
            (Offer(f"Take station {records[0].place.id}", {"only": (records[0].place.id,)}),),
        )
    return records[0]


def _check_count(points: int, nmin: int, subject: str, setting: str) -> None:
    if points < nmin:
        raise InputError(
            f"{subject} {count(points, 'valid point')}, and {nmin} are needed. Use more data, or lower --nmin.", setting
        )


def _proposed_datatype(record: Record) -> Datatype:
    """Neighbouring steps of a series are alike. Those between events differ by a factor of 3 in the median."""
    if record.value is None:
        return "times"
    if record.duration is not None:
        return "segmented"
    steps = np.diff(record.time)
    changes = np.abs(np.diff(np.log(steps[steps > 0])))
    return "extreme" if np.mean(steps == 0) > 0.1 or (changes.size and np.median(changes) > 0.6) else "ordinary"


def _transformed(record: Record, transform: str) -> FloatArray:
    x = record.values
    if transform == "log" and (x <= 0).any():
        raise InputError(
            f"The logarithm needs positive values, but not so on line {listing(record.lines[x <= 0].tolist())}. "
            "Change --transform.",
            "transform",
        )
    return np.log(x) if transform == "log" else -x if transform == "negate" else np.abs(x) if transform == "abs" else x


def _durations(record: Record) -> FloatArray:
    if record.duration is None:
        raise InputError(
            "Segmented data need durations. Name their column with --duration, or give --top and --bottom.", "duration"
        )
    if (bad := ~(record.duration > 0)).any():
        raise InputError(
            f"The duration is missing or not positive on line {listing(record.lines[bad].tolist())}. Mend it.",
            "duration",
        )
    return record.duration


def _without_ties(series: Series, record: Record, average: bool) -> Series:
    is_new = np.diff(series.t, prepend=-np.inf) > 0
    if is_new.all():
        return series
    if not average:
        time = series.t[np.argmin(is_new)]
        more = count(int(np.sum(~is_new)), "row")
        raise InputError(
            f"Lines {listing(record.lines[series.t == time].tolist())} have the same time, {series.axis.text(time)} "
            f"(repeats: {more}). Average them with --average-ties, or use --type extreme if each row is an event.",
            offers=(
                Offer("Average equal times", {"average_ties": True}),
                Offer("Each row is an event", {"type": "extreme"}),
            ),
        )
    group = np.cumsum(is_new) - 1

    def averaged(values: FloatArray) -> FloatArray:
        return np.bincount(group, values) / np.bincount(group)

    note = f"Averaged {count(int(np.sum(~is_new)), 'row')} with others of the same time."
    d = None if series.d is None else averaged(series.d)
    return replace(series, t=series.t[is_new], x=averaged(series.x), d=d, warnings=(*series.warnings, note))


@step
def observed(run: RateRun) -> Interval:
    series = whole_series(run)
    first, last = float(series.t[0]), float(series.t[-1])
    if run.settings.observed is None:
        return first, last
    left, right = map(as_time, run.settings.observed)
    slack = ROUNDING * (last - first)
    if first < left - slack or last > right + slack:
        raise InputError(
            f"The observation interval, {series.between((left, right))}, must hold all the data, which run from "
            f"{series.between((first, last))}. Widen --observed, or study a part with --extract.",
            "observed",
        )
    return min(left, first), max(right, last)


@step
def proposed_gaps(run: RateRun) -> tuple[Interval, ...]:
    series = whole_series(run)
    return sampling_of(series.t, is_dated=series.axis.is_calendar).holes if series.needs_detection else ()


@step
def study(run: RateRun) -> Study:
    series, settings, (left, right) = whole_series(run), run.settings, observed(run)
    warnings = []
    if (left, right) == (series.t[0], series.t[-1]) and not settings.extract:
        warnings.append(
            f"The observation interval is assumed to be the data's range, {series.between((left, right))}. "
            "If watching began earlier or ended later, give it with --observed."
        )
    if settings.extract:
        start, end = map(as_time, settings.extract)
        inside = (series.t >= start) & (series.t <= end)
        _check_count(
            int(inside.sum()), settings.nmin, f"The extract from {series.between((start, end))} has", "extract"
        )
        if start > left or end < right:
            warnings.append("An extract is studied: if it was picked by eye, the p-value is too small.")
        left, right = max(left, start), min(right, end)

    gaps = [(as_time(start), as_time(end)) for start, end in settings.gap]
    given = Observation.of((left, right), gaps)
    with_proposed = Observation.of((left, right), [*gaps, *proposed_gaps(run)])
    observation = with_proposed if settings.auto_gaps else given
    if (unseen := 1 - with_proposed.exposure / observation.exposure) > 0.01:
        warnings.append(
            f"The series has holes over {percent(unseen)} of its length, which count as time without events. "
            "Take them as gaps with --auto-gaps."
        )

    kept = observation.contains(series.t)
    if in_gaps := int(np.sum((series.t >= left) & (series.t <= right) & ~kept)):
        warnings.append(f"Left out {count(in_gaps, 'point')} inside the gaps.")
        _check_count(int(kept.sum()), settings.nmin, "Outside the gaps, the record has", "gap")
    part = replace(series, t=series.t[kept], x=series.x[kept], d=None if series.d is None else series.d[kept])
    return Study(part, observation, tuple(warnings))
