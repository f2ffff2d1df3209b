"""The outlier test as a whole: its finding, its files and its methods paragraph."""

from xtrend_tui.analyses.outliers import fits, network_views, pages, record_views, records, words
from xtrend_tui.analyses.outliers.grid_fields import fields
from xtrend_tui.analyses.outliers.records import OutlierRun
from xtrend_tui.analyses.outliers.settings import OutlierSettings
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.outliers.result import OutlierTest, period_key
from xtrend_tui.core.wording import confidence, count, listing
from xtrend_tui.runs import grids, references
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.fields import bounded_views, dataset, files, summarized, summary_views
from xtrend_tui.runs.page import Finding, Page, View, tables_of
from xtrend_tui.runs.records import resolved_reading


def _shows_record(run: OutlierRun) -> bool:
    return not pages.is_network(run) or run.settings.focus is not None


def _lists_points(run: OutlierRun) -> bool:
    """Programs rely on finding every point of a grid in this JSON, so it only leaves them out when asked."""
    return grids.lists_points(run, unasked=True)


def finding(run: OutlierRun) -> Finding:
    found, shown = fits.tests(run), fits.shown(run)
    is_network = pages.is_network(run)
    summary = [*map(words.verdict_sentence, found if is_network else []), words.top_event_sentence(run, shown)]
    tables = tables_of([network_views.verdicts_view(found)] if is_network else [])
    if _shows_record(run):
        record = records.blocks(run).places[records.focus(run)].id
        summary += [words.level_sentence(run, test, record) for test in found]
        parameters = [] if is_network else [network_views.parameters_view(test) for test in found if test.records]
        tables += tables_of([*parameters, *record_views.record_views(run)])
    warnings = [*records.warnings(run), *words.fit_warnings(found), *words.dependence_warnings(run, shown)]
    advised = fits.advised(found)
    data = {
        "method": run.settings.method,
        "advised": advised and {"fit": advised.fit, "power": advised.power},
        "fits": [_data(run, test) for test in found],
        "skipped": [
            {"record": record, "reason": reason, "fits": which} for record, reason, which in words.skipped(found)
        ],
    }
    whole = Finding(
        headline=words.advice(found) if is_network else words.ONE_RECORD,
        summary=summary,
        warnings=warnings,
        data=data,
        tables=tables,
        choices=words.choices(run),
        caveats=words.caveats(run),
    )
    return summarized(run, whole, fields, _lists_points(run))


def _data(run: OutlierRun, test: OutlierTest) -> dict[str, object]:
    ends = fits.intervals(run, test).transpose(1, 2, 0)
    listed = zip(test.records, ends, strict=True) if _lists_points(run) else ()
    keys = [period_key(period) for period in test.options.periods]
    return {
        **{name: getattr(test, name) for name in ("fit", "power", "events", "effective", "t_max", "verdict", "p")},
        **{name: (own := getattr(test, name)) and vars(own) for name in ("departure", "envelope", "event_envelope")},
        "records": [
            vars(own) | {"return_intervals": dict(zip(keys, row.tolist(), strict=True))} for own, row in listed
        ],
    }


def views(run: OutlierRun) -> list[View]:
    found = fits.tests(run)
    if pages.is_network(run):
        tested = [*network_views.test_views(run), *network_views.event_views(run), *network_views.shape_views(found)]
    else:
        tested = [network_views.verdicts_view(found)]
    every = [
        *tested,
        *(record_views.record_views(run) if _shows_record(run) else []),
        network_views.parameters_view(fits.shown(run)),
        *network_views.skipped_views(found),
        *(network_views.data_tables(run) if _lists_points(run) else []),
    ]
    return bounded_views(run, every, fields, _lists_points(run))


def resolved(run: OutlierRun) -> dict[str, object]:
    return resolved_reading(run) | {"year_start": records.first_month(run)}


def methods(run: OutlierRun) -> str:
    settings, found, blocks = run.settings, fits.tests(run), records.blocks(run)
    text = f"The annual maxima of {count(len(blocks.places), 'record')} were "
    text += (
        "taken as given. "
        if blocks.are_given
        else f"taken from years that start in {MONTHS[blocks.first_month - 1]} and hold at least "
        f"{100 * settings.complete:g} % of the usual cover. "
    )
    text += f"Records with fewer than {settings.min_years} were skipped. " + (
        "Each record's linear trend was removed. " if settings.detrend else ""
    )
    how, interval = {
        "ml": ("maximum likelihood", "the profile likelihood"),
        "lmoments": ("L-moments", "simulated L-moments"),
    }[settings.method]
    text += f"{listing([words.name(test) for test in found], 6)} {'was' if len(found) == 1 else 'were'} fitted by {how}"
    text += (
        ", with k the Weibull shape of each record's values above its Weibull scale. "
        if settings.power == "weibull"
        else ". "
    )
    text += "Each record's largest value gave ΔX = −ln(−ln F) − ln n (van den Brink and Können 2008). "
    if blocks.has_dates:
        text += (
            f"Outliers within {settings.days_apart:g} "
            f"days{'' if settings.distance is None else f' and {settings.distance:g} km'} were one event. "
        )
    if any(test.departure for test in found):
        text += (
            f"The ΔX of all records were compared with {settings.nsim:,} networks of simulated and refitted records "
            f"(seed {settings.seed}), allowing for shared events. "
        )
    return text + f"The {confidence(settings.alpha)} intervals of return levels come from {interval}."


ANALYSIS = Analysis(
    name="outliers",
    title="Outlier test",
    settings=OutlierSettings,
    finding=finding,
    views=views,
    resolved=resolved,
    methods=methods,
    sources=[references.BRINK_2008, references.COLES_2001, references.HOSKING_1990],
    texts=lambda run: files(run, fields),
    dataset=lambda run: dataset(run, fields),
)


def summary(run: OutlierRun) -> Page:
    return Page(
        pages.test_facts(run),
        [ANALYSIS.summary_view(run), network_views.verdicts_view(fits.tests(run)), *summary_views(run, fields)],
    )
