"""Which distribution is fitted, and how."""

from dataclasses import dataclass, fields
from typing import Literal

import numpy as np

from xtrend_tui.core.arrays import ROUNDING, FloatArray, batches
from xtrend_tui.core.distributions.gev import Fits, lengths
from xtrend_tui.core.extremes import likelihood, lmoments
from xtrend_tui.core.progress import Progress, silent, tracked

FitName = Literal["gumbel", "gev", "gev-shared"]
Method = Literal["ml", "lmoments"]

BATCH = 60_000
"""Values handled at once: few enough to let a cancel through."""
CACHED = 15_000
"""Values in one climb: few enough for its many temporary arrays to stay in the processor's cache."""


@dataclass(frozen=True)
class Fitter:
    fit: FitName
    method: Method

    def unfit(self, y: FloatArray) -> list[str]:
        """For each record, why its values can't determine the parameters, if so."""
        ordered, fewest = np.sort(y, axis=1), 5 if self.fit == "gev" else 3
        size = np.nanmax(np.abs(y), axis=1, initial=0)
        distinct = 1 + np.sum(np.diff(ordered, axis=1) > ROUNDING * 1e-3 * size[:, None], axis=1)
        return [
            f"It has too few distinct values: {n}, where this fit needs {fewest}."
            if n < fewest
            else "Its values are too large or too small to compute with. Change their unit."
            if not 1e-140 < largest < 1e140
            else ""
            for n, largest in zip(distinct, size, strict=True)
        ]

    def __call__(self, y: FloatArray, networks: int = 1, *, thorough: bool = True, progress: Progress = silent) -> Fits:
        """y holds so many networks, one after another."""
        if self.fit == "gev-shared":
            sharing = len(y) // networks
            return likelihood.fit_shared(y, sharing, progress) if self.method == "ml" else lmoments.fit_gev(y, sharing)
        parts = tracked(batches(len(y), CACHED // y.shape[1]), "Fitting", progress)
        fits = [self._each(y[part], thorough) for part in parts]
        return Fits(*(np.concatenate([getattr(part, field.name) for part in fits]) for field in fields(Fits)))

    def _each(self, y: FloatArray, thorough: bool) -> Fits:
        if self.method == "lmoments":
            return lmoments.fit_gumbel(y) if self.fit == "gumbel" else lmoments.fit_gev(y)
        return likelihood.fit_gumbel(y) if self.fit == "gumbel" else likelihood.fit_gev(y, thorough=thorough)

    def doubts(self, fits: Fits, y: FloatArray) -> list[str]:
        """For each record, what to know before using its fit."""
        n, log_likelihood = lengths(y), fits.log_likelihood(y)
        notes = np.full(len(y), "", dtype=object)
        notes[fits.shape >= 1] = "The shape is 1 or more: such a tail has no mean."
        if (self.fit, self.method) == ("gev", "ml"):
            at_the_limit = -n * (1 + np.log(np.nanmax(y, axis=1) - np.nanmean(y, axis=1)))
            notes[fits.shape < -0.5] = "The shape is below −0.5, where the intervals don't hold."
            notes[at_the_limit > log_likelihood] = (
                "A local maximum: the likelihood is higher still toward a shape of −1."
            )
        notes[np.isinf(log_likelihood)] = "The smallest value lies below the fit's lower end."
        notes[np.isinf(fits.delta_x(y))] = (
            "The largest value lies beyond the fit's upper end, so the fit calls it impossible."
        )
        return list(notes)


def detrended(y: FloatArray, years: FloatArray) -> FloatArray:
    """Each record without its least-squares line, at the level of its last year."""
    years = np.where(np.isnan(y), np.nan, years)
    centred = years - np.nanmean(years, axis=1, keepdims=True)
    slope = np.nansum(centred * y, axis=1) / np.maximum(np.nansum(centred**2, axis=1), 1e-300)
    return np.asarray(y + slope[:, None] * (np.nanmax(years, axis=1, keepdims=True) - years))
