"""From records to monthly series on one period."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from xtrend_tui.analyses.decomposition.settings import DecompositionSettings
from xtrend_tui.core import calendar, limits
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.decomposition import monthly
from xtrend_tui.core.decomposition.network import common_period
from xtrend_tui.core.decomposition.station import unusable
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent, tracked
from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.meaning.dates import month_lengths
from xtrend_tui.files.reading.options import Calendar
from xtrend_tui.files.reading.records import Place, Record
from xtrend_tui.runs import grids, inputs, networks, records
from xtrend_tui.runs.networks import Skipped
from xtrend_tui.runs.run import Run, step

DecompositionRun = Run[DecompositionSettings]
_POINTS_PER_PART, _POINTS_FOR_THE_AGGREGATE = 500, 100


@dataclass(frozen=True, eq=False)
class Station:
    """`values` run from January of `start_year` to a December. It `spans` the period if it has its two end years."""

    place: Place
    start_year: int
    values: FloatArray
    spans: bool

    @property
    def end_year(self) -> int:
        return self.start_year + len(self.values) // 12 - 1

    @property
    def months(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @property
    def series(self) -> tuple[str, int, FloatArray]:
        return self.place.id, self.start_year, self.values

    @property
    def time(self) -> FloatArray:
        """The middle of each month."""
        return self.start_year + (np.arange(len(self.values)) + 0.5) / 12


@dataclass(frozen=True)
class Network:
    """`outside` counts the stations that are fitted on their own years, since too few lie in the period."""

    stations: list[Station]
    period: tuple[int, int]
    skipped: Skipped
    outside: int
    aggregate: monthly.Aggregate | None
    warnings: list[str]
    choices: list[str]

    @property
    def places(self) -> list[Place]:
        return [station.place for station in self.stations]


@dataclass(frozen=True)
class _Months:
    """All from January of the first year with a value."""

    place: Place
    start_year: int
    values: FloatArray
    aggregate: monthly.Aggregate | None = None
    incomplete: int = 0

    @property
    def numbers(self) -> IntArray:
        """Of those with a value."""
        return 12 * self.start_year + np.flatnonzero(~np.isnan(self.values))

    def within(self, years: tuple[int, int]) -> tuple[int, FloatArray]:
        """The first of those years with a value, and the months from its January on."""
        own = self.numbers // 12
        own = own[(own >= years[0]) & (own <= years[1])] - self.start_year
        if not own.size:
            return 0, np.empty(0)
        return self.start_year + int(own[0]), self.values[12 * own[0] : 12 * (own[-1] + 1)]


@dataclass(frozen=True)
class _Rule:
    """How a record becomes months. `kinds` are those of the time axes."""

    kinds: Set[str]
    calendar: Calendar
    how: monthly.Aggregate
    complete: float
    start_year: int
    min_years: int


@dataclass(frozen=True)
class _Outcome:
    """With a `reason`, the station can't be decomposed."""

    id: str
    months: _Months | None
    reason: str


@step
def network(run: DecompositionRun) -> Network:
    found, skipped, clues = _monthly(run)
    given, fewest = run.settings.years, run.settings.min_years
    if not found:
        raise networks.nothing_left(run, skipped, "station", clues)
    period = given or common_period((own.numbers for own in found), fewest)
    stations, outside = [], 0
    for own in found:
        start, values = own.within(period)
        reason = unusable(values, fewest)
        if reason and given:
            skipped.append((own.place.id, f"Within {period[0]}–{period[1]} (--years): {reason}"))
            continue
        if reason:
            start, values, outside = own.start_year, own.values, outside + 1
        stations.append(Station(own.place, start, values, (start, start + len(values) // 12 - 1) == period))
    if not stations:
        raise networks.nothing_left(run, skipped, "station")

    warnings = [*clues, *_period_warnings(stations, period)]
    warnings += inputs.coordinate_warnings(run, [station.place for station in stations])
    aggregate = next((own.aggregate for own in found if own.aggregate), None)
    choices = []
    if aggregate and not run.settings.aggregate:
        how = "summed to months, as they look like rain" if aggregate == "sum" else "averaged to months"
        choices.append(f"The values were {how} (--aggregate).")
    if not given and len(stations) > 1:
        choices.append(f"The period is {period[0]}–{period[1]}, as that keeps the most station-years (--years).")
    return Network(stations, period, skipped, outside, aggregate, warnings, choices)


def _period_warnings(stations: list[Station], period: tuple[int, int]) -> list[str]:
    short = [station.place.id for station in stations if not station.spans]
    if not short:
        return []
    which = f"{count(len(short), 'station')} ({listing(short, 3)})"
    return [f"The change from {period[0]} to {period[1]} could not be computed for {which}, for lack of those years."]


def _monthly(run: DecompositionRun) -> tuple[list[_Months], list[tuple[str, str]], list[str]]:
    """The stations that can be decomposed, those that can't, and the warnings."""
    unread: Sequence[records.Unread] = ()
    outcomes: Sequence[_Outcome]
    if grids.grid(run):
        parts = records.grid_records(run, _POINTS_PER_PART)
        rule = _rule(run, islice(records.first_with_values(run, _POINTS_PER_PART), _POINTS_FOR_THE_AGGREGATE))
        read = run.workers.map(partial(_read, rule=rule), parts, lambda _: "Forming months", run.progress)
        outcomes, unread = zip(*(own for part in read for own in part), strict=True)
    else:
        held = [own.record for own in records.stations(run)]
        rule = _rule(run, held)
        outcomes = [_outcome(record, rule) for record in tracked(held, "Forming months", run.progress)]
    warnings = records.reading_warnings(run, unread)
    if incomplete := sum(own.months.incomplete for own in outcomes if own.months):
        warnings.insert(0, f"Left out {count(incomplete, 'incomplete month')} (--complete).")
    found = [own.months for own in outcomes if own.months and not own.reason]
    return found, [(own.id, own.reason) for own in outcomes if own.reason], warnings


def _rule(run: DecompositionRun, some: Iterable[Record]) -> _Rule:
    settings, axes = run.settings, records.axes(run)
    kinds, calendars = {axis.kind for axis in axes}, {axis.calendar for axis in axes}
    if "age" in kinds:
        raise InputError(
            "The times are ages, but this analysis needs calendar months. Check --time and --axis.", "axis"
        )
    if "row" in kinds and settings.start_year is None:
        raise InputError("No column of times was found. Name one with --time, or give --start-year.", "start_year")
    values = np.concatenate([np.empty(0), *(record.values for record in some)])
    return _Rule(
        kinds=kinds,
        calendar=calendars.pop() if len(calendars) == 1 and not run.is_migrated else "standard",
        how=settings.aggregate or (monthly.usual_aggregate(values) if values.size else "sum"),
        complete=settings.complete,
        start_year=settings.start_year or 0,
        min_years=settings.min_years,
    )


def _read(part: records.GridRecords, rule: _Rule, progress: Progress = silent) -> list[tuple[_Outcome, records.Unread]]:
    return [(_outcome(record, rule), unread) for record, unread in part.read(progress)]


def _outcome(record: Record, rule: _Rule) -> _Outcome:
    try:
        months = _months_of(record, rule)
    except InputError as error:
        return _Outcome(record.place.id, None, str(error))
    return _Outcome(record.place.id, months, unusable(months.values, rule.min_years) or "")


def _months_of(record: Record, rule: _Rule) -> _Months:
    if "row" in rule.kinds:
        return _on_calendar(record.place, 12 * rule.start_year + record.time.astype(np.int64) - 1, record.values)
    if record.time.size and np.abs(record.time).max() > limits.YEARS / 2:
        raise InputError("Its times are no calendar years. Check --time and --dates.")
    # A decimal year such as 1901.083 is February, though it falls a few hours short of it.
    numbers = np.floor(12 * record.time + 0.1).astype(np.int64)
    if rule.kinds != {"month"}:
        days = calendar.to_days(record.time)
        if monthly.is_daily(days):
            numbers, values, incomplete = monthly.aggregated(
                days, record.values, rule.how, rule.complete, partial(month_lengths, own=rule.calendar)
            )
            return _on_calendar(record.place, numbers, values, rule.how, incomplete)
        numbers = numbers if "number" in rule.kinds else calendar.month_numbers(days)
    monthly.check_monthly(numbers)
    return _on_calendar(record.place, numbers, record.values)


def _on_calendar(
    place: Place, numbers: IntArray, values: FloatArray, how: monthly.Aggregate | None = None, incomplete: int = 0
) -> _Months:
    first, last = (numbers[[0, -1]] // 12).tolist() if numbers.size else (0, -1)
    return _Months(place, first, monthly.on_calendar(numbers, values, (first, last)), how, incomplete)


def focus(run: DecompositionRun) -> Station:
    """By default the fullest of those that span the period."""
    found = network(run)
    usual = max(found.stations, key=lambda station: (station.spans, station.months))
    wanted = networks.focus_id(run, found.places, usual.place.id, found.skipped)
    return next(station for station in found.stations if station.place.id == wanted)
