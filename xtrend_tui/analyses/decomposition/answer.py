"""What leads the finding: the headline, our choices, and doubts about the model."""

import math

import numpy as np
from scipy.special import bdtrc

from xtrend_tui.analyses.decomposition import fits, model_choice, stations, words
from xtrend_tui.analyses.decomposition.model_choice import CLEARLY, FOR_RAIN
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.decomposition.claims import SIGNIFICANT, made_claims
from xtrend_tui.core.decomposition.figures import Figures, is_tested
from xtrend_tui.core.decomposition.network import NO_CHANGE
from xtrend_tui.core.decomposition.probabilities import TAILS, Tail
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.wording import count, listing, number


def _claims_below(result: Decomposition, risk: float) -> list[str]:
    return [name for name, p in result.claims.items() if p < risk]


def _risk_of_each(claims: int) -> float:
    """Any of the claims would make a headline, so they share its risk."""
    return SIGNIFICANT / claims


def _clear_claims(result: Decomposition) -> list[str]:
    return _claims_below(result, _risk_of_each(len(result.claims)))


def station_headline(run: DecompositionRun) -> str:
    station, result = fits.focus(run)
    where = f"{station.place.title}, {result.start_year}–{result.end_year}"
    if not is_tested(result):
        return (
            f"{where}: the change in the chance of an extreme month could not be computed, "
            f"as the {result.model} model could not be fitted with all its changing terms. "
            + _remedy(fits.focus_figures(run))
        )
    if clear := _clear_claims(result):
        found = listing([words.claim_with_direction(result, name) for name in clear])
        return f"{where}: the record shows {found}. {_what_follows(run, result)}"
    if untested := [words.claim(result.model, name) for name, p in result.claims.items() if math.isnan(p)]:
        return f"{where}: no clear change was found, but the test could not be computed for {listing(untested)}."
    if hints := _claims_below(result, SIGNIFICANT):
        found = listing([words.claim_with_direction(result, name) for name in hints])
        return f"{where}: no clear change in the chance of an extreme month. There is only a hint of {found}."
    return f"{where}: no change in the chance of an extreme month stands out from random variation."


def _largest_clear_change(run: DecompositionRun, result: Decomposition) -> tuple[Tail, int] | None:
    """Its tail and month: in the tail shown, or else in the other. Its interval leaves out zero."""
    for tail in sorted(TAILS, key=lambda tail: tail != run.settings.tail):
        change = result.change_of(tail, fits.threshold(run, result, tail), run.settings.alpha)
        sizes = np.where((change.lower > 0) | (change.upper < 0), np.abs(change.value), 0)
        if sizes.max() >= NO_CHANGE:
            return tail, int(sizes.argmax()) + 1
    return None


def _what_follows(run: DecompositionRun, result: Decomposition) -> str:
    if largest := _largest_clear_change(run, result):
        return words.chance_sentence(run, result, *largest, (result.start_year, result.end_year))
    return (
        "Yet the fit shows no clear difference in the chance of an extreme month between the first year and the last."
    )


def station_month(run: DecompositionRun) -> tuple[Tail, int] | None:
    """The tail and the month that the station's headline names, if any."""
    result = fits.focus(run)[1]
    return _largest_clear_change(run, result) if is_tested(result) and _clear_claims(result) else None


def _remedy(figures: Figures) -> str:
    """For stations whose change could not be computed."""
    if np.mean(figures["has_a_flat_month"]) >= 0.5:
        return (
            "Some calendar months never vary, as with snow in summer, which no model here can describe. "
            "Ask 'xtrend-tui rate' or 'xtrend-tui levels' instead."
        )
    return "Try another --model."


def network_headline(run: DecompositionRun) -> str:
    results = fits.fitted(run).figures
    tested = results[results["is_tested"]]
    if len(tested) < len(results) / 2:
        where = f"{len(results) - len(tested):,} of the {len(results):,} stations" if tested.size else "any station"
        return f"The change could not be computed at {where}. {_remedy(results[~results['is_tested']])}"
    p_values = tested["claims"]["p"]
    changed = int(np.sum((p_values < _risk_of_each(p_values.shape[1])).any(axis=1)))
    among = count(len(tested), "station") + (" that could be tested" if len(tested) < len(results) else "")
    if not changed:
        return f"None of the {among} shows a clear change in the chance of an extreme month."
    if bdtrc(changed - 1, len(tested), SIGNIFICANT) >= SIGNIFICANT:
        return f"The chance of an extreme month clearly changed at only {changed} of {among}, which could be luck."
    opening = (
        f"The chance of an extreme month clearly changed at {changed:,} of {among}, "
        f"where luck alone would give {number(SIGNIFICANT * len(tested), 2)}."
    )
    return f"{opening} {words.network_sentence(run, run.settings.tail)}"


def choices(run: DecompositionRun) -> list[str]:
    return [*model_choices(run), *stations.network(run).choices]


def _scope(run: DecompositionRun) -> str:
    return " the network" if len(stations.network(run).stations) > 1 else ""


def model_choices(run: DecompositionRun) -> list[str]:
    if run.settings.model:
        return []
    choice = model_choice.usual(run)
    if not choice.objection:
        return [f"The model is {FOR_RAIN}, the papers' one for rain, as the data don't clearly reject it (--model)."]
    if choice.model == FOR_RAIN:
        return [f"The model is {FOR_RAIN}: {choice.objection}, but no other fits better (--model)."]
    return [f"The model is {choice.model}, which fits{_scope(run)} best (--model). Not {FOR_RAIN}: {choice.objection}."]


def model_warnings(run: DecompositionRun, results: Figures) -> list[str]:
    model, better = model_choice.model(run), model_choice.better(run)
    rejected = int(np.sum(results["residual_tests"]["distribution"] < CLEARLY))
    warnings = []
    if rejected:
        where = f" at {rejected:,} of {count(len(results), 'station')}" if len(results) > 1 else ""
        remedy = f" {better} fits better: use --model {better}." if better else ""
        warnings.append(f"The residuals clearly reject the {model} model{where}, so its chances are doubtful.{remedy}")
    elif better:
        warnings.append(
            f"{better} fits{_scope(run)} better than {model}, which matters for rare months: try --model {better}."
        )
    return [*warnings, *_migration_warnings(run)]


def weak_term_warnings(result: Decomposition) -> list[str]:
    """A polynomial swings most at its ends, and those are the years that we compare."""
    if "episodic" not in made_claims(result.fit) or result.claims["episodic"] < SIGNIFICANT:
        return []
    return [
        "The chances include a slow episode that may well be chance, and it moves the first and last years most. "
        "A higher --level may leave it out."
    ]


def _migration_warnings(run: DecompositionRun) -> list[str]:
    if not run.is_migrated:
        return []
    if run.settings.model == FOR_RAIN and (choice := model_choice.usual(run)).model != FOR_RAIN:
        return [f"This config of format 1 keeps {FOR_RAIN}. We would now choose {choice.model}, as {choice.objection}."]
    if run.settings.model == "best" and run.settings.among and "box-cox" not in run.settings.among:
        aics = model_choice.total_aics(run)
        if aics.get("box-cox") == min(aics.values(), default=math.nan):
            return ["This config of format 1 leaves box-cox out of the comparison, where it would fit best (--among)."]
    return []
