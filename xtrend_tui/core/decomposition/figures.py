"""What a network needs of its stations' decompositions, as one array with a row for each."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xtrend_tui.core.arrays import BoolArray
from xtrend_tui.core.decomposition.claims import claim_names, made_claims
from xtrend_tui.core.decomposition.families import FAMILIES
from xtrend_tui.core.decomposition.network import trend_of
from xtrend_tui.core.decomposition.probabilities import TAILS, Tail
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.decomposition.tails import CHANCES, TailCount

Figures = NDArray[np.void]
Row = tuple[Any, ...]

_MOVED_DAYS = 1.0
_MODELS = list(FAMILIES)
_CLAIMS = np.array([claim_names(family.parameters) for family in FAMILIES.values()])
_COUNT = [("chance", float), ("observed", int), ("expected", float)]
_TAIL = [("threshold", float), ("change", float, (3, 12)), ("count", _COUNT), ("at_quantiles", _COUNT, len(CHANCES))]
ROW = np.dtype(
    [
        ("model", np.int8),
        ("months", int),
        ("is_tested", bool),
        ("has_a_flat_month", bool),
        ("has_moved_in_phase", bool),
        ("events", int),
        ("residual_tests", [("distribution", float), ("calibrated", float), ("stationarity", float)]),
        ("claims", [("p", float), ("is_made", bool), ("trend_order", int), ("trend_change", float)], 4),
        *((tail, _TAIL) for tail in TAILS),
    ]
)


def row_of(result: Decomposition, thresholds: Mapping[Tail, float], level: float, *, with_change: bool) -> Row:
    """A tail's `change` is the value and its interval, by calendar month."""

    def of_tail(tail: Tail) -> tuple[Any, ...]:
        change = result.change_of(tail, thresholds[tail], level) if with_change else np.nan
        at_quantiles = [_cells(own) for own in result.tails if own.tail == tail]
        return thresholds[tail], change, _cells(result.count_beyond(tail, thresholds[tail])), at_quantiles

    made = made_claims(result.fit)
    return (
        _MODELS.index(result.model),  # type: ignore[arg-type]
        result.months,
        is_tested(result),
        has_a_flat_month(result),
        any(abs(wave.phase_change) >= _MOVED_DAYS for wave in result.waves),
        len(result.extreme_events),
        tuple(vars(result.residual_tests).values()),
        [(p, name in made, *trend_of(result, name.removeprefix("trend_"))) for name, p in result.claims.items()],
        *map(of_tail, TAILS),
    )


def _cells(count: TailCount) -> tuple[float, int, float]:
    return count.chance, count.observed, count.expected


def is_tested(result: Decomposition) -> bool:
    return not result.untested_change and not all(map(math.isnan, result.claims.values()))


def has_a_flat_month(result: Decomposition) -> bool:
    by_month = result.values.reshape(-1, 12)
    return bool((np.fmax.reduce(by_month) == np.fmin.reduce(by_month)).any())


def models(figures: Figures) -> list[str]:
    return [_MODELS[number] for number in figures["model"].tolist()]


def by_claim(figures: Figures) -> dict[str, tuple[BoolArray, Figures]]:
    """The rows whose model can make each claim, and their figures of it."""
    names = _CLAIMS[list(dict.fromkeys(figures["model"].tolist()))].ravel().tolist()
    places = {name: (name == _CLAIMS)[figures["model"]] for name in names}
    return {name: (own.any(axis=1), figures["claims"][own]) for name, own in places.items()}


def pooled(counts: Figures, tail: Tail) -> TailCount:
    """Several stations' counts for the same level."""
    chance = float(np.median(counts["chance"]))
    return TailCount(tail, chance, observed=int(counts["observed"].sum()), expected=float(counts["expected"].sum()))
