"""How many stations have each kind of component, beside what chance would give."""

from typing import NamedTuple

from xtrend_tui.analyses.decomposition import fits, words
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.decomposition.claims import SIGNIFICANT, made_claims
from xtrend_tui.core.decomposition.network import trend_of
from xtrend_tui.core.decomposition.residuals import RISK
from xtrend_tui.core.decomposition.result import Decomposition
from xtrend_tui.core.wording import count, listing, number
from xtrend_tui.runs.page import Table, View

_MOVED_DAYS = 1.0


class _Count(NamedTuple):
    """`supported` are those stations whose claim has a p-value under 0.05."""

    found: str
    stations: int
    supported: int | None = None
    chance: float | None = None


def _details(result: Decomposition, claim: str) -> list[str]:
    if claim.startswith("trend_"):
        order, change = trend_of(result, claim.removeprefix("trend_"))
        sign = "rising" if change > 0 else "falling"
        return [sign, f"{sign}, {'linear' if order == 1 else f'order {order}'}"]
    has_moved = any(abs(wave.phase_change) >= _MOVED_DAYS for wave in result.waves)
    return ["in phase too"] if claim == "changing_cycle" and has_moved else []


def _label(results: list[Decomposition], claim: str) -> str:
    """Under `best`, a parameter can mean different things at different stations."""
    labels = {words.label(result.model, claim) for result in results if claim in result.claims}
    return labels.pop() if len(labels) == 1 else words.spoken(claim.replace("_", " in ", 1))


def _claim_counts(results: list[Decomposition]) -> list[list[_Count]]:
    """For each claim its own count, and then those of its details."""

    def counted(label: str, claim: str, having: list[Decomposition]) -> _Count:
        return _Count(label, len(having), sum(result.claims[claim] < SIGNIFICANT for result in having))

    groups = []
    for claim in dict.fromkeys(name for result in results for name in result.claims):
        having = [result for result in results if claim in made_claims(result.fit)]
        by_detail: dict[str, list[Decomposition]] = {}
        for result in having:
            for detail in _details(result, claim):
                by_detail.setdefault(detail, []).append(result)
        chance = SIGNIFICANT * sum(claim in result.claims for result in results)
        details = [counted(f"  {detail}", claim, own) for detail, own in sorted(by_detail.items())]
        groups.append([counted(_label(results, claim), claim, having)._replace(chance=chance), *details])
    return groups


def counts_sentence(run: DecompositionRun) -> str:
    results = fits.fitted(run).results
    claims = listing([f"a {own.found} at {own.supported or 'none'}" for own, *_ in _claim_counts(results)], 9)
    by_luck = number(SIGNIFICANT * len(results), 2)
    return f"Of {count(len(results), 'station')}, the data support {claims}. Luck alone would give {by_luck} of each."


def counts_view(run: DecompositionRun) -> View:
    results = fits.fitted(run).results
    tests, failing = [result.residual_tests for result in results], RISK * len(results)
    either_tail = 1 - (1 - run.settings.event_risk) ** 2
    rows = [
        *(own for group in _claim_counts(results) for own in group),
        _Count("extreme events", sum(bool(own.extreme_events) for own in results), chance=either_tail * len(results)),
        _Count("  months in all", sum(len(own.extreme_events) for own in results)),
        _Count("model rejected", sum(test.distribution < RISK for test in tests), chance=failing),
        _Count("  calibrated", sum(test.calibrated < RISK for test in tests), chance=failing),
        _Count("halves differ", sum(test.stationarity < RISK for test in tests), chance=failing),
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
