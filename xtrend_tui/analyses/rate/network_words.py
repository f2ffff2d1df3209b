"""A network's results in plain words."""

import re
from collections import Counter

import numpy as np

from xtrend_tui.analyses.rate import events, headline, network, words
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.occurrence.change import Ratio
from xtrend_tui.core.occurrence.trend import SIGNIFICANT
from xtrend_tui.core.wording import confidence, count, listing, number, p_value


def answer(run: RateRun) -> str:
    found, trend, alpha = network.network(run), network.regional_trend(run), run.settings.alpha
    nouns = {member.noun for member in found.members}
    noun = nouns.pop() if len(nouns) == 1 else ""
    what = noun[0].lower() + noun[1:] if noun.startswith(("Floods", "Low", "Peaks")) else "events"
    seasons = {member.season for member in found.members}
    what += f" in {season}" if len(seasons) == 1 and (season := seasons.pop()) else ""
    how_often = headline.how_often(network.region(run).mean_rate, found.axis)
    change = headline.change_clause(trend.verdict, trend.ratio(alpha), alpha, trend.in_time.observation, found.axis)
    regional = f"Across {count(len(found.members), 'record')}, {what} came {how_often} at each, {change}."
    return f"{gain_sentence(run)} {regional}" if network.pair(run) else f"{regional} {tally_sentence(run)}"


def tally_sentence(run: RateRun) -> str:
    found = network.network(run)
    ways = [f"{verdict} at {found.tally(verdict):,}" for verdict in ("rising", "falling") if found.tally(verdict)]
    if not ways:
        return "No single record shows a clear trend."
    return f"The rate is clearly {listing(ways)} of them."


def discoveries_sentence(run: RateRun) -> str:
    members = network.network(run).members
    alone, kept = (sum(getattr(member, name) < SIGNIFICANT for member in members) for name in ("p", "q"))
    if not alone:
        return f"None of the {count(len(members), 'record')} has a trend with p < 0.05."
    return (
        f"{alone:,} of {count(len(members), 'record')} {'has' if alone == 1 else 'have'} a trend with p < 0.05, where "
        f"chance gives about {number(SIGNIFICANT * len(members), 2)}. With false discoveries held to 5 %, "
        f"{kept:,} {'is' if kept == 1 else 'are'} left."
    )


def regional_sentence(run: RateRun) -> str:
    trend, total = network.regional_trend(run), sum(len(member.events) for member in network.network(run).members)
    finding = "has no clear trend" if trend.verdict == "unclear" else f"is {trend.verdict}"
    text = f"The regional rate {finding} (two-sided {p_value(trend.p)})."
    if events.is_poisson(run):
        return f"{text} All {total:,} events are taken as independent, though records may share them."
    dispersion = trend.in_time.dispersion
    return (
        f"{text} Events that the records share count once: the {total:,} weigh as "
        f"{round(total / dispersion.factor):,} independent ones (dispersion {number(dispersion.value, 2)})."
    )


def gaining(run: RateRun) -> network.Member | None:
    """The one of two records whose rate clearly gains on the other's, toward the present."""
    found, both = network.network(run), network.pair(run)
    if both is None or both.comparison.p >= SIGNIFICANT:
        return None
    return found.members[0 if (both.comparison.score > 0) != (found.axis.kind == "age") else 1]


def gain_sentence(run: RateRun) -> str:
    members, both, winner = network.network(run).members, network.pair(run), gaining(run)
    if both is None:
        return ""
    test = p_value(both.comparison.p)
    if winner is None:
        ids = listing([member.place.id for member in members])
        return f"Neither of the rates at {ids} clearly gains on the other ({test})."
    other = members[winner is members[0]]
    return f"The rate at {winner.place.id} gains on that at {other.place.id} toward the present ({test})."


def ratio_sentence(run: RateRun) -> str:
    found, both = network.network(run), network.pair(run)
    if both is None:
        return ""
    compared, (first, second) = both.comparison, found.members
    known = np.flatnonzero(np.isfinite(compared.ratio))
    old, recent = known[[-1, 0] if found.axis.kind == "age" else [0, -1]]

    def at(place: int) -> str:
        value, interval = words.ratio_text(Ratio(compared.ratio[place], compared.lower[place], compared.upper[place]))
        return f"{value} ({interval}) in {words.moment(compared.time[place], both.rates[0])}"

    return (
        f"While both were observed, the rate at {first.place.id} over that at {second.place.id} went from {at(old)} "
        f"to {at(recent)}, with {confidence(run.settings.alpha)} intervals."
    )


def choices(run: RateRun) -> list[str]:
    found, settings = network.network(run), run.settings
    data = [member.finding.data for member in found.members]
    methods = Counter(own["detect"] for own in data if own["detect"])
    names = {"threshold": "peaks over a threshold", "median": "peaks over a running median"}
    texts = []
    if methods and settings.detect == "auto" and settings.threshold is None:
        how = listing([f"{names[str(method)]} in {n:,}" for method, n in methods.items()])
        texts.append(
            f"Each record gets the events that it would get alone: {how}. For one record's reasons, set --focus."
        )
    if holed := sum(bool(own["proposed_gaps"]) for own in data) * settings.auto_gaps:
        texts.append(f"The holes in {count(holed, 'record')} count as unobserved, not as quiet time (--no-auto-gaps).")
    texts.append("Each record is judged on its own observed time, so a network that grows makes no trend.")
    if not settings.h:
        h = words.with_unit(network.region(run).h, found.axis)
        texts.append(f"The regional rate has the bandwidth h = {h}, which predicts the pooled events best (--h).")
    return texts


def shared_warnings(run: RateRun) -> list[str]:
    """Those of the records that begin alike are given once, in the first one's words."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for member in network.network(run).members:
        for warning in member.finding.warnings:
            if not warning.startswith("CV(h) is lowest at the upper"):
                groups.setdefault(re.sub(r"[\d.,]+", "", warning)[:24], []).append((member.place.id, warning))
    return [
        f"{group[0][0]}{f' (and {len(group) - 1:,} more alike)' if len(group) > 1 else ''}: {group[0][1]}"
        for group in groups.values()
    ]
