"""Does the family fit? Anderson and Darling's statistic, against samples that are simulated and fitted in turn.

A simulated sample has the real one's years, covariates and censoring, and is rounded as the real one is.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xtrend_tui.core.arrays import ROUNDING, FloatArray, batches, places_in_groups
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import standard_value, variate
from xtrend_tui.core.extremes.fitting import BATCH, CACHED
from xtrend_tui.core.extremes.newton import climb
from xtrend_tui.core.extremes.surface import Standardized
from xtrend_tui.core.levels.fitting import Fitted
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.progress import Progress, silent, tracked

_ROUNDS = ((39, 8), (160, 20), (300, 0))
"""So many simulations, after which a record stops if so many in all fitted worse (Besag and Clifford 1991)."""
SIMULATIONS = sum(count for count, _ in _ROUNDS)
_EDGE = 1e-12


@dataclass(frozen=True)
class Residuals:
    """The fitted chance of staying below each value, sorted, with the range that holds 95 % of the simulated ones."""

    observed: FloatArray
    lower: FloatArray
    upper: FloatArray


def p_of_fit(fitted: Fitted, seed: int, *, in_full: bool = False, progress: Progress = silent) -> FloatArray:
    """Unless `in_full`, the simulations stop early for a record whose p is plainly large."""
    observed = _anderson_darling(_observed_shares(fitted))
    generators = [_generator(sample, seed) for sample in fitted.samples]
    worse, done, going = np.zeros(len(fitted)), np.zeros(len(fitted)), np.arange(len(fitted))
    for count, enough in _ROUNDS:
        parts = batches(len(going), BATCH // (count * fitted.records.y.shape[1]))
        for rows in (going[part] for part in tracked(parts, "Testing the fit", progress)):
            shares = _simulated_shares(fitted[rows], count, [generators[row] for row in rows], progress)
            simulated = _anderson_darling(shares).reshape(len(rows), count)
            worse[rows] += np.sum(simulated >= observed[rows, None], axis=1)
            done[rows] += np.sum(~np.isnan(simulated), axis=1)
        going = going if in_full else going[worse[going] < enough]
    return (worse + 1) / (done + 1)


def residuals(fitted: Fitted, seed: int, progress: Progress = silent) -> Residuals:
    """Of a batch of one record."""
    sample = fitted.samples[0]
    simulated = _simulated_shares(fitted, SIMULATIONS, [_generator(sample, seed)], progress)[:, : len(sample.seen)]
    lower, upper = np.nanquantile(simulated, [0.025, 0.975], axis=0)
    return Residuals(_observed_shares(fitted)[0, : len(sample.seen)], lower, upper)


def rounding_step(values: FloatArray) -> float:
    """The step to which the values seem to be rounded, or 0 if no two are equal."""
    gaps = np.diff(np.sort(values))
    steps = gaps[gaps > ROUNDING * gaps.sum()]
    if len(steps) == len(gaps):
        return 0.0
    # Among many ties, one value with a further digit must not set the step.
    return float(np.quantile(steps, 0.25, method="lower") if len(steps) < len(gaps) / 2 else steps.min())


def _generator(sample: Sample, seed: int) -> np.random.Generator:
    return np.random.default_rng([seed, 3, zlib.crc32(sample.name.encode(errors="replace"))])


def _floors_and_steps(fitted: Fitted) -> tuple[FloatArray, FloatArray]:
    """Both standardized. Rounding moves a floor to halfway between the values that can be written down."""
    floors, steps = np.full(fitted.records.y.shape, -np.inf), np.zeros((len(fitted), 1))
    for row, sample in enumerate(fitted.samples):
        step, own = rounding_step(sample.seen), sample.floors
        if step:
            lowest = sample.seen.min()
            own = lowest + step * (np.floor((own - lowest) / step + 1e-6) + 0.5)
        # A value that sits on its floor would be impossible to pass it by so little.
        own = np.where(sample.values <= own, sample.values - max(step / 2, np.ptp(sample.seen) / 1e4), own)
        floors[row, : len(own)], steps[row] = own, step
    return fitted.standardized(floors), steps / fitted.records.spread[:, None]


def _passing(records: Standardized, theta: FloatArray, values: FloatArray, of_peaks: bool) -> FloatArray:
    """How many peaks pass the values in a year, or the chance that a maximum does."""
    location, log_scale, shape = records.parameters(theta)
    u = np.where(np.isinf(values), values, variate((values - location) * np.exp(-log_scale), shape))
    return np.exp(-np.maximum(u, -700)) if of_peaks else gumbel.sf(u)


def _shares(
    records: Standardized, theta: FloatArray, floors: FloatArray, steps: FloatArray, of_peaks: bool
) -> FloatArray:
    """Each value's place in its distribution above its floor: uniform if the fit is right. Sorted, then NaN.

    Equal values are spread evenly over the range that rounds to them, or the statistic would mostly measure the ties.
    """
    passing = _passing(records, theta, records.y - steps / 2, of_peaks)
    if steps.any():
        passing += _places_among_equals(records, steps) * (
            _passing(records, theta, records.y + steps / 2, of_peaks) - passing
        )
    shares = np.clip(1 - passing / np.maximum(_passing(records, theta, floors, of_peaks), 1e-300), _EDGE, 1 - _EDGE)
    return np.sort(np.where(records.weight > 0, shares, np.nan), axis=1)


def _places_among_equals(records: Standardized, steps: FloatArray) -> FloatArray:
    """(j − ½)/m for the j-th of m equal values."""
    values = np.where(records.weight > 0, records.y, 1e300)
    order = np.argsort(values, axis=1, kind="stable")
    starts_a_run = np.diff(np.take_along_axis(values, order, axis=1), axis=1, prepend=-np.inf) > steps / 2
    sizes = np.diff(np.flatnonzero(starts_a_run), append=values.size)
    places = np.empty_like(values)
    np.put_along_axis(
        places, order, ((places_in_groups(sizes) + 0.5) / sizes.repeat(sizes)).reshape(values.shape), axis=1
    )
    return places


def _observed_shares(fitted: Fitted) -> FloatArray:
    return _shares(fitted.records, fitted.top.theta, *_floors_and_steps(fitted), fitted.model.family == "gpd")


def _simulated_shares(
    fitted: Fitted, count: int, generators: Sequence[np.random.Generator], progress: Progress
) -> FloatArray:
    """`count` rows for each record, of which those that could not be fitted are NaN."""
    of_peaks, width = fitted.model.family == "gpd", fitted.records.y.shape[1]
    all_floors, all_steps = _floors_and_steps(fitted)
    uniform = np.full((len(fitted), count, width), 0.5)
    for row, (sample, generator) in enumerate(zip(fitted.samples, generators, strict=True)):
        uniform[row, :, : len(sample.values)] = generator.uniform(_EDGE, 1 - _EDGE, (count, len(sample.values)))

    found, copies = [], np.repeat(np.arange(len(fitted)), count)
    for part in batches(len(copies), CACHED // width):
        progress("Testing the fit", 0.0)
        rows = copies[part]
        real, theta, floors, step = fitted.records[rows], fitted.top.theta[rows], all_floors[rows], all_steps[rows]
        passing = np.maximum(uniform.reshape(-1, width)[part] * _passing(real, theta, floors, of_peaks), 1e-300)
        passing = np.where(real.weight > 0, passing, 0.5)
        location, log_scale, shape = real.parameters(theta)
        variates = -np.log(passing if of_peaks else -np.log1p(-passing))
        y = location + np.exp(log_scale) * standard_value(variates, shape)
        on_grid = np.max(real.y, axis=1, where=real.weight > 0, initial=-np.inf, keepdims=True)
        y = np.where(step > 0, on_grid + step * np.round((y - on_grid) / np.where(step > 0, step, 1)), y)
        y = np.where(real.weight > 0, y, real.y)
        simulated = replace(real, y=np.where(real.weight + real.exposure > 0, y, y[:, :1]))
        refit = climb(simulated, theta, free_shape=fitted.model.has_shape, tolerance=1e-4)
        found.append(
            np.where(refit.converged[:, None], _shares(simulated, refit.theta, floors, step, of_peaks), np.nan)
        )
    return np.concatenate(found)


def _anderson_darling(shares: FloatArray) -> FloatArray:
    """A² = −n − Σ [(2i − 1)·ln Uᵢ + (2n + 1 − 2i)·ln(1 − Uᵢ)]/n, for each row of sorted U."""
    n, odd = np.sum(~np.isnan(shares), axis=1), 2 * np.arange(shares.shape[1]) + 1
    terms = odd * np.log(shares) + (2 * n[:, None] - odd) * np.log1p(-shares)
    return np.asarray(-n - np.nansum(terms, axis=1) / np.where(n > 0, n, np.nan))
