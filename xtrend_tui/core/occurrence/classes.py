"""Part 3: classes of magnitude."""

import numpy as np

from xtrend_tui.core.arrays import ROUNDING, FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import number

MOST_CLASSES = 6


def class_bounds(magnitudes: FloatArray, classes: int, inner: tuple[float, ...] = ()) -> FloatArray:
    """All bounds, from the smallest magnitude to the largest: the given inner ones, or equidistant ones."""
    smallest, largest = float(magnitudes.min()), float(magnitudes.max())
    if not inner:
        return np.linspace(smallest, largest, classes + 1)
    if not smallest <= inner[0] <= inner[-1] < largest:
        raise InputError(
            f"The class bounds must lie between the smallest magnitude, {number(smallest)}, and the largest, "
            f"{number(largest)}. Change --bounds.",
            "bounds",
        )
    return np.array([smallest, *inner, largest])


def classify(magnitudes: FloatArray, bounds: FloatArray) -> IntArray:
    """Each event's class, from 0. A class holds its upper bound, and the lowest its lower bound too."""
    return np.searchsorted(bounds[1:-1] + ROUNDING * np.ptp(bounds), magnitudes, side="left")
