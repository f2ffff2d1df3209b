"""Several records: each one's own rate, the region's, and for two of them their comparison."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from xtrend_tui.analyses.rate import events
from xtrend_tui.analyses.rate.members import Kind, Members, Task, joined
from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.analyses.rate.subjects import RateRun, grid_parts, points_per_part, subjects
from xtrend_tui.core.arrays import FloatArray, batches
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence import comparison as pairs
from xtrend_tui.core.occurrence.dispersion import POISSON, Allowance
from xtrend_tui.core.occurrence.rate import OccurrenceRate, estimate_rate, search_bandwidth, with_band
from xtrend_tui.core.occurrence.region import RegionalRate, false_discovery_rates, pooled_trend, regional_rate
from xtrend_tui.core.occurrence.trend import Clock, Trend, Verdict, verdict_of
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.runs import grids, networks
from xtrend_tui.runs.run import step

_FOR_SHOW_ALONE = ("focus", "plot", "figures")


@dataclass(frozen=True)
class Network(Members):
    @property
    def axis(self) -> TimeAxis:
        return next(iter(self.kinds)).axis

    @property
    def in_years(self) -> bool:
        return next(iter(self.kinds)).in_years

    @cached_property
    def q(self) -> FloatArray:
        return false_discovery_rates(self.figures["p"])

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """With the false discoveries among all records controlled."""
        return list(map(verdict_of, self.figures["score"], self.q))

    def tally(self, verdict: Verdict) -> int:
        return self.verdicts.count(verdict)


@dataclass(frozen=True)
class Pair:
    """The two rates within the time that both were observed, at one h."""

    rates: tuple[OccurrenceRate, OccurrenceRate]
    comparison: pairs.Comparison


def _task(run: RateRun) -> Task:
    names = [name for name in RateSettings.model_fields if name not in _FOR_SHOW_ALONE]
    settings, is_listed = (
        RateSettings.parse({name: getattr(run.settings, name) for name in names}),
        grids.lists_points(run),
    )
    return Task(settings if is_listed else settings.changed(nsim=0, sensitivity=False), is_listed, grids.is_large(run))


@step
def network(run: RateRun) -> Network:
    task, every = _task(run), subjects(run)
    if grids.grid(run):
        work = partial(task.of_points, like=every[0])
        parts = run.workers.map(work, grid_parts(run), lambda part: f"Point {part.places[0].id}", run.progress)
    else:
        due = [every[own] for own in batches(len(every), points_per_part(run) if task.is_large else 1)]
        parts = run.workers.map(task.of_subjects, due, lambda some: f"Record {some[0].record.place.id}", run.progress)
    found = Network(**vars(joined(parts)))
    if not found.places:
        raise networks.nothing_left(run, found.skipped, "record")
    _check_axes(found.kinds)
    return found


def _check_axes(kinds: Mapping[Kind, str]) -> None:
    def times(kind: Kind) -> str:
        if kind.in_years:
            return "calendar years"
        unit = f" in {kind.axis.unit}" if kind.axis.unit else " without a unit"
        return ("ages" if kind.axis.kind == "age" else "times") + unit

    first = next(iter(kinds))
    if other := next((kind for kind in kinds if times(kind) != times(first)), None):
        raise InputError(
            f"The time axes differ: {kinds[first]} has {times(first)}, and {kinds[other]} has {times(other)}. "
            "Convert one of them. If only the headings differ, say so with --axis and --time-unit.",
            "axis",
        )


@step
def regional_trend(run: RateRun) -> Trend:
    found = network(run)
    is_age = found.axis.kind == "age"
    return pooled_trend(found.groups, poisson=events.is_poisson(run), in_years=found.in_years, is_age=is_age)


@step
def region(run: RateRun) -> RegionalRate:
    settings, clock = run.settings, regional_trend(run).in_time
    h = max(settings.h, default=None)
    return regional_rate(clock, network(run).groups, h=h, alpha=settings.alpha, ngrid=settings.ngrid)


@step
def pair(run: RateRun) -> Pair | None:
    found, settings = network(run), run.settings
    if len(found.places) != 2 or found.skipped:
        return None
    both, first, second = _overlap(found)
    in_years = found.in_years
    allowance = POISSON if events.is_poisson(run) else Allowance.of(np.append(first, second), both, in_years=in_years)

    def rate(times: FloatArray, h: float | None) -> OccurrenceRate:
        cv = search_bandwidth(times, both, settings.rule, both.length, settings.hrelmax, settings.nhsrch, run.progress)
        trend = Trend(Clock.of(times, both, allowance, is_age=found.axis.kind == "age"))
        return estimate_rate(trend, cv, rule=settings.rule, h=h, ngrid=settings.ngrid, alpha=settings.alpha)

    # The geometric mean of their own two.
    h = max(settings.h, default=None) or float(np.sqrt(rate(first, None).h * rate(second, None).h))
    one, other = (
        with_band(rate(times, h), settings.band, settings.alpha, max(settings.nsim), settings.seed, run.progress)
        for times in (first, second)
    )
    return Pair(
        (one, other), pairs.compare(first, second, both, allowance, h=h, alpha=settings.alpha, ngrid=settings.ngrid)
    )


def _overlap(found: Network) -> tuple[Observation, FloatArray, FloatArray]:
    """The time that both of two records watched, and each one's events in it."""
    first, second = found.groups
    spans = [
        f"{place.id} runs from {found.axis.text(own.observation.left)} to {found.axis.text(own.observation.right)}"
        for place, own in zip(found.places, found.groups, strict=True)
    ]
    both = pairs.watched_by_both(first.observation, second.observation)
    if both is None:
        raise InputError(f"The two records don't overlap: {spans[0]}, and {spans[1]}. Analyse each on its own.")
    shared = [own.events[both.contains(own.events)] for own in found.groups]
    if min(map(len, shared)) < events.FEWEST_EVENTS:
        raise InputError(
            f"The two records overlap too little to compare: {spans[0]}, and {spans[1]}, which leaves them "
            f"{len(shared[0])} and {len(shared[1])} events. Analyse each on its own."
        )
    return both, shared[0], shared[1]
