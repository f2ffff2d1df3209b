"""The network of block maxima that is tested."""

from xtrend_tui.analyses.outliers.settings import OutlierSettings
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import splits_a_season
from xtrend_tui.core.wording import count
from xtrend_tui.runs import maxima, networks, series
from xtrend_tui.runs.maxima import Blocks
from xtrend_tui.runs.run import Run

OutlierRun = Run[OutlierSettings]


def first_month(run: OutlierRun) -> int:
    return run.settings.year_start or series.declared_year_start(run) or start_outside_the_season(run) or 1


def start_outside_the_season(run: OutlierRun) -> int | None:
    """For data that have only some months of the year, with New Year among them."""
    return splits_a_season(series.pieces(run, 1).months, 1)


def blocks(run: OutlierRun) -> Blocks:
    found = maxima.blocks(run, maxima.Recipe(first_month(run), with_shape=run.settings.power == "weibull"))
    if run.settings.power == "weibull" and all(own.per_block == 1 for own in found.maxima):
        raise InputError("--power weibull needs daily values, and these are maxima. Give a fixed --power.", "power")
    return found


def warnings(run: OutlierRun) -> list[str]:
    found = blocks(run)
    quiet = sum(map(len, found.quiet.values()))
    left_out = (
        f"The list has no peak in {count(quiet, 'year')}. This test leaves such years out, so its levels are too "
        "high. 'xtrend-tui levels' takes them in."
    )
    return [*([left_out] if quiet else []), *maxima.warnings(run, found)]


def focus(run: OutlierRun) -> int:
    """The row of the record that is shown: by default the longest."""
    found = blocks(run)
    longest = max(range(len(found.maxima)), key=lambda row: len(found.maxima[row].values))
    return found.network.names.index(networks.focus_id(run, found.places, found.places[longest].id))
