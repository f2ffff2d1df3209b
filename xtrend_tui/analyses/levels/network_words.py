"""The levels of many records as sentences."""

import numpy as np

from xtrend_tui.analyses.levels import extremes, fits, words
from xtrend_tui.analyses.levels.covariates import covariates
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.levels.fitting import NOW, THEN
from xtrend_tui.core.outliers.verdict import FEWEST_EVENTS
from xtrend_tui.core.wording import count, grouped

_MANY = 20
_FEWEST_CHANGING = 3


def headline(run: LevelRun) -> str:
    value, _, _, predictive = fits.results(run).estimates.levels[:, NOW, fits.main_period(run)].T
    when = (f" in {run.settings.year}" if run.settings.year else " in the last year") if covariates(run) else ""
    # Among many records, a few fits are always wild.
    is_many = len(value) >= _MANY
    low, high = np.quantile(value, [0.05, 0.95] if is_many else [0, 1], method="nearest")
    return (
        f"At {count(len(value), 'record')} the {words.level_name(run)}{when} has a median of "
        f"{words.amount(run, float(np.median(value)))}, and {'nine in ten lie' if is_many else 'all lie'} between "
        f"{grouped(low)} and {grouped(high)}. Design with each record's predictive level (median "
        f"{grouped(float(np.median(predictive)))}): it allows for how uncertain the fit is.{_widespread_change(run)}"
    )


def _widespread_change(run: LevelRun) -> str:
    """Levels that assume a steady climate must not lead unqualified where much of the network contradicts that."""
    ways = changes(run)
    changing = np.count_nonzero(ways)
    if covariates(run) or changing < max(_FEWEST_CHANGING, len(ways) / 4):
        return ""
    return (
        f" But the {words.extremes_name(run)} clearly change with time at {changing:,} of them: "
        "for today's levels, set --covariate to time."
    )


def changes(run: LevelRun) -> FloatArray:
    """+1 for each record with a clear rise, −1 for one with a clear fall, and else 0."""
    estimates = fits.results(run).estimates
    now, then = estimates.levels[:, [NOW, THEN], fits.main_period(run), 0].T
    return np.where(estimates.p_change <= fits.RISK, np.sign(now - then if covariates(run) else estimates.trend), 0)


def _by_chance(records: int) -> str:
    return f"Chance alone would give about {words.rough(fits.RISK * records)}"


def change_sentence(run: LevelRun) -> str:
    ways, tested = changes(run), int(np.sum(~np.isnan(fits.results(run).estimates.p_change)))
    rising, falling = int(np.sum(ways > 0)), int(np.sum(ways < 0))
    found = f"rise at {count(rising, 'record')} and fall at {falling:,}" if rising or falling else "change at no record"
    return (
        f"With {words.covariate_names(run) or 'time'}, the {words.extremes_name(run)} clearly {found}. "
        f"{_by_chance(tested)} in all."
    )


def fit_sentence(run: LevelRun) -> str:
    estimates = fits.results(run).estimates
    tested = int(np.sum(~np.isnan(estimates.p_fit)))
    among = f" of {tested:,} tested, spread evenly over the grid" if fits.samples_the_test(run) else ""
    text = (
        f"The data depart from the {words.FAMILIES[run.settings.fit]} distribution at "
        f"{count(int(np.sum(estimates.p_fit <= fits.RISK)), 'record')}{among}. {_by_chance(tested)}."
    )
    return text if run.settings.fit == "gumbel" else f"{text} The median shape is {np.median(estimates.shape):+.2f}."


def event_sentences(run: LevelRun) -> list[str]:
    estimates = fits.results(run).estimates
    has_event = ~np.isnan(estimates.chances[:, NOW, 0])
    if not has_event.any():
        return []
    text = (
        f"At the median of {count(int(has_event.sum()), 'record')}, the event's return period in years is "
        f"{words.rarity(float(np.median(estimates.chances[has_event, NOW, 0])))}."
    )
    if covariates(run):
        likelier, rarer = np.sum(estimates.ratio[:, 1] > 1), np.sum(estimates.ratio[:, 2] < 1)
        text += f" It has clearly become likelier at {count(int(likelier), 'record')}, and rarer at {rarer:,}."
    return [text]


def summary(run: LevelRun) -> list[str]:
    texts, settings = [*event_sentences(run), change_sentence(run), fit_sentence(run)], run.settings
    takes_the_same_maxima = not (extremes.of_peaks(run) or settings.tail == "low" or settings.window or settings.months)
    if takes_the_same_maxima and len(fits.results(run).places) >= FEWEST_EVENTS:
        texts.append(
            "With this many records, 'xtrend-tui outliers' can check whether the family holds far beyond their length."
        )
    return texts
