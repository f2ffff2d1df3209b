"""The occurrence rate as a whole: its finding, its files and its methods paragraph."""

from xtrend_tui.analyses.rate import estimates, events, pages, rate_views, record, series_views, words
from xtrend_tui.analyses.rate.dat_files import dat_files
from xtrend_tui.analyses.rate.record import RateRun
from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.core.wording import confidence, count, listing
from xtrend_tui.runs import inputs
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.page import Finding, Page, View, tables_of

_CLASS_KEYS = (
    "bounds",
    "events",
    "h",
    "h_cv",
    "u",
    "p",
    "band",
    "nsim",
    "mean_rate",
    "above",
    "below",
    "time",
    "rate",
    "lower",
    "upper",
)


def finding(run: RateRun) -> Finding:
    series = record.study(run).series
    summary = [words.events_sentence(run), *words.doubts(run)]
    for number, rate in estimates.rates(run).items():
        sentences = (
            words.trend_sentence(rate, series.axis),
            words.rate_sentence(rate, series.axis),
            words.band_sentence(run, rate),
        )
        summary += (
            [words.class_prefix(run, number) + " ".join(sentences)] if len(events.classes(run)) > 1 else sentences
        )
    trials = rate_views.trial_views(run)[:1] if run.settings.sensitivity else []
    summary += [view.caption for view in trials if view.caption]
    warnings = [
        *events.event_warnings(run),
        *series.warnings,
        *record.study(run).warnings,
        *events.class_warnings(run),
        *pages.rate_warnings(run, bands=True),
    ]
    return Finding(summary, warnings, _data(run), tables_of(trials), words.caveats(run))


def _data(run: RateRun) -> dict[str, object]:
    studied, found, check = record.study(run), events.events(run), events.poisson_check(run)
    series, by_background = studied.series, events.uses_background(run)
    classes = []
    for number, rate in estimates.rates(run).items():
        entry = {
            "class": number,
            "trend": words.direction(rate.u, series.axis),
            **{key: getattr(rate, key) for key in _CLASS_KEYS},
        }
        classes.append(entry | {"slopes": vars(estimates.slopes(run, number)) if run.settings.sensitivity else None})
    return {
        "type": series.datatype,
        "axis": series.axis.kind,
        "unit": series.axis.unit,
        "points": len(series.t),
        "observed": [studied.observation.left, studied.observation.right],
        "gaps": studied.observation.gaps,
        "proposed_gaps": record.proposed_gaps(run),
        "k": events.k(run) if by_background else None,
        "ku": None if series.d is None else events.ku(run),
        "z": events.z(run) if by_background else None,
        "k_cv": events.k_cv(run).minima if by_background else None,
        "threshold": events.threshold(run),
        "exceedances": found.exceedances,
        "events": len(found.t),
        "clusters": check
        and {"p": check.p, "clustered": check.clustered, "proposed_separation": events.proposed_separation(run)},
        "classes": classes,
        "sensitivity": rate_views.trial_rows(run) if run.settings.sensitivity else None,
    }


def views(run: RateRun) -> list[View]:
    series = record.study(run).series
    found = [*rate_views.rate_views(run, bands=True), rate_views.class_table(run)]
    if run.settings.sensitivity:
        found += [*rate_views.trial_views(run), *rate_views.slope_views(run)]
    found += [*rate_views.bandwidth_views(run), *series_views.record_views(run), *series_views.extract_views(run)]
    if series.needs_detection:
        found += series_views.detection_views(run)
    if events.uses_background(run):
        found.append(series_views.cv_table(events.k_cv(run), "k"))
    return [
        *found,
        *series_views.cluster_views(run),
        *series_views.class_views(run),
        series_views.events_table(run),
        rate_views.rate_table(run),
    ]


def resolved(run: RateRun) -> dict[str, object]:
    series = record.whole_series(run)
    values = inputs.resolved_reading([record.reading(run)])
    values |= {
        "type": series.datatype,
        "observed": run.settings.observed or record.observed(run),
        "h": estimates.bandwidths(run),
    }
    if record.reading(run).axis.kind == "row":
        values |= {"value": run.settings.value, "axis": run.settings.axis, "time_unit": run.settings.time_unit}
    if events.uses_background(run):
        values |= {"k": events.k(run), "z": events.z(run)}
    return values | ({} if series.d is None else {"ku": events.ku(run)})


def methods(run: RateRun) -> str:
    studied, settings, rates = record.study(run), run.settings, estimates.rates(run)
    series, observation = studied.series, studied.observation
    gaps = f", less {count(len(observation.gaps), 'gap')}" if observation.gaps else ""
    text = (
        f"The record ({series.datatype}, {count(len(series.t), 'point')}) was taken as observed from "
        f"{series.between((observation.left, observation.right))}{gaps}. "
    )
    if series.d is not None:
        text += (
            f"A running median (ku = {events.ku(run)}) was subtracted, and each sample was weighted by its duration. "
        )
    text += words.events_sentence(run)
    if rates:
        text += (
            " Events were treated as an inhomogeneous Poisson process. Its rate was estimated with a Gaussian kernel "
            f"of bandwidth {listing([words.with_unit(rate.h, series.axis) for rate in rates.values()], 6)} "
            f"(cross-validation: {listing([words.with_unit(rate.h_cv, series.axis) for rate in rates.values()], 6)}) "
            f"and pseudodata by the {settings.rule} rule (Mudelsee 2001). The trend was tested against a constant "
            "rate after Cox and Lewis, one-sided."
        )
    if nsim := [f"{rate.nsim:,}" for rate in rates.values() if rate.band]:
        how = (
            "a percentile-t bootstrap of events and pseudodata"
            if settings.band == "classic"
            else "a smoothed bootstrap of a skewness-corrected pivot"
        )
        text += (
            f" The {confidence(run.settings.alpha)} {settings.band} band comes from {how}, "
            f"with {listing(list(dict.fromkeys(nsim)))} simulations and seed {settings.seed}."
        )
    return text


def summary_facts(run: RateRun) -> list[tuple[str, str]]:
    return [*pages.class_facts(run, rates=True, bands=True), *pages.event_facts(run), *pages.record_facts(run)[1:]]


ANALYSIS = Analysis(
    name="rate",
    title="Occurrence rate",
    settings=RateSettings,
    finding=finding,
    views=views,
    resolved=resolved,
    methods=methods,
    sources=[
        "Mudelsee, M. (2001). XTREND: "
        "A computer program for estimating trends in the occurrence rate of extreme weather and climate events."
    ],
    texts=dat_files,
)


def summary(run: RateRun) -> Page:
    return Page(
        summary_facts(run),
        [ANALYSIS.summary_view(run), *rate_views.rate_views(run, bands=True), rate_views.class_table(run)],
    )
