"""How many stations have each kind of component, beside what chance would give."""

from typing import NamedTuple

import numpy as np

from xtrend_tui.analyses.decomposition import fits, words
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.arrays import BoolArray
from xtrend_tui.core.decomposition.claims import SIGNIFICANT
from xtrend_tui.core.decomposition.figures import Figures, by_claim, models
from xtrend_tui.core.decomposition.residuals import RISK
from xtrend_tui.core.wording import count, listing, number
from xtrend_tui.runs.page import Table, View


class _Count(NamedTuple):
    """`supported` are those stations whose claim has a p-value under 0.05."""

    found: str
    stations: int
    supported: int | None = None
    chance: float | None = None


def _details(claim: str, figures: Figures, has_moved: BoolArray) -> dict[str, BoolArray]:
    """Which stations each kind of this claim fits."""
    if not claim.startswith("trend_"):
        return {"in phase too": has_moved} if claim == "changing_cycle" else {}
    orders, rises, details = figures["trend_order"], figures["trend_change"] > 0, {}
    for sign, has_sign in (("rising", rises), ("falling", ~rises)):
        details[sign] = has_sign
        for order in np.unique(orders):
            details[f"{sign}, {'linear' if order == 1 else f'order {order}'}"] = has_sign & (orders == order)
    return details


def _label(figures: Figures, claim: str) -> str:
    """Under `best`, a parameter can mean different things at different stations."""
    labels = {words.label(model, claim) for model in set(models(figures))}
    return labels.pop() if len(labels) == 1 else words.spoken(claim.replace("_", " in ", 1))


def _claim_counts(results: Figures) -> list[list[_Count]]:
    """For each claim its own count, and then those of its details."""

    def counted(label: str, having: Figures, chance: float | None = None) -> _Count:
        return _Count(label, len(having), _how_many(having["p"] < SIGNIFICANT), chance)

    groups = []
    for claim, (rows, own) in by_claim(results).items():
        kinds = sorted(_details(claim, own, results["has_moved_in_phase"][rows]).items())
        details = [counted(f"  {detail}", own[which & own["is_made"]]) for detail, which in kinds]
        whole = counted(_label(results[rows], claim), own[own["is_made"]], SIGNIFICANT * len(own))
        groups.append([whole, *(detail for detail in details if detail.stations)])
    return groups


def _how_many(which: BoolArray) -> int:
    return int(np.count_nonzero(which))


def counts_sentence(run: DecompositionRun) -> str:
    results = fits.fitted(run).figures
    claims = listing([f"a {own.found} at {own.supported or 'none'}" for own, *_ in _claim_counts(results)], 9)
    by_luck = number(SIGNIFICANT * len(results), 2)
    return f"Of {count(len(results), 'station')}, the data support {claims}. Luck alone would give {by_luck} of each."


def counts_view(run: DecompositionRun) -> View:
    results = fits.fitted(run).figures
    tests, failing = results["residual_tests"], RISK * len(results)
    either_tail = 1 - (1 - run.settings.event_risk) ** 2
    rows = [
        *(own for group in _claim_counts(results) for own in group),
        _Count("extreme events", _how_many(results["events"] > 0), chance=either_tail * len(results)),
        _Count("  months in all", int(results["events"].sum())),
        _Count("model rejected", _how_many(tests["distribution"] < RISK), chance=failing),
        _Count("  calibrated", _how_many(tests["calibrated"] < RISK), chance=failing),
        _Count("halves differ", _how_many(tests["stationarity"] < RISK), chance=failing),
    ]
    title, note = (
        "Components across the network",
        "Chance: how many would have p < 0.05, or fail a test, by luck alone.",
    )
    rows = [row._replace(found=row.found.replace(" the ", " ")) for row in rows]
    in_file = Table.of_rows(title, ["found", "stations", "firm", "chance"], rows)
    table = Table.of_rows(
        title,
        ["found", "stations", "p<0.05", "chance"],
        rows,
        note=note,
        formats={"chance": "{:.1f}".format},
        in_file=in_file,
    )
    return View("counts", "Counts", table, counts_sentence(run))
