"""From the records' series to a network of block maxima."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xtrend_tui.core import calendar, limits
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import Maxima, block_years, splits_a_season
from xtrend_tui.core.extremes.extraction import Series, extract
from xtrend_tui.core.extremes.lists import listed_maxima
from xtrend_tui.core.extremes.preparation import Preparation, Prepared
from xtrend_tui.core.outliers.result import Network
from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.grids.grid import date_text
from xtrend_tui.files.reading.records import Declared, Place
from xtrend_tui.runs import grids, networks, series
from xtrend_tui.runs.maxima_settings import MaximaRun
from xtrend_tui.runs.run import step


@dataclass(frozen=True)
class Recipe:
    """How series become maxima. `lists` are the rows to take as lists of peaks, beside those declared to be such."""

    first_month: int
    preparation: Preparation = Preparation()  # noqa: RUF009
    with_shape: bool = False
    lists: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Blocks:
    """`better_start` is a month for blocks that would not cut through the data's season.

    `quiet` has the row of each list of peaks, with the years that were watched and had none.
    """

    places: list[Place]
    maxima: list[Maxima]
    network: Network
    first_month: int
    better_start: int | None
    quiet: Mapping[int, IntArray]

    @property
    def has_dates(self) -> bool:
        return not np.isnan(self.network.days).all()

    @property
    def are_given(self) -> bool:
        return not self.quiet and all(own.per_block == 1 for own in self.maxima)


@step
def blocks(run: MaximaRun, recipe: Recipe) -> Blocks:
    source, gridded = series.pieces(run, recipe.first_month), grids.grid(run)
    work = partial(
        extract,
        first_month=recipe.first_month,
        complete=run.settings.complete,
        with_shape=recipe.with_shape,
        by_time=not run.is_migrated,
    )
    pieces = [Prepared(piece, recipe.preparation) for piece in source.pieces]
    found = [own for part in run.workers.map(work, pieces, lambda _: "Finding maxima", run.progress) for own in part]
    maxima, quiet = [_without_nominal_dates(own) for own, _ in found], {}
    for row, declared in enumerate(source.declared):
        if row in recipe.lists or declared.threshold is not None:
            maxima[row], quiet[row] = _of_a_list(run, recipe, recipe.preparation(source.held[row]), declared)

    network = _network(source.places, maxima, np.array([shape for _, shape in found]))
    result = Blocks(
        places=source.places,
        maxima=maxima,
        network=replace(network, date_text=partial(date_text, gridded.calendar)) if gridded else network,
        first_month=recipe.first_month,
        better_start=None,
        quiet=quiet,
    )
    if all(own.per_block == 1 for own in maxima):
        return result
    kept_months = np.array(recipe.preparation.months or range(1, 13)) - 1
    months = np.intersect1d(source.months % 12, kept_months)
    return replace(result, better_start=splits_a_season(months, recipe.first_month))


def _of_a_list(run: MaximaRun, recipe: Recipe, peaks: Series, declared: Declared) -> tuple[Maxima, IntArray]:
    """Its maxima, and its quiet years."""
    seen = block_years(peaks[1], recipe.first_month)
    years, shares = series.watched_years(run, recipe.first_month, declared, seen)
    complete = years[shares >= run.settings.complete]
    incomplete = np.setdiff1d(np.append(years, seen), complete)
    return listed_maxima(peaks, recipe.first_month, incomplete), np.setdiff1d(complete, seen)


def _network(places: Sequence[Place], maxima: Sequence[Maxima], weibull: FloatArray) -> Network:
    longest = max(len(own.values) for own in maxima)
    if len(maxima) * longest > limits.CELLS:
        raise InputError(f"There are more than our limit of {limits.CELLS:,} maxima. Choose a --region.", "region")
    values, years, days = padded = np.full((3, len(maxima), max(longest, 1)), np.nan)
    for row, own in enumerate(maxima):
        padded[:, row, : len(own.values)] = own.values, own.years, own.days
    return Network([place.id for place in places], values, years, days, networks.lon_lat(places), weibull)


def _without_nominal_dates(maxima: Maxima) -> Maxima:
    """Annual values that are all stamped with about the same day of the year say nothing of their events."""
    days = maxima.days
    if (
        maxima.per_block == 1
        and len(days) > 2
        and min(np.ptp((days - days[0] + 9) % year) for year in (360, 365, 365.25)) < 4
    ):
        return replace(maxima, days=np.full(len(days), np.nan))
    return maxima


def warnings(run: MaximaRun, found: Blocks) -> list[str]:
    texts, source = [], series.pieces(run, found.first_month)
    if found.better_start:
        month = calendar.MONTHS[found.better_start - 1]
        texts.append(f"The blocks cut through the data's season. Keep each season whole with --year-start {month}.")
    declared = series.declared_year_start(run)
    if declared and declared != found.first_month and any(own.lists_events for own in source.declared):
        month = calendar.MONTHS[declared - 1]
        texts.append(f"The file declares years from {month}, and ours start in another month. See --year-start.")
    if not source.months.any() and any(len(own[1]) > 1.5 * len(np.unique(own[1])) for own in source.held):
        texts.append(
            "There are several values a year, and the largest was taken. If they are of different stations, "
            "name --station."
        )
    texts += series.warnings(run, source, (own.unread for own in found.maxima))
    if dropped := [
        f"{place.id} {year}" for place, own in zip(found.places, found.maxima, strict=True) for year in own.dropped
    ]:
        texts.append(f"Dropped {count(len(dropped), 'incomplete block')}: {listing(dropped, 4)}.")
    return texts
