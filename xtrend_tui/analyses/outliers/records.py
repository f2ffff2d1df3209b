"""The network of block maxima that is tested."""

from xtrend_tui.analyses.outliers.settings import OutlierSettings
from xtrend_tui.core.errors import InputError
from xtrend_tui.runs import maxima
from xtrend_tui.runs.maxima import Blocks
from xtrend_tui.runs.run import Run

OutlierRun = Run[OutlierSettings]


def blocks(run: OutlierRun) -> Blocks:
    found = maxima.blocks(run, run.settings.power == "weibull")
    if run.settings.power == "weibull" and found.are_given:
        raise InputError("--power weibull needs daily values, and these are maxima. Give a fixed --power.", "power")
    return found


def warnings(run: OutlierRun) -> list[str]:
    return maxima.warnings(run, blocks(run))


def focus(run: OutlierRun) -> int:
    return maxima.focus(run, blocks(run))
