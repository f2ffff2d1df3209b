"""Events that come in clusters: noticing them, and the separation that would merge them."""

import math
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.extremes.peaks import SHORT, chance_of_short_waits, cluster_peaks
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.bandwidth import tie_resolution
from xtrend_tui.core.occurrence.kernel import kernel_rate
from xtrend_tui.core.occurrence.pseudodata import with_pseudodata

LEVEL = 0.025


@dataclass(frozen=True)
class PoissonCheck:
    """Spacings in units of the local mean spacing. Those of a Poisson process are standard exponential."""

    spacings: FloatArray

    @property
    def short(self) -> int:
        return int(np.sum(self.spacings < SHORT))

    @property
    def expected_short(self) -> float:
        return -math.expm1(-SHORT) * len(self.spacings)

    @property
    def p(self) -> float:
        """The chance of so many short spacings in a Poisson process."""
        return chance_of_short_waits(self.spacings)

    @property
    def clustered(self) -> bool:
        return self.p < LEVEL


def poisson_check(events: FloatArray, observation: Observation, separation: float = 0.0, seed: int = 0) -> PoissonCheck:
    """Rescale the spacings of sorted events by a fitted rate.

    The fit has its own bandwidth: a cross-validated one would shrink until it explained the clusters away.
    """
    h = observation.length * float(np.clip(5 / len(events), 0.02, 0.1))
    elapsed = observation.elapsed(events)
    gapless = Observation(0, observation.exposure)
    design = np.linspace(0, gapless.right, 256)
    rate = kernel_rate(with_pseudodata(elapsed, gapless, "reflection"), gapless, design, h)
    # Rounded times are spread over their unit, or ties would pass for clusters.
    elapsed = np.sort(elapsed + tie_resolution(events) * (np.random.default_rng(seed).random(len(events)) - 0.5))
    local_rate = np.interp((elapsed[1:] + elapsed[:-1]) / 2, design, rate)
    # After merging, no event can follow another within the separation, so that time doesn't count.
    free_rate = local_rate / np.maximum(1 - local_rate * separation, 0.05)
    return PoissonCheck(np.maximum(np.diff(elapsed) - separation, 0) * free_rate)


def propose_separation(
    events: FloatArray, observation: Observation, unit: float = 1.0, above: float = 0.0
) -> float | None:
    """The smallest round separation, in multiples of `unit`, after which the events no longer look clustered."""
    spacings = np.diff(events) / unit
    if not (spacings > 0).any():
        return None
    shortest = max(0.99 * spacings[spacings > 0].min(), 1.01 * above)
    longest = observation.exposure / unit / 20
    for decade in range(math.floor(math.log10(shortest)), math.ceil(math.log10(longest))):
        for separation in (float(f"{digit}e{decade}") for digit in (1, 1.5, 2, 3, 5, 7)):
            if not shortest <= separation <= longest:
                continue
            # The slack covers days, whose length in decimal years changes in a leap year.
            firsts = events[cluster_peaks(events, np.zeros_like(events), 1.003 * separation * unit)]
            if len(firsts) >= 5 and not poisson_check(firsts, observation, separation * unit).clustered:
                return separation
    return None
