"""One record's rate as a whole: its finding, its files and its methods paragraph."""

from xtrend_tui.analyses.rate import (
    checks,
    choices,
    estimates,
    event_views,
    events,
    headline,
    pages,
    rate_views,
    record,
    series_views,
    subjects,
    words,
)
from xtrend_tui.analyses.rate.classes import class_prefix, class_warnings, classes
from xtrend_tui.analyses.rate.migration import outdated_warnings
from xtrend_tui.analyses.rate.settings import as_moment
from xtrend_tui.analyses.rate.study import observed, proposed_gaps, study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.wording import confidence, count, listing
from xtrend_tui.runs import inputs
from xtrend_tui.runs.page import Finding, View, tables_of

_CLASS_KEYS = (
    *("bounds", "events", "h", "h_cv", "u", "p", "dispersion", "p_trend", "verdict", "band", "nsim", "mean_rate"),
    *("above", "below", "time", "rate", "lower", "upper"),
)


def finding(run: RateRun) -> Finding:
    axis = study(run).series.axis
    summary = [words.events_sentence(run)]
    for number, rate in estimates.rates(run).items():
        sentences = [words.trend_sentence(run, rate), words.rate_sentence(rate, axis), words.band_sentence(run, rate)]
        sentences += words.dating_sentences(run, rate)
        summary += [class_prefix(run, number) + " ".join(sentences)] if len(classes(run)) > 1 else sentences
    trials = rate_views.trial_views(run)[:1] if run.settings.sensitivity else []
    summary += [view.caption for view in trials if view.caption]
    warnings = [
        *outdated_warnings(run),
        *checks.event_warnings(run),
        *pages.record_warnings(run),
        *class_warnings(run),
        *pages.rate_warnings(run, bands=True),
    ]
    return Finding(
        summary,
        warnings,
        _data(run),
        tables=tables_of(trials),
        caveats=words.caveats(run),
        headline=headline.headline(run),
        choices=choices.all_choices(run),
    )


def _data(run: RateRun) -> dict[str, object]:
    studied, found, check = study(run), events.events(run), checks.poisson_check(run)
    series, by_background = studied.series, events.uses_background(run)
    entries = []
    for number, rate in estimates.rates(run).items():
        group = classes(run)[number - 1]
        entry = {
            "class": number,
            "trend": words.direction(rate.u, series.axis),
            **{key: getattr(rate, key) for key in _CLASS_KEYS},
            "ratio": vars(rate.ratio),
            "as_dated": rate.as_dated
            and {
                "p_trend": rate.trend_test.p_as_dated,
                **{key: getattr(rate.as_dated, key) for key in ("rate", "lower", "upper")},
            },
            "event_times": group.t,
            "event_values": None if series.datatype == "times" else group.values,
        }
        entries.append(entry | {"slopes": vars(estimates.slopes(run, number)) if run.settings.sensitivity else None})
    return {
        "type": series.datatype,
        "axis": series.axis.kind,
        "unit": series.axis.unit,
        "points": len(series.t),
        "observed": [studied.observed.left, studied.observed.right],
        "gaps": studied.observed.gaps,
        "proposed_gaps": proposed_gaps(run),
        "months": studied.season and studied.season.months,
        "detect": events.method(run).detect,
        "separation": events.separation(run),
        "k": events.k(run) if by_background else None,
        "ku": None if series.d is None else events.ku(run),
        "z": events.z(run) if by_background else None,
        "k_cv": events.k_cv(run).minima if by_background else None,
        "threshold": events.threshold(run),
        "exceedances": found.exceedances,
        "events": len(found.t),
        "clusters": check
        and {"p": check.p, "clustered": check.clustered, "proposed_separation": checks.proposed_separation(run)},
        "classes": entries,
        "sensitivity": rate_views.trial_rows(run) if run.settings.sensitivity else None,
    }


def views(run: RateRun) -> list[View]:
    series = study(run).series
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
        *event_views.season_views(run),
        *event_views.cluster_views(run),
        *event_views.class_views(run),
        event_views.events_table(run),
        rate_views.rate_table(run),
    ]


def resolved(run: RateRun) -> dict[str, object]:
    series = record.whole_series(run)
    values = inputs.resolved_reading([subjects.reading(run)])
    values |= {
        "type": series.datatype,
        "observed": run.settings.observed or tuple(as_moment(end, series.axis.is_calendar) for end in observed(run)),
        "h": estimates.bandwidths(run),
    }
    if subjects.reading(run).axis.kind == "row":
        values |= {"value": run.settings.value, "axis": run.settings.axis, "time_unit": run.settings.time_unit}
    if events.uses_background(run):
        values |= {"k": events.k(run), "z": events.z(run)}
    if choice := events.peak_choice(run):
        values |= {"threshold": choice.threshold, "separation": choice.separation}
    values["detect"] = events.method(run).detect
    if subjects.subject(run).ensemble is not None and not run.settings.observed:
        del values["observed"]  # Each age model has its own.
    return values | ({} if series.d is None else {"ku": events.ku(run)})


def methods(run: RateRun) -> str:
    studied, settings, rates = study(run), run.settings, estimates.rates(run)
    series, observation = studied.series, studied.observed
    gaps = f", less {count(len(observation.gaps), 'gap')}" if observation.gaps else ""
    text = (
        f"The record ({series.datatype}, {count(len(series.t), 'point')}) was taken as observed from "
        f"{series.between((observation.left, observation.right))}{gaps}. "
    )
    if studied.season:
        text += f"Only {studied.season.text} was studied, and rates are events per such season. "
    if settings.resample:
        text += f"It was first averaged to steps of {words.span(run, settings.resample)}. "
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
            "rate after Cox and Lewis (1966), two-sided, and its size is that of their log-linear model."
        )
        if not events.is_poisson(run):
            cosines = max(rate.trend_test.in_time.dispersion.cosines for rate in rates.values())
            text += (
                " The test, the interval and the band allow for clusters, through a dispersion estimated from "
                f"{cosines} cosines of time (Lazarus et al. 2018)."
            )
        if any(rate.trend_test.by_chances for rate in rates.values()):
            text += (
                " A trend also had to hold with time measured by the samples, weighted by season where that matters."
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
    if draws := max((len(rate.trend_test.draws) for rate in rates.values()), default=0):
        text += (
            f" The estimate was repeated for {draws:,} draws of the times. Their spread was added to the band, "
            "and the trend's p-value is at least their mean one."
        )
    return text


def summary_facts(run: RateRun) -> list[tuple[str, str]]:
    return [*pages.class_facts(run, rates=True, bands=True), *pages.event_facts(run), *pages.record_facts(run)[1:]]
