"""A network's results in plain words."""

import re
from collections import Counter

import numpy as np

from xtrend_tui.analyses.rate import events, headline, network, words
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.occurrence.change import Ratio
from xtrend_tui.core.occurrence.trend import SIGNIFICANT
from xtrend_tui.core.wording import confidence, count, listing, number, p_value
from xtrend_tui.files.reading.records import Place


def answer(run: RateRun) -> str:
    found, trend, alpha = network.network(run), network.regional_trend(run), run.settings.alpha
    nouns = {kind.noun for kind in found.kinds}
    noun = nouns.pop() if len(nouns) == 1 else ""
    what = noun[0].lower() + noun[1:] if noun.startswith(("Floods", "Low", "Peaks")) else "events"
    seasons = {kind.season for kind in found.kinds}
    what += f" in {season}" if len(seasons) == 1 and (season := seasons.pop()) else ""
    how_often = headline.how_often(network.region(run).mean_rate, found.axis)
    change = headline.change_clause(trend.verdict, trend.ratio(alpha), alpha, trend.in_time.observation, found.axis)
    regional = f"Across {count(len(found.places), 'record')}, {what} came {how_often} at each, {change}."
    return f"{gain_sentence(run)} {regional}" if network.pair(run) else f"{regional} {tally_sentence(run)}"


def tally_sentence(run: RateRun) -> str:
    found = network.network(run)
    ways = [f"{verdict} at {found.tally(verdict):,}" for verdict in ("rising", "falling") if found.tally(verdict)]
    if not ways:
        return "No single record shows a clear trend."
    return f"The rate is clearly {listing(ways)} of them."


def discoveries_sentence(run: RateRun) -> str:
    found = network.network(run)
    alone, kept = (int(np.sum(own < SIGNIFICANT)) for own in (found.figures["p"], found.q))
    if not alone:
        return f"None of the {count(len(found.places), 'record')} has a trend with p < 0.05."
    return (
        f"{alone:,} of {count(len(found.places), 'record')} {'has' if alone == 1 else 'have'} a trend with p < 0.05, "
        f"where chance gives about {number(SIGNIFICANT * len(found.places), 2)}. With false discoveries held to 5 %, "
        f"{kept:,} {'is' if kept == 1 else 'are'} left."
    )


def regional_sentence(run: RateRun) -> str:
    trend, total = network.regional_trend(run), int(network.network(run).figures["events"].sum())
    finding = "has no clear trend" if trend.verdict == "unclear" else f"is {trend.verdict}"
    text = f"The regional rate {finding} (two-sided {p_value(trend.p)})."
    if events.is_poisson(run):
        return f"{text} All {total:,} events are taken as independent, though records may share them."
    dispersion = trend.in_time.dispersion.value
    if dispersion < words.NOTABLE_DISPERSION:
        return f"{text} The pooled events vary no more than independent ones (dispersion {number(dispersion, 2)})."
    return (
        f"{text} Events that the records share count once: the {total:,} weigh as "
        f"{round(total / dispersion):,} independent ones (dispersion {number(dispersion, 2)})."
    )


def gaining(run: RateRun) -> Place | None:
    """The one of two records whose rate clearly gains on the other's, toward the present."""
    found, both = network.network(run), network.pair(run)
    if both is None or both.comparison.p >= SIGNIFICANT:
        return None
    return found.places[0 if (both.comparison.score > 0) != (found.axis.kind == "age") else 1]


def gain_sentence(run: RateRun) -> str:
    places, both, winner = network.network(run).places, network.pair(run), gaining(run)
    if both is None:
        return ""
    test = p_value(both.comparison.p)
    if winner is None:
        ids = listing([place.id for place in places])
        return f"Neither of the rates at {ids} clearly gains on the other ({test})."
    other = places[winner is places[0]]
    return f"The rate at {winner.id} gains on that at {other.id} toward the present ({test})."


def ratio_sentence(run: RateRun) -> str:
    found, both = network.network(run), network.pair(run)
    if both is None:
        return ""
    compared, (first, second) = both.comparison, found.places
    known = np.flatnonzero(np.isfinite(compared.ratio))
    old, recent = known[[-1, 0] if found.axis.kind == "age" else [0, -1]]

    def at(place: int) -> str:
        value, interval = words.ratio_text(Ratio(compared.ratio[place], compared.lower[place], compared.upper[place]))
        return f"{value} ({interval}) in {words.moment(compared.time[place], both.rates[0])}"

    return (
        f"While both were observed, the rate at {first.id} over that at {second.id} went from {at(old)} "
        f"to {at(recent)}, with {confidence(run.settings.alpha)} intervals."
    )


def choices(run: RateRun) -> list[str]:
    found, settings = network.network(run), run.settings
    methods = Counter(filter(None, found.figures["detect"].tolist()))
    names = {"threshold": "peaks over a threshold", "median": "peaks over a running median"}
    texts = []
    if methods and settings.detect == "auto" and settings.threshold is None:
        how = listing([f"{names[str(method)]} in {n:,}" for method, n in methods.items()])
        texts.append(
            f"Each record gets the events that it would get alone: {how}. For one record's reasons, set --focus."
        )
    if holed := int(found.figures["has_holes"].sum()) * settings.auto_gaps:
        texts.append(f"The holes in {count(holed, 'record')} count as unobserved, not as quiet time (--no-auto-gaps).")
    texts.append("Each record is judged on its own observed time, so a network that grows makes no trend.")
    if not settings.h:
        h = words.with_unit(network.region(run).h, found.axis)
        texts.append(f"The regional rate has the bandwidth h = {h}, which predicts the pooled events best (--h).")
    return texts


def shared_warnings(run: RateRun) -> list[str]:
    """Those of the records that begin alike are given once, in the first one's words."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for id, warning in network.network(run).warnings:
        if not warning.startswith("CV(h) is lowest at the upper"):
            groups.setdefault(re.sub(r"[\d.,]+", "", warning)[:24], []).append((id, warning))
    return [
        f"{group[0][0]}{f' (and {len(group) - 1:,} more alike)' if len(group) > 1 else ''}: {group[0][1]}"
        for group in groups.values()
    ]
