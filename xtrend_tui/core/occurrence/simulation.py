"""An estimated rate, and the estimates that other records from a similar process would have given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray, places_in_groups
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.kernel import SQRT_2PI, Matrix, kernel_matrix, kernel_rate, observed_share
from xtrend_tui.core.occurrence.pseudodata import Rule, outward_distances, with_pseudodata

BATCH = 2500
"""Simulations held in memory at once. The quantiles of several batches are averaged."""

_CELLS_PER_H = 5
_OUTER_NODES = np.arange(0, 6.01, 0.125)
_RULE_REACH = 10
"""Events further than this many bandwidths from a bound give it no pseudodata that matter."""


@dataclass(frozen=True)
class Estimate:
    """The kernel rate of sorted events, at design points `time`."""

    events: FloatArray
    observation: Observation
    rule: Rule
    h: float
    time: FloatArray

    @cached_property
    def points(self) -> FloatArray:
        return with_pseudodata(self.events, self.observation, self.rule)

    @cached_property
    def rate(self) -> FloatArray:
        return kernel_rate(self.points, self.observation, self.time, self.h)

    @property
    def mean_rate(self) -> float:
        return len(self.events) / self.observation.exposure


def reflected_weights(places: FloatArray, observation: Observation, design: FloatArray, h: float) -> Matrix:
    """What an event at each place adds to the rate: its own kernel and those of its two mirror images."""
    elapsed = observation.elapsed(places)
    mirrors = observation.left - elapsed, observation.right + observation.exposure - elapsed
    return (
        kernel_matrix(places, design, h) + kernel_matrix(mirrors[0], design, h) + kernel_matrix(mirrors[1], design, h)
    )


class Simulator:
    """Draws Poisson records as counts in small cells, and estimates their rate at `design` as the real one was."""

    def __init__(self, estimate: Estimate, design: FloatArray) -> None:
        observation, h = estimate.observation, estimate.h
        centres, widths = observation.cells(min(h / _CELLS_PER_H, observation.length / 20))
        self._rule, self._h = estimate.rule, h
        self._share = observed_share(observation, design, h)

        elapsed = observation.elapsed(centres)
        to_design = np.abs(centres - design[np.searchsorted((design[1:] + design[:-1]) / 2, centres)])
        matters = (to_design < 5 * h) | (np.minimum(elapsed, observation.exposure - elapsed) < _RULE_REACH * h)
        centres, self._widths, elapsed = centres[matters], widths[matters], elapsed[matters]
        self._expected = self._widths * _pilot_rate(estimate, centres)

        if self._rule == "reflection":
            self._weights = reflected_weights(centres, observation, design, h)
        else:
            self._weights = kernel_matrix(centres, design, h)
            self._sides = [
                (elapsed, kernel_matrix(observation.left - _OUTER_NODES * h, design, h)),
                (observation.exposure - elapsed, kernel_matrix(observation.right + _OUTER_NODES * h, design, h)),
            ]

    @property
    def cost(self) -> int:
        """About how many numbers one record takes."""
        return len(self._expected) + (0 if self._rule == "reflection" else 2000)

    def rates(self, records: int, rng: np.random.Generator) -> FloatArray:
        counts = rng.poisson(self._expected, size=(records, len(self._expected)))
        rates = counts.astype(np.float64) @ self._weights
        if self._rule != "reflection":
            for distances, weights in self._sides:
                rates += self._pseudodata(counts, distances, rng) @ weights
        return np.asarray(rates / self._share)

    def _pseudodata(self, counts: IntArray, distances: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Each record's pseudodata at one bound, counted at the outer nodes."""
        near = np.flatnonzero(distances < _RULE_REACH * self._h)
        totals = counts[:, near].sum(axis=1)
        cell = np.repeat(np.tile(near, len(counts)), counts[:, near].ravel())
        inward = np.full((len(counts), max(int(totals.max()), 1)), np.nan)
        record = np.repeat(np.arange(len(counts)), totals)
        inward[record, places_in_groups(totals)] = distances[cell] + self._widths[cell] * (rng.random(len(cell)) - 0.5)
        nodes = np.rint(outward_distances(np.sort(inward), self._rule) / (self._h * _OUTER_NODES[1]))
        record, event = np.nonzero(nodes < len(_OUTER_NODES))
        hits = record * len(_OUTER_NODES) + nodes[record, event].astype(np.int64)
        return np.bincount(hits, minlength=len(counts) * len(_OUTER_NODES)).reshape(len(counts), -1).astype(np.float64)


def _pilot_rate(estimate: Estimate, places: FloatArray) -> FloatArray:
    """The rate to simulate from: the events smoothed again, so that the chance shape of few events matters little."""
    h = estimate.h
    mirrored = with_pseudodata(estimate.events, estimate.observation, "reflection")
    rate = kernel_rate(mirrored, estimate.observation, places, h)
    # An empty stretch must still vary: add the height of two events' kernels, but no more than the mean rate.
    rate += min(2 / (h * SQRT_2PI), max(estimate.mean_rate, 0.5 / h))
    # The pivot hardly changes beyond 40 events per bandwidth, and placing every event would be slow.
    return rate if estimate.rule == "reflection" else rate * min(1, 40 / (h * rate.max()))
