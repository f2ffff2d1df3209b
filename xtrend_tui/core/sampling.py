"""How a series was sampled: its step, which may change, its holes, its season and its density."""

from dataclasses import dataclass

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import ROUNDING, FloatArray
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.seasons import Season

_NEIGHBOURS = 21
_ALIKE = 0.12
"""Steps that differ by less than this share are the same step, as months are."""

_HOLE, _HOLE_IF_UNEVEN = 1.6, 10
"""In steps. Any longer wait for the next sample is a hole."""


@dataclass(frozen=True)
class Sampling:
    """`steps` holds the time that each sample stands for, and `step` their median.

    A series `is_regular` if it keeps to a step between its holes, even if that step changes.
    The `holes` include the off-season of a record that has a `season`.
    """

    steps: FloatArray
    step: float
    is_regular: bool
    holes: tuple[Interval, ...]
    season: Season | None
    is_dated: bool

    @property
    def finest(self) -> float:
        return float(np.quantile(self.steps, 0.02))

    @property
    def coarsest(self) -> float:
        """Over most of the time, leaving out a few odd samples."""
        return float(np.quantile(self.steps, 0.98, weights=self.steps, method="inverted_cdf"))

    @property
    def is_even(self) -> bool:
        return self.coarsest < (1 + 2 * _ALIKE) * self.finest

    @property
    def is_daily_or_finer(self) -> bool:
        return self.is_dated and self.step * calendar.DAYS_PER_YEAR < 1 + _ALIKE


def sampling_of(times: FloatArray, *, is_dated: bool) -> Sampling:
    """From at least two distinct, sorted times: decimal years, if `is_dated`."""
    waits = np.diff(times)
    before, after = _usual_waits(waits)
    # Where the step changes, a wait belongs to the side that it resembles.
    local = np.where(np.abs(waits - before) <= np.abs(waits - after), before, after)
    ratios = waits / local
    on_step = np.abs(ratios - 1) < _ALIKE
    is_regular = bool(np.mean(on_step) >= 0.45 and np.mean(on_step | (ratios > _HOLE)) >= 0.9)

    is_hole = ratios > (_HOLE if is_regular else _HOLE_IF_UNEVEN)
    step = float(np.median(local))
    is_steady = np.abs(local / step - 1) < _ALIKE
    # Each sample watches half a step to either side.
    reach = np.where(is_steady, float(np.median(waits)) if np.mean(on_step) >= 0.8 else step, local) / 2
    starts, ends = (times[:-1] + reach)[is_hole], (times[1:] - reach)[is_hole]

    could_have_season = is_dated and step < 0.5 and is_regular and is_hole.sum() >= 2 and times[-1] - times[0] > 2
    return Sampling(
        steps=np.append(local, local[-1]),
        step=step,
        is_regular=is_regular,
        holes=tuple(zip(starts.tolist(), ends.tolist(), strict=True)),
        season=Season.held_by(times, step) if could_have_season else None,
        is_dated=is_dated,
    )


def _usual_waits(waits: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The usual wait among those before each one, and among those after. Just under the median, to see past holes."""
    if waits.max() < (1 + _ALIKE) * waits.min():
        return (np.full_like(waits, np.median(waits)),) * 2

    from scipy.ndimage import rank_filter

    size = min(_NEIGHBOURS, len(waits))
    windows = rank_filter(waits, int(0.4 * size), size=size)[size // 2 : len(waits) - (size - 1) // 2]
    place = np.arange(len(waits))
    return windows[np.clip(place - size, 0, None)], windows[np.minimum(place + 1, len(windows) - 1)]


def even_means(
    times: FloatArray, values: FloatArray, weights: FloatArray, step: float
) -> tuple[FloatArray, FloatArray]:
    """The start of each whole multiple of `step` that holds sorted samples, and their weighted mean."""
    cells = np.floor(times / step + ROUNDING)
    firsts = np.flatnonzero(np.diff(cells, prepend=-np.inf))
    return cells[firsts] * step, np.add.reduceat(weights * values, firsts) / np.add.reduceat(weights, firsts)


def annual_year_start(times: FloatArray) -> int | None:
    """If dated values are one a year on ever other days, as annual maxima are: a month in which those years start."""
    if not 0.6 < len(times) / (np.ptp(times) + 1) < 1.1 or np.median(np.abs(np.diff(times) - 1)) < 0.02:
        return None
    months = calendar.month_numbers(calendar.to_days(times))
    # Of equally good starts, the water year and the calendar year are the likeliest.
    starts = (10, 1, 11, 9, 7, 4, 2, 3, 5, 6, 8, 12)
    repeats = [int(np.sum(np.diff((months - start + 1) // 12) == 0)) for start in starts]
    return starts[int(np.argmin(repeats))] if min(repeats) <= 0.04 * len(times) else None


def missing_years(times: FloatArray, year_start: int) -> tuple[Interval, ...]:
    """The runs of years, which start in that month, in which a record of annual maxima has none."""
    years = (calendar.month_numbers(calendar.to_days(times)) - year_start + 1) // 12
    before = np.flatnonzero(np.diff(years) > 1)
    starts, ends = (
        calendar.to_years(calendar.first_day(own, year_start).astype(np.float64)).tolist()
        for own in (years[before] + 1, years[before + 1])
    )
    return tuple(zip(starts, ends, strict=True))
