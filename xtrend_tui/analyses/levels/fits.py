"""The fits of all records, and the one record that is shown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xtrend_tui.analyses.levels import extremes, samples
from xtrend_tui.analyses.levels.samples import Case
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.levels import pooling
from xtrend_tui.core.levels.estimates import Estimates, Request, estimate, in_batches, tests_of_fit
from xtrend_tui.core.levels.fitting import NOW, Fitted, Model, fit
from xtrend_tui.core.levels.predictive import predictive_levels
from xtrend_tui.core.levels.return_levels import fitted_levels
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.wording import count
from xtrend_tui.files.reading.records import Place
from xtrend_tui.runs import grids, networks
from xtrend_tui.runs.run import step

RISK = 0.05
"""A test whose p is no larger has found something."""
TESTED_POINTS = 2000


@dataclass(frozen=True)
class Results:
    """`places`, `cases` and the rows of the `estimates` are those of the records that were fitted."""

    places: list[Place]
    cases: list[Case]
    estimates: Estimates
    skipped: list[tuple[str, str]]


@dataclass(frozen=True)
class Trend:
    """The main period's levels in a record's last year, by a fit in time."""

    year: int
    level: float
    predictive: float


def is_network(run: LevelRun) -> bool:
    return len(extremes.places(run)) > 1


def periods(run: LevelRun) -> tuple[float, ...]:
    return tuple(sorted(set(run.settings.periods)))


def main_period(run: LevelRun) -> int:
    """The place of the period that the sentences speak of: the nearest to 100 years."""
    return int(np.argmin([abs(math.log(period / 100)) for period in periods(run)]))


@step
def model(run: LevelRun) -> Model:
    alone = Model(family=run.settings.fit, varies=run.settings.varies, is_low=run.settings.tail == "low")
    if not run.settings.pool or not alone.has_shape:
        return alone
    batches = in_batches([case.sample for case in samples.cases(run) if not case.obstacle])
    parts = run.workers.map(partial(pooling.own_shapes, model=alone), batches, lambda _: "Pooling", run.progress)
    shapes, variances = np.hstack([np.empty((2, 0)), *parts])
    if len(shapes) < pooling.FEWEST_RECORDS:
        raise InputError(
            f"--pool needs {pooling.FEWEST_RECORDS} records that can be fitted, and these data have "
            f"{count(len(shapes), 'such record')}.",
            "pool",
        )
    return replace(alone, shape_prior=pooling.shape_prior(shapes, variances))


@step
def results(run: LevelRun) -> Results:
    places, cases = extremes.places(run), samples.cases(run)
    reasons = np.array([case.obstacle for case in cases], dtype=object)
    tried, parts = np.flatnonzero(reasons == ""), []
    if tried.size:
        request = Request(
            model=model(run),
            periods=periods(run),
            confidence=run.settings.alpha,
            seed=run.settings.seed,
            test_of_fit="none" if samples_the_test(run) else "quick" if is_network(run) else "full",
        )
        batches = in_batches([cases[row].sample for row in tried])
        parts = run.workers.map(partial(estimate, request=request), batches, lambda _: "Fitting", run.progress)
        reasons[tried] = np.concatenate([part.failure for part in parts])
    skipped = [(place.id, reason) for place, reason in zip(places, reasons, strict=True) if reason]
    if len(skipped) == len(places):
        raise networks.nothing_left(run, skipped, "record", extremes.warnings(run))

    rows, estimates = np.flatnonzero(reasons == ""), Estimates.joined(parts)
    if run.settings.event_year is not None and all(np.isnan(cases[row].sample.event) for row in rows):
        raise InputError(
            f"There is no extreme in {run.settings.event_year}. Choose another --event-year, or give its value as "
            "--event.",
            "event_year",
        )
    found = Results(
        places=[places[row] for row in rows],
        cases=[cases[row] for row in rows],
        estimates=estimates[estimates.fitted_rows],
        skipped=skipped,
    )
    if samples_the_test(run):
        tested = np.unique(np.linspace(0, len(rows) - 1, TESTED_POINTS).round().astype(int))
        found.estimates.p_fit[tested] = _tests_of_fit(run, [found.cases[row].sample for row in tested])
    return found


def samples_the_test(run: LevelRun) -> bool:
    """The test of fit takes as long as all the rest, and of a large grid we only tell how often it fails."""
    return bool(grids.layout(run)) and len(extremes.places(run)) > TESTED_POINTS and not run.settings.list_points


def _tests_of_fit(run: LevelRun, tested: Sequence[Sample]) -> FloatArray:
    work = partial(tests_of_fit, request=Request(model=model(run), seed=run.settings.seed))
    return np.concatenate(run.workers.map(work, in_batches(tested), lambda _: "Testing the fit", run.progress))


@step
def p_of_fit(run: LevelRun, row: int) -> float:
    """Also of a point that is not among those tested."""
    found = results(run)
    if np.isnan(found.estimates.p_fit[row]) and samples_the_test(run):
        return float(_tests_of_fit(run, [found.cases[row].sample])[0])
    return float(found.estimates.p_fit[row])


@step
def sampled_focus(run: LevelRun) -> int:
    """Among all records, the row of the one whose data are shown: by default the longest."""
    places, bare = extremes.places(run), extremes.bare_samples(run)
    longest = max(range(len(bare)), key=lambda row: bare[row].length)
    return [place.id for place in places].index(networks.focus_id(run, places, places[longest].id))


@step
def focus(run: LevelRun) -> int:
    """The same among the records that were fitted."""
    found = results(run)
    longest = max(range(len(found.cases)), key=lambda row: found.cases[row].sample.length)
    shown = networks.focus_id(run, found.places, found.places[longest].id, found.skipped)
    return [place.id for place in found.places].index(shown)


@step
def focus_fit(run: LevelRun) -> Fitted:
    return fit([results(run).cases[focus(run)].sample], model(run))


@step
def trend_fit(run: LevelRun, row: int) -> Fitted:
    """The fit in time, by which a record without covariates is tested."""
    return fit([results(run).cases[row].sample.in_time()], model(run))


@step
def with_trend(run: LevelRun, row: int) -> Trend | None:
    """Only for a record without covariates whose trend is clear."""
    found = results(run)
    if found.cases[row].compared or not found.estimates.p_change[row] <= RISK:
        return None
    fitted, period = trend_fit(run, row), np.array([periods(run)[main_period(run)]])
    return Trend(
        year=int(found.cases[row].sample.years.max()),
        level=fitted_levels(fitted, period).item(),
        predictive=predictive_levels(fitted, period, run.settings.seed).levels[NOW].item(),
    )
