"""Part 3: from the events to classes of magnitude."""

from dataclasses import dataclass

from xtrend_tui.analyses.rate.events import FEWEST_EVENTS, events
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.arrays import FloatArray, IntArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.observation import Interval
from xtrend_tui.core.occurrence.classes import class_bounds, classify
from xtrend_tui.core.wording import count, number
from xtrend_tui.runs.run import step


@dataclass(frozen=True)
class EventClass:
    """A list of times has no magnitudes, and so no bounds. `index` is each event's place among the points."""

    number: int
    bounds: Interval | None
    t: FloatArray
    magnitude: FloatArray
    values: FloatArray
    index: IntArray


@step
def classes(run: RateRun) -> list[EventClass]:
    found, settings = events(run), run.settings
    wanted = len(settings.bounds) + 1 if settings.bounds else settings.classes or 1
    if settings.classes not in (None, wanted):
        raise InputError(
            f"{count(len(settings.bounds), 'bound')} make {wanted} classes, not {settings.classes}. Drop --classes.",
            "classes",
        )
    if study(run).series.datatype == "times":
        if wanted > 1:
            raise InputError("A list of times has no magnitudes to classify. Remove --classes and --bounds.", "classes")
        return [EventClass(1, None, found.t, found.magnitude, found.values, found.index)]
    if not found.t.size:
        return []
    bounds = class_bounds(found.magnitude, wanted, settings.bounds)
    member = classify(found.magnitude, bounds)
    return [
        EventClass(
            index + 1,
            (float(bounds[index]), float(bounds[index + 1])),
            found.t[member == index],
            found.magnitude[member == index],
            found.values[member == index],
            found.index[member == index],
        )
        for index in range(wanted)
    ]


def class_interval(group: EventClass) -> str:
    return (
        "all events"
        if group.bounds is None
        else f"{'[' if group.number == 1 else ']'}{number(group.bounds[0])}, {number(group.bounds[1])}]"
    )


def class_warnings(run: RateRun) -> list[str]:
    groups, warnings = classes(run), []
    if not groups:
        return ["No event was found. Lower --z or --threshold."]
    for group in groups:
        subject = f"Class {group.number} has" if len(groups) > 1 else "The record has"
        if len(group.t) < FEWEST_EVENTS:
            warnings.append(f"{subject} {count(len(group.t), 'event')}, too few for a rate, and is skipped.")
        elif len(group.t) < run.settings.nmin:
            warnings.append(
                f"{subject} only {len(group.t)} events, fewer than {run.settings.nmin}: its rate is uncertain."
            )
    return warnings


def class_prefix(run: RateRun, number: int) -> str:
    return f"Class {number}: " if len(classes(run)) > 1 else ""
