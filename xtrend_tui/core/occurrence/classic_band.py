"""Part 5 as in the original program: the percentile-t band from resampled events and pseudodata."""

import numpy as np

from xtrend_tui.core.arrays import FloatArray, batches
from xtrend_tui.core.occurrence.kernel import REACH, kernel_matrix, merge_close, observed_share
from xtrend_tui.core.occurrence.simulation import BATCH, Estimate
from xtrend_tui.core.progress import Progress

FLOOR = 1e-12
"""In units of the mean rate."""


def classic_band(
    estimate: Estimate, alpha: float, nsim: int, rng: np.random.Generator, progress: Progress, dispersion: float = 1.0
) -> tuple[FloatArray, FloatArray]:
    """E ± t_α·sqrt(λ), with t_α the `alpha` quantile of |λ* − E|/sqrt(λ*) over all draws and design points."""
    observation, h, points = estimate.observation, estimate.h, estimate.points
    seen = ~np.isnan(estimate.rate)
    design = estimate.time[seen]
    near = points[(points > observation.left - REACH * h) & (points < observation.right + REACH * h)]
    places, counts = merge_close(near, h)
    # Single precision halves the time, and its error is a thousand times below the bootstrap's own.
    kernel = (kernel_matrix(places, design, h) / estimate.mean_rate).astype(np.float32)
    share = observed_share(observation, design, h).astype(np.float32)

    expected, t_alpha = np.zeros(len(design)), 0.0
    for batch in batches(nsim, BATCH):
        rates = np.empty((batch.stop - batch.start, len(design)), dtype=np.float32)
        for part in batches(len(rates), 500_000 // len(places)):
            progress("Bootstrap", (batch.start + part.start) / nsim)
            rates[part] = _resample(counts, len(points), part.stop - part.start, rng) @ kernel
        rates /= share
        np.maximum(rates, FLOOR, out=rates)
        mean = rates.mean(axis=0, dtype=np.float64)
        deviations = (np.abs(rates - mean.astype(np.float32)) / np.sqrt(rates)).ravel()
        rank = round(alpha * (len(deviations) - 1))
        deviations.partition(rank)
        expected += mean * len(rates) / nsim
        t_alpha += float(deviations[rank]) * len(rates) / nsim

    centre = np.full_like(estimate.rate, np.nan)
    centre[seen] = expected * estimate.mean_rate
    half_width = t_alpha * np.sqrt(dispersion * estimate.rate * estimate.mean_rate)
    return np.maximum(centre - half_width, 0), centre + half_width


def _resample(counts: FloatArray, total: int, rows: int, rng: np.random.Generator) -> np.ndarray:
    """How often each place is hit by `total` draws with replacement. The rest hit points out of the kernel's reach."""
    sizes = np.append(counts, total - counts.sum()).astype(np.int64)
    if total > 8 * len(counts):
        return rng.multinomial(total, sizes / total, size=rows)[:, :-1].astype(np.float32)
    hits = np.repeat(np.arange(len(sizes)), sizes)[rng.integers(total, size=(rows, total))]
    hits += len(sizes) * np.arange(rows)[:, None]
    return np.bincount(hits.ravel(), minlength=rows * len(sizes)).reshape(rows, -1)[:, :-1].astype(np.float32)
