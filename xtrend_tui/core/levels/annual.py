"""A covariate's value in each year."""

from dataclasses import dataclass

import numpy as np

from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.extremes.blocks import block_years

_COMPLETE = 0.8


@dataclass(frozen=True)
class Annual:
    """The years are sorted, and may have gaps."""

    years: IntArray
    values: FloatArray

    @classmethod
    def means_of(cls, values: FloatArray, months: IntArray, first_month: int) -> "Annual":
        """Over years from the `first_month`."""
        years, block, counts = np.unique(block_years(months, first_month), return_inverse=True, return_counts=True)
        # The mean of a part of the year would carry the seasonal cycle. A few rows a year are events, not such a part.
        usual = np.median(counts) if counts.size else 0
        whole = counts >= (_COMPLETE * usual if usual >= 12 else 0)
        return cls(years[whole], (np.bincount(block, values) / counts)[whole])

    def smoothed(self, width: int) -> "Annual":
        """Centred running means over the years that are there. An even width gives its two ends half a weight."""
        means = np.empty(len(self.years))
        for place, year in enumerate(self.years):
            weights = np.clip((width + 1) / 2 - np.abs(self.years - year), 0, 1)
            means[place] = np.average(self.values, weights=weights)
        return Annual(self.years, means)

    def at(self, years: IntArray) -> FloatArray:
        """NaN for a year that is not there."""
        if not self.years.size:
            return np.full(len(years), np.nan)
        places = np.minimum(np.searchsorted(self.years, years), len(self.years) - 1)
        return np.where(self.years[places] == years, self.values[places], np.nan)
