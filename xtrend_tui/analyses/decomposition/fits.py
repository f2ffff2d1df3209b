"""The stations' decompositions, and the changes that follow from them and the thresholds."""

from dataclasses import dataclass

import numpy as np

from xtrend_tui.analyses.decomposition import stations
from xtrend_tui.analyses.decomposition.model_choice import model
from xtrend_tui.analyses.decomposition.outcomes import compared, outcomes
from xtrend_tui.analyses.decomposition.stations import DecompositionRun, Station
from xtrend_tui.core.decomposition.families import FAMILIES
from xtrend_tui.core.decomposition.probabilities import Estimate, Tail
from xtrend_tui.core.decomposition.result import USUAL_PERCENTILES, Comparison, Decomposition
from xtrend_tui.core.decomposition.station import comparison_of
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import tracked
from xtrend_tui.runs import networks
from xtrend_tui.runs.networks import Skipped
from xtrend_tui.runs.run import step
from xtrend_tui.runs.settings import level_value


@dataclass(frozen=True)
class Fitted:
    stations: list[Station]
    results: list[Decomposition]
    skipped: Skipped

    @property
    def pairs(self) -> list[tuple[Station, Decomposition]]:
        return list(zip(self.stations, self.results, strict=True))


@step
def fitted(run: DecompositionRun) -> Fitted:
    network = stations.network(run)
    pairs = list(zip(network.stations, outcomes(run, network.stations, model(run), run.workers), strict=True))
    refused = [(station.place.id, outcome) for station, outcome in pairs if isinstance(outcome, str)]
    if len(refused) == len(pairs):
        raise networks.nothing_left(run, refused, "station")
    return Fitted(
        [station for station, outcome in pairs if not isinstance(outcome, str)],
        [outcome for _, outcome in pairs if not isinstance(outcome, str)],
        [*network.skipped, *refused],
    )


@step
def focus(run: DecompositionRun) -> tuple[Station, Decomposition]:
    """The station that is shown. It is fitted alone if need be, so that its screens don't wait for the network."""
    station = stations.focus(run)
    (outcome,) = outcomes(run, [station], model(run))
    if isinstance(outcome, str):
        raise InputError(f"{station.place.id}: {outcome}", "model")
    return station, outcome


def comparison(run: DecompositionRun) -> list[Comparison]:
    station, result = focus(run)
    names = [name for name in FAMILIES if name in compared(run) or name == result.model]
    return comparison_of({name: outcomes(run, [station], name)[0] for name in names})


def threshold(run: DecompositionRun, result: Decomposition, tail: Tail) -> float:
    wanted = getattr(run.settings, tail)
    if wanted == f"{USUAL_PERCENTILES[tail]}%":
        return result.thresholds[tail]
    return level_value(wanted, result.values[~np.isnan(result.values)])


@step
def changes(run: DecompositionRun, tail: Tail) -> Estimate:
    """A row per station and a column per calendar month. NaN where the change could not be computed."""
    parts = np.full((3, len(fitted(run).stations), 12), np.nan)
    for row, (station, result) in enumerate(tracked(fitted(run).pairs, "Changes", run.progress)):
        if station.spans and (run.is_migrated or not result.untested_change):
            parts[:, row] = result.change_of(tail, threshold(run, result, tail), run.settings.alpha)
    return Estimate(*parts)


def shown_years(run: DecompositionRun, result: Decomposition) -> tuple[int, int]:
    """The second year and the year shown, kept within the station's own: nothing is extrapolated."""
    first, last, versus, year = result.start_year, result.end_year, run.settings.versus_year, run.settings.year
    return (
        first if versus is None else min(max(versus, first), last),
        last if year is None else min(max(year, first), last),
    )
