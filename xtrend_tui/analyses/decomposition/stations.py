"""From records to monthly series on one period."""

from collections.abc import Set
from dataclasses import dataclass

import numpy as np

from xtrend_tui.analyses.decomposition.settings import DecompositionSettings
from xtrend_tui.core import calendar, limits
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.decomposition import monthly
from xtrend_tui.core.decomposition.network import common_period
from xtrend_tui.core.decomposition.station import unusable
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import tracked
from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.records import Place, Record
from xtrend_tui.runs import inputs, networks
from xtrend_tui.runs.networks import Skipped
from xtrend_tui.runs.run import Run, step

DecompositionRun = Run[DecompositionSettings]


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
    place: Place
    numbers: IntArray
    values: FloatArray
    aggregate: monthly.Aggregate | None = None
    incomplete: int = 0

    def within(self, years: tuple[int, int] | None = None) -> tuple[int, FloatArray]:
        """The first year with a value, and all months from its January on."""
        own = self.numbers // 12
        own = own[(own >= years[0]) & (own <= years[1])] if years else own
        if not own.size:
            return 0, np.empty(0)
        return int(own[0]), monthly.on_calendar(self.numbers, self.values, (own[0], own[-1]))


@step
def network(run: DecompositionRun) -> Network:
    found, skipped, clues = _monthly(run)
    given, fewest = run.settings.years, run.settings.min_years
    if not found:
        raise networks.nothing_left(run, skipped, "station", clues)
    period = given or common_period([own.numbers for own in found], fewest)
    stations, outside = [], 0
    for own in found:
        start, values = own.within(period)
        reason = unusable(values, fewest)
        if reason and given:
            skipped.append((own.place.id, f"Within {period[0]}–{period[1]} (--years): {reason}"))
            continue
        if reason:
            (start, values), outside = own.within(), outside + 1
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
    records, kinds = inputs.network_records(run), {reading.axis.kind for reading in inputs.readings(run)}
    if "age" in kinds:
        raise InputError(
            "The times are ages, but this analysis needs calendar months. Check --time and --axis.", "axis"
        )
    if "row" in kinds and run.settings.start_year is None:
        raise InputError("No column of times was found. Name one with --time, or give --start-year.", "start_year")
    values = np.concatenate([record.values for record in records])
    how = run.settings.aggregate or (monthly.usual_aggregate(values) if values.size else "sum")
    found, skipped, daily = [], [], []
    for record in tracked(records, "Forming months", run.progress):
        try:
            own = _months_of(run, record, kinds, how)
            daily += [own] if own.aggregate else []
            if reason := unusable(own.within()[1], run.settings.min_years):
                raise InputError(reason)
            found.append(own)
        except InputError as error:
            skipped.append((record.place.id, str(error)))
    warnings = inputs.reading_warnings(inputs.readings(run))
    if incomplete := sum(own.incomplete for own in daily):
        warnings.insert(0, f"Left out {count(incomplete, 'incomplete month')} (--complete).")
    return found, skipped, warnings


def _months_of(run: DecompositionRun, record: Record, kinds: Set[str], how: monthly.Aggregate) -> _Months:
    if "row" in kinds:
        return _Months(
            record.place, 12 * (run.settings.start_year or 0) + record.time.astype(np.int64) - 1, record.values
        )
    if record.time.size and np.abs(record.time).max() > limits.YEARS / 2:
        raise InputError("Its times are no calendar years. Check --time and --dates.")
    days = calendar.to_days(record.time)
    if monthly.is_daily(days):
        numbers, values, incomplete = monthly.aggregated(days, record.values, how, run.settings.complete)
        return _Months(record.place, numbers, values, how, incomplete)
    # A decimal year such as 1901.083 is February, though it falls a few hours short of it.
    numbers = np.floor(12 * record.time + 0.1).astype(np.int64) if "number" in kinds else calendar.month_numbers(days)
    monthly.check_monthly(numbers)
    return _Months(record.place, numbers, record.values)


def focus(run: DecompositionRun) -> Station:
    """By default the fullest of those that span the period."""
    found = network(run)
    usual = max(found.stations, key=lambda station: (station.spans, station.months))
    wanted = networks.focus_id(run, found.places, usual.place.id, found.skipped)
    return next(station for station in found.stations if station.place.id == wanted)


def value_label(run: DecompositionRun) -> str:
    return inputs.readings(run)[0].value_label


def unit(run: DecompositionRun) -> str:
    return inputs.readings(run)[0].unit
