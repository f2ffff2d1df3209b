"""What is known of one record's extremes, as the entries of a likelihood."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray, IntArray

_ENTRIES = ("values", "years", "is_seen", "exposure", "floors", "covariates")


@lru_cache(maxsize=256)
def _plain_entries(count: int) -> dict[str, Any]:
    """What all samples of so many maxima have in common. A grid has millions, so they share it."""
    shared = {
        "is_seen": np.ones(count, bool),
        "exposure": np.ones(count),
        "floors": np.full(count, -np.inf),
        "covariates": np.empty((count, 0)),
        "compared": np.empty((2, 0)),
        "dry_years": np.empty(0, np.int64),
    }
    for array in shared.values():
        array.flags.writeable = False
    return shared


@dataclass(frozen=True, slots=True)
class Sample:
    """An entry that `is_seen` is a maximum or a peak, which was only recorded because it passed its floor, if any.

    Any other entry is a level that was watched for `exposure` years, and passed by no values but those seen.
    `covariates` has a row per entry, and `compared` one for the year of the levels and one for the year beside it.
    The `dry_years`, whose extreme is exactly 0, have no entries. `event` is a value whose chance is wanted.
    """

    name: str
    values: FloatArray
    years: IntArray
    is_seen: BoolArray
    exposure: FloatArray
    floors: FloatArray
    covariates: FloatArray
    compared: FloatArray = field(default_factory=lambda: np.empty((2, 0)))
    dry_years: IntArray = field(default_factory=lambda: np.empty(0, np.int64))
    stops_at_zero: bool = False
    event: float = np.nan

    @classmethod
    def of_maxima(cls, name: str, values: FloatArray, years: IntArray) -> "Sample":
        return cls(name=name, values=values, years=years, **_plain_entries(len(values)))

    @classmethod
    def of_peaks(
        cls, name: str, values: FloatArray, years: IntArray, threshold: float, watched: IntArray, shares: FloatArray
    ) -> "Sample":
        """The threshold was watched in the years `watched`, for these `shares` of each."""
        peaks = replace(
            cls.of_maxima(name, values, years), exposure=np.zeros(len(values)), floors=np.full(len(values), threshold)
        )
        return peaks.with_unseen(threshold, watched, shares)

    def __getitem__(self, entries: BoolArray) -> "Sample":
        return replace(self, **{name: getattr(self, name)[entries] for name in _ENTRIES})

    @property
    def seen(self) -> FloatArray:
        return self.values[self.is_seen]

    @property
    def size(self) -> int:
        """The number of extremes, with those at 0."""
        return int(self.is_seen.sum()) + len(self.dry_years)

    @property
    def length(self) -> float:
        """In years."""
        return float(self.exposure.sum()) + len(self.dry_years)

    @property
    def dry_share(self) -> float:
        return len(self.dry_years) / self.length if self.dry_years.size else 0.0

    def with_unseen(self, level: float, years: IntArray, shares: FloatArray | float = 1.0) -> "Sample":
        added = replace(
            self.of_maxima(self.name, np.full(len(years), level), years),
            is_seen=np.zeros(len(years), bool),
            exposure=np.ones(len(years)) * shares,
        )
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), getattr(added, name)]) for name in _ENTRIES
        }
        return replace(self, **joined)

    def censored(self, level: float, years: IntArray) -> "Sample":
        """Block maxima, of which in these years only those above the level were written down."""
        passed = self.is_seen & np.isin(self.years, years) & (self.values >= level)
        quiet = np.setdiff1d(years, np.append(self.years, self.dry_years))
        return replace(self, floors=np.where(passed, level, self.floors)).with_unseen(level, quiet)

    def censored_peaks(self, level: float, years: IntArray) -> "Sample":
        """The same for peaks: in these years the threshold was the level."""
        within = np.isin(self.years, years)
        raised = replace(self, floors=np.where(within, level, self.floors))
        return raised[~within | (self.is_seen & (self.values >= level))].with_unseen(level, years)

    def without_zeros(self) -> "Sample":
        is_dry = self.is_seen & (self.values == 0)
        return replace(self[~is_dry], dry_years=self.years[is_dry]) if is_dry.any() else self

    def in_time(self) -> "Sample":
        """With the year as its one covariate."""
        compared = np.array([[self.years.max()], [self.years.min()]], dtype=np.float64)
        return replace(self, covariates=self.years[:, None].astype(np.float64), compared=compared)

    def empirical_chances(self, values: FloatArray) -> FloatArray:
        """For plots: the chance in a year of passing each seen entry, were the entries to have these values.

        From the top down, each is compared with the years in which it would have been seen (Kaplan and Meier's
        estimate, for values censored from below). For n plain maxima that gives rank/(n + 1).
        """
        order = np.lexsort((self.is_seen, values))
        years_below = np.maximum(np.cumsum(self.exposure[order]), 1)[self.is_seen[order]][::-1]
        if self.exposure[self.is_seen].any():
            from_the_top = 1 - np.cumprod(years_below / (years_below + 1))
        else:
            from_the_top = -np.expm1(0.5 / years_below - np.cumsum(1 / years_below))
        chances = np.empty(len(values))
        chances[order[self.is_seen[order]]] = from_the_top[::-1]
        return chances[self.is_seen]
