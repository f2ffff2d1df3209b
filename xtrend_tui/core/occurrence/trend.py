"""The test of Cox and Lewis for a monotonic trend in the rate."""

import math
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation


@dataclass(frozen=True)
class TrendTest:
    """u > 0 means that the rate rises with t. p is one-sided."""

    u: float
    p: float


def cox_lewis_test(times: FloatArray, observation: Observation) -> TrendTest:
    """Under a constant rate, the times are uniform over the observed time: compare their mean with its mean."""
    centres, lengths = observation.cells(widest=observation.length)
    midpoint = np.average(centres, weights=lengths)
    variance = np.average((centres - midpoint) ** 2 + lengths**2 / 12, weights=lengths)
    u = float(np.mean(times - midpoint)) / math.sqrt(variance / len(times))
    return TrendTest(u=u, p=math.erfc(abs(u) / math.sqrt(2)) / 2)
