"""What we chose for the user, and why."""

import numpy as np

from xtrend_tui.analyses.levels import extremes, fits, words
from xtrend_tui.analyses.levels.covariates import covariates
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.wording import count, number


def choices(run: LevelRun) -> list[str]:
    start, found, texts = extremes.year_start(run), fits.results(run), []
    if start.why and not (extremes.of_peaks(run) and not covariates(run)):
        named = " Each is named after the year in which it ends." if start.month > 1 else ""
        texts.append(f"Years start in {MONTHS[start.month - 1]}, {start.why}.{named}")
    texts += _peak_choices(run) if extremes.of_peaks(run) else [*_list_choices(run), *_historic_choices(run)]
    if (found.estimates.levels == 0).any():
        texts.append("The values are never negative, so no level goes below 0.")
    for own in covariates(run):
        texts += [own.note] if own.note else []
    if prior := fits.model(run).shape_prior:
        texts.append(
            f"The records' shapes have a mean of {prior[0]:+.2f} and a true spread of {prior[1]:.2f}. "
            "Each record's own shape is drawn toward that mean, the more the less it is known."
        )
    return texts


def _peak_choices(run: LevelRun) -> list[str]:
    usable = [own for own in extremes.peaks(run) if own.values.size]
    if not usable:
        return []
    is_list, name, texts = len(extremes.lists(run)) == len(extremes.places(run)), words.extremes_name(run), []
    each = "Each record has its own. " if len(usable) > 1 else ""
    if run.settings.threshold is None:
        threshold = words.amount(run, extremes.sign(run) * float(np.median([own.threshold for own in usable])))
        rate = number(float(np.median([len(own.values) / own.watched[1].sum() for own in usable])), 2)
        why = "which takes in the whole list" if is_list else f"which leaves {rate} {name} a year"
        texts.append(f"The threshold is {'typically ' * bool(each)}{threshold}, {why}. {each}".strip())
    if run.settings.separation is None and not is_list:
        days = count(round(float(np.median([own.separation for own in usable]))), "day")
        texts.append(
            f"Values beyond the threshold within {'typically ' * bool(each)}{days} of each other count as one event."
        )
    return texts


def _list_choices(run: LevelRun) -> list[str]:
    quiet = extremes.blocks(run).quiet
    years = sum(map(len, quiet.values()))
    if run.settings.threshold is not None or not quiet:
        return []
    text = "The data are a list of events, so each year's most extreme one is taken, however few it has."
    if years:
        is_declared = extremes.source(run).declared[next(iter(quiet))].threshold is not None
        level = (
            "the threshold that the file declares" if is_declared else "every listed value; --threshold sets that level"
        )
        text += f" The {count(years, 'year')} without any stayed short of {level}."
    return [text]


def _historic_choices(run: LevelRun) -> list[str]:
    if not extremes.source(run).declared:
        return []
    found = extremes.blocks(run)
    periods = [extremes.evident_history(run, found, row) for row in range(len(found.places))]
    histories = {place.id: own for place, own in zip(found.places, periods, strict=True) if own}
    if not histories:
        return []
    first, last, level = next(iter(histories.values()))
    which = (
        f"At {count(len(histories), 'record')}, such as {next(iter(histories))}, only"
        if fits.is_network(run)
        else "Only"
    )
    return [
        f"{which} a few large floods are known from {first} to {last}. That was taken as a historic period, whose "
        f"other years stayed below {words.amount(run, level)}. --historic sets another, and --years leaves it out."
    ]
