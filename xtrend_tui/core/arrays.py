"""Array types, and the few array helpers that all three analyses use."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xtrend_tui.core.errors import InputError

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

ROUNDING = 1e-9
"""Numbers this close, relative to their scale, are equal: otherwise a change of units would decide ties."""


def as_floats(values: ArrayLike, name: str, *, missing: bool = False) -> FloatArray:
    """A caller's numbers as a float array. With `missing`, NaN and masked entries are allowed."""
    try:
        if isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values)):
            values = np.ma.stack(values)
        masked = np.ma.getmaskarray(values) if np.ma.isMaskedArray(values) else False
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError("dates and complex numbers are not plain numbers")
        array: FloatArray = np.where(masked, np.nan, np.asarray(values, dtype=np.float64))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers, with short rows padded with NaN ({error}).") from error
    if np.isinf(array).any() or (not missing and np.isnan(array).any()):
        raise InputError(f"{name} must be finite numbers: remove the {'' if missing else 'NaN and '}infinite ones.")
    return array


def as_series(values: ArrayLike, name: str, *, missing: bool = False) -> FloatArray:
    array = as_floats(values, name, missing=missing)
    if array.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, but has shape {array.shape}.")
    return array


def batches(count: int, most: int) -> list[slice]:
    """Cut range(count) into nearly equal slices of at most `most`."""
    parts = -(-count // max(most, 1))
    edges = [count * part // parts for part in range(parts + 1)] if parts else []
    return [slice(start, stop) for start, stop in pairwise(edges)]


def runs(mask: BoolArray) -> list[slice]:
    """The stretches in which `mask` is true."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return [slice(int(start), int(stop)) for start, stop in edges.reshape(-1, 2)]


def places_in_groups(sizes: IntArray) -> IntArray:
    """0, 1, … within each of consecutive groups: sizes 2, 3 give 0 1 0 1 2."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def resolution(values: FloatArray) -> float:
    """The smallest real difference between two values, or 0 if there is none."""
    steps = np.diff(np.sort(values))
    steps = steps[steps > ROUNDING * steps.sum()]
    return float(steps.min()) if steps.size else 0.0


def first_minimum(curve: FloatArray) -> int:
    return int(np.argmax(curve <= curve.min() + ROUNDING * np.ptp(curve)))


def local_minima(curve: FloatArray, most: int = 5) -> IntArray:
    """The deepest points that are lowest in their neighbourhood, the global minimum first."""
    reach = max(1, len(curve) // 50)
    padded = np.pad(curve, reach, mode="edge")
    nearby = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1)
    found = np.flatnonzero(nearby.argmin(axis=1) == reach)
    best = first_minimum(curve)
    found = found[(np.abs(found - best) > reach) & (found < len(curve) - 1)]
    return np.append(best, found[np.argsort(curve[found], kind="stable")])[:most]
