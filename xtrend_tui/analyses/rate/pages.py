"""The three information fields, and the page of each Part."""

from collections.abc import Sequence

from xtrend_tui.analyses.rate import estimates, events, rate_views, record, series_views, words
from xtrend_tui.analyses.rate.record import RateRun
from xtrend_tui.core.wording import number, percent
from xtrend_tui.files.reading.tables.table import Column
from xtrend_tui.runs import inputs
from xtrend_tui.runs.page import Facts, Page, Prose, View


def record_facts(run: RateRun) -> Facts:
    """Information field 1."""
    whole, studied = record.whole_series(run), record.study(run)
    observation = studied.observation
    facts = [
        ("File", run.sources[0].name),
        ("Datatype", whole.datatype),
        ("Data", whole.between((whole.t[0], whole.t[-1]))),
        ("Points n1", f"{len(whole.t):,}"),
        ("Observed", whole.between(record.observed(run))),
    ]
    if run.settings.extract:
        facts += [
            ("Extract", whole.between((observation.left, observation.right))),
            ("Points n2", f"{len(studied.series.t):,}"),
        ]
    if observation.gaps:
        facts.append(("Gaps", f"{len(observation.gaps):,}, {percent(1 - observation.exposure / observation.length)}"))
    return facts


def event_facts(run: RateRun) -> Facts:
    """Information field 2."""
    facts = []
    if record.study(run).series.d is not None:
        facts.append(("ku", str(events.ku(run))))
    if (threshold := events.threshold(run)) is not None:
        facts.append(("Threshold", f"{'below' if events.is_low(run) else 'above'} {number(threshold)}"))
    elif events.uses_background(run):
        facts.append(("k, z", f"{events.k(run)}, {events.z(run):g}"))
    if run.settings.separation:
        facts.append(("Separation", f"{run.settings.separation:g} {events.separation_unit(run)[1]}"))
    return [*facts, ("Events n3", f"{len(events.events(run).t):,}")]


def class_facts(run: RateRun, *, rates: bool = False, bands: bool = False) -> Facts:
    """Information field 3."""
    estimated = estimates.rates(run, bands=bands) if rates else {}
    facts = []
    for group in events.classes(run):
        facts.append((f"Class {group.number}", events.class_interval(group)))
        rate = estimated.get(group.number)
        facts.append((" Events n4", f"{len(group.t):,}" + (f", h = {number(rate.h, 3)}" if rate else "")))
        if rate and bands:
            facts.append((" nsim", f"{rate.nsim:,}"))
    return facts


def rate_warnings(run: RateRun, *, bands: bool) -> list[str]:
    rates = estimates.rates(run, bands=bands)
    return [words.class_prefix(run, number) + warning for number, rate in rates.items() for warning in rate.warnings]


def _page(run: RateRun, facts: Facts, views: list[View], warnings: list[str]) -> Page:
    """From Part 2 on, the newest field comes first, since a small terminal may not show all three."""
    nothing = View("nothing", "Events", Prose(["There are too few events. Go back and change how they are found."]))
    return Page([*facts, *record_facts(run)[1:]], views or [nothing], warnings)


def start(run: RateRun) -> Page:
    found, series = record.reading(run), record.whole_series(run)
    columns: dict[str, Sequence[Column | None]] = {
        "Time": found.roles.time + found.roles.ends,
        "Value": found.roles.values[:1],
        "Duration": [found.roles.duration],
    }
    roles = [
        (role, ", ".join(column.name for column in chosen if column)) for role, chosen in columns.items() if any(chosen)
    ]
    views = [*series_views.record_views(run), *inputs.reading_views(found)]
    return Page([*record_facts(run)[1:], *roles], views, [*run.notes, *series.warnings, *record.study(run).warnings])


def interval(run: RateRun) -> Page:
    whole = series_views.record_views(run)[0]
    caption = "The whole record is studied. Extract a part of it only for a reason that lies outside the data."
    views = series_views.extract_views(run) or [View(whole.name, whole.tab, whole.content, caption)]
    return Page(record_facts(run), views, record.study(run).warnings)


def detection(run: RateRun) -> Page:
    views = [*series_views.detection_views(run), *series_views.cluster_views(run)]
    return _page(run, event_facts(run), views, events.event_warnings(run))


def classification(run: RateRun) -> Page:
    views = series_views.class_views(run)
    warnings = events.class_warnings(run)
    if views:
        views.append(series_views.events_table(run))
    return _page(run, [*class_facts(run), *event_facts(run)], views, warnings)


def rate(run: RateRun) -> Page:
    pairs = zip(rate_views.rate_views(run, bands=False), rate_views.bandwidth_views(run), strict=True)
    views = [*(view for pair in pairs for view in pair), *series_views.cluster_views(run)]
    warnings = [*events.cluster_warnings(run), *rate_warnings(run, bands=False), *events.class_warnings(run)]
    return _page(run, [*class_facts(run, rates=True), *event_facts(run)], views, warnings)


def band(run: RateRun) -> Page:
    facts = [*class_facts(run, rates=True, bands=True), *event_facts(run)]
    return _page(
        run,
        facts,
        rate_views.rate_views(run, bands=True),
        [*events.cluster_warnings(run), *rate_warnings(run, bands=True)],
    )


def choices(run: RateRun) -> Page:
    views = [*rate_views.trial_views(run), *rate_views.slope_views(run)]
    return _page(run, [*class_facts(run, rates=True), *event_facts(run)], views, [])
