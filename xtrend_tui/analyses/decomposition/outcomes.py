"""Each station's decomposition by each family, made once however many screens ask for it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from xtrend_tui.analyses.decomposition import stations
from xtrend_tui.analyses.decomposition.stations import DecompositionRun, Station
from xtrend_tui.core.decomposition.families import FAMILIES, FamilyName, Model
from xtrend_tui.core.decomposition.station import Outcome, decompose_or_refuse, likeliest
from xtrend_tui.runs.run import step
from xtrend_tui.runs.workers import Workers

_HERE = Workers(jobs=1)


def compared(run: DecompositionRun) -> list[FamilyName]:
    return [name for name in FAMILIES if name in (run.settings.among or FAMILIES)]


def families_of(run: DecompositionRun, model: Model) -> list[FamilyName]:
    return compared(run) if model == "best" else [model]


def outcomes(run: DecompositionRun, chosen: Sequence[Station], model: Model, workers: Workers = _HERE) -> list[Outcome]:
    made, families = _made(run), families_of(run, model)
    for family in families:
        due = [station for station in chosen if (station, family) not in made]
        found = _decomposed(run, due, family, workers)
        made.update({(station, family): outcome for station, outcome in zip(due, found, strict=True)})
    if model == "best":
        return [likeliest({family: made[station, family] for family in families}) for station in chosen]
    return [made[station, model] for station in chosen]


def _decomposed(run: DecompositionRun, due: list[Station], family: FamilyName, workers: Workers) -> list[Outcome]:
    series = [station.series for station in due]
    tasks = {id: f"Station {number} of {len(series)}: {id}" for number, (id, _, _) in enumerate(series, 1)}
    work = partial(decompose_or_refuse, model=family, **options(run))
    return workers.map(work, series, lambda own: tasks[own[0]], run.progress)


def options(run: DecompositionRun) -> dict[str, Any]:
    names = ("selection", "seed", "level", "event_risk", "origin", "min_years")
    return {name: getattr(run.settings, name) for name in names}


@step
def _made(run: DecompositionRun) -> dict[tuple[Station, FamilyName], Outcome]:
    """Empty at first, and again whenever the stations or the options change."""
    stations.network(run)
    options(run)
    return {}
