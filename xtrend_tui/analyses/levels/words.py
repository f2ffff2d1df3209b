"""The levels of one record as sentences."""

import math

import numpy as np

from xtrend_tui.analyses.levels import extremes, fits
from xtrend_tui.analyses.levels.covariates import covariates
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.levels.fitting import NOW, THEN
from xtrend_tui.core.levels.goodness import SIMULATIONS
from xtrend_tui.core.wording import confidence, count, grouped, listing, measured, number, p_value
from xtrend_tui.runs import records

FAMILIES = {"gev": "GEV", "gumbel": "Gumbel", "gpd": "generalized Pareto"}
_RAREST, _USUAL = 1e6, 0.95


def amount(run: LevelRun, value: float) -> str:
    return measured(grouped(value), records.unit(run))


def rough(value: float) -> str:
    """A return period or a ratio, which is never known to more than two digits."""
    return (
        "∞"
        if math.isinf(value)
        else f"{float(f'{value:.2g}'):,.10g}"
        if 1e-4 < value < 1e7 or not value
        else f"{value:.0e}"
    )


def level_name(run: LevelRun) -> str:
    """Such as '100-year low of the 7-day mean'."""
    settings = run.settings
    name = f"{fits.periods(run)[fits.main_period(run)]:,.10g}-year {'low' if settings.tail == 'low' else 'level'}"
    return name + (f" of the {settings.window:g}-day {settings.aggregate}" if settings.window else "")


def extremes_name(run: LevelRun) -> str:
    is_low = run.settings.tail == "low"
    if extremes.of_peaks(run):
        return "troughs" if is_low else "peaks"
    return "annual minima" if is_low else "annual maxima"


def covariate_names(run: LevelRun) -> str:
    return listing([own.name for own in covariates(run)], 6)


def _interval(run: LevelRun, lower: float, upper: float) -> str:
    ends = f"from {grouped(lower)}, with no upper end" if math.isinf(upper) else f"{grouped(lower)} to {grouped(upper)}"
    return f"{confidence(run.settings.alpha)} interval {f'up to {grouped(upper)}' if math.isinf(lower) else ends}"


def level_sentence(run: LevelRun, row: int) -> str:
    found = fits.results(run)
    now, then = found.estimates.levels[row, :, fits.main_period(run)]
    of_record = f" at {found.places[row].title}" if fits.is_network(run) else ""
    text = f"The {level_name(run)}{of_record} is {amount(run, now[0])}"
    if not (years := found.cases[row].compared):
        return f"{text} ({_interval(run, now[1], now[2])})."
    doubt = "" if found.estimates.p_change[row] <= fits.RISK else ", a difference that may be chance"
    return (
        f"{text} in {years[NOW]} ({_interval(run, now[1], now[2])}), "
        f"against {amount(run, then[0])} in {years[THEN]}{doubt}."
    )


def design_sentence(run: LevelRun, row: int) -> str:
    """A clear trend counts even if it was not asked for, unless it would make the design less safe."""
    found, trend = fits.results(run), fits.with_trend(run, row)
    predictive = found.estimates.levels[row, NOW, fits.main_period(run), 3]
    if trend and extremes.sign(run) * (trend.predictive - predictive) > 0:
        return (
            f"But the {extremes_name(run)} are {'rising' if found.estimates.trend[row] > 0 else 'falling'}, so design "
            f"with {amount(run, trend.predictive)}: the predictive level for {trend.year} with that trend, which "
            "allows for how uncertain the fit is."
        )
    return (
        f"Design with the predictive level, {amount(run, predictive)}: it allows for how uncertain a fit to "
        f"{count(round(found.cases[row].sample.length), 'year')} is."
    )


def headline(run: LevelRun, row: int) -> str:
    return event_sentences(run, row) or f"{level_sentence(run, row)} {design_sentence(run, row)}"


def sample_sentence(run: LevelRun, row: int) -> str:
    sample = fits.results(run).cases[row].sample
    years = np.append(sample.years, sample.dry_years)
    text = f"A {FAMILIES[run.settings.fit]} distribution was fitted to {len(sample.seen):,} {extremes_name(run)}"
    if extremes.of_peaks(run):
        threshold = amount(run, extremes.sign(run) * sample.floors[sample.is_seen].min())
        text += f" beyond {threshold}, {number(len(sample.seen) / sample.length, 2)} a year,"
    elif censored := int(np.sum(~sample.is_seen)):
        text += f" and {count(censored, 'year')} known only to have stayed short of a level,"
    text += f" from {years.min()} to {years.max()}."
    if sample.dry_years.size:
        text += f" The {count(len(sample.dry_years), 'year')} at exactly 0 count as a share of their own."
    return text


def fit_sentence(run: LevelRun, row: int) -> str:
    estimates = fits.results(run).estimates
    p, shape, error = fits.p_of_fit(run, row), estimates.shape[row], estimates.shape_error[row]
    shown = p_value(p) if p > 1.5 / (SIMULATIONS + 1) else f"p ≤ {p:.1g}"
    text = f"The data {'depart from' if p <= fits.RISK else 'agree with'} the fit ({shown})."
    if run.settings.fit == "gumbel":
        return text
    tail = "may be heavy or bounded" if abs(shape) < 2 * error else "is heavy" if shape > 0 else "is bounded"
    return f"{text} Its tail {tail}: the shape is {shape:+.2f}, give or take {error:.2f}."


def change_sentence(run: LevelRun, row: int) -> str:
    estimates = fits.results(run).estimates
    p, name = estimates.p_change[row], extremes_name(run)
    if math.isnan(p):
        return "A change could not be tested: one of the two fits that it takes found no maximum."
    if not covariates(run):
        if not (trend := fits.with_trend(run, row)):
            return f"The {name} show no clear trend in time ({p_value(p)})."
        way, pace = "rise" if estimates.trend[row] > 0 else "fall", number(10 * abs(estimates.trend[row]), 2)
        typical = measured(pace, records.unit(run))
        return (
            f"The {name} {way} with time ({p_value(p)}), by {typical} a decade in a typical year. With that trend the "
            f"{level_name(run)} is {amount(run, trend.level)} in {trend.year}. --covariate time gives all its levels."
        )
    gain = estimates.aic_gain[row]
    evidence = f"{p_value(p)}; the AIC is {abs(gain):.1f} {'lower' if gain > 0 else 'higher'} than without"
    verb = "change" if p <= fits.RISK else "show no clear change"
    return f"The {name} {verb} with {covariate_names(run)} ({evidence}). {_slopes_sentence(run, estimates.slopes[row])}"


def _slopes_sentence(run: LevelRun, slopes: FloatArray) -> str:
    chosen, varies = covariates(run), run.settings.varies
    subjects = {"both": ["location", "scale"], "proportional": ["size of every extreme"]}.get(varies, [varies])
    clauses = []
    for subject, own_slopes in zip(subjects, slopes.reshape(len(subjects), -1), strict=True):
        paces = []
        for covariate, slope in zip(chosen, own_slopes, strict=True):
            per = "a decade" if covariate.is_time else f"per {covariate.unit or 'unit'} of {covariate.name}"
            change = slope * (10 if covariate.is_time else 1)
            size = (
                measured(f"{change:+.3g}", records.unit(run))
                if subject == "location"
                else f"{100 * np.expm1(min(change, 50)):+.3g} %"
            )
            paces.append(f"{size} {per}")
        clauses.append(f"the {subject} changes by {listing(paces, 6)}")
    text = ", and ".join(clauses)
    return f"{text[0].upper()}{text[1:]}."


def rarity(chance: float) -> str:
    """As a return period in years."""
    return "never" if chance == 0 else f"over {_RAREST:,.0f}" if chance < 1 / _RAREST else rough(1 / chance)


def _once_in(chance: float) -> str:
    return "never" if chance == 0 else f"once in {rarity(chance)} years" if chance < _USUAL else "nearly every year"


def _how_often(run: LevelRun, chances: FloatArray) -> str:
    chance, lower, upper = chances
    interval = f"{confidence(run.settings.alpha)} interval"
    if chance == 0:
        at_most = f" (at most once in {rarity(upper)} years, by its {interval})" if upper else ""
        return f"never, since it lies beyond the end of the fitted tail{at_most}"
    return _once_in(chance) + (f" ({interval} {rarity(upper)} to {rarity(lower)})" if chance < _USUAL else "")


def event_sentences(run: LevelRun, row: int) -> str:
    """Nothing, if there is no event."""
    found = fits.results(run)
    case, chances = found.cases[row], found.estimates.chances[row]
    if math.isnan(case.sample.event):
        return ""
    value = amount(run, extremes.sign(run) * case.sample.event + 0.0)
    subject = f"A value of {value}" if run.settings.event_year is None else f"The {value} of {_event_year(run)}"
    if not case.compared:
        return f"{subject} is reached {_how_often(run, chances[NOW])}."
    now, then = case.compared
    return (
        f"{subject} is reached {_how_often(run, chances[NOW])} in the climate of {now}, "
        f"and {_once_in(chances[THEN, 0])} in that of {then}. {_ratio_sentence(run, found.estimates.ratio[row])}"
    )


def _event_year(run: LevelRun) -> str:
    month, year = extremes.year_start(run).month, run.settings.event_year
    return f"the year to {MONTHS[month - 2]} {year}" if month > 1 else str(year)


def _ratio_sentence(run: LevelRun, ratios: FloatArray) -> str:
    (ratio, lower, upper), interval = ratios, f"{confidence(run.settings.alpha)} interval"
    if math.isnan(ratio):
        return "So there is no ratio of the two chances."
    doubt = ", so it may not have changed" if lower <= 1 <= upper else ""
    if math.isinf(ratio):
        least = "" if math.isinf(lower) else f"; the {interval} starts at {rough(lower)} times as likely{doubt}"
        return f"It lay beyond the end of the fitted tail then, so the ratio of the two chances is infinite{least}."
    if ratio == 0:
        most = f"; the {interval} ends at {rough(upper)} times as likely{doubt}" if upper else ""
        return f"So the ratio of the two chances is 0{most}."
    if rough(ratio) == "1":
        return f"Its chance is about the same in both (the ratio's {interval} is {rough(lower)} to {rough(upper)})."
    way = "likelier" if ratio >= 1 else "rarer"
    if ratio < 1:
        ratio, lower, upper = 1 / ratio, 1 / upper, 1 / lower if lower else math.inf
    ends = f"from {rough(lower)}, with no upper end" if math.isinf(upper) else f"{rough(lower)} to {rough(upper)}"
    return f"It has become {rough(ratio)} times {way} ({interval} {ends}){doubt}."


def summary(run: LevelRun, row: int) -> list[str]:
    """What the headline of this record has not said."""
    levels = [f"{level_sentence(run, row)} {design_sentence(run, row)}"] if event_sentences(run, row) else []
    return [*levels, f"{sample_sentence(run, row)} {fit_sentence(run, row)}", change_sentence(run, row)]


def slope_names(run: LevelRun) -> list[str]:
    names = [own.name for own in covariates(run)]
    return [*names, *(f"{name} (scale)" for name in names)] if run.settings.varies == "both" else names
