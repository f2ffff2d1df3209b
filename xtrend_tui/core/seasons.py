"""A part of every year: one that the user studies, or the only one that a record holds."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xtrend_tui.core import calendar
from xtrend_tui.core.arrays import BoolArray, FloatArray, runs
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.wording import listing

_SHORTEST_BREAK = 0.65
"""In months. A shorter stretch of the year without samples is a hole, not an off-season."""


def in_months(times: FloatArray) -> FloatArray:
    """Decimal years as 12·year + the months since 1 January, so that a date has the same place in every year."""
    days = calendar.to_days(times)
    months = calendar.month_numbers(days)
    start, end = calendar.first_day(0, months + 1), calendar.first_day(0, months + 2)
    return np.asarray(months + (days - start) / (end - start))


@dataclass(frozen=True)
class Season:
    """Sorted `spans` of the year, in months since 1 January: June to August is (5, 8)."""

    spans: tuple[Interval, ...]

    @classmethod
    def of_months(cls, months: Iterable[int]) -> "Season | None":
        """None for the whole year."""
        wanted = np.isin(np.arange(1, 13), list(months))
        return None if wanted.all() else cls(tuple((float(run.start), float(run.stop)) for run in runs(wanted)))

    @classmethod
    def held_by(cls, times: FloatArray, step: float) -> "Season | None":
        """What is left of the year without the stretches in which no year has a sample. `step` is in years."""
        places, reach = np.unique((in_months(times) % 12).round(6)), 12 * step
        following = np.append(places[1:], places[0] + 12)
        breaks = np.flatnonzero(following - places > max(1.6 * reach, _SHORTEST_BREAK))
        if not breaks.size:
            return None
        # A sample stands for the step that it begins, and a season that nearly fills its months is taken to fill them.
        edges = np.array([np.roll(following[breaks], 1), places[breaks] + reach])
        edges = np.where(np.abs(edges - edges.round()) < 0.04, edges.round(), edges)
        if reach > 0.9:
            edges = np.floor([edges[0], places[breaks] + 1])
        spans: list[Interval] = []
        for start, end in zip(edges[0] % 12, edges[1] % 12, strict=True):
            spans += [(start, end)] if start < end else [(start, 12), (0, end)]
        return cls(tuple(sorted((float(start), float(end)) for start, end in spans if start < end)))

    @property
    def share(self) -> float:
        return float(np.diff(self.spans).sum()) / 12

    @property
    def months(self) -> tuple[int, ...]:
        """Those that it touches."""
        return tuple(month for month in range(1, 13) if any(a < month and b > month - 1 for a, b in self.spans))

    @property
    def text(self) -> str:
        """Such as 'December to February'."""
        spans = list(self.spans)
        if len(spans) > 1 and spans[0][0] == 0 and spans[-1][1] == 12:
            spans = [*spans[1:-1], (spans[-1][0], spans[0][1])]
        names = [(_day_name(start, 0), _day_name(end, -1)) for start, end in spans]
        return listing([first if first == last else f"{first} to {last}" for first, last in names], 12)

    def shared_with(self, other: "Season") -> "Season":
        pairs = ((max(a, c), min(b, d)) for a, b in self.spans for c, d in other.spans)
        return Season(tuple(sorted((start, end) for start, end in pairs if start < end)))

    def contains(self, times: FloatArray) -> BoolArray:
        edges_passed = np.searchsorted(np.ravel(self.spans), (in_months(times) + 1e-6) % 12, side="right")
        return np.asarray(edges_passed % 2 == 1)

    def clock(self, times: FloatArray) -> FloatArray:
        """Time that stands still outside the season, and takes a whole year to pass through it.

        A rate on this clock is in events per season. On average it shows the true time.
        """
        spans = np.array(self.spans)
        shares = np.diff(spans).ravel() / (12 * self.share)
        passed = np.repeat(np.append(0, np.cumsum(shares)), 2)[1:-1]
        offset = shares @ spans.mean(axis=1) / 12 - 0.5
        years, place = np.divmod(in_months(times), 12)
        return np.asarray(years + np.interp(place, spans.ravel(), passed) + offset)


def _day_name(place: float, shift: int) -> str:
    """The month alone where the edge is a month's. A `shift` of −1 names the day before the edge."""
    month = int(place)
    if place == month:
        return calendar.MONTHS[(month + shift) % 12]
    length = int(calendar.days_in_month(np.array(2001), np.array(month + 1)))
    return f"{max(round((place - month) * length) + 1 + shift, 1)} {calendar.MONTHS[month]}"


def is_seasonal(times: FloatArray) -> bool:
    """Whether times in years keep to one or two parts of the year, by Rayleigh's test at about 1 %."""
    return any(abs(np.exp(2j * np.pi * waves * times).sum()) ** 2 > 5.3 * len(times) for waves in (1, 2))


def seasonal_time(times: FloatArray, events: FloatArray) -> FloatArray:
    """Years in which each month lasts as long as its share of the events: a wet season is then no cluster."""
    edges = np.linspace(0, 1, 13)
    counts = np.histogram(events % 1, edges)[0] + 0.5
    years, place = np.divmod(times, 1)
    return np.asarray(years + np.interp(place, edges, np.append(0, counts.cumsum()) / counts.sum()))
