"""Parts 4 and 5 for each class, and how much the finding depends on the choices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from xtrend_tui.analyses.rate import dating, events, trends
from xtrend_tui.analyses.rate.classes import EventClass, classes
from xtrend_tui.analyses.rate.events import FEWEST_EVENTS
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.occurrence.bandwidth import BandwidthCV
from xtrend_tui.core.occurrence.dating import with_dating
from xtrend_tui.core.occurrence.detection import widest_k
from xtrend_tui.core.occurrence.rate import OccurrenceRate, estimate_rate, search_bandwidth, with_band
from xtrend_tui.core.occurrence.slope_map import SlopeMap, slope_map
from xtrend_tui.core.occurrence.trend import Trend
from xtrend_tui.runs.run import step

T = TypeVar("T")


@dataclass(frozen=True)
class Trial:
    """The trend of all events under other choices: k and z, or a fixed threshold."""

    k: int | None
    z: float | None
    threshold: float | None
    events: int
    trend: Trend | None


def estimated_classes(run: RateRun) -> list[EventClass]:
    return [group for group in classes(run) if len(group.t) >= FEWEST_EVENTS]


def _of_class(run: RateRun, values: Sequence[T], number: int, setting: str) -> T | None:
    total = len(classes(run))
    if len(values) not in (0, 1, total):
        raise InputError(
            f"--{setting} has {len(values)} values for {total} classes. Give one for all, or one each.", setting
        )
    return values[(number - 1) % len(values)] if values else None


@step
def h_cv(run: RateRun, number: int) -> BandwidthCV:
    studied, settings = study(run), run.settings
    times, span = studied.clock(classes(run)[number - 1].t), float(np.ptp(studied.series.t))
    return search_bandwidth(
        times, studied.observation, settings.rule, span, settings.hrelmax, settings.nhsrch, run.progress
    )


@step
def _trend(run: RateRun, number: int) -> Trend:
    whole = trends.overall(run) if len(classes(run)) == 1 else None
    return whole or trends.across_dates(run, classes(run)[number - 1].index)


@step
def _rate(run: RateRun, number: int, h: float | None) -> OccurrenceRate:
    settings = run.settings
    found = estimate_rate(
        _trend(run, number), h_cv(run, number), rule=settings.rule, h=h, ngrid=settings.ngrid, alpha=settings.alpha
    )
    return replace(found, bounds=classes(run)[number - 1].bounds)


@step
def _finished(run: RateRun, number: int, h: float | None, nsim: int) -> OccurrenceRate:
    settings = run.settings
    rate = with_band(_rate(run, number, h), settings.band, settings.alpha, nsim, settings.seed, run.progress)
    draws = dating.draws(run, classes(run)[number - 1].index)
    return with_dating(rate, draws, settings.alpha, run.progress, independent=not settings.ages) if draws else rate


def rates(run: RateRun, *, bands: bool = True) -> dict[int, OccurrenceRate]:
    """By class number."""
    found = {}
    for number in (group.number for group in estimated_classes(run)):
        h = _of_class(run, run.settings.h, number, "h")
        nsim = _of_class(run, run.settings.nsim, number, "nsim") if bands else 0
        found[number] = _finished(run, number, h, nsim or 0)
    return found


def bandwidths(run: RateRun) -> tuple[float, ...]:
    """The h of every class, as the setting takes them. A skipped class borrows one."""
    found = {number: rate.h for number, rate in rates(run, bands=False).items()}
    return tuple(found.get(group.number, max(found.values())) for group in classes(run)) if found else ()


@step
def slopes(run: RateRun, number: int) -> SlopeMap:
    clock, settings = _trend(run, number).in_time, run.settings
    return slope_map(clock.events, clock.observation, settings.alpha, settings.seed, run.progress, clock.allowance)


@step
def trials(run: RateRun) -> list[Trial]:
    """Around the chosen k and z; or, for a fixed threshold, at levels that give from twice to a quarter as many."""

    def trial(found: events.Events, k: int | None = None, z: float | None = None, level: float | None = None) -> Trial:
        trend = trends.trend_of(run, found.t) if len(found.t) >= FEWEST_EVENTS else None
        return Trial(k, z, level, len(found.t), trend)

    x, low = events.searched(run), events.is_low(run)
    if events.uses_background(run):
        k, z = events.k(run), events.z(run)
        ks = sorted({int(np.clip(round(k * factor), min(k, 2), widest_k(len(x)))) for factor in (0.5, 1, 2, 4)})
        zs = [float(np.copysign(size, z)) for size in abs(z) + np.arange(-1, 1.5, 0.5) if size > 0]
        return [trial(events.above_background(run, k, z), k, z) for k in ks for z in zs]
    if study(run).series.datatype == "times":
        return []
    share, chosen = events.events(run).exceedances / len(x), events.threshold(run)
    shares = [share * factor for factor in (2, 1.5, 0.75, 0.5, 0.25) if share * factor < 1]
    levels = {float(np.quantile(x, part if low else 1 - part, method="nearest")) for part in shares}
    found = [trial(events.above_threshold(run, level), level=level) for level in levels - {chosen}]
    return sorted(
        [trial(events.events(run), level=chosen), *found], key=lambda trial: (trial.threshold or 0) * (-1 if low else 1)
    )
