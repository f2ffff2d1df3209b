"""Fits by maximum likelihood. Records are rows, padded with NaN. A fit that finds no maximum says why."""

from dataclasses import replace

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray
from xtrend_tui.core.distributions.gev import Fits
from xtrend_tui.core.extremes import lmoments
from xtrend_tui.core.extremes.newton import Summit, climb
from xtrend_tui.core.extremes.surface import HIGHEST_SHAPE, LOWEST_SHAPE, Standardized
from xtrend_tui.core.progress import Progress, silent

_STEPS = 60
_OTHER_STARTS = (0.0, -0.5, 0.8)
_NO_MAXIMUM = "The fit did not reach a maximum of the likelihood."


def fit_gumbel(y: FloatArray) -> Fits:
    """The likelihood is concave in 1/scale, and the location follows from that."""
    records = Standardized.of(y)
    lowest = records.y.min(axis=1)
    excess, n = records.y - lowest[:, None], records.weight.sum(axis=1)
    rate = np.ones(len(y))
    for _ in range(_STEPS):
        tilt = np.exp(-rate[:, None] * excess)
        mass = records.total(tilt)
        mean, square = (records.total(tilt * power) / mass for power in (excess, excess**2))
        step = (1 / rate + lowest + mean) / (1 / rate**2 + square - mean**2)
        if (settled := np.abs(step) < 1e-10 * rate).all():
            break
        rate = np.maximum(rate + step, rate / 2)
    zeros = np.zeros(len(y))
    return _in_units(records, np.column_stack([lowest - np.log(mass / n) / rate, -np.log(rate), zeros]), zeros, settled)


def fit_gev(y: FloatArray, *, thorough: bool = True) -> Fits:
    """Starts from the L-moments, and from other shapes too: for every record if `thorough`, else for the failures."""
    records = Standardized.of(y)
    summit = climb(records, _start(records), free_shape=True)
    for shape in _OTHER_STARTS:
        rows = np.flatnonzero(thorough | ~summit.converged)
        other = climb(records[rows], _start(records[rows], np.full(len(rows), shape)), free_shape=True)
        summit.put(
            rows, other, other.converged & (~summit.converged[rows] | (other.height > summit.height[rows] + 1e-8))
        )
    fits = _in_units(records, summit.theta, _error(summit.shape_information()), summit.converged)
    return replace(fits, failure=failures(summit))


def failures(summit: Summit) -> np.ndarray:
    """For each climb with a free shape, nothing, or why it found no maximum."""
    reasons, shape = np.full(len(summit.theta), _NO_MAXIMUM, dtype=object), summit.theta[:, 2]
    reasons[shape < -0.9] = "The likelihood has no maximum with a shape above −1."
    reasons[shape > 1] = "The likelihood has no maximum: it piles up on the lowest values."
    reasons[summit.converged] = ""
    return reasons


def fit_shared(y: FloatArray, sharing: int, progress: Progress = silent) -> Fits:
    """Each run of `sharing` records has one shape: Newton's method on their summed profile, kept in a bracket."""
    records = Standardized.of(y)
    shape = np.clip(lmoments.fit_gev(y, sharing).shape[::sharing], -0.7, 0.7)
    low, high = np.full_like(shape, LOWEST_SHAPE), np.full_like(shape, HIGHEST_SHAPE)
    summit = climb(records, _start(records, shape.repeat(sharing)), free_shape=False)
    for _ in range(_STEPS):
        progress("Fitting the shared shape", 0.0)
        slope = np.where(summit.converged, summit.gradient[:, 2], 0).reshape(-1, sharing).sum(axis=1)
        curvature = summit.shape_information().reshape(-1, sharing).sum(axis=1)
        step = np.clip(slope / np.maximum(curvature, 1e-3), -0.2, 0.2)
        settled = (np.abs(step * slope) < 1e-6) & (curvature > 0)
        low, high = np.where(slope > 0, shape, low), np.where(slope > 0, high, shape)
        going = ~settled & (high - low > 1e-7)
        if not going.any():
            break
        shape = np.where(
            going, np.where((low < shape + step) & (shape + step < high), shape + step, (low + high) / 2), shape
        )
        rows = np.flatnonzero(going.repeat(sharing))
        summit.put(rows, with_shape(records[rows], summit.theta[rows], shape.repeat(sharing)[rows]))
    return _in_units(
        records, summit.theta, _error(curvature).repeat(sharing), summit.converged & settled.repeat(sharing)
    )


def with_shape(records: Standardized, near: FloatArray, shape: FloatArray) -> Summit:
    """The best location and scale for the given shapes."""
    return climb(records, np.column_stack([near[:, :2], shape]), free_shape=False)


def _start(records: Standardized, shape: FloatArray | None = None) -> FloatArray:
    mean, spread, skewness = lmoments.sample_moments(np.where(records.weight > 0, records.y, np.nan))
    shape = np.clip(lmoments.shape_of(skewness), -0.7, 0.8) if shape is None else shape
    location, scale = lmoments.with_shape(mean, spread, shape)
    return np.column_stack([location, np.log(scale), shape])


def _error(information: FloatArray) -> FloatArray:
    return np.asarray(np.where(information > 0, information, np.nan) ** -0.5)


def _in_units(records: Standardized, theta: FloatArray, shape_error: FloatArray, converged: BoolArray) -> Fits:
    location, scale = records.centre + records.spread * theta[:, 0], records.spread * np.exp(theta[:, 1])
    return Fits(location, scale, theta[:, 2], shape_error, np.where(converged, "", _NO_MAXIMUM).astype(object))
