"""The decision menus of Parts 0 to 5."""

import numpy as np

from xtrend_tui.analyses.rate import (
    checks,
    estimates,
    events,
    network,
    network_results,
    network_views,
    pages,
    record,
    results,
    subjects,
    words,
)
from xtrend_tui.analyses.rate.classes import classes
from xtrend_tui.analyses.rate.settings import WHOLE_YEAR
from xtrend_tui.analyses.rate.study import observed, proposed_gaps, study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.app.walks.network import ADD_FILE, GRID, REGION, coordinate_decisions, station_decisions
from xtrend_tui.app.walks.stage import (
    CLOSING,
    SWITCH,
    Decision,
    Stage,
    choosing,
    cycling,
    reading_decisions,
    stepping,
    value_decisions,
)
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.occurrence.classes import MOST_CLASSES
from xtrend_tui.core.occurrence.detection import widest_k
from xtrend_tui.core.wording import confidence, number
from xtrend_tui.runs import grids
from xtrend_tui.runs.page import Page

_DATATYPE_FIELDS = ("type", "transform", "average_ties", "resample", "nmin")
_WINDOW = Decision("Window and z…", ["detect", "k", "ku", "z", "krel", "threshold", "tail"])
_OUR_DETECTION = {"k": None, "ku": None, "z": None, "trial_z": (), "threshold": None, "separation": None}
_SEASONS = [(12, 1, 2), (3, 4, 5), (6, 7, 8), (9, 10, 11), (11, 12, 1, 2, 3, 4), (5, 6, 7, 8, 9, 10)]


def _start(run: RateRun) -> list[Decision]:
    if grids.grid(run):
        return [*_records(run), *_method(run), *_sampling(run), REGION, GRID, ADD_FILE, SWITCH]
    reading, series = subjects.reading(run), record.whole_series(run)
    possible = [
        "times",
        *(["ordinary", "extreme"] if reading.roles.values else []),
        *(["segmented"] if reading.roles.duration or reading.roles.ends else []),
    ]
    return [
        *_records(run),
        cycling("Datatype", "type", possible, series.datatype, fields=_DATATYPE_FIELDS),
        *value_decisions(reading),
        *_method(run),
        *_sampling(run),
        Decision(
            "Observed time, gaps…",
            ["observed", "gap", "auto_gaps"],
            proposed={"observed": tuple(series.axis.text(end) for end in observed(run))},
        ),
        Decision("Dating errors…", ["time_error", "ages"]),
        *reading_decisions(reading),
        ADD_FILE,
        SWITCH,
    ]


def _records(run: RateRun) -> list[Decision]:
    """Enter leads to the network, unless one of its records was asked for."""
    if not subjects.is_network(run):
        return []
    places = [one.record.place for one in subjects.subjects(run)]
    return [
        Decision(f"Analyse all {len(places):,} records", goto="Network", urgent=run.settings.focus is None),
        *station_decisions(places, subjects.subject(run).record.place, "Record"),
        *coordinate_decisions(run),
    ]


def _network_page(run: RateRun) -> Page:
    return Page(network_views.facts(run), network_views.views(run), network_results.warnings(run))


def _network(run: RateRun) -> list[Decision]:
    h = network.region(run).h
    down, up = ((float(f"{h * factor:.3g}"),) for factor in (0.8, 1.25))
    return [
        stepping("h", "h", number(h, 3), down, up, proposed={"h": (float(f"{h:.4g}"),)}),
        *coordinate_decisions(run),
        Decision("Events of all records…", ["detect", "threshold", "tail", "separation", "months", "extract"]),
        Decision("Choose the records…", ["only"]),
    ]


def _method(run: RateRun) -> list[Decision]:
    """What was set for one way of finding events means nothing for the other, but for the side that they lie on."""
    if not study(run).series.needs_detection:
        return []
    fresh = {**_OUR_DETECTION, "tail": "low" if events.is_low(run) else None}
    try:
        current = events.method(run).detect
    except InputError:
        return []
    return [cycling("Detect", "detect", ["median", "threshold"], current, changes=fresh)]


def _sampling(run: RateRun) -> list[Decision]:
    studied, settings, menu = study(run), run.settings, []
    if proposed_gaps(run):
        text = "unobserved" if settings.auto_gaps else "quiet time"
        menu.append(cycling("Holes", "auto_gaps", [True, False], settings.auto_gaps, text))
    if settings.resample:
        menu.append(Decision("Undo the averaging", changes={"resample": None}))
    elif step := record.even_step(run):
        menu.append(Decision(f"Average to {words.span(run, step)}", changes={"resample": step}))
    sampling = record.sampling(run)
    if studied.series.axis.is_calendar and (sampling is None or sampling.step < 0.1):
        choices = [(), WHOLE_YEAR] if sampling and sampling.season else [(), *_SEASONS]
        text = studied.season.text if studied.season else "all"
        for name in MONTHS:
            text = text.replace(name, name[:3])
        menu.append(cycling("Months", "months", choices, settings.months, text.replace(" to ", "–")))
    return menu


def _interval(run: RateRun) -> list[Decision]:
    whole = [Decision("Return to the whole", changes={"extract": None})] if run.settings.extract else []
    return [Decision("Extract an interval…", ["extract"]), *whole]


def _half_width(run: RateRun, symbol: str, value: int) -> Decision:
    step, widest = max(1, round(value / 8)), widest_k(len(events.searched(run)))
    down, up = value - step or None, min(value + step, widest)
    return stepping(symbol, symbol, str(value), down, up, fields=[symbol, "krel"], proposed={symbol: value})


def _separation(run: RateRun) -> list[Decision]:
    proposed = checks.proposed_separation(run) if checks.cluster_warnings(run) else None
    offer = (
        [Decision(f"Merge within {words.span(run, proposed)}", changes={"separation": proposed})] if proposed else []
    )
    current, sampling = events.separation(run), record.sampling(run)
    if sampling is None:
        return [*offer, Decision("Separation of events…", ["separation"])]
    step = float(f"{max(sampling.step / study(run).series.short_unit[0], current / 8):.1g}")
    down, up = (float(f"{current + side * step:.6g}") for side in (-1, 1))
    text = words.span(run, current) if current else "none"
    # Our threshold stays, or it would move with each step.
    fixed = (
        {"threshold": choice.threshold} if (choice := events.peak_choice(run)) and not subjects.is_network(run) else {}
    )
    more = {"proposed": {"separation": current}, "changes": fixed}
    return [*offer, stepping("Separation", "separation", text, max(down, 0) if current else None, up, **more)]


def _as_level(run: RateRun, value: float) -> float | str:
    """A setting holds for all records of a network, and only a percentile suits each."""
    if not subjects.is_network(run):
        return float(value)
    return f"{np.clip(100 * np.mean(events.searched(run) <= value), 0.01, 99.99):.4g}%"


def _threshold(run: RateRun, level: float) -> Decision:
    """Each step changes the number of exceedances by about a fifth. The separation that is shown stays."""
    x, low = events.searched(run), events.is_low(run)
    beyond, within = np.sort(x[x > level]), np.sort(x[x < level])[::-1]
    jump = len(within if low else beyond) // 5
    down, up = (_as_level(run, side[min(jump, len(side) - 1)]) if side.size else None for side in (within, beyond))
    return stepping(
        "Threshold",
        "threshold",
        number(level, 5),
        down,
        up,
        fields=["threshold", "tail"],
        proposed={"threshold": level},
        changes={"separation": events.separation(run), "tail": "low" if low else None, "detect": "threshold"},
    )


def _detection(run: RateRun) -> list[Decision]:
    menu = _method(run)
    if study(run).series.d is not None:
        menu.append(_half_width(run, "ku", events.ku(run)))
    if (level := events.threshold(run)) is not None:
        menu += [
            _threshold(run, level),
            *_separation(run),
            cycling(
                "Extremes",
                "tail",
                ["high", "low"],
                "low" if events.is_low(run) else "high",
                changes=_OUR_DETECTION | {"detect": "threshold"},
            ),
        ]
        is_ours = run.settings.threshold is None and run.settings.separation is None
        return (
            menu
            if is_ours
            else [*menu, Decision("Choose both for me", changes=_OUR_DETECTION | {"detect": "threshold"})]
        )
    z, same_k = events.z(run), {"k": events.k(run)}
    return [
        *menu,
        _half_width(run, "k", events.k(run)),
        stepping(
            "z", "z", f"{z:g}", z - 0.5 or -0.5, z + 0.5 or 0.5, changes={"tail": None, **same_k}, proposed={"z": z}
        ),
        Decision("Compare other z…", ["trial_z"], changes=same_k),
        Decision("Fixed threshold…", ["threshold", "tail"], changes={"detect": "auto"}),
        *_separation(run),
    ]


def _classification(run: RateRun) -> list[Decision]:
    total = max(len(classes(run)), 1)
    # What was set for each class means nothing for other classes.
    fresh = {
        "classes": None,
        "bounds": (),
        "h": run.settings.h[: len(run.settings.h) == 1],
        "nsim": run.settings.nsim[:1],
    }
    menu = [
        stepping(
            "Classes",
            "classes",
            str(total),
            total - 1 or None,
            total + 1 if total < MOST_CLASSES else None,
            changes=fresh,
        ),
        Decision("Bounds by hand…", ["bounds"], changes=fresh),
    ]
    return (
        menu
        if study(run).series.needs_detection
        else [*menu, Decision("Fixed threshold…", ["threshold", "tail", "detect"])]
    )


def _bandwidths(run: RateRun) -> list[Decision]:
    hs, menu = estimates.bandwidths(run), []
    for group in estimates.estimated_classes(run):
        place = group.number - 1
        down, up = ((*hs[:place], float(f"{hs[place] * factor:.3g}"), *hs[place + 1 :]) for factor in (0.8, 1.25))
        label = f"h, class {group.number}" if len(hs) > 1 else "h"
        menu.append(
            stepping(label, "h", number(hs[place], 3), down, up, proposed={"h": tuple(float(f"{h:.4g}") for h in hs)})
        )
    return menu + ([Decision("Cross-validated h", changes={"h": ()})] if run.settings.h else [])


def _rate(run: RateRun) -> list[Decision]:
    poisson = events.is_poisson(run)
    return [
        *_bandwidths(run),
        cycling("Clusters", "poisson", [False, True], poisson, "ignored" if poisson else "allowed for"),
        choosing(run, "Rule", "rule"),
        *(_separation(run) if checks.cluster_warnings(run) or not study(run).series.needs_detection else []),
        Decision("Search and grid…", ["hrelmax", "nhsrch", "ngrid", "sensitivity"]),
        Decision("Set up the band…", ["band", "alpha", "nsim", "seed"]),
        Decision("Finish without a band", changes={"nsim": 0}, goto="Summary"),
    ]


def _band(run: RateRun) -> list[Decision]:
    compute = [] if any(run.settings.nsim) else [Decision("Compute the band", changes={"nsim": 2000})]
    levels = sorted({0.68, 0.8, 0.9, 0.95, 0.99, run.settings.alpha})
    return [
        *compute,
        choosing(run, "Band", "band"),
        cycling("Level", "alpha", levels, run.settings.alpha, confidence(run.settings.alpha)),
        Decision("Simulations, seed…", ["nsim", "seed"]),
        *_bandwidths(run),
    ]


STAGES = (
    Stage(
        "0 Start",
        "rate#Part 0",
        pages.start,
        _start,
        rescue=[Decision("Datatype…", (*_DATATYPE_FIELDS, "focus")), *reading_decisions(), GRID, SWITCH],
    ),
    Stage("1 Interval", "rate#Part 1", pages.interval, _interval),
    Stage(
        "2 Detect",
        "rate#Part 2",
        pages.detection,
        _detection,
        lambda run: record.whole_series(run).needs_detection,
        [_WINDOW],
    ),
    Stage(
        "3 Classify",
        "rate#Part 3",
        pages.classification,
        _classification,
        lambda run: record.whole_series(run).datatype != "times",
    ),
    Stage("4 Rate", "rate#Part 4", pages.rate, _rate),
    Stage("5 Bands", "rate#Part 5", pages.band, _band, unless_seen={"nsim": 0}),
    Stage("Check", "rate#Check", pages.check, _bandwidths, lambda run: run.settings.sensitivity),
    Stage(
        "Network",
        "rate#Network",
        _network_page,
        _network,
        subjects.is_network,
        [Decision("Records, time axis…", ["only", "axis", "time_unit", "nmin"])],
        opens="0 Start",
        is_listed_if_skipped=False,
    ),
    Stage("Summary", "rate#Summary", results.summary, lambda run: CLOSING, opens="0 Start"),
)
