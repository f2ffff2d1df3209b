"""Step 2: the exponent k that makes wind speed exponential, so that its maxima reach the Gumbel form soon."""

import math

import numpy as np

from xtrend_tui.core.arrays import FloatArray

_FEWEST = 30
_ROUNDS = 60


def weibull_shape(values: FloatArray) -> float:
    """k of F(u) = 1 − exp(−(u/a)^k), with the values up to a censored, repeated until a settles. NaN if it fails."""
    ordered = np.sort(values)
    logs = np.log(ordered[ordered > 0])
    start = int(len(values) * -math.expm1(-1)) - (len(values) - len(logs))
    if start < 0 or len(logs) - start < _FEWEST:
        return math.nan
    log_a, k, reach, last = logs[start], math.nan, 1.0, 0.0
    for _ in range(_ROUNDS):
        above = logs[np.searchsorted(logs, log_a, side="right") :] - log_a
        if len(above) < _FEWEST or above[-1] == above[0]:
            return math.nan
        log_rate, k = _censored_fit(above, len(values) - len(above), k if k > 0 else 0.6 / above.mean())
        move = -log_rate / k
        # With rounded values, a can jump to and fro across one of them. Shorter moves then close in on it.
        reach, last = reach / 2 if move * last < 0 else reach, move
        if not abs(reach * log_rate) > 1e-6:
            break
        log_a += reach * move
    return k


def _censored_fit(above: FloatArray, censored: int, k: float) -> tuple[float, float]:
    """`above` are ln(u/c) for the threshold c. The likelihood is concave in k·ln(c/a) and k, which are returned."""
    log_rate, n, total = 0.0, len(above), above.sum()
    for _ in range(_ROUNDS):
        w, rate = np.exp(np.minimum(log_rate + k * above, 200)), math.exp(log_rate)
        hazard, first = rate / math.expm1(rate), w @ above
        gradient = np.array([censored * hazard + n - w.sum(), n / k + total - first])
        information = [[censored * hazard * (hazard + rate - 1) + w.sum(), first], [first, n / k**2 + w @ above**2]]
        step = np.linalg.solve(information, gradient)
        step /= max(1, abs(step[0]), 2 * abs(step[1]) / k)
        log_rate, k = min(log_rate + step[0], 5), k + step[1]
        if step @ gradient < 1e-8:
            return log_rate, k
    return math.nan, math.nan
