"""The three information fields, and the page of each Part."""

from collections.abc import Sequence
from dataclasses import replace

from xtrend_tui.analyses.rate import (
    checks,
    choices,
    estimates,
    event_views,
    events,
    rate_views,
    record,
    series_views,
    subjects,
    words,
)
from xtrend_tui.analyses.rate.classes import class_interval, class_prefix, class_warnings, classes
from xtrend_tui.analyses.rate.study import assumed_interval, observed, study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.wording import number, percent
from xtrend_tui.files.reading.records import Reading
from xtrend_tui.files.reading.tables.table import Column
from xtrend_tui.runs import grids, inputs, records
from xtrend_tui.runs.page import Facts, Page, Prose, View


def record_facts(run: RateRun) -> Facts:
    """Information field 1."""
    whole, studied = record.whole_series(run), study(run)
    observation = studied.observed
    facts = [
        ("File", subjects.subject(run).file),
        ("Datatype", whole.datatype),
        ("Data", whole.between((whole.t[0], whole.t[-1]))),
        ("Points n1", f"{len(whole.t):,}"),
        ("Observed", "as the data" if observed(run) == (whole.t[0], whole.t[-1]) else whole.between(observed(run))),
    ]
    if subjects.is_network(run):
        facts.insert(1, ("Record", f"{subjects.subject(run).record.place.title}, of {len(subjects.subjects(run)):,}"))
    if run.settings.extract:
        facts += [
            ("Extract", whole.between((observation.left, observation.right))),
            ("Points n2", f"{len(studied.series.t):,}"),
        ]
    if step := choices.step_text(run):
        facts.append(("Step", step))
    if studied.season:
        facts.append(("Season", studied.season.text))
    if observation.gaps:
        facts.append(("Gaps", f"{len(observation.gaps):,}, {percent(studied.unobserved)}"))
    return facts


def event_facts(run: RateRun) -> Facts:
    """Information field 2."""
    facts = []
    if study(run).series.d is not None:
        facts.append(("ku", str(events.ku(run))))
    if (threshold := events.threshold(run)) is not None:
        facts.append(("Threshold", f"{'below' if events.is_low(run) else 'above'} {words.level(run, threshold)}"))
    elif events.uses_background(run):
        facts.append(("k, z", f"{events.k(run)}, {events.z(run):g}"))
    if events.separation(run):
        facts.append(("Separation", words.span(run, events.separation(run))))
    return [*facts, ("Events n3", f"{len(events.events(run).t):,}")]


def class_facts(run: RateRun, *, rates: bool = False, bands: bool = False) -> Facts:
    """Information field 3."""
    estimated = estimates.rates(run, bands=bands) if rates else {}
    facts = []
    for group in classes(run):
        facts.append((f"Class {group.number}", class_interval(group)))
        rate = estimated.get(group.number)
        facts.append((" Events n4", f"{len(group.t):,}" + (f", h = {number(rate.h, 3)}" if rate else "")))
        if rate and bands:
            facts.append((" nsim", f"{rate.nsim:,}"))
    return facts


def rate_warnings(run: RateRun, *, bands: bool) -> list[str]:
    rates = estimates.rates(run, bands=bands)
    return [class_prefix(run, number) + warning for number, rate in rates.items() for warning in rate.warnings]


def _page(run: RateRun, facts: Facts, views: list[View], warnings: list[str]) -> Page:
    """From Part 2 on, the newest field comes first, since a small terminal may not show all three."""
    nothing = View("nothing", "Events", Prose(["There are too few events. Go back and change how they are found."]))
    return Page([*facts, *record_facts(run)[1:]], views or [nothing], warnings)


def _column_facts(found: Reading) -> Facts:
    columns: dict[str, Sequence[Column | None]] = {
        "Time": found.roles.time + found.roles.ends,
        "Value": found.roles.values[:1],
        "Duration": [found.roles.duration],
    }
    return [
        (role, ", ".join(column.name for column in chosen if column)) for role, chosen in columns.items() if any(chosen)
    ]


def start(run: RateRun) -> Page:
    if grids.grid(run):
        file_facts, file_views = records.grid_facts(run), []
    else:
        found = subjects.reading(run)
        file_facts, file_views = _column_facts(found), inputs.reading_views(found)
    first, *others = series_views.record_views(run)
    ours = choices.as_far_as_known(run)
    first = replace(first, caption=f"{first.caption} Tab shows what we chose, and why." if ours else first.caption)
    views = [first, *_choices_view(ours), *others, *file_views]
    return Page([*record_facts(run)[1:], *file_facts], views, [*run.notes, *record_warnings(run)])


def record_warnings(run: RateRun) -> list[str]:
    """Where the rows are the events, their range is a mere guess at the observed time."""
    series = record.whole_series(run)
    return [*study(run).warnings, *series.warnings, *([] if series.needs_detection else assumed_interval(run))]


def _choices_view(ours: Sequence[str]) -> list[View]:
    caption = "Each choice can be overruled in the menu of the Part where it is made."
    return [View("our-choices", "Choices", Prose([], choices=ours), caption)] if ours else []


def interval(run: RateRun) -> Page:
    whole = series_views.record_views(run)[0]
    caption = "The whole record is studied. Extract a part of it only for a reason that lies outside the data."
    views = series_views.extract_views(run) or [View(whole.name, whole.tab, whole.content, caption)]
    return Page(record_facts(run), views, study(run).warnings)


def detection(run: RateRun) -> Page:
    first, *others = series_views.detection_views(run)
    ours = _choices_view([*choices.of_method(run), *choices.of_events(run)])
    views = [first, *ours, *event_views.season_views(run), *others, *event_views.cluster_views(run)]
    return _page(run, event_facts(run), views, checks.event_warnings(run))


def classification(run: RateRun) -> Page:
    views = event_views.class_views(run)
    warnings = class_warnings(run)
    if views:
        views.append(event_views.events_table(run))
    if views and not study(run).series.needs_detection:
        views += [*_choices_view([*choices.of_method(run), *choices.of_events(run)]), *event_views.season_views(run)]
    return _page(run, [*class_facts(run), *event_facts(run)], views, warnings)


def rate(run: RateRun) -> Page:
    pairs = zip(rate_views.rate_views(run, bands=False), rate_views.bandwidth_views(run), strict=True)
    views = [view for pair in pairs for view in pair]
    if views:
        views += _choices_view([*choices.of_bandwidth(run), *choices.of_clusters(run)])
        views += event_views.cluster_views(run)
        views += event_views.season_views(run) if study(run).series.datatype == "times" else []
    warnings = [*checks.cluster_warnings(run), *rate_warnings(run, bands=False), *class_warnings(run)]
    return _page(run, [*class_facts(run, rates=True), *event_facts(run)], views, warnings)


def band(run: RateRun) -> Page:
    facts = [*class_facts(run, rates=True, bands=True), *event_facts(run)]
    return _page(
        run,
        facts,
        rate_views.rate_views(run, bands=True),
        [*checks.cluster_warnings(run), *rate_warnings(run, bands=True)],
    )


def check(run: RateRun) -> Page:
    views = [*rate_views.trial_views(run), *rate_views.slope_views(run)]
    return _page(run, [*class_facts(run, rates=True), *event_facts(run)], views, [])
