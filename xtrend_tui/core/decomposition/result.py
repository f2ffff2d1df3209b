"""What the decomposition of one station returns."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xtrend_tui.core import limits
from xtrend_tui.core.arrays import FloatArray, as_floats
from xtrend_tui.core.decomposition import probabilities
from xtrend_tui.core.decomposition.components import Component, Wave, components, waves
from xtrend_tui.core.decomposition.extreme_events import ExtremeEvent
from xtrend_tui.core.decomposition.likelihood import Fit
from xtrend_tui.core.decomposition.probabilities import TAILS, Estimate, Tail
from xtrend_tui.core.decomposition.residuals import ResidualTests
from xtrend_tui.core.decomposition.sandwich import Uncertainty
from xtrend_tui.core.decomposition.tails import TailCount, beyond_threshold
from xtrend_tui.core.named import Named

USUAL_PERCENTILES: dict[Tail, float] = {"upper": 95, "lower": 5}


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

    `log_likelihood` is the maximum for the final terms on the unreplaced data, whose `tails` are counted too. All else
    comes from the data with the extreme events replaced. `change` is in percentage points, for the two `thresholds`.
    `untested_change` says that terms which the change depends on could not be fitted.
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
    tails: list[TailCount]
    untested_change: bool
    comparison: list[Comparison]
    thresholds: Named[float]
    warnings: list[str]
    values: FloatArray = field(repr=False)
    residuals: FloatArray = field(repr=False)
    fit: Fit = field(repr=False)
    uncertainty: Uncertainty = field(repr=False)
    _changes: dict[tuple[Tail, float, float], Estimate] = field(default_factory=dict, init=False, repr=False)
    _counts: dict[tuple[Tail, float], TailCount] = field(default_factory=dict, init=False, repr=False)

    @property
    def covariance(self) -> FloatArray:
        return self.uncertainty.covariance

    @property
    def power(self) -> float | None:
        """That of the Box–Cox model."""
        return self.fit.family.power

    @property
    def end_year(self) -> int:
        return self.start_year + len(self.values) // 12 - 1

    @cached_property
    def components(self) -> list[Component]:
        return components(self.fit)

    @cached_property
    def waves(self) -> list[Wave]:
        return waves(self.fit)

    @property
    def change(self) -> Named[FloatArray]:
        return Named((tail, self.change_of(tail).value) for tail in TAILS)

    def probability(self, tail: Tail, threshold: float | None = None, level: float = 0.9) -> Estimate:
        """The chance of a value beyond the threshold, with a row per year and a column per calendar month."""
        threshold = self._threshold(tail, threshold, level)
        return self._where_seen(probabilities.probability(self.fit, self.uncertainty, tail, threshold, level))

    def change_of(self, tail: Tail, threshold: float | None = None, level: float = 0.9) -> Estimate:
        """That chance in the last year minus that in the first, in percentage points."""
        question = tail, self._threshold(tail, threshold, level), level
        if question not in self._changes:
            self._changes[question] = self._where_seen(probabilities.change(self.fit, self.uncertainty, *question))
        return Estimate(*(part.copy() for part in self._changes[question]))

    def count_beyond(self, tail: Tail, threshold: float) -> TailCount:
        """How many months lay beyond the threshold, and how many the model expects."""
        if (tail, threshold) not in self._counts:
            self._counts[tail, threshold] = beyond_threshold(self.fit, self.values, tail, threshold)
        return self._counts[tail, threshold]

    def _threshold(self, tail: Tail, threshold: float | None, level: float) -> float:
        limits.check_choice("tail", tail, TAILS)
        limits.check_share("level", level)
        return self.thresholds[tail] if threshold is None else float(as_floats(threshold, "threshold"))

    def _where_seen(self, estimate: Estimate) -> Estimate:
        """Nothing is said of a calendar month that has no value in any year."""
        unseen = np.isnan(self.values).reshape(-1, 12).all(axis=0)
        return Estimate(*(np.where(unseen, np.nan, part) for part in estimate))
