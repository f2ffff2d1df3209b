"""Part 0: the record as a series or a list of events, and how it was sampled."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xtrend_tui.analyses.rate.settings import Datatype
from xtrend_tui.analyses.rate.subjects import RateRun, subject
from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray
from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.sampling import Sampling, annual_year_start, even_means, sampling_of
from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.reader import naming
from xtrend_tui.files.reading.records import Record
from xtrend_tui.runs.run import step

_TRANSFORMS = {"log": "ln {}", "negate": "−{}", "abs": "|{}|"}


@dataclass(frozen=True)
class Series:
    """Sorted points. `x` is transformed, and 1 for the datatype `times`; `values` are the data's own.

    `rows` are the points' places in the record. `d` is for `segmented` alone.
    A list of annual maxima has the month of its `year_start`.
    """

    datatype: Datatype
    t: FloatArray
    x: FloatArray
    values: FloatArray
    rows: IntArray
    d: FloatArray | None
    axis: TimeAxis
    quantity: str
    unit: str
    year_start: int | None = None
    warnings: tuple[str, ...] = ()

    @property
    def needs_detection(self) -> bool:
        return self.datatype in ("ordinary", "segmented")

    @property
    def in_years(self) -> bool:
        return self.axis.is_calendar or (self.axis.kind, self.axis.unit) == ("number", "yr")

    @property
    def label(self) -> str:
        return f"{self.quantity} [{self.unit}]" if self.unit else self.quantity

    @property
    def short_unit(self) -> tuple[float, str]:
        """The unit of separations and steps, in units of t, and its name."""
        return (1 / calendar.DAYS_PER_YEAR, "days") if self.axis.is_calendar else (1.0, self.axis.unit)

    def in_short_unit(self, times: FloatArray) -> FloatArray:
        return calendar.to_days(times) if self.axis.is_calendar else times

    def between(self, interval: Interval) -> str:
        return f"{self.axis.text(interval[0])} to {self.axis.text(interval[1])}"

    def part(self, kept: BoolArray) -> "Series":
        d = None if self.d is None else self.d[kept]
        return replace(self, t=self.t[kept], x=self.x[kept], values=self.values[kept], rows=self.rows[kept], d=d)


@step
def whole_series(run: RateRun) -> Series:
    found, settings = subject(run), run.settings
    with naming(found.file):
        record, axis, warnings = found.record, found.axis, list(found.warnings)
        rows = np.arange(len(record.time))
        if axis.kind == "row":
            if settings.type in (None, "times") and not settings.value:
                rows = np.argsort(record.values, kind="stable")
                record = Record(record.place, record.values[rows], None, None, record.lines[rows])
                axis = TimeAxis("age" if settings.axis == "age" else "number", "Time", settings.time_unit or "")
            else:
                warnings.append("The file has no time column, so its rows are counted as time.")
        check_count(len(record.time), settings.nmin, " ".join([*warnings, "The record has"]), "nmin")
        if record.time[0] == record.time[-1]:
            raise InputError("All rows have the same time. Choose another column with --time.", "time")

        is_dated_list = axis.kind == "date" and record.value is not None and record.duration is None
        year_start = annual_year_start(record.time) if is_dated_list else None
        is_known_list = record.value is not None and bool(year_start or found.declared.lists_events)
        datatype = settings.type or ("extreme" if is_known_list else _proposed_datatype(record))
        if not settings.type and datatype == "extreme" and not is_known_list:
            warnings.append(
                "The times are irregular, so each row was taken as an event. For a series, use --type ordinary."
            )
        if datatype != "times" and record.value is None:
            raise InputError(
                f"The datatype {datatype} needs a column of values. Name it with --value, or use --type times.", "type"
            )
        series = Series(
            datatype,
            t=record.time,
            x=np.ones_like(record.time) if datatype == "times" else _transformed(record, settings.transform),
            values=record.values,
            rows=rows,
            d=_durations(record) if datatype == "segmented" else None,
            axis=axis,
            quantity=_TRANSFORMS.get(settings.transform, "{}").format(found.quantity),
            unit="" if settings.transform == "log" else found.unit,
            year_start=year_start if datatype == "extreme" else None,
            warnings=tuple(warnings),
        )
        if settings.resample:
            series = _resampled(series, settings.resample)
        if series.needs_detection:
            series = _without_ties(series, record, settings.average_ties)
            check_count(len(series.t), settings.nmin, "After averaging, the record has", "nmin")
        return series


@step
def sampling(run: RateRun) -> Sampling | None:
    """A list of events has none."""
    series = whole_series(run)
    return sampling_of(series.t, is_dated=series.in_years) if series.needs_detection else None


def is_daily_or_finer(run: RateRun) -> bool:
    found, in_days = sampling(run), whole_series(run).axis.unit.casefold() in ("d", "day", "days")
    return found is not None and (found.is_daily_or_finer or (in_days and found.step <= 1))


def even_step(run: RateRun) -> float | None:
    """A round step to average to, in the short unit, if the samples have no single one."""
    found, series = sampling(run), whole_series(run)
    if found is None or found.is_even:
        return None
    # Unless the old steps fit the new one, each mean needs a few samples.
    needed = found.coarsest / series.short_unit[0] * (0.99 if found.is_regular and series.d is None else 2)
    if series.axis.unit == "yr" and not series.axis.is_calendar and 0.05 < needed < 1:
        return 1.0
    decade = math.floor(math.log10(needed))
    return next(step for digit in (1, 2, 5, 10) if (step := float(f"{digit}e{decade}")) >= needed)


def _resampled(series: Series, step: float) -> Series:
    """Dates name the start of their step, as in a daily file. Other times name its middle."""
    if not series.needs_detection:
        raise InputError("A list of events can't be averaged. Remove --resample, or use --type ordinary.", "resample")
    times = series.in_short_unit(series.t)
    weights = np.ones_like(times) if series.d is None else series.d
    starts, x = even_means(times, series.x, weights, step)
    values = even_means(times, series.values, weights, step)[1]
    if len(starts) < 0.9 * (np.ptp(starts) / step + 1) and len(starts) > 0.8 * len(times):
        raise InputError(f"Most steps of {step:g} hold one sample or none. Choose a larger --resample.", "resample")
    t = calendar.to_years(starts) if series.axis.is_calendar else starts + step / 2
    t = np.clip(t, series.t[0], series.t[-1])
    rows = series.rows[np.searchsorted(series.t, t)]
    return replace(series, datatype="ordinary", t=t, x=x, values=values, rows=rows, d=None)


def check_count(points: int, nmin: int, subject: str, setting: str) -> None:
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
    # Ties are a sign of events too, and of rounded times, whose steps differ less.
    limit = 0.45 if (steps == 0).any() else 0.6
    return "extreme" if np.mean(steps == 0) > 0.1 or (changes.size and np.median(changes) > limit) else "ordinary"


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
    return replace(
        series,
        t=series.t[is_new],
        x=averaged(series.x),
        values=averaged(series.values),
        rows=series.rows[is_new],
        d=d,
        warnings=(*series.warnings, note),
    )
