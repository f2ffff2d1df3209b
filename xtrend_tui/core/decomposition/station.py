"""The whole procedure, for one station."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.core import limits
from xtrend_tui.core.arrays import ROUNDING, FloatArray, as_series, resolution
from xtrend_tui.core.decomposition import probabilities
from xtrend_tui.core.decomposition.claims import claim_p_values
from xtrend_tui.core.decomposition.components import Component, Wave, components, waves
from xtrend_tui.core.decomposition.families import FAMILIES, Family, GumbelLocation, Model, Weibull
from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood
from xtrend_tui.core.decomposition.probabilities import TAILS, Estimate, Tail
from xtrend_tui.core.decomposition.residuals import ResidualTests, extremity, residual_tests, standardized
from xtrend_tui.core.decomposition.search import Search, Selection
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.named import Named
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import count, listing, percent

_ROUNDS = 20
_MANY_ZEROS = 0.05
_REAL_CHANCE = 0.02


@dataclass(frozen=True)
class ExtremeEvent:
    """`p` is the chance that any month lies so far out. `replacement` stood in for the value in the fit."""

    date: str
    year: int
    month: int
    value: float
    tail: Tail
    p: float
    replacement: float


@dataclass(frozen=True)
class Comparison:
    """One family's likelihood on the unreplaced data, or the `reason` why it was left out."""

    model: str
    log_likelihood: float = math.nan
    coefficients: int | None = None
    aic: float = math.nan
    bic: float = math.nan
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Decomposition:
    """`values` and `residuals` run from January of `start_year` to a December. `months` counts the valid ones.

    `log_likelihood` is the maximum for the final terms on the unreplaced data. All else comes from the data with
    the extreme events replaced. `change` is in percentage points, for the two `thresholds`.
    """

    station: str
    months: int
    start_year: int
    model: str
    terms: Named[list[str]]
    log_likelihood: float
    converged: bool
    extreme_events: list[ExtremeEvent]
    claims: Named[float]
    residual_tests: ResidualTests
    comparison: list[Comparison]
    thresholds: Named[float]
    warnings: list[str]
    values: FloatArray = field(repr=False)
    residuals: FloatArray = field(repr=False)
    fit: Fit = field(repr=False)
    covariance: FloatArray = field(repr=False)

    @property
    def end_year(self) -> int:
        return self.start_year + len(self.values) // 12 - 1

    @property
    def components(self) -> list[Component]:
        return components(self.fit)

    @property
    def waves(self) -> list[Wave]:
        return waves(self.fit)

    @property
    def change(self) -> Named[FloatArray]:
        return Named((tail, self.change_of(tail).value) for tail in TAILS)

    def probability(self, tail: Tail, threshold: float | None = None, level: float = 0.9) -> Estimate:
        """The chance of a value beyond the threshold, with a row per year and a column per calendar month."""
        threshold = self._threshold(tail, threshold, level)
        return self._where_seen(probabilities.probability(self.fit, self.covariance, tail, threshold, level))

    def change_of(self, tail: Tail, threshold: float | None = None, level: float = 0.9) -> Estimate:
        """That chance in the last year minus that in the first, in percentage points."""
        threshold = self._threshold(tail, threshold, level)
        return self._where_seen(probabilities.change(self.fit, self.covariance, tail, threshold, level))

    def _threshold(self, tail: Tail, threshold: float | None, level: float) -> float:
        limits.check_choice("tail", tail, TAILS)
        limits.check_share("level", level)
        return self.thresholds[tail] if threshold is None else threshold

    def _where_seen(self, estimate: Estimate) -> Estimate:
        """Nothing is said of a calendar month that has no value in any year."""
        unseen = np.isnan(self.values).reshape(-1, 12).all(axis=0)
        return Estimate(*(np.where(unseen, np.nan, part) for part in vars(estimate).values()))


def decompose(
    values: ArrayLike,
    start_year: int = 1901,
    model: Model = "gumbel-scale",
    selection: Selection = "per-term",
    seed: int = 0,
    *,
    level: float = 0.95,
    event_risk: float = 0.05,
    origin: float = 0.0,
    min_years: int = 10,
    station: str = "",
    progress: Progress = silent,
) -> Decomposition:
    """Find how the distribution of monthly values changes with time. They begin in January, and NaN is missing.

    Terms must be significant at `level`. A value is an extreme event if the chance that any lies so far out is
    under `event_risk`; 0 looks for none. `origin` is the Weibull model's lower end.
    """
    limits.check_choice("model", model, get_args(Model))
    limits.check_choice("selection", selection, get_args(Selection))
    limits.check_count("seed", seed, 0, limits.SEED)
    limits.check_count("start_year", start_year, -limits.YEARS, limits.YEARS)
    limits.check_share("level", level)
    limits.check_share("event_risk", event_risk or 0.5)
    series, skipped_years = _whole_years(as_series(values, "values", missing=True), min_years)
    step = resolution(series[~np.isnan(series)])

    results, comparison = [], []
    for name in FAMILIES if model == "best" else [model]:
        procedure = _Procedure(FAMILIES[name](origin, step), selection, level, event_risk, seed, progress)
        try:
            results.append(procedure.carry_out(series, int(start_year) + skipped_years, station))
            comparison += results[-1].comparison
        except InputError as error:
            if model != "best":
                raise
            comparison.append(Comparison(name, reason=str(error)))
    if not results:
        raise InputError(f"No model holds the data. {comparison[0].reason}")
    # The two Gumbel models often tie, and then the first is taken.
    highest = max(
        result.log_likelihood for result in results if result.converged or not any(r.converged for r in results)
    )
    best = next(result for result in results if abs(result.log_likelihood - highest) < 1e-6)
    return replace(best, comparison=comparison)


def decompose_or_refuse(
    series: tuple[str, int, FloatArray], progress: Progress = silent, **options: Any
) -> Decomposition | str:
    """For one of a network's stations, given by its name, first year and values. If it can't be done: the reason."""
    try:
        return decompose(series[2], series[1], station=series[0], progress=progress, **options)
    except InputError as error:
        return str(error)


def unusable(values: FloatArray, min_years: int) -> str:
    """Why a series can't be decomposed, if so."""
    known = values[~np.isnan(values)]
    if not known.size:
        return "It has no values."
    if len(known) < 12 * max(min_years, 2):
        return f"It has {count(len(known), 'month')}, fewer than {max(min_years, 2)} years' worth (--min-years)."
    if np.ptp(known) <= ROUNDING * np.abs(known).max():
        return "It is constant."
    if not 1e-100 < np.ptp(known) < 1e100:
        return "Its values are too large or too small to compute with. Change their unit."
    return ""


def _whole_years(values: FloatArray, min_years: int) -> tuple[FloatArray, int]:
    """From the first year with a value to the last, and how many years came before."""
    if len(values) > 12 * limits.YEARS:
        raise InputError(f"The series is longer than our limit of {limits.YEARS:,} years.")
    if reason := unusable(values, min_years):
        raise InputError(f"The series can't be decomposed. {reason}")
    first, last = np.flatnonzero(~np.isnan(values))[[0, -1]] // 12
    return np.append(values, np.full(11, np.nan))[12 * first : 12 * (last + 1)], int(first)


@dataclass(frozen=True)
class _Procedure:
    family: Family
    selection: Selection
    level: float
    event_risk: float
    seed: int
    progress: Progress

    def carry_out(self, values: FloatArray, start_year: int, station: str) -> Decomposition:
        family, rng = self.family, np.random.default_rng(self.seed)
        cleaned, events, warnings = values.copy(), dict[int, ExtremeEvent](), []
        for rounds_left in reversed(range(_ROUNDS)):
            likelihood = Likelihood(family, cleaned)
            search = Search(likelihood, self.selection, self.level, self.progress)
            fit = search.episodic(search.cycle_and_trends())
            if not fit.converged:
                raise InputError(f"The {family.name} fit did not converge, even without terms. Try another --model.")
            chances = extremity(fit, cleaned)
            sides, places = np.nonzero(chances < self.event_risk)
            if not places.size or not rounds_left:
                break
            cleaned[places] = family.value(family.quantile(rng.uniform(1e-12, 1, len(places))), fit.p[:, places])
            for side, place in zip(sides.tolist(), places.tolist(), strict=True):
                year, month, drawn = start_year + place // 12, place % 12 + 1, float(cleaned[place])
                found = (float(values[place]), TAILS[1 - side], float(chances[side, place]), drawn)
                event = ExtremeEvent(f"{year:04d}-{month:02d}", year, month, *found)
                events[place] = replace(events.get(place, event), replacement=drawn)
        if places.size:
            warnings.append(f"Extreme events were still found after {_ROUNDS} rounds: the model doesn't suit the data.")

        unreplaced = self._on_unreplaced(fit, values) if events else fit
        if not unreplaced.converged:
            warnings.append("The fit to the unreplaced data did not converge: its likelihood is a lower bound.")
        if failed := [
            f"{term.name} in {family.parameters[own]}"
            for own, term in sorted(search.failed)
            if term not in fit.terms[own]
        ]:
            warnings.append(f"Left out {listing(failed, 3)}: the fit did not converge, as the spread would vanish.")
        residuals, known = standardized(fit, cleaned, rng), values[~np.isnan(values)]
        size, deviance = len(fit.used), -2 * unreplaced.log_likelihood
        return Decomposition(
            station=station,
            months=len(known),
            start_year=start_year,
            model=family.name,
            terms=Named(
                (name, [t.name for t in sorted(own)]) for name, own in zip(family.parameters, fit.terms, strict=True)
            ),
            log_likelihood=unreplaced.log_likelihood,
            converged=unreplaced.converged and not places.size,
            extreme_events=[events[place] for place in sorted(events)],
            claims=claim_p_values(likelihood, fit, self.seed),
            residual_tests=residual_tests(family, residuals, self.seed),
            comparison=[
                Comparison(
                    family.name, -deviance / 2, size, deviance + 2 * size, deviance + size * math.log(len(known))
                )
            ],
            thresholds=Named(zip(TAILS, np.percentile(known, [95, 5]).tolist(), strict=True)),
            warnings=warnings + _rain_warnings(fit, known),
            values=values,
            residuals=residuals,
            fit=fit,
            covariance=likelihood.covariance(fit),
        )

    def _on_unreplaced(self, fit: Fit, values: FloatArray) -> Fit:
        likelihood = Likelihood(self.family, values)
        # A wild value can make the fit without it a hopeless place to start from.
        with np.errstate(over="ignore", invalid="ignore"):
            warm = likelihood.fit(fit.terms, fit)
        return warm if warm.converged else max(warm, likelihood.fit(fit.terms), key=lambda one: one.log_likelihood)


def _rain_warnings(fit: Fit, known: FloatArray) -> list[str]:
    if known.min() < 0:
        return []
    warnings = []
    if (zeros := float(np.mean(known == 0))) >= _MANY_ZEROS:
        how = "The Weibull model censors them." if isinstance(fit.family, Weibull) else "Try --model weibull."
        warnings.append(f"{percent(zeros)} of the months are zero, so the lower tail is not to be trusted. {how}")
    negative = probabilities.chance(fit, fit.p, "lower", 0).reshape(-1, 12).mean(axis=0).max()
    if negative >= _REAL_CHANCE and isinstance(fit.family, GumbelLocation):
        warnings.append(
            f"The Gumbel model gives a negative value a chance of up to {percent(negative)} in a calendar month. "
            "For rain, that makes the lower tail doubtful: try --model weibull."
        )
    return warnings
