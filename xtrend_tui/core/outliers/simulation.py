"""What ΔX looks like if the family is right: simulated records of the same lengths, fitted like the real ones."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from xtrend_tui.core.arrays import FloatArray, IntArray, batches
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import Fits, standard_value
from xtrend_tui.core.extremes.fitting import BATCH, Fitter, detrended
from xtrend_tui.core.progress import Progress, within

LARGEST_NETWORK = 2000
"""A larger one is simulated by a sample of its records."""
_FEWEST, _MOST = 4000, 100_000
_RANKS = 300


@dataclass(frozen=True)
class Envelope:
    """At each plotting position, the range that holds 95 % of the simulated ΔX."""

    position: FloatArray
    lower: FloatArray
    upper: FloatArray


def simulated_delta_x(
    fitter: Fitter, shapes: FloatArray, years: FloatArray, detrend: bool, rng: np.random.Generator, progress: Progress
) -> FloatArray:
    """A sorted pool, from many copies of the network. `years` has a row per record, with NaN for no value."""
    size = min(len(years), LARGEST_NETWORK)
    copies = int(np.clip((50 if fitter.fit == "gumbel" else 20) * len(years), _FEWEST, _MOST)) // size
    parts, pool = batches(copies, BATCH // (size * years.shape[1])), []
    for done, part in enumerate(parts):
        networks = part.stop - part.start
        rows = np.concatenate([rng.choice(len(years), size, replace=False) for _ in range(networks)])
        y = rng.gumbel(size=(len(rows), years.shape[1]))
        y = np.where(np.isnan(years[rows]), np.nan, standard_value(y, shapes[rows, None]) if shapes.any() else y)
        y = detrended(y, years[rows]) if detrend else y
        fits = fitter(y, networks, thorough=False, progress=within(progress, "Simulating", done, len(parts)))
        pool.append(fits[fits.good].delta_x(y[fits.good]))
    return np.sort(np.concatenate(pool))


def true_shapes(fits: Fits) -> FloatArray:
    """Fitted shapes scatter more than true ones, so they are drawn toward their mean by what is only noise."""
    mean, variance = fits.shape.mean(), fits.shape.var()
    signal = max(1 - np.median(fits.shape_error**2) / variance, 0) if variance > 0 else 0
    return np.asarray(np.clip(mean + np.sqrt(signal) * (fits.shape - mean), -0.7, 0.9))


def envelope(pool: FloatArray, count: int, sizes: IntArray | None = None) -> Envelope:
    """Of `count` independent records, from the distribution of order statistics.

    With `sizes` it is of events, each the largest of so many records. Those may be anything from identical, which
    gives the lower edge, to independent, which gives the upper.
    """
    from_the_end = np.round(np.geomspace(1, count, _RANKS // 2))
    ranks = np.unique([from_the_end, count + 1 - from_the_end])
    lower, upper = (betaincinv(ranks, count + 1 - ranks, share) for share in (0.025, 0.975))
    if sizes is not None:
        chances, (size, events) = gumbel.cdf(np.linspace(-2.5, 20, 500)), np.unique(sizes, return_counts=True)
        upper = np.interp(upper, chances[:, None] ** size @ events / count, chances)
    lowest, highest = (pool[np.minimum((edge * len(pool)).astype(int), len(pool) - 1)] for edge in (lower, upper))
    return Envelope(gumbel.quantile(ranks / (count + 1)), lowest, highest)
