"""The Gaussian kernel as a matrix from weighted points to design points."""

import math
from typing import Any

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray, places_in_groups
from xtrend_tui.core.observation import Observation, cut_into_cells

REACH = 8.0
"""In bandwidths. The kernel is 1e-14 of its peak there."""

SQRT_2PI = math.sqrt(2 * math.pi)
_DENSE_ENTRIES = 4_000_000

Matrix = Any
"""A NumPy array or a SciPy sparse array: either serves on the right of `@`."""


def kernel_matrix(points: FloatArray, design: FloatArray, h: float) -> Matrix:
    """K_h(design − point), a row per point. It is sparse where a dense one would be large."""
    if len(points) * len(design) <= _DENSE_ENTRIES:
        squares = np.square(np.subtract.outer(points, design) / h)
        # Far tails are cut, since exp and matrix products are slow on numbers that underflow.
        return np.exp(-0.5 * np.minimum(squares, REACH**2)) * (squares < REACH**2) / (h * SQRT_2PI)

    from scipy.sparse import csr_array

    first = np.searchsorted(design, points - REACH * h)
    sizes = np.searchsorted(design, points + REACH * h) - first
    columns = np.repeat(first, sizes) + places_in_groups(sizes)
    values = np.exp(-0.5 * np.square((design[columns] - np.repeat(points, sizes)) / h)) / (h * SQRT_2PI)
    return csr_array((values, columns, np.append(0, np.cumsum(sizes))), shape=(len(points), len(design)))


def merge_close(points: FloatArray, h: float, weights: FloatArray | None = None) -> tuple[FloatArray, FloatArray]:
    """Sorted points within h/20 of each other as one, at their centroid. That moves the rate by under 0.04 %."""
    weights = np.ones_like(points) if weights is None else weights
    starts: IntArray = np.flatnonzero(np.diff(np.floor((points - points[0]) * 20 / h), prepend=-1))
    totals = np.add.reduceat(weights, starts)
    return points[0] + np.add.reduceat(weights * (points - points[0]), starts) / totals, totals


def kernel_sum(points: FloatArray, design: FloatArray, h: float, weights: FloatArray | None = None) -> FloatArray:
    """Σ weight·K_h(t − point) at each design point t. Both are sorted."""
    if len(points) * len(design) > _DENSE_ENTRIES:
        points, weights = merge_close(points, h, weights)
    return np.asarray((np.ones_like(points) if weights is None else weights) @ kernel_matrix(points, design, h))


def observed_share(observation: Observation, design: FloatArray, h: float) -> FloatArray:
    """The share of the kernel at each design point that is not over a gap; NaN inside a gap.

    Dividing by it keeps the rate from sagging beside a gap.
    """
    if not observation.gaps:
        return np.ones_like(design)
    nodes, weights = quadrature(np.array(observation.gaps), h / 2)
    share = np.maximum(1 - kernel_sum(nodes, design, h, weights), 1e-6)
    return np.where(observation.contains(design), share, np.nan)


def quadrature(intervals: FloatArray, widest: float) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights of two-point Gauss rules that integrate over the intervals."""
    centres, widths = cut_into_cells(intervals, widest)
    nodes = centres[:, None] + widths[:, None] * np.array([-1, 1]) / math.sqrt(12)
    return nodes.ravel(), np.repeat(widths / 2, 2)


def kernel_rate(points: FloatArray, observation: Observation, design: FloatArray, h: float) -> FloatArray:
    """λ(t) from events and pseudodata."""
    return kernel_sum(points, design, h) / observed_share(observation, design, h)
