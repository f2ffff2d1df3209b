"""The decomposition's results as sentences."""

import numpy as np

from xtrend_tui.analyses.decomposition import fits, stations
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.decomposition.claims import SIGNIFICANT, made_claims
from xtrend_tui.core.decomposition.components import annual_means, least_squares_line
from xtrend_tui.core.decomposition.network import NO_CHANGE, change_table
from xtrend_tui.core.decomposition.probabilities import Tail
from xtrend_tui.core.decomposition.residuals import RISK
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.wording import confidence, count, listing, number, p_value, percent

SIDE = {"upper": "above", "lower": "below"}
CAVEATS = (
    "The significance of terms assumes that the family is right, and the intervals take the chosen terms as given. "
    "Models that all pass the residual tests can still give different probabilities.",
    "A moved or replaced gauge looks like a trend.",
)
PERCENTILE_CAVEAT = (
    "The thresholds are percentiles of all months together, which magnifies changes in the months that often pass "
    "them and shrinks those in the others."
)


def spoken(name: str) -> str:
    """A parameter or a claim."""
    claims = {"changing_cycle": "a changing annual cycle", "episodic": "an episodic component"}
    return claims.get(name, name.replace("trend_", "a trend in the ").replace("_", " "))


def label(claim: str) -> str:
    """Without its articles, for a table."""
    return " ".join(word for word in spoken(claim).split() if word not in ("a", "an", "the"))


def short(parameter: str) -> str:
    return parameter.replace("standard_deviation", "SD")


def amount(run: DecompositionRun, value: float, sign: bool = False) -> str:
    return f"{'+' if sign and value > 0 else ''}{number(value, 3)} {stations.unit(run)}".strip()


def beyond(run: DecompositionRun, tail: Tail, result: Decomposition | None = None) -> str:
    """'above 128 mm' for one station, and for a network 'above the 95% level' if that is how it was set."""
    level = fits.threshold(run, result, tail) if result else getattr(run.settings, tail)
    if result and tail == "lower" and level == result.fit.family.origin and result.model == "weibull":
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
    return (
        f"{start} every year."
        if 100 * np.ptp(chances) < NO_CHANGE
        else f"{start} {years[0]} and {second} in {years[1]}."
    )


def largest_change_sentence(run: DecompositionRun, result: Decomposition, tail: Tail) -> str:
    change = result.change_of(tail, fits.threshold(run, result, tail), run.settings.alpha)
    month = int(np.nanargmax(np.abs(change.value)))
    if abs(change.value[month]) < NO_CHANGE:
        return (
            f"The chance of a month {beyond(run, tail, result)} is the same in {result.end_year} as in "
            f"{result.start_year}."
        )
    return (
        f"{chance_sentence(run, result, tail, month + 1, (result.start_year, result.end_year))} That is the largest "
        f"change in this tail: {change.value[month]:+.1f} points ({confidence(run.settings.alpha)} interval "
        f"{change.lower[month]:+.1f} to {change.upper[month]:+.1f})."
    )


def terms_sentence(result: Decomposition) -> str:
    parts = [
        f"the {spoken(name)} {f'has {listing(terms, 9)}' if terms else 'is constant'}"
        for name, terms in result.terms.items()
    ]
    return f"In the {result.model} model, {parts[0]}; {parts[1]}."


def claims_sentence(result: Decomposition) -> str:
    made = made_claims(result.fit)
    firm, weak, missed = list[str](), list[str](), list[str]()
    for name, p in result.claims.items():
        claim = f"{spoken(name)} ({p_value(p)})"
        if p < SIGNIFICANT:
            (firm if name in made else missed).append(claim)
        elif name in made:
            weak.append(claim)
    sentences = [] if made else ["The search found no change with time."]
    if firm:
        sentences.append(f"Allowing for the search, the data support {listing(firm)}.")
    if weak:
        sentences.append(f"The search picked {listing(weak)}, which may well be chance.")
    if missed:
        sentences.append(f"It picked no term for {listing(missed)}, though the data point to one.")
    return " ".join(sentences)


def trend_sentence(run: DecompositionRun, result: Decomposition) -> str:
    model, line = annual_means(result.fit.family.mean(result.fit.p)), annual_means(least_squares_line(result.values))
    change = model[-1] - model[0]
    own = (
        "does not change"
        if np.isclose(change, 0, atol=1e-9 * np.nanstd(result.values))
        else f"changes by {amount(run, change, True)}"
    )
    return (
        f"From {result.start_year} to {result.end_year} the mean {own}; "
        f"a least-squares line gives {amount(run, line[-1] - line[0], True)}."
    )


def residual_sentence(result: Decomposition) -> str:
    tests = result.residual_tests
    plain, calibrated = p_value(tests.distribution), p_value(tests.calibrated)
    if tests.distribution < RISK:
        family = f"depart from the family ({plain}; calibrated {calibrated})"
    elif tests.calibrated < RISK:
        family = f"pass the test of the family ({plain}), but fail it once calibrated ({calibrated})"
    else:
        family = f"pass the test of the family ({plain}; calibrated {calibrated})"
    halves = "differ" if tests.stationarity < RISK else "agree"
    return f"The residuals {family}. Their two halves {halves} ({p_value(tests.stationarity)})."


def events_sentence(result: Decomposition) -> str:
    if not result.extreme_events:
        return "No month is an extreme event."
    dates = listing([event.date for event in result.extreme_events])
    return f"The model can't explain {count(len(result.extreme_events), 'month')}, replaced for the fit: {dates}."


def month_sentence(run: DecompositionRun, tail: Tail, month: int) -> str:
    table, place = change_table(fits.changes(run, tail).value), month - 1
    mean = "" if np.isnan(table.mean[place]) else f" (mean change {table.mean[place]:+.2f} points)"
    return (
        f"{_a(month)} {beyond(run, tail)} became more likely at {count(table.rises[place], 'station')}, less likely at "
        f"{table.falls[place]:,}, and stayed as likely at {table.none[place]:,}{mean}."
    )


def network_sentence(run: DecompositionRun, tail: Tail) -> str:
    """Of the month with the largest net change."""
    changes = fits.changes(run, tail).value
    if np.isnan(changes).all():
        return "No station spans the period, so no change is given. Choose other --years."
    return month_sentence(run, tail, int(np.abs(np.nansum(changes, axis=0)).argmax()) + 1)


def caveats(run: DecompositionRun) -> list[str]:
    uses_percentile = isinstance(run.settings.upper, str) or isinstance(run.settings.lower, str)
    return [*([PERCENTILE_CAVEAT] if uses_percentile else []), *CAVEATS]


def points(change: float) -> str:
    """Five characters at most, so that twelve months fit in 80 columns."""
    return f"{change:+.{2 if abs(change) < 9.995 else 1}f}" if abs(change) >= NO_CHANGE else "0"
