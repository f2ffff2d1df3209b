"""The stations' decompositions, and the changes that follow from them and the thresholds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from xtrend_tui.analyses.decomposition import stations
from xtrend_tui.analyses.decomposition.model_choice import model
from xtrend_tui.analyses.decomposition.outcomes import compared, families_of, options, outcomes
from xtrend_tui.analyses.decomposition.stations import DecompositionRun, Station
from xtrend_tui.core.arrays import batches
from xtrend_tui.core.decomposition.families import FAMILIES, FamilyName
from xtrend_tui.core.decomposition.figures import ROW, Figures, Row, row_of
from xtrend_tui.core.decomposition.probabilities import TAILS, Estimate, Tail
from xtrend_tui.core.decomposition.result import USUAL_PERCENTILES, Comparison, Decomposition
from xtrend_tui.core.decomposition.station import Outcome, comparison_of, decompose_or_refuse, likeliest
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent, tracked
from xtrend_tui.runs import grids, networks
from xtrend_tui.runs.networks import Skipped
from xtrend_tui.runs.run import step
from xtrend_tui.runs.settings import level_value

_STATIONS_PER_PART = 32


@dataclass(frozen=True)
class Fitted:
    """The `figures` have a row for each of the `stations`. A grid that is summarized keeps no whole `results`.

    Each of the `warnings` comes with its station's id.
    """

    stations: list[Station]
    figures: Figures
    warnings: list[tuple[str, str]]
    skipped: Skipped
    results: list[Decomposition]


@dataclass(frozen=True)
class _Question:
    """The thresholds as they were set, and the intervals' level. Format 1 `gives_untested_changes`."""

    thresholds: Mapping[Tail, float | str]
    alpha: float
    gives_untested_changes: bool

    def row(self, station: Station, result: Decomposition) -> Row:
        thresholds = {tail: _threshold(wanted, result, tail) for tail, wanted in self.thresholds.items()}
        with_change = station.spans and (self.gives_untested_changes or not result.untested_change)
        return row_of(result, thresholds, self.alpha, with_change=with_change)


@dataclass(frozen=True)
class _Part:
    """Of some stations, of which those with a reason among the `refusals` have no row."""

    figures: Figures
    warnings: list[tuple[str, str]]
    refusals: list[str]

    @classmethod
    def of(cls, pairs: Iterable[tuple[Station, Outcome]], question: _Question) -> "_Part":
        rows, warnings, refusals = [], list[tuple[str, str]](), []
        for station, outcome in pairs:
            refusals.append(outcome if isinstance(outcome, str) else "")
            if not isinstance(outcome, str):
                rows.append(question.row(station, outcome))
                warnings += [(station.place.id, text) for text in outcome.warnings]
        return cls(np.array(rows, ROW), warnings, refusals)


def _question(run: DecompositionRun) -> _Question:
    return _Question({tail: getattr(run.settings, tail) for tail in TAILS}, run.settings.alpha, run.is_migrated)


@step
def fitted(run: DecompositionRun) -> Fitted:
    network, results = stations.network(run), []
    if grids.lists_points(run):
        found = outcomes(run, network.stations, model(run), run.workers)
        results = [outcome for outcome in found if not isinstance(outcome, str)]
        pairs = tracked(list(zip(network.stations, found, strict=True)), "Changes", run.progress)
        parts = [_Part.of(pairs, _question(run))]
    else:
        work = partial(_part, families=families_of(run, model(run)), options=options(run), question=_question(run))
        due = [network.stations[own] for own in batches(len(network.stations), _STATIONS_PER_PART)]
        parts = run.workers.map(work, due, lambda some: f"Point {some[0].place.id}", run.progress)
    reasons = list(zip(network.stations, (reason for part in parts for reason in part.refusals), strict=True))
    refused = [(station.place.id, reason) for station, reason in reasons if reason]
    if len(refused) == len(reasons):
        raise networks.nothing_left(run, refused, "station")
    return Fitted(
        stations=[station for station, reason in reasons if not reason],
        figures=np.concatenate([part.figures for part in parts]),
        warnings=[warning for part in parts for warning in part.warnings],
        skipped=[*network.skipped, *refused],
        results=results,
    )


def _part(
    some: list[Station],
    families: list[FamilyName],
    options: dict[str, Any],
    question: _Question,
    progress: Progress = silent,
) -> _Part:
    def outcome(station: Station) -> Outcome:
        found = {name: decompose_or_refuse(station.series, progress, model=name, **options) for name in families}
        return likeliest(found) if len(found) > 1 else found[families[0]]

    return _Part.of(((station, outcome(station)) for station in some), question)


@step
def focus(run: DecompositionRun) -> tuple[Station, Decomposition]:
    """The station that is shown. It is fitted alone if need be, so that its screens don't wait for the network."""
    station = stations.focus(run)
    (outcome,) = outcomes(run, [station], model(run))
    if isinstance(outcome, str):
        raise InputError(f"{station.place.id}: {outcome}", "model")
    return station, outcome


@step
def focus_figures(run: DecompositionRun) -> Figures:
    return np.array([_question(run).row(*focus(run))], ROW)


def comparison(run: DecompositionRun) -> list[Comparison]:
    station, result = focus(run)
    names = [name for name in FAMILIES if name in compared(run) or name == result.model]
    return comparison_of({name: outcomes(run, [station], name)[0] for name in names})


def threshold(run: DecompositionRun, result: Decomposition, tail: Tail) -> float:
    return _threshold(getattr(run.settings, tail), result, tail)


def _threshold(wanted: float | str, result: Decomposition, tail: Tail) -> float:
    if wanted == f"{USUAL_PERCENTILES[tail]}%":
        return result.thresholds[tail]
    return level_value(wanted, result.values[~np.isnan(result.values)])


def changes(run: DecompositionRun, tail: Tail) -> Estimate:
    """A row per station and a column per calendar month. NaN where the change could not be computed."""
    return Estimate(*fitted(run).figures[tail]["change"].swapaxes(0, 1))


def shown_years(run: DecompositionRun, result: Decomposition) -> tuple[int, int]:
    """The second year and the year shown, kept within the station's own: nothing is extrapolated."""
    first, last, versus, year = result.start_year, result.end_year, run.settings.versus_year, run.settings.year
    return (
        first if versus is None else min(max(versus, first), last),
        last if year is None else min(max(year, first), last),
    )
