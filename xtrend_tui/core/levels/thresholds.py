"""How the fit of peaks depends on their threshold. Above a good one, none of these curves bends."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.extremes.extraction import Series
from xtrend_tui.core.levels.fitting import Model, fit, obstacle
from xtrend_tui.core.levels.peaks import Peaks, between_values, peaks_above
from xtrend_tui.core.levels.return_levels import fitted_levels, level_intervals
from xtrend_tui.core.progress import Progress, silent, tracked

_THRESHOLDS, _FEWEST_PEAKS, _LOWER_BY = 16, 20, 3


@dataclass(frozen=True)
class ThresholdScan:
    """In the data's own sign, by rising threshold. Each curve has its value and the two ends of its interval."""

    thresholds: FloatArray
    mean_excess: FloatArray
    shape: FloatArray
    level: FloatArray


def scan_thresholds(
    series: Series,
    chosen: Peaks,
    first_month: int,
    model: Model,
    period: float,
    confidence: float,
    progress: Progress = silent,
) -> ThresholdScan:
    """From a threshold that three times as many values pass, up to one that leaves 20 peaks."""
    values, normal = series[0], ndtri((1 + confidence) / 2) * np.array([0, -1, 1])
    lowest = np.sort(values)[::-1][min(_LOWER_BY * int(np.sum(values > chosen.threshold)), len(values) - 1)]
    highest = np.sort(chosen.values)[::-1][min(_FEWEST_PEAKS, len(chosen.values) - 1)]
    tried = {between_values(values, level) for level in np.linspace(lowest, highest, _THRESHOLDS)} | {chosen.threshold}
    thresholds = np.sort(list(tried))[:: int(model.sign)]
    mean_excess, shape, level = np.full((3, 3, len(thresholds)), np.nan)
    for place in tracked(range(len(thresholds)), "Trying thresholds", progress):
        peaks = peaks_above(series, thresholds[place], chosen.separation, first_month, chosen.watched)
        if obstacle(sample := peaks.sample(""), model):
            continue
        excess = peaks.values - peaks.threshold
        mean_excess[:, place] = excess.mean() + normal * excess.std(ddof=1) / np.sqrt(len(excess))
        fitted, periods = fit([sample], model), np.array([period])
        if fitted.top.converged[0]:
            shape[:, place] = fitted.top.theta[0, 2] + normal / np.sqrt(fitted.top.shape_information()[0])
            level[:, place] = np.append(fitted_levels(fitted, periods), level_intervals(fitted, periods, confidence))
    return ThresholdScan(model.sign * thresholds, mean_excess, shape, level)
