"""One model, fitted to a batch of samples by maximum likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import chdtrc, chdtri

from xtrend_tui.core.arrays import ROUNDING, FloatArray, IntArray
from xtrend_tui.core.extremes.covariates import Varies, location_and_log_scale, slope_count
from xtrend_tui.core.extremes.fitting import Fitter
from xtrend_tui.core.extremes.likelihood import failures
from xtrend_tui.core.extremes.newton import Summit, climb
from xtrend_tui.core.extremes.surface import Standardized
from xtrend_tui.core.levels.sample import Sample

Family = Literal["gev", "gumbel", "gpd"]
NOW, THEN = 0, 1
"""The year of the levels, and the year that it is compared with."""

_OTHER_STARTS = (0.4, -0.4)
_VALUES_PER_SLOPE = 5
SHORT = 60
"""With fewer values than this, the likelihood ratio is too large for its χ² distribution."""


@dataclass(frozen=True)
class Model:
    """`shape_prior` has a mean and a standard deviation. It comes from pooling, and then enters the fit too."""

    family: Family = "gev"
    varies: Varies = "location"
    is_low: bool = False
    shape_prior: tuple[float, float] | None = None

    @property
    def has_shape(self) -> bool:
        return self.family != "gumbel"

    @property
    def sign(self) -> float:
        return -1.0 if self.is_low else 1.0


@dataclass(frozen=True)
class Fitted:
    """A row per sample. Values and covariates are standardized, those of the two `compared` years too."""

    model: Model
    samples: Sequence[Sample]
    records: Standardized
    top: Summit
    compared: FloatArray
    covariate_spread: FloatArray

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, rows: IntArray) -> "Fitted":
        return replace(
            self,
            samples=[self.samples[row] for row in rows],
            records=self.records[rows],
            top=self.top[rows],
            compared=self.compared[rows],
            covariate_spread=self.covariate_spread[rows],
        )

    @property
    def has_covariates(self) -> bool:
        return bool(self.compared.shape[2])

    @property
    def parameter_count(self) -> int:
        return int(self.top.theta.shape[1]) - (not self.model.has_shape)

    @property
    def log_likelihood(self) -> FloatArray:
        """In the data's unit, and without any prior."""
        of_unit = self.records.weight.sum(axis=1) * np.log(self.records.spread)
        return np.asarray(self.top.height - self.records.log_prior(self.top.theta) - of_unit)

    @property
    def inflation(self) -> FloatArray:
        """By how much a short record's deviances exceed their χ² distribution, in a model with covariates.

        In the manner of Bartlett's correction, it is n/(n − k) for n values and k parameters.
        """
        n = self.records.weight.sum(axis=1)
        return np.where((n < SHORT) & self.has_covariates, n / (n - self.parameter_count), 1)

    def critical_deviance(self, confidence: float) -> FloatArray:
        return np.asarray(chdtri(1, 1 - confidence) * self.inflation)

    def at(self, year: int, theta: FloatArray, rows: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The location, scale and shape in the year NOW or THEN, from θ by row, point and part."""
        covariates, zero = self.compared[rows, year, None], self.records.zero[rows, None]
        location, log_scale = location_and_log_scale(theta, covariates, self.model.varies, zero)
        return location, np.exp(log_scale), theta[:, :, 2]

    def best(self, year: int = NOW) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The same at the maximum, each as a column."""
        return self.at(year, self.top.theta[:, None], np.arange(len(self)))

    def standardized(self, values: FloatArray) -> FloatArray:
        return (values - self.records.centre[:, None]) / self.records.spread[:, None]

    def in_own_units(self, values: FloatArray) -> FloatArray:
        """And in the data's own sign. A quantity that is never negative stops at 0."""
        own = self.model.sign * (self.records.centre[:, None] + self.records.spread[:, None] * values)
        stops = np.array([sample.stops_at_zero for sample in self.samples], dtype=bool)
        return np.where(stops[:, None] & (own <= 0), 0.0, own)

    def _dry(self) -> tuple[FloatArray, FloatArray]:
        """The share of years that pass any level by being dry, and the share that the fit describes."""
        dry = np.array([sample.dry_share for sample in self.samples])[:, None]
        return dry * self.model.is_low, 1 - dry

    def chance_in_any_year(self, fitted_chance: FloatArray) -> FloatArray:
        """With a share p₀ of dry years, F = p₀ + (1 − p₀)·G."""
        certain, described = self._dry()
        return certain + described * fitted_chance

    def fitted_chance(self, chance_in_any_year: FloatArray) -> FloatArray:
        """The inverse. It is NaN where the level is that of the dry years."""
        certain, described = self._dry()
        chance = (chance_in_any_year - certain) / described
        return np.where((chance > ROUNDING * certain) & (chance < 1), chance, np.nan)


def obstacle(sample: Sample, model: Model) -> str:
    """Why a sample can't determine the parameters, if so."""
    if not sample.seen.size:
        return "It has no values above 0." if sample.dry_years.size else "It has no values."
    if reason := Fitter("gev" if model.has_shape else "gumbel", "ml").unfit(sample.seen[None])[0]:
        return reason
    covariates = sample.covariates
    if not covariates.shape[1]:
        return ""
    if (np.ptp(covariates, axis=0) <= ROUNDING * np.abs(covariates).max(axis=0)).any():
        return "A covariate is constant over its years, so it can explain no change. Choose another --covariate."
    if np.linalg.eigvalsh(np.atleast_2d(np.corrcoef(covariates.T)))[0] < 1e-8:
        return "One covariate follows from the others, so their effects can't be told apart. Drop a --covariate."
    needed = _VALUES_PER_SLOPE * (1 + slope_count(model.varies, covariates.shape[1]))
    if len(sample.seen) < needed:
        return f"It has {len(sample.seen)} values, and a fit with these covariates needs {needed}."
    if model.varies == "proportional" and sample.seen.min() < 0 < sample.seen.max():
        return "Its values have both signs, so they can't change in proportion. Choose another --varies."
    return ""


def fit(samples: Sequence[Sample], model: Model) -> Fitted:
    """The samples have no `obstacle`. Rows that found no maximum are not `top.converged`."""
    lengths = np.array([len(sample.values) for sample in samples])
    is_entry = np.arange(lengths.max()) < lengths[:, None]
    # The padding repeats each sample's first entry.
    places = (np.cumsum(lengths) - lengths)[:, None] + np.arange(lengths.max()) * is_entry

    def padded(name: str) -> FloatArray:
        return np.asarray(np.concatenate([getattr(sample, name) for sample in samples])[places], dtype=np.float64)

    values, weight, covariates = padded("values"), padded("is_seen") * is_entry, padded("covariates")
    centre = np.average(values, axis=1, weights=weight)
    spread = np.average(np.abs(values - centre[:, None]), axis=1, weights=weight)
    middle = covariates.mean(axis=1, where=is_entry[:, :, None], keepdims=True)
    covariate_spread = covariates.std(axis=1, where=is_entry[:, :, None], keepdims=True)
    mean, deviation = model.shape_prior or (0.0, np.inf)
    records = Standardized(
        y=(values - centre[:, None]) / spread[:, None],
        weight=weight,
        exposure=padded("exposure") * is_entry,
        centre=centre,
        spread=spread,
        covariates=(covariates - middle) / covariate_spread,
        prior=np.tile([mean, deviation**-2], (len(samples), 1)),
        varies=model.varies,
    )
    return Fitted(
        model=model,
        samples=samples,
        records=records,
        top=_summit(records, model),
        compared=(np.array([sample.compared for sample in samples]) - middle) / covariate_spread,
        covariate_spread=covariate_spread[:, 0],
    )


def _summit(records: Standardized, model: Model) -> Summit:
    """Gumbel's likelihood has one maximum and no ends, so the climb starts from there."""
    size = 3 + slope_count(model.varies, records.covariates.shape[2])
    gumbel = climb(records, np.zeros((len(records.y), size)), free_shape=False)
    if not model.has_shape:
        return gumbel
    summit = climb(records, gumbel.theta, free_shape=True)
    for shape in _OTHER_STARTS:
        rows = np.flatnonzero(~summit.converged)
        start = gumbel.theta[rows]
        start[:, 2] = shape
        other = climb(records[rows], climb(records[rows], start, free_shape=False).theta, free_shape=True)
        summit.put(rows, other, other.converged)
    return summit


def why_unfitted(fitted: Fitted) -> list[str]:
    """For each row, nothing or the reason."""
    remedy = " Try --fit gumbel." if fitted.model.has_shape else ""
    return [reason and reason + remedy for reason in failures(fitted.top)]


def constant(fitted: Fitted) -> Fitted:
    """The same samples without their covariates."""
    records = fitted.records.without_covariates()
    return replace(
        fitted,
        records=records,
        top=_summit(records, fitted.model),
        compared=fitted.compared[:, :, :0],
        covariate_spread=fitted.covariate_spread[:, :0],
    )


def p_of_change(changing: Fitted, steady: Fitted) -> FloatArray:
    """By the likelihood ratio, or NaN if a fit failed."""
    deviance = np.maximum(2 * (changing.top.height - steady.top.height), 0)
    p = chdtrc(changing.parameter_count - steady.parameter_count, deviance / changing.inflation)
    return np.where(changing.top.converged & steady.top.converged, p, np.nan)
