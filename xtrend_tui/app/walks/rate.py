"""The decision menus of Parts 0 to 5."""

from xtrend_tui.analyses.rate import estimates, events, pages, record, results
from xtrend_tui.analyses.rate.record import RateRun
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
from xtrend_tui.core.occurrence.classes import MOST_CLASSES
from xtrend_tui.core.occurrence.detection import widest_k
from xtrend_tui.core.wording import confidence, count, number

_DATATYPE_FIELDS = ("type", "transform", "average_ties", "nmin")
_WINDOW = Decision("Window and z…", ["k", "ku", "z", "krel", "threshold"])


def _start(run: RateRun) -> list[Decision]:
    reading, series = record.reading(run), record.whole_series(run)
    possible = [
        "times",
        *(["ordinary", "extreme"] if reading.roles.values else []),
        *(["segmented"] if reading.roles.duration or reading.roles.ends else []),
    ]
    gaps = record.proposed_gaps(run)
    return [
        cycling("Datatype", "type", possible, series.datatype, fields=_DATATYPE_FIELDS),
        *value_decisions(reading),
        Decision(
            "Observed time, gaps…",
            ["observed", "gap", "auto_gaps"],
            proposed={"observed": tuple(series.axis.text(end) for end in record.observed(run))},
        ),
        *(
            [Decision(f"Use {count(len(gaps), 'proposed gap')}", changes={"auto_gaps": True})]
            if gaps and not run.settings.auto_gaps
            else []
        ),
        *reading_decisions(reading),
        SWITCH,
    ]


def _interval(run: RateRun) -> list[Decision]:
    whole = [Decision("Return to the whole", changes={"extract": None})] if run.settings.extract else []
    return [Decision("Extract an interval…", ["extract"]), *whole]


def _half_width(run: RateRun, symbol: str, value: int) -> Decision:
    step, widest = max(1, round(value / 8)), widest_k(len(events.searched(run)))
    down, up = value - step or None, min(value + step, widest)
    return stepping(symbol, symbol, str(value), down, up, fields=[symbol, "krel"], proposed={symbol: value})


def _separation(run: RateRun) -> list[Decision]:
    proposed, unit = events.proposed_separation(run), events.separation_unit(run)[1]
    offer = [Decision(f"Merge within {proposed:g} {unit}", changes={"separation": proposed})] if proposed else []
    return [*offer, Decision("Separation of events…", ["separation"])]


def _detection(run: RateRun) -> list[Decision]:
    menu = []
    if events.flat_points(run):
        percentile = "1%" if events.is_low(run) else "99%"
        menu.append(
            Decision(
                f"Use threshold {percentile}",
                changes={"threshold": percentile},
                urgent=events.flat_points(run) > len(events.searched(run)) / 2,
            )
        )
    if record.study(run).series.d is not None:
        menu.append(_half_width(run, "ku", events.ku(run)))
    if events.uses_background(run):
        z = events.z(run)
        menu += [
            _half_width(run, "k", events.k(run)),
            stepping("z", "z", f"{z:g}", z - 0.5 or -0.5, z + 0.5 or 0.5, changes={"tail": None}),
            Decision("Compare other z…", ["trial_z"]),
        ]
    else:
        menu.append(Decision("Use k and z again", changes={"threshold": None}))
    return [*menu, Decision("Fixed threshold…", ["threshold", "tail"]), *_separation(run)]


def _classification(run: RateRun) -> list[Decision]:
    total = max(len(events.classes(run)), 1)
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
        if record.study(run).series.needs_detection
        else [*menu, Decision("Fixed threshold…", ["threshold", "tail"])]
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
    return [
        *_bandwidths(run),
        choosing(run, "Rule", "rule"),
        *_separation(run),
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
        rescue=[Decision("Datatype…", _DATATYPE_FIELDS), *reading_decisions(), SWITCH],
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
    Stage("Check", "rate#Check", pages.choices, _bandwidths, lambda run: run.settings.sensitivity),
    Stage("Summary", "rate#Summary", results.summary, lambda run: CLOSING),
)
