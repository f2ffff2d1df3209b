"""From the records' series to a network of block maxima."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xtrend_tui.core import calendar, limits
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import Maxima, splits_a_season
from xtrend_tui.core.outliers.extraction import extract
from xtrend_tui.core.outliers.result import Network
from xtrend_tui.core.wording import count, listing
from xtrend_tui.files.reading.grids.grid import date_text
from xtrend_tui.files.reading.records import Place
from xtrend_tui.runs import inputs, networks, series
from xtrend_tui.runs.maxima_settings import MaximaRun
from xtrend_tui.runs.run import step


@dataclass(frozen=True)
class Blocks:
    """`better_start` is a month for blocks that would not cut through the data's season."""

    places: list[Place]
    maxima: list[Maxima]
    network: Network
    better_start: int | None

    @property
    def has_dates(self) -> bool:
        return not np.isnan(self.network.days).all()

    @property
    def are_given(self) -> bool:
        return all(own.per_block == 1 for own in self.maxima)


@step
def blocks(run: MaximaRun, with_shape: bool) -> Blocks:
    gridded = series.grid(run)
    places, pieces, months = series.pieces(run)
    work = partial(extract, first_month=run.settings.year_start, complete=run.settings.complete, with_shape=with_shape)
    found = [own for part in run.workers.map(work, pieces, lambda _: "Finding maxima", run.progress) for own in part]
    maxima = [_without_nominal_dates(own) for own, _ in found]
    longest = max(len(own.values) for own in maxima)
    if len(maxima) * longest > limits.CELLS:
        raise InputError(f"There are more than our limit of {limits.CELLS:,} maxima. Choose a --region.", "region")
    padded = np.full((3, len(maxima), max(longest, 1)), np.nan)
    for row, own in enumerate(maxima):
        padded[:, row, : len(own.values)] = own.values, own.years, own.days
    shapes = np.array([shape for _, shape in found])
    network = Network([place.id for place in places], padded[0], padded[1], padded[2], networks.lon_lat(places), shapes)
    result = Blocks(
        places, maxima, replace(network, date_text=partial(date_text, gridded.calendar)) if gridded else network, None
    )
    return (
        result if result.are_given else replace(result, better_start=splits_a_season(months, run.settings.year_start))
    )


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
    gridded = series.grid(run)
    texts = [] if gridded else inputs.reading_warnings(inputs.readings(run))
    if found.better_start:
        month = calendar.MONTHS[found.better_start - 1]
        texts.insert(0, f"The blocks cut through the data's season. Keep each season whole with --year-start {month}.")
    if gridded and len(gridded.variables) == 2:
        texts.append(f"The wind speed is computed from {listing(gridded.variables)}.")
    if dropped := [
        f"{place.id} {year}" for place, own in zip(found.places, found.maxima, strict=True) for year in own.dropped
    ]:
        texts.append(f"Dropped {count(len(dropped), 'incomplete block')}: {listing(dropped, 4)}.")
    if not found.has_dates and not gridded and any(own.per_block > 1 for own in found.maxima):
        texts.append(
            "There are several values a year, and the largest was taken. If they are of different stations, "
            "name --station."
        )
    return texts + inputs.coordinate_warnings(run, found.places)


def focus(run: MaximaRun, found: Blocks) -> int:
    """The row of the record that is shown: by default the longest."""
    longest = max(range(len(found.maxima)), key=lambda row: len(found.maxima[row].values))
    return found.network.names.index(networks.focus_id(run, found.places, found.places[longest].id))
