"""The decomposition of one station, from unchecked input."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui.core import limits
from xtrend_tui.core.arrays import ROUNDING, FloatArray, as_series, resolution
from xtrend_tui.core.decomposition.families import FAMILIES, FamilyName, Model
from xtrend_tui.core.decomposition.probabilities import TAILS
from xtrend_tui.core.decomposition.procedure import Procedure
from xtrend_tui.core.decomposition.result import Comparison, Decomposition
from xtrend_tui.core.decomposition.search import Selection
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import count

Outcome = Decomposition | str
"""Or the reason why there is none."""


def decompose(
    values: ArrayLike,
    start_year: int = 1901,
    model: Model = "gumbel-scale",
    selection: Selection = "per-term",
    seed: int = 0,
    *,
    level: float = 0.95,
    event_risk: float = 0.05,
    origin: float = 0.0,
    min_years: int = 10,
    station: str = "",
    progress: Progress = silent,
) -> Decomposition:
    """Find how the distribution of monthly values changes with time. They begin in January, and NaN is missing.

    Terms must be significant at `level`. A value is an extreme event if the chance that any lies so far out is
    under `event_risk`; 0 looks for none. `origin` is the Weibull model's lower end.
    """
    limits.check_choice("model", model, get_args(Model))
    limits.check_choice("selection", selection, get_args(Selection))
    limits.check_count("seed", seed, 0, limits.SEED)
    limits.check_count("start_year", start_year, -limits.YEARS, limits.YEARS)
    limits.check_share("level", level)
    limits.check_share("event_risk", event_risk or 0.5)
    series, skipped_years = _whole_years(as_series(values, "values", missing=True), min_years)
    step = resolution(series[~np.isnan(series)])

    outcomes: dict[FamilyName, Outcome] = {}
    for name in FAMILIES if model == "best" else [model]:
        procedure = Procedure(FAMILIES[name](origin, step), selection, level, event_risk, seed, progress)
        try:
            outcomes[name] = procedure.carry_out(series, int(start_year) + skipped_years, station)
        except InputError as error:
            if model != "best":
                raise
            outcomes[name] = str(error)
    best = likeliest(outcomes)
    if isinstance(best, str):
        raise InputError(best)
    return best


def decompose_or_refuse(series: tuple[str, int, FloatArray], progress: Progress = silent, **options: Any) -> Outcome:
    """For one of a network's stations, given by its name, first year and values."""
    station, start_year, values = series
    try:
        result = decompose(values, start_year, station=station, progress=progress, **options)
    except InputError as error:
        return str(error)
    # A result keeps its answers. So the usual ones are worked out here, by the workers, and not one by one afterwards.
    for tail in TAILS:
        result.change_of(tail)
        result.count_beyond(tail, result.thresholds[tail])
    _ = result.components, result.waves
    return result


def comparison_of(outcomes: Mapping[FamilyName, Outcome]) -> list[Comparison]:
    return [
        Comparison(name, reason=outcome) if isinstance(outcome, str) else outcome.comparison[0]
        for name, outcome in outcomes.items()
    ]


def likeliest(outcomes: Mapping[FamilyName, Outcome]) -> Outcome:
    """With all of them in its `comparison`."""
    results = [outcome for outcome in outcomes.values() if not isinstance(outcome, str)]
    comparison = comparison_of(outcomes)
    if not results:
        return f"No model holds the data. {comparison[0].reason}"
    # The two Gumbel models often tie, and then the first is taken.
    trusted = [result for result in results if result.converged] or results
    highest = max(result.log_likelihood for result in trusted)
    best = next(result for result in trusted if abs(result.log_likelihood - highest) < 1e-6)
    return replace(best, comparison=comparison)


def unusable(values: FloatArray, min_years: int) -> str:
    """Why a series can't be decomposed, if so."""
    known = values[~np.isnan(values)]
    if not known.size:
        return "It has no values."
    if len(known) < 12 * max(min_years, 2):
        return f"It has {count(len(known), 'month')}, fewer than {max(min_years, 2)} years' worth (--min-years)."
    lowest, highest = float(known.min()), float(known.max())
    if highest - lowest <= ROUNDING * max(highest, -lowest):
        return "It is constant."
    if not 1e-100 < highest - lowest < 1e100:
        return "Its values are too large or too small to compute with. Change their unit."
    return ""


def _whole_years(values: FloatArray, min_years: int) -> tuple[FloatArray, int]:
    """From the first year with a value to the last, and how many years came before."""
    if len(values) > 12 * limits.YEARS:
        raise InputError(f"The series is longer than our limit of {limits.YEARS:,} years.")
    if reason := unusable(values, min_years):
        raise InputError(f"The series can't be decomposed. {reason}")
    first, last = np.flatnonzero(~np.isnan(values))[[0, -1]] // 12
    return np.append(values, np.full(11, np.nan))[12 * first : 12 * (last + 1)], int(first)
