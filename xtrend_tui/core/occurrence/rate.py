"""Parts 4 and 5 for one class of events: the rate, its bandwidth, its trend and its band."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from xtrend_tui.core import limits
from xtrend_tui.core.arrays import FloatArray, as_series, runs
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.observation import Interval, Observation
from xtrend_tui.core.occurrence.bandwidth import BandwidthCV, bandwidth_cv, search_range
from xtrend_tui.core.occurrence.calibrated_band import calibrated_band
from xtrend_tui.core.occurrence.change import Ratio
from xtrend_tui.core.occurrence.classic_band import FLOOR, classic_band
from xtrend_tui.core.occurrence.dispersion import Allowance, Dispersion
from xtrend_tui.core.occurrence.kernel import observed_share
from xtrend_tui.core.occurrence.pseudodata import RULES, Rule, with_pseudodata
from xtrend_tui.core.occurrence.simulation import Estimate
from xtrend_tui.core.occurrence.trend import Clock, Trend, Verdict, cox_lewis_test
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import count, number

Band = Literal["calibrated", "simultaneous", "classic"]

WIDEST = 1 / 3
"""As a share of the interval. A wider kernel reaches past the pseudodata, and the rate sags at the bounds."""

_CAUTION = 1.4
"""A cluster's size is itself estimated, and too small an h does more harm than too large a one."""

DOUBT = 2.0
"""Structure is real if cross-validation still finds some with its penalty so many times heavier."""


@dataclass(frozen=True)
class OccurrenceRate:
    """The rate of one class, in events per unit of t. It is NaN in a gap; without a band, `lower` and `upper` are.

    `u`, `p` and `h_cv` are the original's. `p_trend`, `verdict`, `ratio`, the band and our h allow for clusters.
    Where dating errors are taken in, `as_dated` is the rate without them.
    """

    events: int
    h: float
    h_cv: float
    u: float
    p: float
    time: FloatArray
    rate: FloatArray
    lower: FloatArray
    upper: FloatArray
    cv: BandwidthCV = field(repr=False)
    estimate: Estimate = field(repr=False)
    ratio: Ratio
    trend_test: Trend = field(repr=False)
    h_search: BandwidthCV = field(repr=False)
    bounds: Interval | None = None
    band: Band | None = None
    nsim: int = 0
    warnings: tuple[str, ...] = ()
    as_dated: "OccurrenceRate | None" = field(default=None, repr=False)

    @property
    def dispersion(self) -> float:
        return self.trend_test.in_time.dispersion.value

    @property
    def p_trend(self) -> float:
        return self.trend_test.p

    @property
    def verdict(self) -> Verdict:
        return self.trend_test.verdict

    @property
    def band_dispersion(self) -> Dispersion:
        clock = self.trend_test.in_time
        return clock.allowance.dispersion(clock.records, clock.observation, self.h)

    @property
    def mean_rate(self) -> float:
        return self.estimate.mean_rate

    @property
    def constant(self) -> FloatArray:
        """The estimate that a constant rate gives. It sags a little under a very wide kernel, as the rate does."""
        observation = self.estimate.observation
        reach = np.array([self.time - observation.left, observation.right - self.time]) + observation.exposure
        lost = ndtr(-reach / self.h).sum(axis=0)
        return np.asarray(self.mean_rate * (1 - lost / observed_share(observation, self.time, self.h)))

    @property
    def above(self) -> list[Interval]:
        """The periods in which the whole band lies above the constant rate."""
        return self.periods(self.lower > self.constant)

    @property
    def below(self) -> list[Interval]:
        return self.periods(self.upper < self.constant)

    def periods(self, mask: np.ndarray) -> list[Interval]:
        return [(float(self.time[run.start]), float(self.time[run.stop - 1])) for run in runs(mask)]


def occurrence_rate(
    times: ArrayLike,
    observed: Interval | None = None,
    h: float | None = None,
    rule: Rule = "reflection",
    band: Band = "calibrated",
    nsim: int = 2000,
    ngrid: int = 1024,
    seed: int = 0,
    *,
    alpha: float = 0.90,
    gaps: Iterable[Interval] = (),
    hrelmax: float = 0.5,
    nhsrch: int = 400,
    poisson: bool | None = None,
    in_years: bool = False,
    progress: Progress = silent,
) -> OccurrenceRate:
    """The occurrence rate of events at `times`, watched during `observed` (by default, their own range).

    Without `h`, the cross-validated bandwidth is used. With `nsim=0` there is no band. `poisson` takes the events as
    independent, as the classic band does by default. With times `in_years`, seasons are not taken for clusters.
    """
    events = np.sort(as_series(times, "times"))
    if len(events) < 2 or events[0] == events[-1]:
        raise InputError("A rate needs events at two different times at least.")
    observation = Observation.of((events[0], events[-1]) if observed is None else observed, gaps)
    if unseen := int(np.sum(~observation.contains(events))):
        raise InputError(f"The observed time leaves out {count(unseen, 'event')}: check `observed` and `gaps`.")
    limits.check_choice("rule", rule, RULES)
    limits.check_choice("band", band, get_args(Band))
    limits.check_count("nsim", nsim, 0, limits.NSIM)
    limits.check_count("ngrid", ngrid, 2, limits.NGRID)
    limits.check_count("nhsrch", nhsrch, 2, limits.NHSRCH)
    limits.check_count("seed", seed, 0, limits.SEED)
    limits.check_share("alpha", alpha)
    if not 0 < hrelmax <= 10:
        raise InputError(f"hrelmax must be above 0 and at most 10, not {hrelmax!r}.", "hrelmax")

    cv = search_bandwidth(events, observation, rule, float(np.ptp(events)), hrelmax, nhsrch, progress)
    is_poisson = band == "classic" if poisson is None else poisson
    allowance = Allowance() if is_poisson else Allowance.of(events, observation, in_years=in_years)
    trend = Trend(Clock.of(events, observation, allowance, is_age=False))
    rate = estimate_rate(trend, cv, rule=rule, h=h, ngrid=ngrid, alpha=alpha)
    return with_band(rate, band, alpha, nsim, seed, progress)


def search_bandwidth(
    events: FloatArray,
    observation: Observation,
    rule: Rule,
    span: float,
    hrelmax: float,
    nhsrch: int,
    progress: Progress,
) -> BandwidthCV:
    hs = np.linspace(*search_range(events, observation, span, hrelmax), nhsrch)
    return bandwidth_cv(events, with_pseudodata(events, observation, rule), observation, hs, progress)


def allowing_for_clusters(
    cv: BandwidthCV, events: FloatArray, observation: Observation, allowance: Allowance
) -> BandwidthCV:
    """The search that gives our h. It finds the original's, unless the events are clustered, seasonal or steady."""
    if not allowance.cosines:
        return cv
    # Measured on scales under 2 % of the record, which leaves its slower changes to the kernel.
    fine = allowance.dispersion([(events, observation)], observation, 0.02 * observation.exposure)
    spacing = observation.exposure / len(events)
    is_clustered = fine.is_clear or allowance.smallest_h > 0 or cv.best < spacing
    smallest = max(allowance.smallest_h, fine.factor * spacing) if is_clustered else 0
    searched = cv.within(smallest, WIDEST * observation.length)
    # A constant rate gets a small h by chance in one record of four, and the band then misses at its wiggles.
    doubting = searched.without_clusters(DOUBT * fine.factor)
    if doubting.best == searched.h[-1]:
        return doubting
    return searched.without_clusters(_CAUTION * fine.factor) if is_clustered else searched


def estimate_rate(
    trend: Trend, cv: BandwidthCV, *, rule: Rule, h: float | None, ngrid: int, alpha: float
) -> OccurrenceRate:
    events, observation = trend.in_time.events, trend.in_time.observation
    h_search = allowing_for_clusters(cv, events, observation, trend.in_time.allowance)
    h = h_search.best if h is None else float(h)
    smallest, largest = 1e-5 * observation.length, 100 * observation.length
    if not smallest <= h <= largest:
        raise InputError(
            f"h = {h:g} doesn't suit an observation interval of length {number(observation.length)}. "
            f"Choose --h between {number(smallest, 2)} and {number(largest, 2)}, in the unit of time.",
            "h",
        )
    estimate = Estimate(events, observation, rule, h, np.linspace(observation.left, observation.right, ngrid))
    original, no_band = cox_lewis_test(events, observation), np.full(ngrid, np.nan)
    return OccurrenceRate(
        events=len(events),
        h=h,
        h_cv=cv.best,
        u=original.u,
        p=original.p,
        time=estimate.time,
        rate=estimate.rate,
        lower=no_band,
        upper=no_band,
        cv=cv,
        estimate=estimate,
        ratio=trend.ratio(alpha),
        trend_test=trend,
        h_search=h_search,
        warnings=tuple(_bandwidth_warnings(estimate, cv, h_search.best, trend.in_time.allowance)),
    )


def with_band(
    rate: OccurrenceRate, band: Band, alpha: float, nsim: int, seed: int, progress: Progress
) -> OccurrenceRate:
    if nsim == 0:
        return rate
    rng = np.random.default_rng(seed)
    warnings, clusters = list(rate.warnings), rate.band_dispersion
    if band == "classic":
        lower, upper = classic_band(rate.estimate, alpha, nsim, rng, progress, clusters.factor)
        if (at_floor := np.mean(rate.rate <= FLOOR * rate.mean_rate)) > 0.05:
            warnings.append(
                f"The rate is at its floor over {100 * at_floor:.0f} % of the interval, so the classic band is too "
                "narrow. Choose a larger --h, or analyse widely separated clusters one by one."
            )
    else:
        lower, upper = calibrated_band(
            rate.estimate, alpha, nsim, rng, progress, simultaneous=band == "simultaneous", clusters=clusters
        )
    if rate.estimate.rule != "reflection":
        warnings.append(f"With the {rate.estimate.rule} rule, the band can be too narrow near the bounds.")
    if nsim * (1 - alpha) < 19.9:
        warnings.append(f"With {count(nsim, 'simulation')} the band's width is itself uncertain. Raise --nsim.")
    return replace(rate, lower=lower, upper=upper, band=band, nsim=nsim, warnings=tuple(warnings))


def _bandwidth_warnings(estimate: Estimate, cv: BandwidthCV, our_h: float, allowance: Allowance) -> Iterable[str]:
    if cv.best == cv.h[-1] and not allowance.smallest_h:
        yield (
            f"CV(h) is lowest at the upper limit of the search, h = {number(cv.best, 3)}: "
            "the events show little structure beyond a constant rate or a steady trend."
        )
    elif our_h == cv.best and (cv.best == cv.h[0] or cv.best * estimate.mean_rate < 1):
        yield (
            f"CV(h) is lowest at a tiny bandwidth, h = {number(cv.best, 3)}, which points to clustered events. "
            "Merge them with --separation, or choose a larger --h."
        )
    if estimate.h < estimate.time[1] - estimate.time[0] and estimate.h != cv.best:
        yield "h is smaller than the step between design points, so the curve can miss events. Raise --ngrid or --h."
    if estimate.h > 0.55 * estimate.observation.length:
        yield "With h above half the observation interval the pseudodata run out, and the rate is too low. Lower --h."
