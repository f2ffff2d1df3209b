"""The test of each chosen fit, and which of them to extrapolate with."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from xtrend_tui.analyses.outliers import records
from xtrend_tui.analyses.outliers.records import OutlierRun
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.outliers.examination import fitted, judged
from xtrend_tui.core.outliers.result import Options, OutlierTest
from xtrend_tui.core.wording import listing
from xtrend_tui.runs import networks
from xtrend_tui.runs.run import step

_SIMPLEST_FIRST = ("gumbel", "gev-shared", "gev")


def key(test: OutlierTest | Options) -> str:
    """How the setting `show` names a fit."""
    return test.fit + ("^k" if test.power else "")


@step
def tests(run: OutlierRun, simulated: bool = True) -> list[OutlierTest]:
    """Each fit without the power transform, and then with it."""
    if not simulated:
        return _fitted(run)
    work = partial(judged, nsim=run.settings.nsim, seed=run.settings.seed)
    return run.workers.map(work, _fitted(run), lambda own: f"Testing {key(own)}", run.progress)


@step
def _fitted(run: OutlierRun) -> list[OutlierTest]:
    network, settings = records.blocks(run).network, run.settings
    if settings.distance is not None and not networks.can_map(records.blocks(run).places):
        raise InputError("--distance needs the records' coordinates. Give --stations.", "distance")
    same = ("method", "detrend", "days_apart", "distance", "min_years", "periods")
    common = Options(nsim=0, **{name: getattr(settings, name) for name in same})
    powers: list[Any] = list(dict.fromkeys([None, settings.power]))
    chosen = [replace(common, fit=fit, power=power) for fit in dict.fromkeys(settings.fit) for power in powers]
    found = run.workers.map(partial(fitted, network), chosen, lambda own: f"Fitting {key(own)}", run.progress)
    if not any(test.records for test in found):
        raise networks.nothing_left(
            run, [(one.record, one.reason) for one in found[0].skipped], "record", records.warnings(run)
        )
    return found


def advised(found: list[OutlierTest]) -> OutlierTest | None:
    """The simplest of the fits that pass."""
    passed = [test for test in found if test.verdict == "fits"]
    return min(passed, key=lambda test: (_SIMPLEST_FIRST.index(test.fit), bool(test.power)), default=None)


def shown(run: OutlierRun, simulated: bool = True) -> OutlierTest:
    found, wanted = tests(run, simulated), run.settings.show
    usable = {key(test): test for test in found if test.records}
    if wanted is not None and wanted.removesuffix("^k") not in _SIMPLEST_FIRST:
        raise InputError(f"There is no fit '{wanted}'. Choose --show from {listing(list(usable), 6)}.", "show")
    # A fit that was shown and is no longer chosen gives way to the usual one.
    return usable.get(wanted or "") or advised(found) or next(iter(usable.values()))


@step
def intervals(run: OutlierRun, test: OutlierTest) -> FloatArray:
    periods = test.options.periods
    work = partial(OutlierTest.intervals, periods=periods, level=run.settings.alpha)
    parts = run.workers.map(work, test.parts(), lambda _: "Intervals of return levels", run.progress)
    return np.concatenate([np.empty((2, 0, len(periods))), *parts], axis=1)


def place_in(test: OutlierTest, record: str) -> int | None:
    return next((place for place, own in enumerate(test.records) if own.record == record), None)
