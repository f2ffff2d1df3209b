"""Several records: each one's own rate, the region's, and for two of them their comparison."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xtrend_tui.analyses.rate import events, headline, record_results, trends
from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import LoneRun, RateRun, Subject, grid_parts, subjects
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence import comparison as pairs
from xtrend_tui.core.occurrence.change import Ratio
from xtrend_tui.core.occurrence.dispersion import POISSON, Allowance
from xtrend_tui.core.occurrence.rate import OccurrenceRate, estimate_rate, search_bandwidth, with_band
from xtrend_tui.core.occurrence.region import RegionalRate, false_discovery_rates, pooled_trend, regional_rate
from xtrend_tui.core.occurrence.trend import Chances, Clock, Trend, Verdict, verdict_of
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import count
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.records import Place
from xtrend_tui.runs import grids, networks
from xtrend_tui.runs.page import Finding
from xtrend_tui.runs.records import GridRecords, Unread
from xtrend_tui.runs.run import step

_FOR_SHOW_ALONE = ("focus", "plot", "figures")
_CHANCES_SENT = 2048


@dataclass(frozen=True)
class Member:
    """One record's result, for all its classes together. `noun` says what its events are."""

    place: Place
    finding: Finding
    noun: str
    season: str
    axis: TimeAxis
    in_years: bool
    is_uneven: bool
    events: FloatArray
    observation: Observation
    chances: Chances | None
    score: float
    p: float
    ratio: Ratio
    q: float = 1.0

    @property
    def verdict(self) -> Verdict:
        """With the false discoveries among all records controlled."""
        return verdict_of(self.score, self.q)


@dataclass(frozen=True)
class Network:
    members: list[Member]
    skipped: networks.Skipped
    unread: Sequence[Unread] = ()

    @property
    def axis(self) -> TimeAxis:
        return self.members[0].axis

    def tally(self, verdict: Verdict) -> int:
        return sum(member.verdict == verdict for member in self.members)


@dataclass(frozen=True)
class Pair:
    """The two rates within the time that both were observed, at one h."""

    rates: tuple[OccurrenceRate, OccurrenceRate]
    comparison: pairs.Comparison


def _member(subject: Subject, settings: RateSettings, progress: Progress = silent) -> Member | str:
    """Or why there is none."""
    run = LoneRun((), settings, progress, subject=replace(subject, warnings=()))
    try:
        if (trend := trends.overall(run)) is None:
            return f"It has {count(len(events.events(run).t), 'event')}, and a rate needs {events.FEWEST_EVENTS}."
        finding, studied = record_results.finding(run), study(run)
    except InputError as error:
        return str(error).removeprefix(f"{subject.file}: ")
    chances = trends.chances(run, events.events(run).t)
    return Member(
        subject.record.place,
        replace(finding, tables=()),
        noun=headline.noun(run),
        season=studied.season.text if studied.season else "",
        axis=studied.series.axis,
        in_years=studied.series.in_years,
        is_uneven=trends.is_notably_uneven(run),
        events=trend.in_time.events,
        observation=studied.observation,
        chances=chances and Chances(chances.evenly(_CHANCES_SENT), np.ones(_CHANCES_SENT)),
        score=trend.in_time.score,
        p=trend.p,
        ratio=trend.ratio(settings.alpha),
    )


def _members(
    part: GridRecords, like: Subject, settings: RateSettings, in_full: bool, progress: Progress = silent
) -> list[tuple[Member | str, Unread]]:
    """Of some points of a grid, with what was left out of each. Unless `in_full`, their curves are not sent back."""
    found = []
    for record, unread in part.read(progress):
        own = _member(replace(like, record=record), settings, progress) if record.time.size else "It has no values."
        if isinstance(own, Member) and not in_full:
            brief = {key: value for key, value in own.finding.data.items() if key != "classes"}
            own = replace(own, finding=Finding([], own.finding.warnings, brief))
        found.append((own, unread))
    return found


def _of_a_grid(run: RateRun, settings: RateSettings) -> list[tuple[Member | str, Unread]]:
    in_full = grids.lists_points(run)
    settings = settings if in_full else settings.changed(nsim=0, sensitivity=False)
    work = partial(_members, like=subjects(run)[0], settings=settings, in_full=in_full)
    parts = run.workers.map(work, grid_parts(run), lambda part: f"Point {part.places[0].id}", run.progress)
    return [own for part in parts for own in part]


@step
def network(run: RateRun) -> Network:
    found = subjects(run)
    names = [name for name in RateSettings.model_fields if name not in _FOR_SHOW_ALONE]
    settings = RateSettings.parse({name: getattr(run.settings, name) for name in names})
    results: Sequence[Member | str]
    unread: Sequence[Unread] = ()
    if grids.grid(run):
        results, unread = zip(*_of_a_grid(run, settings), strict=True)
    else:
        work = partial(_member, settings=settings)
        results = run.workers.map(work, found, lambda one: f"Record {one.record.place.id}", run.progress)
    members = [result for result in results if isinstance(result, Member)]
    skipped = [(one.record.place.id, why) for one, why in zip(found, results, strict=True) if isinstance(why, str)]
    if not members:
        raise networks.nothing_left(run, skipped, "record")
    _check_axes(members)
    rates = false_discovery_rates(np.array([member.p for member in members]))
    members = [replace(member, q=float(q)) for member, q in zip(members, rates, strict=True)]
    return Network(members, skipped, unread)


def _check_axes(members: list[Member]) -> None:
    def kind(member: Member) -> str:
        if member.in_years:
            return "calendar years"
        unit = f" in {member.axis.unit}" if member.axis.unit else " without a unit"
        return ("ages" if member.axis.kind == "age" else "times") + unit

    first = members[0]
    if other := next((member for member in members if kind(member) != kind(first)), None):
        raise InputError(
            f"The time axes differ: {first.place.id} has {kind(first)}, and {other.place.id} has {kind(other)}. "
            "Convert one of them. If only the headings differ, say so with --axis and --time-unit.",
            "axis",
        )


@step
def regional_trend(run: RateRun) -> Trend:
    found = network(run)
    return pooled_trend(
        [(member.events, member.observation) for member in found.members],
        [member.chances for member in found.members],
        poisson=events.is_poisson(run),
        in_years=found.members[0].in_years,
        is_age=found.axis.kind == "age",
    )


@step
def region(run: RateRun) -> RegionalRate:
    settings, observations = run.settings, [member.observation for member in network(run).members]
    h = max(settings.h, default=None)
    return regional_rate(regional_trend(run).in_time, observations, h=h, alpha=settings.alpha, ngrid=settings.ngrid)


@step
def pair(run: RateRun) -> Pair | None:
    found, settings = network(run), run.settings
    if len(found.members) != 2 or found.skipped:
        return None
    both, first, second = _overlap(found)
    in_years = found.members[0].in_years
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
    first, second = found.members
    spans = [
        f"{own.place.id} runs from {found.axis.text(own.observation.left)} to {found.axis.text(own.observation.right)}"
        for own in found.members
    ]
    both = pairs.watched_by_both(first.observation, second.observation)
    if both is None:
        raise InputError(f"The two records don't overlap: {spans[0]}, and {spans[1]}. Analyse each on its own.")
    shared = [own.events[both.contains(own.events)] for own in found.members]
    if min(map(len, shared)) < events.FEWEST_EVENTS:
        raise InputError(
            f"The two records overlap too little to compare: {spans[0]}, and {spans[1]}, which leaves them "
            f"{len(shared[0])} and {len(shared[1])} events. Analyse each on its own."
        )
    return both, shared[0], shared[1]
