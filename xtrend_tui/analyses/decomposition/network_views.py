"""Many stations together: the tables of changes and counts, the lists and the maps."""

from collections import Counter

import numpy as np

from xtrend_tui.analyses import networks
from xtrend_tui.analyses.decomposition import fits, stations, words
from xtrend_tui.analyses.decomposition.station_views import YEARS
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.analyses.page import Table, View
from xtrend_tui.charts.maps import map_chart
from xtrend_tui.charts.model import SERIES, Axis, Chart, Line, Points
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.decomposition.claims import SIGNIFICANT, made_claims
from xtrend_tui.core.decomposition.components import curves
from xtrend_tui.core.decomposition.network import NO_CHANGE, change_table, trend_of
from xtrend_tui.core.decomposition.probabilities import TAILS, Tail
from xtrend_tui.core.decomposition.residuals import RISK
from xtrend_tui.core.wording import count

_SHORT_MONTHS = [month[:3] for month in MONTHS]
_MOVED_DAYS = 1.0


def data_views(run: DecompositionRun) -> list[View]:
    network = stations.network(run)
    rows = [
        (one.place.id, one.place.name, one.start_year, one.end_year, one.months, "yes" if one.spans else "no")
        for one in network.stations
    ]
    table = Table.of_rows("Stations", ["station", "name", "from", "to", "months", "spans"], rows, opens="focus")
    caption = f"A change is given for those that span {network.period[0]}–{network.period[1]}."
    listed = [View("data", "Stations", networks.without_blanks(table), caption)] if len(rows) > 1 else []
    mapped = networks.stations_map(network.places, stations.focus(run).place)
    return [*listed, *mapped, *networks.skipped_views(network.skipped, "station")]


def change_view(run: DecompositionRun, tail: Tail) -> View:
    changes, (first, last) = fits.changes(run, tail).value, stations.network(run).period
    rows = zip(("H°", "H⁺", "H⁻", "A⁺", "A⁻", "μ_A"), vars(change_table(changes)).values(), strict=True)
    counted = count(int(np.sum(~np.isnan(changes).all(axis=1))), "station")
    table = Table.of_rows(
        f"Change of the chance of a month {words.beyond(run, tail)}, {first} to {last}, at {counted}",
        ["row", *_SHORT_MONTHS],
        [(name, *values.tolist()) for name, values in rows],
        note=f"Of {counted}: H° no change, H⁺ rise, H⁻ fall. In points: A⁺ and A⁻ largest, μ_A mean.",
        formats=dict.fromkeys(_SHORT_MONTHS, lambda cell: str(cell) if isinstance(cell, int) else words.points(cell)),
    )
    return View(f"network-{tail}", f"{tail.capitalize()} tail", table, words.network_sentence(run, tail))


def count_rows(run: DecompositionRun) -> list[tuple[str, int, int | None, float | None]]:
    """What was found, at how many stations, at how many of them it survives the search, and what chance would give."""
    results = fits.fitted(run).results
    found, firm = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for result in results:
        for claim in made_claims(result.fit):
            details = [""]
            if claim.startswith("trend_"):
                order, change = trend_of(result, claim.removeprefix("trend_"))
                details += [sign := "rising" if change > 0 else "falling", f"{sign}, order {order}"]
            elif claim == "changing_cycle" and any(abs(wave.phase_change) >= _MOVED_DAYS for wave in result.waves):
                details.append("in phase too")
            found.update((claim, detail) for detail in details)
            firm.update((claim, detail) for detail in details if result.claims[claim] < SIGNIFICANT)
    rows: list[tuple[str, int, int | None, float | None]] = []
    for claim in dict.fromkeys(name for result in results for name in result.claims):
        chance = SIGNIFICANT * sum(claim in result.claims for result in results)
        rows.append(
            (words.spoken(claim).split(" ", 1)[1].replace("the ", ""), found[claim, ""], firm[claim, ""], chance)
        )
        rows += [(f"  {key[1]}", found[key], firm[key], None) for key in sorted(found) if key[0] == claim and key[1]]
    tests, by_chance = [result.residual_tests for result in results], RISK * len(results)
    either_tail = 1 - (1 - run.settings.event_risk) ** 2
    return [
        *rows,
        ("extreme events", sum(bool(result.extreme_events) for result in results), None, either_tail * len(results)),
        ("  months in all", sum(len(result.extreme_events) for result in results), None, None),
        ("family rejected", sum(test.distribution < RISK for test in tests), None, by_chance),
        ("  calibrated", sum(test.calibrated < RISK for test in tests), None, by_chance),
        ("halves differ", sum(test.stationarity < RISK for test in tests), None, by_chance),
    ]


def counts_sentence(run: DecompositionRun) -> str:
    claims = [f"{name} at {n:,} ({firm:,})" for name, n, firm, chance in count_rows(run) if firm is not None and chance]
    total = count(len(fits.fitted(run).results), "station")
    return f"Of {total}: {'; '.join(claims)}. In brackets, how many survive allowing for the search."


def counts_view(run: DecompositionRun) -> View:
    note = "Firm: p < 0.05, allowing for the search. Chance: how many would be firm, or fail, by luck."
    names = ["found", "stations", "firm", "chance"]
    table = Table.of_rows(
        "Components across the network", names, count_rows(run), note=note, formats={"chance": "{:.1f}".format}
    )
    return View("counts", "Counts", table, counts_sentence(run))


def list_view(run: DecompositionRun) -> View:
    month, pairs = run.settings.month - 1, fits.fitted(run).pairs
    changes = {f"{_SHORT_MONTHS[month]} {words.SIDE[tail]}": fits.changes(run, tail).value[:, month] for tail in TAILS}
    terms = [[" ".join(own) for own in result.terms.values()] for _, result in pairs]
    claims = {
        f"p {name}": [list(result.claims.values())[place] for _, result in pairs]
        for place, name in enumerate(("cycle", "trend p1", "trend p2", "episodic"))
    }
    columns = {
        "station": [station.place.id for station, _ in pairs],
        "name": [station.place.name for station, _ in pairs],
        **changes,
        **claims,
        "model": [result.model for _, result in pairs],
        "terms of p1": [own[0] for own in terms],
        "terms of p2": [own[1] for own in terms],
    }
    formats = {
        **dict.fromkeys(changes, words.points),
        **dict.fromkeys(claims, "{:.2g}".format),
        "name": lambda name: name[:16],
    }
    table = Table(
        "Stations", columns, "Changes are in points. p1 and p2 are the model's two parameters.", formats, "focus"
    )
    return View(
        "stations", "Stations", networks.without_blanks(table), words.month_sentence(run, run.settings.tail, month + 1)
    )


def episodic_views(run: DecompositionRun) -> list[View]:
    found = [
        (station, own)
        for station, result in fits.fitted(run).pairs
        if (own := curves(result.fit, 0).get("episodic")) is not None
    ]
    lines = [
        Line(
            station.time,
            curve,
            label=station.place.id * (len(found) <= len(SERIES)),
            colour=SERIES[place % len(SERIES)],
        )
        for place, (station, curve) in enumerate(found)
    ]
    chart = Chart("Episodic components", YEARS, Axis(stations.value_label(run)), lines)
    caption = (
        f"The episodic components of {count(len(found), 'station')}. If they move together, the cause is regional."
    )
    return [View("episodic", "Episodic", chart, caption)] if found else []


def network_views(run: DecompositionRun) -> list[View]:
    tables = [*(change_view(run, tail) for tail in TAILS), counts_view(run), list_view(run)]
    return [*tables, *episodic_views(run), *networks.skipped_views(fits.fitted(run).skipped, "station")]


def changes_table(run: DecompositionRun) -> View:
    rows = [
        (
            station.place.id,
            tail,
            fits.threshold(run, result, tail),
            month + 1,
            *(float(part[row, month]) for part in vars(change).values()),
        )
        for tail in TAILS
        for change in [fits.changes(run, tail)]
        for row, (station, result) in enumerate(fits.fitted(run).pairs)
        for month in range(12)
    ]
    names = ["station", "tail", "threshold", "month", "change", "from", "to"]
    return View("changes", "", Table.of_rows("Every change", names, rows, is_data=True))


def change_map(run: DecompositionRun, tail: Tail) -> View:
    month, (first, last) = run.settings.month, stations.network(run).period
    where, changes = networks.lon_lat([one.place for one in fits.fitted(run).stations]), fits.changes(run, tail).value
    change = changes[:, month - 1]
    # One scale for all months, so that stepping through them compares like with like.
    sizes = np.sqrt(np.abs(change) / np.fmax.reduce(np.abs(changes), axis=None, initial=NO_CHANGE))
    rise, fall = np.fmax.reduce(change, initial=0), np.fmin.reduce(change, initial=0)
    layers = [
        networks.marks(where, np.isnan(change), marker="dot", label="no span", colour="grey"),
        networks.marks(where, np.abs(change) < NO_CHANGE, marker="cross", label="none", colour="grey"),
        networks.marks(
            where, change <= -NO_CHANGE, sizes, marker="down", label=f"fall, to {fall:.1f} points", colour="red"
        ),
        networks.marks(where, change >= NO_CHANGE, sizes, marker="up", label=f"rise, to {rise:+.1f} points"),
    ]
    title = f"{MONTHS[month - 1]}: change of the chance of a month {words.beyond(run, tail)}, {first} to {last}"
    return View(f"map-{tail}", "Change", map_chart(title, layers, where), words.month_sentence(run, tail, month))


def component_maps(run: DecompositionRun) -> list[View]:
    results, where = fits.fitted(run).results, networks.lon_lat([one.place for one in fits.fitted(run).stations])
    views = []
    for name in dict.fromkeys(name for result in results for name in result.terms):
        order, change = np.array([trend_of(result, name) for result in results]).T
        layers: list[Points] = [networks.marks(where, order == 0, marker="cross", label="none", colour="grey")]
        for own, colour in enumerate(SERIES[:5], 1):
            for marker, sign, word in (("up", 1, "rising"), ("down", -1, "falling")):
                which = (order == own) & (sign * change > 0)
                layers.append(
                    networks.marks(
                        where, which, np.full(len(where), 0.4), marker=marker, label=f"T{own} {word}", colour=colour
                    )
                )
        title = f"Trends in the {words.spoken(name)}"
        caption = f"{title}, by order: T1 is linear, and the higher the order, the later the change sets in."
        views.append(
            View(
                f"map-trend-{name.replace('_', '-')}",
                f"Trend in {words.spoken(name)}",
                map_chart(title, layers, where),
                caption,
            )
        )
    made = np.array(["changing_cycle" in made_claims(result.fit) for result in results])
    firm = made & np.array([result.claims["changing_cycle"] < SIGNIFICANT for result in results])
    layers = [
        networks.marks(where, ~made, marker="cross", label="fixed", colour="grey"),
        networks.marks(where, made & ~firm, marker="ring", label="changing"),
        networks.marks(where, firm, marker="square", label="and firm", colour="red"),
    ]
    caption = (
        f"The annual cycle changes at {count(int(made.sum()), 'station')}; "
        f"at {firm.sum():,} that survives allowing for the search."
    )
    return [*views, View("map-cycle", "Cycle", map_chart("Where the annual cycle changes", layers, where), caption)]
