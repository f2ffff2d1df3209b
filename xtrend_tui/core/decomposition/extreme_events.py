"""Step 3: the values that the model can't explain."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.decomposition.likelihood import Fit, Likelihood
from xtrend_tui.core.decomposition.probabilities import TAILS, Tail
from xtrend_tui.core.errors import InputError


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


def extremity(fit: Fit, values: FloatArray) -> FloatArray:
    """The chance that any of the N values lies as far out, in a row for the lower and one for the upper tail."""
    family, p = fit.family, fit.p
    lower = family.tails(family.residual(values + family.resolution * family.censored(values), p))[0]
    upper = family.tails(family.residual(values, p))[1]
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1(np.count_nonzero(~np.isnan(values)) * np.log1p(-np.array([lower, upper]))))


def replace_extremes(
    fit: Fit, values: FloatArray, start_year: int, risk: float, rng: np.random.Generator
) -> dict[int, ExtremeEvent]:
    """The extreme events by their place in the series, each with a random draw to stand in for it."""
    chances = extremity(fit, values)
    sides, places = np.nonzero(chances < risk)
    if not places.size:
        return {}
    # The draws come from a fit without the events, which would otherwise pass on their distortion.
    rest = values.copy()
    rest[places] = np.nan
    with suppress(InputError):
        if (
            np.nanmax(rest) > np.nanmin(rest)
            and (undistorted := Likelihood(fit.family, rest).fit(fit.terms, fit)).converged
        ):
            fit = undistorted
    drawn = fit.family.value(fit.family.quantile(rng.uniform(1e-12, 1, len(places))), fit.p[:, places])
    events = {}
    for side, place, draw in zip(sides.tolist(), places.tolist(), drawn.tolist(), strict=True):
        year, month, chance = start_year + place // 12, place % 12 + 1, float(chances[side, place])
        date = f"{year:04d}-{month:02d}"
        events[place] = ExtremeEvent(date, year, month, float(values[place]), TAILS[1 - side], chance, draw)
    return events
