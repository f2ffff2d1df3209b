"""Where the rate significantly rises or falls, over time and bandwidth, in the manner of SiZer."""

from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.bandwidth import tie_resolution
from xtrend_tui.core.occurrence.dispersion import POISSON, Allowance
from xtrend_tui.core.occurrence.kernel import observed_share
from xtrend_tui.core.occurrence.simulation import reflected_weights
from xtrend_tui.core.progress import Progress, silent, tracked

_ROWS, _COLUMNS, _CELLS, _SIMULATIONS = 12, 120, 400, 999
_FEWEST_EVENTS = 3


@dataclass(frozen=True)
class SlopeMap:
    """`sign` has a row per h and a column per time: +1 rising with t, −1 falling, 0 unclear, NaN in a gap."""

    time: FloatArray
    h: FloatArray
    sign: FloatArray


def slope_map(
    events: FloatArray,
    observation: Observation,
    alpha: float = 0.9,
    seed: int = 0,
    progress: Progress = silent,
    allowance: Allowance = POISSON,
) -> SlopeMap:
    """Each row is tested as a whole: under a constant rate it shows anything with a chance of 1 − alpha."""
    edges = np.linspace(observation.left, observation.right, _COLUMNS + 1)
    time = (edges[1:] + edges[:-1]) / 2
    smallest = max(observation.length / 80, tie_resolution(events), allowance.smallest_h)
    hs = np.geomspace(smallest, max(observation.length / 3, 2 * smallest), _ROWS)

    centres, widths = observation.cells(observation.length / _CELLS)
    cell = np.searchsorted((centres + widths / 2)[:-1], events)
    uniform = np.random.default_rng(seed).multinomial(len(events), widths / widths.sum(), size=_SIMULATIONS)
    counts = np.vstack([np.bincount(cell, minlength=len(centres)), uniform]).astype(np.float64)

    sign = np.full((_ROWS, _COLUMNS), np.nan)
    seen = observation.contains(edges[:-1]) & observation.contains(edges[1:])
    for row in tracked(range(_ROWS if seen.any() else 0), "Mapping slopes", progress):
        weights = reflected_weights(centres, observation, edges, hs[row])
        weights = weights if isinstance(weights, np.ndarray) else weights.toarray()
        weights = weights / observed_share(observation, edges, hs[row])
        # Scaled so that a constant rate has no slope, even where a single reflection loses some of the kernel.
        weights /= np.maximum(widths @ weights, 1e-300)
        slopes, levels = np.diff(weights)[:, seen], weights[:, 1:][:, seen]
        dispersion = allowance.dispersion([(events, observation)], observation, hs[row])
        fewest = np.full((len(counts), 1), float(_FEWEST_EVENTS))
        fewest[0] *= dispersion.factor
        enough = counts @ levels >= fewest * levels.max(axis=0)
        z = enough * (counts @ slopes) / np.sqrt(np.maximum(counts @ np.square(slopes), 1e-300))
        critical = dispersion.widened(float(np.quantile(np.abs(z[1:]).max(axis=1), alpha)))
        sign[row, seen] = np.sign(z[0]) * (np.abs(z[0]) > critical)
    return SlopeMap(time, hs, sign + 0.0)
