"""The size of a trend, in Cox and Lewis's own model: a rate of exp(a + bt)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.dispersion import Watched

_STEEPEST = 40.0


@dataclass(frozen=True)
class Ratio:
    """The rate at one end over that at the other, with its interval."""

    value: float
    lower: float
    upper: float

    @property
    def inverse(self) -> "Ratio":
        return Ratio(1 / self.value, 1 / self.upper, 1 / self.lower)


def rate_ratio(records: Sequence[Watched], clock: Observation, reach: float) -> Ratio:
    """The rate at the right bound of `clock` over that at its left. Each record has its own a, and all share b.

    The score of b is Σ(t_i − mean)/√(n·variance), with the mean and variance of t under exp(bt). The estimate makes it
    0, and the interval's ends make it ±`reach`: so the interval excludes 1 just when the trend test rejects.
    """
    counts = np.array([len(events) for events, _ in records])
    total = sum(float(np.sum(events - clock.left)) for events, _ in records) / clock.length
    places = np.array([(observation.evenly(512) - clock.left) / clock.length for _, observation in records])

    def score(slopes: FloatArray) -> FloatArray:
        weights = np.exp(slopes[:, None, None] * places)
        weights /= weights.sum(axis=2, keepdims=True)
        mean = np.sum(weights * places, axis=2)
        variance = np.sum(weights * np.square(places - mean[:, :, None]), axis=2)
        return np.asarray((total - mean @ counts) / np.sqrt(variance @ counts))

    wanted = np.array([0, reach, -reach])
    low, high = np.full(3, -_STEEPEST), np.full(3, _STEEPEST)
    for _ in range(32):
        middle = (low + high) / 2
        too_low = score(middle) > wanted
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return Ratio(*map(math.exp, (low + high) / 2))
