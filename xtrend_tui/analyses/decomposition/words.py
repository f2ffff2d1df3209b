"""The decomposition's results as sentences."""

from collections.abc import Set

import numpy as np

from xtrend_tui.analyses.decomposition import fits, stations
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.decomposition.claims import SIGNIFICANT, made_claims
from xtrend_tui.core.decomposition.components import annual_means, least_squares_line
from xtrend_tui.core.decomposition.network import NO_CHANGE, change_table, trend_of
from xtrend_tui.core.decomposition.probabilities import Tail
from xtrend_tui.core.decomposition.residuals import RISK
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.decomposition.terms import Term
from xtrend_tui.core.wording import confidence, count, listing, measured, number, p_value, percent
from xtrend_tui.runs import records

SIDE = {"upper": "above", "lower": "below"}
CAVEATS = (
    "The p-values and intervals allow for months that hang together, but not for swings that last decades. The "
    "intervals take the chosen terms as given, and models that all pass the tests can still give different chances.",
    "A moved or replaced gauge looks like a trend.",
)
PERCENTILE_CAVEAT = (
    "The thresholds are percentiles of all months together, which magnifies changes in the months that often pass "
    "them and shrinks those in the others."
)


_PLAIN = {"location": "typical value", "scale": "spread", "standard_deviation": "spread"}
_PLAIN_IN_MODEL = {("weibull", "scale"): "typical value", ("box-cox", "scale"): "relative spread"}


def spoken(parameter: str) -> str:
    return parameter.replace("_", " ")


def plain(model: str, parameter: str) -> str:
    """What the parameter is to somebody who doesn't know the family."""
    return _PLAIN_IN_MODEL.get((model, parameter)) or _PLAIN.get(parameter, parameter)


def claim(model: str, name: str) -> str:
    if name.startswith("trend_"):
        return f"a trend in the {plain(model, name.removeprefix('trend_'))}"
    return {"changing_cycle": "a changing seasonal swing", "episodic": "a slow episode"}[name]


def claim_with_direction(result: Decomposition, name: str) -> str:
    change = trend_of(result, name.removeprefix("trend_"))[1]
    text = claim(result.model, name)
    return text.replace("a trend", "a rise" if change > 0 else "a fall") if change else text


def label(model: str, name: str) -> str:
    """A claim as a table's row."""
    return claim(model, name).removeprefix("a ")


def p_cell(p: float) -> str:
    """In a table, as it reads in a sentence."""
    return p_value(p).removeprefix("p ").removeprefix("= ")


def short(parameter: str) -> str:
    return parameter.replace("standard_deviation", "SD")


def amount(run: DecompositionRun, value: float, sign: bool = False) -> str:
    return measured(f"{'+' if sign and value > 0 else ''}{number(value, 3)}", records.unit(run))


def beyond(run: DecompositionRun, tail: Tail, result: Decomposition | None = None) -> str:
    """'above 128 mm' for one station, and for a network 'above the 95% level' if that is how it was set."""
    level = fits.threshold(run, result, tail) if result else getattr(run.settings, tail)
    if result and tail == "lower" and level == result.fit.family.lower_end:
        return f"of {amount(run, level)}"
    return f"{SIDE[tail]} {f'the {level} level' if isinstance(level, str) else amount(run, level)}"


def _a(month: int) -> str:
    return f"{'An' if MONTHS[month - 1][0] in 'AO' else 'A'} {MONTHS[month - 1]}"


def chance_sentence(
    run: DecompositionRun, result: Decomposition, tail: Tail, month: int, years: tuple[int, int]
) -> str:
    chances = result.probability(tail, fits.threshold(run, result, tail)).value[:, month - 1]
    if np.isnan(chances[0]):
        return f"There is no value for any {MONTHS[month - 1]}."
    first, second = (percent(chances[year - result.start_year]) for year in years)
    start = f"{_a(month)} {beyond(run, tail, result)} had a {first} chance in"
    if result.untested_change:
        return f"{start} an average year. Its change could not be computed."
    return (
        f"{start} every year."
        if 100 * np.ptp(chances) < NO_CHANGE
        else f"{start} {years[0]} and {second} in {years[1]}."
    )


def largest_change_sentence(run: DecompositionRun, result: Decomposition, tail: Tail, said: str = "") -> str:
    """The two chances are left out if they were `said` already."""
    change = result.change_of(tail, fits.threshold(run, result, tail), run.settings.alpha)
    month = int(np.nanargmax(np.abs(change.value)))
    if result.untested_change:
        return f"The change in the chance of a month {beyond(run, tail, result)} could not be computed."
    if abs(change.value[month]) < NO_CHANGE:
        return (
            f"The fitted chance of a month {beyond(run, tail, result)} is the same in {result.end_year} as in "
            f"{result.start_year}."
        )
    chances = chance_sentence(run, result, tail, month + 1, (result.start_year, result.end_year))
    size = (
        f"{change.value[month]:+.1f} points ({confidence(run.settings.alpha)} interval "
        f"{change.lower[month]:+.1f} to {change.upper[month]:+.1f})"
    )
    if chances in said:
        return f"{MONTHS[month]} has the largest change in the chance of a month {beyond(run, tail, result)}: {size}."
    return f"{chances} That is the largest change in this tail: {size}."


def parts_of(terms: Set[Term]) -> list[str]:
    """What a parameter's terms amount to."""
    kinds, trends = {term.kind for term in terms}, {term.order for term in terms if term.kind == "trend"}
    has = {
        "seasonal swing": "fixed cycle" in kinds and "changing cycle" not in kinds,
        "changing seasonal swing": "changing cycle" in kinds,
        "linear trend": trends == {1},
        "curved trend": bool(trends - {1}),
        "slow episode": "episodic" in kinds,
    }
    return [part for part, is_there in has.items() if is_there]


def terms_sentence(result: Decomposition) -> str:
    halves = []
    for name, terms in zip(result.terms, result.fit.terms, strict=True):
        parts = listing([f"a {part}" for part in parts_of(terms)])
        halves.append(f"the {plain(result.model, name)} {f'has {parts}' if parts else 'is constant'}")
    return f"In the {result.model} model, {halves[0]}; {halves[1]}."


def claims_sentence(result: Decomposition) -> str:
    made = made_claims(result.fit)
    supported, weak, missed, untested = list[str](), list[str](), list[str](), list[str]()
    for name, p in result.claims.items():
        text = claim(result.model, name)
        if np.isnan(p):
            untested.append(text)
        elif p < SIGNIFICANT:
            (supported if name in made else missed).append(f"{text} ({p_value(p)})")
        elif name in made:
            weak.append(f"{text} ({p_value(p)})")
    sentences = [] if made or result.untested_change else ["The search found no change with time."]
    if supported:
        sentences.append(f"The data support {listing(supported)}.")
    if weak:
        sentences.append(f"The search picked {listing(weak)}, which may well be chance.")
    if missed:
        sentences.append(f"The model has no term for {listing(missed)}, though the data point to one.")
    if untested:
        sentences.append(f"The test could not be computed for {listing(untested)}.")
    return " ".join(sentences)


def trend_sentence(run: DecompositionRun, result: Decomposition) -> str:
    model, line = annual_means(result.fit.family.mean(result.fit.p)), annual_means(least_squares_line(result.values))
    change = model[-1] - model[0]
    if result.untested_change:
        own = "has a change that could not be computed"
    elif np.isclose(change, 0, atol=1e-9 * np.nanstd(result.values)):
        own = "does not change"
    else:
        own = f"changes by {amount(run, change, True)}"
    return (
        f"From {result.start_year} to {result.end_year} the model's mean {own}; "
        f"a least-squares line gives {amount(run, line[-1] - line[0], True)}."
    )


def residual_sentence(result: Decomposition) -> str:
    tests = result.residual_tests
    lenient, calibrated = p_value(tests.distribution), p_value(tests.calibrated)
    if tests.distribution < RISK:
        family = f"depart from the model ({lenient}; calibrated {calibrated})"
    elif tests.calibrated < RISK:
        family = f"pass the papers' lenient test of the model ({lenient}), but not the calibrated one ({calibrated})"
    else:
        family = f"pass the test of the model ({lenient}; calibrated {calibrated})"
    halves = "differ" if tests.stationarity < RISK else "agree"
    return f"The residuals {family}. Their two halves {halves} ({p_value(tests.stationarity)})."


def events_sentence(result: Decomposition) -> str:
    if not result.extreme_events:
        return "No month is an extreme event."
    dates = listing([event.date for event in result.extreme_events])
    return f"The model can't explain {count(len(result.extreme_events), 'month')}, replaced for the fit: {dates}."


def month_sentence(run: DecompositionRun, tail: Tail, month: int) -> str:
    changes, place = fits.changes(run, tail).value, month - 1
    table, unknown = change_table(changes), int(np.isnan(changes[:, place]).sum())
    subject = f"{_a(month)} {beyond(run, tail)}"
    if unknown == len(changes):
        return f"{subject}: its change could not be computed at any station."
    first, last = stations.network(run).period
    rest = f"; at {unknown:,} the change could not be computed" if unknown else ""
    return (
        f"{subject} was more likely in {last} than in {first} at {count(table.rises[place], 'station')}, "
        f"less likely at {table.falls[place]:,}, and as likely at {table.none[place]:,}{rest}."
    )


def network_month(run: DecompositionRun, tail: Tail) -> int:
    """The month with the largest net change."""
    changes = fits.changes(run, tail).value
    return int(np.where(np.isnan(changes).all(axis=0), -1, np.abs(np.nansum(changes, axis=0))).argmax()) + 1


def network_sentence(run: DecompositionRun, tail: Tail) -> str:
    if not any(station.spans for station in fits.fitted(run).stations):
        return "The size of the change could not be computed, as no station spans the period: choose other --years."
    return month_sentence(run, tail, network_month(run, tail))


def caveats(run: DecompositionRun) -> list[str]:
    uses_percentile = isinstance(run.settings.upper, str) or isinstance(run.settings.lower, str)
    return [*([PERCENTILE_CAVEAT] if uses_percentile else []), *CAVEATS]


def points(change: float) -> str:
    """Five characters at most, so that a table of them fits in 80 columns."""
    return f"{change:+.{2 if abs(change) < 9.995 else 1}f}" if abs(change) >= NO_CHANGE else "0"
