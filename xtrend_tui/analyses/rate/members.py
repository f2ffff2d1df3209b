"""What the workers make of a network's records: a row of figures for each, and what the region needs of them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from xtrend_tui.analyses.rate import events, headline, record_results, trends
from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import LoneRun, Subject
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.occurrence.region import Group, evenly_sampled, merged
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import count
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.records import Place
from xtrend_tui.runs.page import Finding
from xtrend_tui.runs.records import GridRecords

_ROW = np.dtype(
    [
        *((name, float) for name in ("score", "p", "threshold", "start", "end", "exposure")),
        ("ratio", [("value", float), ("lower", float), ("upper", float)]),
        ("events", int),
        ("detect", "U9"),
        ("has_holes", bool),
        ("is_uneven", bool),
    ]
)


@dataclass(frozen=True)
class Kind:
    """What a record's events are, and what their times are."""

    noun: str
    season: str
    axis: TimeAxis
    in_years: bool


@dataclass(frozen=True)
class Members:
    """The `figures` have a row for each of the `places`, for all its classes together, and so have any `findings`.

    The `kinds` name the first record of each. `warnings` and `skipped` pair a record's id with a text.
    """

    places: list[Place] = field(default_factory=list)
    figures: NDArray[np.void] = field(default_factory=lambda: np.empty(0, _ROW))
    groups: list[Group] = field(default_factory=list)
    kinds: dict[Kind, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    unread: Counter[str] = field(default_factory=Counter)


def joined(parts: Sequence[Members]) -> Members:
    kinds, unread = dict[Kind, str](), Counter[str]()
    for part in parts:
        kinds |= {kind: id for kind, id in part.kinds.items() if kind not in kinds}
        unread.update(part.unread)
    lists = {
        name: [item for part in parts for item in getattr(part, name)]
        for name in ("places", "groups", "findings", "warnings", "skipped")
    }
    return Members(figures=np.concatenate([part.figures for part in parts]), kinds=kinds, unread=unread, **lists)


def _of_record(subject: Subject, settings: RateSettings, progress: Progress) -> Members:
    run, place = LoneRun((), settings, progress, subject=replace(subject, warnings=())), subject.record.place
    try:
        if (trend := trends.overall(run)) is None:
            reason = f"It has {count(len(events.events(run).t), 'event')}, and a rate needs {events.FEWEST_EVENTS}."
            return Members(skipped=[(place.id, reason)])
        finding, studied = record_results.finding(run), study(run)
    except InputError as error:
        return Members(skipped=[(place.id, str(error).removeprefix(f"{subject.file}: "))])
    chances, observation, data = trends.chances(run, events.events(run).t), studied.observation, finding.data
    row = (
        *(trend.in_time.score, trend.p, data["threshold"], observation.left, observation.right, observation.exposure),
        astuple(trend.ratio(settings.alpha)),
        len(trend.in_time.events),
        data["detect"] or "",
        bool(data["proposed_gaps"]),
        trends.is_notably_uneven(run),
    )
    season = studied.season.text if studied.season else ""
    return Members(
        places=[place],
        figures=np.array([row], dtype=_ROW),
        groups=[Group(trend.in_time.events, observation, chances and evenly_sampled(chances))],
        kinds={Kind(headline.noun(run), season, studied.series.axis, studied.series.in_years): place.id},
        findings=[replace(finding, tables=())],
        warnings=[(place.id, text) for text in finding.warnings],
    )


@dataclass(frozen=True)
class Task:
    """Unless a grid `is_listed`, its points' findings are dropped. If it `is_large`, their groups are merged."""

    settings: RateSettings
    is_listed: bool
    is_large: bool

    def of_subjects(self, subjects: Iterable[Subject], progress: Progress = silent) -> Members:
        whole = joined([self._of_subject(subject, progress) for subject in subjects])
        return replace(whole, groups=merged(whole.groups)) if self.is_large else whole

    def of_points(self, part: GridRecords, like: Subject, progress: Progress = silent) -> Members:
        records, unread = zip(*part.read(progress), strict=True)
        found = self.of_subjects((replace(like, record=record) for record in records), progress)
        return replace(found, unread=sum(map(Counter, unread), Counter()))

    def _of_subject(self, subject: Subject, progress: Progress) -> Members:
        if not subject.record.time.size:
            return Members(skipped=[(subject.record.place.id, "It has no values.")])
        own = _of_record(subject, self.settings, progress)
        return own if self.is_listed else replace(own, findings=[])
