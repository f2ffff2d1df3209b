"""Everything that is estimated of a batch of records, as arrays: the work that is handed to a worker."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Literal

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray, batches
from xtrend_tui.core.distributions import pareto
from xtrend_tui.core.extremes.covariates import location_slopes, slope_count
from xtrend_tui.core.levels import events, goodness
from xtrend_tui.core.levels.fitting import NOW, THEN, Fitted, Model, constant, fit, obstacle, p_of_change, why_unfitted
from xtrend_tui.core.levels.predictive import predictive_levels
from xtrend_tui.core.levels.return_levels import fitted_levels, level_intervals
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.progress import Progress, silent, within

LEVEL_PARTS = ("value", "lower", "upper", "predictive")
_ENTRIES_PER_BATCH = 5000


@dataclass(frozen=True)
class Request:
    """The test of fit can stop early for records that plainly pass (`quick`), run in `full`, or be left out."""

    model: Model = Model()  # noqa: RUF009
    periods: tuple[float, ...] = (100.0,)
    confidence: float = 0.9
    seed: int = 0
    test_of_fit: Literal["quick", "full", "none"] = "quick"


@dataclass(frozen=True)
class Estimates:
    """A row per record, in the data's own unit and sign. One with a `failure` is NaN throughout.

    The location and the scale are those of the year NOW. Without covariates, `p_change` and `trend` (the change of the
    median year by year) come from a fit in time, and peaks have their threshold and their Pareto scale.
    `levels` are by record, year, period and LEVEL_PARTS. `chances` are by record, year and (value, lower, upper), and
    `ratio` is by record and those three. `draws` is the effective number behind the predictive levels.
    """

    failure: np.ndarray
    location: FloatArray
    scale: FloatArray
    shape: FloatArray
    shape_error: FloatArray
    slopes: FloatArray
    log_likelihood: FloatArray
    aic: FloatArray
    aic_gain: FloatArray
    p_change: FloatArray
    trend: FloatArray
    p_fit: FloatArray
    levels: FloatArray
    draws: FloatArray
    chances: FloatArray
    ratio: FloatArray

    @property
    def fitted_rows(self) -> IntArray:
        return np.flatnonzero(self.failure == "")

    def __getitem__(self, rows: IntArray) -> "Estimates":
        return Estimates(**{name: own[rows] for name, own in vars(self).items()})

    @classmethod
    def joined(cls, parts: Sequence["Estimates"]) -> "Estimates":
        return cls(**{own.name: np.concatenate([getattr(part, own.name) for part in parts]) for own in fields(cls)})


def in_batches(samples: Sequence[Sample]) -> list[Sequence[Sample]]:
    longest = max((len(sample.values) for sample in samples), default=0)
    return [samples[part] for part in batches(len(samples), _ENTRIES_PER_BATCH // max(longest, 1))]


def estimate(samples: Sequence[Sample], request: Request, progress: Progress = silent) -> Estimates:
    """No record's numbers depend on which others are in its batch."""
    found = _blank(samples, request)
    found.failure[:] = [obstacle(sample, request.model) for sample in samples]
    if not (rows := found.fitted_rows).size:
        return found
    fitted = fit([samples[row] for row in rows], request.model)
    found.failure[rows] = why_unfitted(fitted)
    rows, fitted = found.fitted_rows, fitted[np.flatnonzero(fitted.top.converged)]
    if not rows.size:
        return found

    columns = _parameters(fitted) | _change(fitted) | _levels(fitted, request, within(progress, "Levels", 0, 2))
    if any(not np.isnan(sample.event) for sample in fitted.samples):
        columns |= _event(fitted, request.confidence)
    if request.test_of_fit != "none":
        testing = within(progress, "Testing the fit", 1, 2)
        columns["p_fit"] = goodness.p_of_fit(
            fitted, request.seed, in_full=request.test_of_fit == "full", progress=testing
        )
    for name, column in columns.items():
        getattr(found, name)[rows] = column
    return found


def tests_of_fit(samples: Sequence[Sample], request: Request, progress: Progress = silent) -> FloatArray:
    """`p_fit` alone, of samples that are known to have a fit."""
    return goodness.p_of_fit(fit(samples, request.model), request.seed, progress=progress)


def _blank(samples: Sequence[Sample], request: Request) -> Estimates:
    covariates = samples[0].covariates.shape[1]
    sizes = {
        "slopes": (slope_count(request.model.varies, covariates),),
        "levels": (2, len(request.periods), len(LEVEL_PARTS)),
        "chances": (2, 3),
        "ratio": (3,),
    }
    arrays = {own.name: np.full((len(samples), *sizes.get(own.name, ())), np.nan) for own in fields(Estimates)}
    return replace(Estimates(**arrays), failure=np.full(len(samples), "", dtype=object))


def _parameters(fitted: Fitted) -> dict[str, FloatArray]:
    model, records, log_likelihood = fitted.model, fitted.records, fitted.log_likelihood
    location, scale, shape = (own[:, 0] for own in fitted.best())
    location, scale, free = records.centre + records.spread * location, records.spread * scale, fitted.parameter_count
    if model.family == "gpd" and not fitted.has_covariates:
        threshold = np.array([sample.floors[sample.is_seen].min() for sample in fitted.samples])
        location, scale, free = threshold, pareto.scale_above(threshold, location, scale, shape), 2
        log_likelihood = np.array(list(map(_pareto_log_likelihood, fitted.samples, location, scale, shape)))

    spreads = np.tile(fitted.covariate_spread, 2 if model.varies == "both" else 1)
    slopes = np.column_stack([fitted.top.theta[:, :3], fitted.top.theta[:, 3:] / spreads])
    slopes[:, location_slopes(model.varies, fitted.compared.shape[2])] *= model.sign * records.spread[:, None]
    return {
        "location": model.sign * location,
        "scale": scale,
        "shape": shape,
        "shape_error": fitted.top.shape_information() ** -0.5 if model.has_shape else np.zeros(len(fitted)),
        "slopes": slopes[:, 3:],
        "log_likelihood": log_likelihood,
        "aic": 2 * free - 2 * log_likelihood,
    }


def _pareto_log_likelihood(sample: Sample, threshold: float, scale: float, shape: float) -> float:
    """A peak of a historic period has a higher floor, above which the scale is another."""
    floors = sample.floors[sample.is_seen]
    return sum(
        pareto.log_likelihood(sample.seen[floors == floor] - floor, scale + shape * (floor - threshold), shape)
        for floor in np.unique(floors)
    )


def _change(fitted: Fitted) -> dict[str, FloatArray]:
    """Against the constant model. Without covariates, a change in time is tried."""
    if fitted.has_covariates:
        return _compared(fitted, constant(fitted))
    found = {name: np.full(len(fitted), np.nan) for name in ("p_change", "aic_gain", "trend")}
    timed = [sample.in_time() for sample in fitted.samples]
    if (rows := np.flatnonzero([not obstacle(sample, fitted.model) for sample in timed])).size:
        in_time = fit([timed[row] for row in rows], fitted.model)
        now, then = (fitted_levels(in_time, np.array([2.0]), year)[:, 0] for year in (NOW, THEN))
        trend = (now - then) / np.array([np.ptp(sample.years) for sample in in_time.samples])
        for name, column in (_compared(in_time, fitted[rows]) | {"trend": trend}).items():
            found[name][rows] = np.where(in_time.top.converged, column, np.nan)
    return found


def _compared(changing: Fitted, steady: Fitted) -> dict[str, FloatArray]:
    slopes = changing.parameter_count - steady.parameter_count
    gain = 2 * (changing.log_likelihood - steady.log_likelihood - slopes)
    return {"p_change": p_of_change(changing, steady), "aic_gain": np.where(steady.top.converged, gain, np.nan)}


def _levels(fitted: Fitted, request: Request, progress: Progress) -> dict[str, FloatArray]:
    periods = np.array(request.periods)
    predictive = predictive_levels(fitted, periods, request.seed, progress)
    levels = np.full((len(fitted), 2, len(periods), len(LEVEL_PARTS)), np.nan)
    for year in (NOW, THEN) if fitted.has_covariates else (NOW,):
        progress("Intervals", 1.0)
        value, ends = fitted_levels(fitted, periods, year), level_intervals(fitted, periods, request.confidence, year)
        levels[:, year] = np.stack([value, *ends, predictive.levels[year]], axis=-1)
    return {"levels": levels, "draws": predictive.draws}


def _event(fitted: Fitted, confidence: float) -> dict[str, FloatArray]:
    chances, ratio = np.full((len(fitted), 2, 3), np.nan), np.full((len(fitted), 3), np.nan)
    rows = np.flatnonzero([not np.isnan(sample.event) for sample in fitted.samples])
    chances[rows, NOW] = events.event_chance(fitted[rows], confidence, NOW).T
    if fitted.has_covariates:
        chances[rows, THEN] = events.event_chance(fitted[rows], confidence, THEN).T
        ratio[rows] = events.probability_ratio(fitted[rows], confidence).T
    return {"chances": chances, "ratio": ratio}
