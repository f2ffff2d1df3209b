"""Whether the model's tails are those of the data, at one station or over the network."""

import math
from collections.abc import Sequence

from xtrend_tui.analyses.decomposition import fits, words
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.decomposition.figures import Figures, pooled
from xtrend_tui.core.decomposition.probabilities import TAILS, Tail
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.decomposition.tails import TailCount
from xtrend_tui.core.wording import count, number
from xtrend_tui.runs.page import Table, View

_EXTREME = {"upper": "high", "lower": "low"}


def at_quantiles(figures: Figures) -> list[TailCount]:
    return [pooled(alike, tail) for tail in TAILS for alike in figures[tail]["at_quantiles"].T]


def _level(own: TailCount) -> str:
    return f"1-in-{1 / own.chance:.0f} {_EXTREME[own.tail]}"


def _expected(own: TailCount) -> str:
    return number(own.expected, 2) if own.expected >= 0.1 else "next to none"


def _counted(own: TailCount, where: str) -> str:
    return f"{count(own.observed, 'month')} lay {where}, where the model expects {_expected(own)}"


def _counted_at_quantile(own: TailCount) -> str:
    return _counted(own, f"beyond the {_level(own)}")


def _verdict(own: TailCount) -> str:
    return "" if not own.is_off else "too likely" if own.observed < own.expected else "too rare"


def _misfit(own: TailCount) -> float:
    return abs(math.log((own.observed + 0.5) / (own.expected + 0.5)))


def sentence(figures: Figures) -> str:
    counts = at_quantiles(figures)
    worst = [
        max((own for own in counts if own.is_off and own.tail == tail), key=_misfit, default=None) for tail in TAILS
    ]
    faults = [
        f"The model makes very {_EXTREME[own.tail]} months {_verdict(own)}: {_counted_at_quantile(own)}."
        for own in worst
        if own
    ]
    agreement = f"The tails agree with the model, as far as counts can tell: {_counted_at_quantile(counts[1])}."
    return " ".join(faults) or agreement


def warnings(
    run: DecompositionRun, figures: Figures, tails: Sequence[Tail] = TAILS, lone: Decomposition | None = None
) -> list[str]:
    """Of the user's thresholds: by their own counts, or else by those at the nearest of the model's quantiles.

    For a `lone` station they are named by their values.
    """
    found = []
    for tail in tails:
        own, where = pooled(figures[tail]["count"], tail), words.beyond(run, tail, lone)
        in_this_tail = [other for other in at_quantiles(figures) if other.tail == tail]
        nearest = min(in_this_tail, key=lambda other: abs(math.log(max(own.chance, 1e-9) / other.chance)))
        is_near = own.chance < 2 * in_this_tail[0].chance
        if own.is_off:
            evidence = f"{own.observed:,} occurred, where it expects {_expected(own)}"
            found.append(f"The model makes a month {where} {_verdict(own)}: {evidence} (--{tail}).")
        elif is_near and nearest.is_off and _misfit(own) > _misfit(nearest) / 2:
            evidence = _counted_at_quantile(nearest)
            found.append(f"The model probably makes a month {where} {_verdict(nearest)}: {evidence} (--{tail}).")
        elif own.observed == 0 and own.expected < 1:
            found.append(f"The record has no month {where}, so that chance rests on the model alone (--{tail}).")
    return found


def station_warnings(run: DecompositionRun, tails: Sequence[Tail] = TAILS) -> list[str]:
    return warnings(run, fits.focus_figures(run), tails, fits.focus(run)[1])


def view(figures: Figures, name: str, subject: str) -> View:
    rows = []
    for tail in TAILS:
        levels = {_level(own): own for own in at_quantiles(figures) if own.tail == tail}
        levels[f"{tail} threshold"] = pooled(figures[tail]["count"], tail)
        rows += [(level, own.observed, own.expected, _verdict(own) or "fine") for level, own in levels.items()]
    table = Table.of_rows(
        f"{subject}: months in the tails",
        ["beyond the", "months", "expected", "model"],
        rows,
        note="Each month has its own 1-in-100 high and low.",
        formats={"expected": "{:.1f}".format},
    )
    return View(name, "Tail check", table, sentence(figures))
