"""The model that we take if the user names none, and the one to offer if it fits better."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from xtrend_tui.analyses.decomposition import stations
from xtrend_tui.analyses.decomposition.outcomes import compared, outcomes
from xtrend_tui.analyses.decomposition.stations import DecompositionRun, Station
from xtrend_tui.core.decomposition import suitability
from xtrend_tui.core.decomposition.families import FamilyName, Model
from xtrend_tui.core.decomposition.residuals import RISK
from xtrend_tui.core.wording import count, p_value
from xtrend_tui.runs.run import step

FOR_RAIN: FamilyName = "gumbel-scale"
CLEARLY = 0.05
"""The plain test is so lenient that a right family hardly ever falls below this."""
_TELLING_SHARE = 0.25
"""Of a network's stations. Fewer don't speak for it."""
_TESTED, _COMPARED = 30, 10
"""How many of a network's stations at most."""
_REAL_GAIN = 2.0
"""In AIC."""


@dataclass(frozen=True)
class Choice:
    """The `objection` is to the model for rain, if there is any."""

    model: FamilyName
    objection: str = ""


def model(run: DecompositionRun) -> Model:
    return run.settings.model or usual(run).model


def is_ours(run: DecompositionRun) -> bool:
    return run.settings.model is None or "model" in run.kept


@step
def usual(run: DecompositionRun) -> Choice:
    objection = _no_rain(run) or _rejection(run)
    return Choice((_best(run, rival=FOR_RAIN) or FOR_RAIN) if objection else FOR_RAIN, objection)


@step
def better(run: DecompositionRun) -> FamilyName | None:
    """A family that fits better, where the calibrated test objects to the one in use."""
    current = model(run)
    if current == "best":
        return None
    results = outcomes(run, _judges(run), current, run.workers)
    objecting = [isinstance(result, str) or result.residual_tests.calibrated < RISK for result in results]
    return _best(run, rival=current) if np.mean(objecting) >= _TELLING_SHARE or _no_rain(run) else None


def _judges(run: DecompositionRun, most: int = _TESTED) -> list[Station]:
    """An even sample of a large network, so that one station's screens don't wait for all the others."""
    found = stations.network(run).stations
    return [found[place] for place in np.linspace(0, len(found) - 1, min(len(found), most)).round().astype(int)]


@step
def _no_rain(run: DecompositionRun) -> str:
    signs = {
        "the values go below zero, so they are no rain": suitability.goes_below_zero,
        "the values vary too little to be rain": suitability.stays_far_from_zero,
        "each month follows the last too closely to be rain": suitability.remembers,
    }
    for reason, shows in signs.items():
        if np.mean([shows(station.values) for station in _judges(run)]) >= 0.5:
            return reason
    return ""


def _rejection(run: DecompositionRun) -> str:
    results = outcomes(run, _judges(run), FOR_RAIN, run.workers)
    p_values = np.array([0 if isinstance(one, str) else one.residual_tests.distribution for one in results])
    rejected = int(np.sum(p_values < CLEARLY))
    if rejected < _TELLING_SHARE * len(results):
        return ""
    if len(results) > 1:
        return f"the residuals clearly reject it at {rejected} of the {count(len(results), 'station')} tried"
    return (
        "it could not be fitted"
        if isinstance(results[0], str)
        else f"the residuals clearly reject it ({p_value(p_values[0])})"
    )


def _best(run: DecompositionRun, rival: FamilyName) -> FamilyName | None:
    """The family with the lowest AIC, if that is really below the rival's."""
    totals = total_aics(run)
    best = min((name for name in totals if name in compared(run)), key=totals.__getitem__, default=None)
    return best if best and totals[best] < totals.get(rival, np.inf) - _REAL_GAIN else None


@step
def total_aics(run: DecompositionRun) -> dict[FamilyName, float]:
    """Where a family fails at a station, it counts as the worst there."""
    origin, judges = run.settings.origin, [station.values for station in _judges(run, _COMPARED)]
    names = suitability.holding([station.values for station in stations.network(run).stations], origin)
    work = partial(suitability.aics, names=names, origin=origin)
    aics = np.array(run.workers.map(work, judges, lambda _: "Comparing models", run.progress))
    filled = np.where(np.isnan(aics), np.fmax.reduce(aics, axis=1, keepdims=True), aics)
    ever_fits = ~np.isnan(aics).all(axis=0)
    return {name: float(np.nansum(own)) for name, own, fits in zip(names, filled.T, ever_fits, strict=True) if fits}
