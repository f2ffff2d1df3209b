"""Which family suits a network's values."""

from collections.abc import Sequence

import numpy as np

from xtrend_tui.core.arrays import FloatArray, resolution
from xtrend_tui.core.decomposition.extreme_events import extremity
from xtrend_tui.core.decomposition.families import FAMILIES, FamilyName
from xtrend_tui.core.decomposition.likelihood import Fit
from xtrend_tui.core.decomposition.outline import outline
from xtrend_tui.core.distributions.family import Family
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent, tracked

_STRAY_SHARE = 0.01
_LEAST_SPREAD_OF_RAIN = 0.2
"""A calendar month's standard deviation over its mean. That of rain is about 0.5."""
_MOST_MEMORY_OF_RAIN = 0.4
"""The rank correlation of one month with the next. That of rain is about 0.1."""
_WILD = 0.01


def goes_below_zero(values: FloatArray) -> bool:
    """More often than a few stray codes would."""
    return bool(np.mean(values[~np.isnan(values)] < 0) > _STRAY_SHARE)


def stays_far_from_zero(values: FloatArray) -> bool:
    """As temperature or pressure do, in most calendar months."""
    by_month = values.reshape(-1, 12)
    by_month = by_month[:, np.count_nonzero(~np.isnan(by_month), axis=0) > 1]
    is_narrow = np.nanstd(by_month, axis=0, ddof=1) < _LEAST_SPREAD_OF_RAIN * np.nanmean(by_month, axis=0)
    return bool(2 * is_narrow.sum() > len(is_narrow))


def remembers(values: FloatArray) -> bool:
    """As a river does: each month's rank among its like follows that of the month before."""
    by_month = values.reshape(-1, 12)
    ranks = np.full(by_month.shape, np.nan)
    for own, known, found in zip(by_month.T, ~np.isnan(by_month.T), ranks.T, strict=True):
        ordered = np.sort(own[known])
        below, up_to = (np.searchsorted(ordered, own[known], side) for side in ("left", "right"))
        found[known] = (below + up_to) / (2 * max(len(ordered), 1)) - 0.5
    pairs = np.column_stack([ranks.ravel()[:-1], ranks.ravel()[1:]])
    pairs = pairs[~np.isnan(pairs).any(axis=1)]
    return bool(pairs[:, 0] @ pairs[:, 1] > _MOST_MEMORY_OF_RAIN * np.sum(pairs**2) / 2)


def holding(series: Sequence[FloatArray], origin: float) -> list[FamilyName]:
    """The families that can hold every value.

    Values far from zero get none that ends there, so that °C and K give the same answer.
    """
    lowest = min(float(np.nanmin(values)) for values in series)
    is_zero_far = 2 * sum(map(stays_far_from_zero, series)) > len(series)
    ends = {name: family(origin).lower_end for name, family in FAMILIES.items()}
    return [name for name, end in ends.items() if end is None or (end <= lowest and not (end == 0 and is_zero_far))]


def aics(values: FloatArray, names: Sequence[FamilyName], origin: float, progress: Progress = silent) -> list[float]:
    """Of each family's outline, or NaN if it fails. A value that none of them can explain has no say."""
    step = resolution(values[~np.isnan(values)])
    families = [FAMILIES[name](origin, step) for name in names]
    fits = [_outline_or_none(family, values) for family in tracked(families, "Comparing models", progress)]
    is_explained = np.any([extremity(fit, values).min(axis=0) >= _WILD for fit in fits if fit], axis=0)
    tame = np.where(is_explained, values, np.nan)
    if np.any(is_explained) and np.isnan(tame).sum() > np.isnan(values).sum() and np.nanmax(tame) > np.nanmin(tame):
        fits = [_outline_or_none(family, tame) for family in families]
    return [2 * (fit.size - fit.log_likelihood) if fit else np.nan for fit in fits]


def _outline_or_none(family: Family, values: FloatArray) -> Fit | None:
    try:
        fit = outline(family, values)
    except InputError:
        return None
    return fit if fit.converged else None
