"""Draws of the events' times, where those are uncertain."""

import numpy as np

from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun, subject
from xtrend_tui.core.arrays import IntArray
from xtrend_tui.core.occurrence.dating import Draw, independent_draws, member_draw


def draws(run: RateRun, index: IntArray) -> list[Draw]:
    """Of the events at these places among the points. There are none if the dates are exact."""
    found, studied = subject(run), study(run)
    rows, times = studied.series.rows[index], studied.clock(studied.series.t[index])
    if found.errors is not None:
        rng = np.random.default_rng(run.settings.seed)
        return independent_draws(times, found.errors[rows], studied.observation, rng)
    if found.ensemble is None:
        return []
    dated = found.times
    order = np.argsort(dated, kind="stable")
    is_fixed = run.settings.observed is not None
    return [
        member_draw(
            times + (member - dated)[rows], studied.observation, dated[order], member[order], fixed_bounds=is_fixed
        )
        for member in found.ensemble
    ]
