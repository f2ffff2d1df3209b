"""What the records of a network say about each other's shape."""

from collections.abc import Sequence

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.levels.fitting import Model, fit, obstacle
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.core.progress import Progress, silent

FEWEST_RECORDS = 5
_SMALLEST_SPREAD = 0.03
"""Records that share their storms scatter less than their errors suggest, and would give a spread of 0."""


def own_shapes(samples: Sequence[Sample], model: Model, progress: Progress = silent) -> FloatArray:
    """The shapes of those samples that can be fitted alone, and below them their variances."""
    usable = [sample for sample in samples if not obstacle(sample, model)]
    if not usable:
        return np.empty((2, 0))
    top = fit(usable, model).top
    return np.array([top.theta[top.converged, 2], 1 / top.shape_information()[top.converged]])


def shape_prior(shapes: FloatArray, variances: FloatArray) -> tuple[float, float]:
    """The mean and the true spread of the shapes: their scatter, less what is only the error of each.

    The spread includes the error of the mean. Records weigh alike, since a shape's error depends on the shape itself,
    and weights would favour the low ones.
    """
    scatter = np.var(shapes, ddof=1)
    true_variance = max(scatter - np.mean(np.minimum(variances, 10 * np.median(variances))), _SMALLEST_SPREAD**2)
    return float(np.mean(shapes)), float(np.sqrt(true_variance + scatter / len(shapes)))
