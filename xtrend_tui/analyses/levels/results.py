"""The return levels as a whole: their finding, their files and their methods paragraph."""

import math

from xtrend_tui.analyses.levels import (
    cautions,
    choices,
    extremes,
    fits,
    network_views,
    network_words,
    pages,
    record_views,
    sample_views,
    words,
)
from xtrend_tui.analyses.levels.covariates import covariates
from xtrend_tui.analyses.levels.grid_fields import fields
from xtrend_tui.analyses.levels.settings import LevelRun, LevelSettings
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.levels.estimates import LEVEL_PARTS, Estimates
from xtrend_tui.core.levels.fitting import NOW, SHORT, THEN
from xtrend_tui.core.levels.goodness import SIMULATIONS
from xtrend_tui.core.levels.predictive import SHAPE_PRIOR, has_converged
from xtrend_tui.core.outliers.result import period_key
from xtrend_tui.core.wording import confidence, count, listing
from xtrend_tui.runs import grids, networks, records, references
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.fields import bounded_views, dataset, files, summarized, summary_views
from xtrend_tui.runs.page import Finding, Page, View, tables_of

_ESTIMATES = ("location", "scale", "shape", "shape_error", "log_likelihood", "aic", "aic_gain", "p_change")
_MODELS = {
    "location": "The location was linear in",
    "scale": "The logarithm of the scale was linear in",
    "both": "The location and the logarithm of the scale were linear in",
    "proportional": "The location and the scale shared one factor, exponential in",
}


def _shows_record(run: LevelRun) -> bool:
    return not fits.is_network(run) or run.settings.focus is not None


def finding(run: LevelRun) -> Finding:
    found, row = fits.results(run), fits.focus(run)
    record_tables = [record_views.level_table(run), *record_views.event_views(run)] if _shows_record(run) else []
    if fits.is_network(run):
        headline, tables = network_words.headline(run), [network_views.levels_view(run), *record_tables]
        of_record = [words.headline(run, row), *words.summary(run, row)] if _shows_record(run) else []
        summary = [*network_words.summary(run), *of_record]
    else:
        headline, summary = words.headline(run, row), words.summary(run, row)
        tables = [*record_tables, network_views.parameters_view(run)]
    prior = fits.model(run).shape_prior
    data = {
        "tail": run.settings.tail,
        "varies": run.settings.varies,
        "year_start": extremes.year_start(run).month,
        "pooled_shape": prior and {"mean": prior[0], "spread": prior[1]},
        "records": _records_data(run),
        "skipped": [{"record": record, "reason": reason} for record, reason in found.skipped],
    }
    whole = Finding(
        headline=headline,
        summary=summary,
        warnings=cautions.warnings(run),
        data=data,
        tables=tables_of(tables),
        choices=choices.choices(run),
        caveats=cautions.caveats(run),
    )
    return summarized(run, whole, fields, grids.lists_points(run))


def _records_data(run: LevelRun) -> list[dict[str, object]]:
    found, sign = fits.results(run), extremes.sign(run)
    estimates, keys, slopes = found.estimates, list(map(period_key, fits.periods(run))), words.slope_names(run)
    peaks = (
        dict(zip((own.id for own in extremes.places(run)), extremes.peaks(run), strict=True))
        if extremes.of_peaks(run)
        else {}
    )

    def levels(row: int, year: int) -> dict[str, dict[str, float]]:
        by_period = zip(keys, estimates.levels[row, year].tolist(), strict=True)
        return {key: dict(zip(LEVEL_PARTS, own, strict=True)) for key, own in by_period}

    entries: list[dict[str, object]] = []
    rows = range(len(found.cases)) if grids.lists_points(run) else [fits.focus(run)] * _shows_record(run)
    for row in rows:
        case = found.cases[row]
        sample, years, own_peaks = case.sample, case.compared, peaks.get(case.sample.name)
        entries.append(
            {
                "record": sample.name,
                "n": sample.size,
                "censored": 0 if own_peaks else len(sample.values) - len(sample.seen),
                "zeros": len(sample.dry_years),
                "length": sample.length,
                "fit": run.settings.fit,
                "threshold": own_peaks and sign * own_peaks.threshold,
                "separation": own_peaks and own_peaks.separation,
                **{name: float(getattr(estimates, name)[row]) for name in _ESTIMATES},
                "p_fit": fits.p_of_fit(run, row) if len(rows) == 1 else float(estimates.p_fit[row]),
                "slopes": dict(zip(slopes, estimates.slopes[row].tolist(), strict=True)),
                "trend": float(estimates.trend[row]),
                "year": years and years[NOW],
                "versus_year": years and years[THEN],
                "levels": levels(row, NOW),
                "levels_versus": years and levels(row, THEN),
                "converged": bool(has_converged(estimates.draws[row])),
                "event": None if math.isnan(sample.event) else _event_data(estimates, row, sign * sample.event),
            }
        )
    return entries


def _event_data(estimates: Estimates, row: int, value: float) -> dict[str, object]:
    """JSON has no infinity, so `infinite` names the parts of the ratio that are null for that reason."""
    (chance, *interval), (versus, *interval_versus) = estimates.chances[row].tolist()
    ratio = dict(zip(LEVEL_PARTS[:3], estimates.ratio[row].tolist(), strict=True))
    infinite = [part for part, own in ratio.items() if math.isinf(own)]
    return {
        "value": value + 0.0,
        "chance": chance,
        "chance_interval": interval,
        "chance_versus": versus,
        "chance_versus_interval": None if math.isnan(versus) else interval_versus,
        "ratio": None if math.isnan(versus) else {**ratio, "infinite": infinite},
    }


def views(run: LevelRun) -> list[View]:
    found, shown = fits.results(run), list[View]()
    if fits.is_network(run):
        shown += [network_views.levels_view(run), *network_views.map_views(run)]
    if _shows_record(run):
        shown += [record_views.level_plot(run), record_views.level_table(run), record_views.change_plot(run)]
        shown += [*record_views.event_views(run), record_views.quantile_plot(run)]
        shown += sample_views.threshold_views(run, fits.sampled_focus(run)) if extremes.of_peaks(run) else []
    if listed := grids.lists_points(run):
        shown += [network_views.parameters_view(run), *networks.skipped_views(found.skipped, "record")]
        shown += [network_views.all_levels(run), sample_views.extremes_table(run)]
    return bounded_views(run, shown, fields, listed)


def resolved(run: LevelRun) -> dict[str, object]:
    chosen = records.resolved_reading(run) | {"year_start": extremes.year_start(run).month}
    if extremes.of_peaks(run) and not fits.is_network(run) and (peaks := extremes.peaks(run)[0]).values.size:
        chosen |= {"threshold": extremes.sign(run) * peaks.threshold, "separation": peaks.separation}
    return chosen


def methods(run: LevelRun) -> str:
    settings, found = run.settings, fits.results(run)
    sentences = [
        f"A {words.FAMILIES[settings.fit]} distribution was fitted by maximum likelihood (Coles 2001) to the "
        f"{words.extremes_name(run)} of {count(len(found.places), 'record')}, in years from "
        f"{MONTHS[extremes.year_start(run).month - 1]}."
    ]
    if settings.months:
        sentences.append(f"Only {listing([MONTHS[month - 1] for month in settings.months], 12)} were kept.")
    if settings.window:
        sentences.append(f"The values were running {settings.aggregate}s over {settings.window:g} days.")
    if extremes.of_peaks(run):
        sentences.append("Each run of exceedances counted once, and the likelihood was that of a Poisson process.")
    elif any(not own.sample.is_seen.all() for own in found.cases):
        sentences.append("Years known only to have stayed short of a level entered the likelihood as censored.")
    if any(own.sample.dry_years.size for own in found.cases):
        sentences.append("Years at exactly 0 were a separate share of the distribution.")
    if covariates(run):
        smoothed = f", with running means over {settings.smooth} years" if settings.smooth else ""
        sentences.append(f"{_MODELS[settings.varies]} {words.covariate_names(run)}{smoothed}.")
    sentences += [
        f"{'That' if covariates(run) else 'A trend in time'} was tested by the likelihood ratio, corrected in samples "
        f"of under {SHORT} values.",
        f"The {confidence(settings.alpha)} intervals come from the profile likelihood.",
        f"The fit was tested by Anderson and Darling's statistic against up to {SIMULATIONS} simulated and refitted "
        f"samples (seed {settings.seed}).",
        "Predictive levels (Jewson et al. 2025) average the chance of exceedance over the posterior, with a flat prior "
        "on the location, the log scale and any slopes.",
    ]
    if settings.fit != "gumbel":
        mean, spread = (pooled := fits.model(run).shape_prior) or SHAPE_PRIOR
        origin = ", estimated from all records and used in the fits too" if pooled else ""
        sentences.append(f"The shape's prior was normal, with mean {mean:.2g} and deviation {spread:.2g}{origin}.")
    return " ".join(sentences)


ANALYSIS = Analysis(
    name="levels",
    title="Return levels",
    settings=LevelSettings,
    finding=finding,
    views=views,
    resolved=resolved,
    methods=methods,
    sources=[references.COLES_2001, references.JEWSON_2025],
    texts=lambda run: files(run, fields),
    dataset=lambda run: dataset(run, fields),
)


def summary(run: LevelRun) -> Page:
    table = network_views.levels_view(run) if fits.is_network(run) else record_views.level_table(run)
    return Page(pages.level_facts(run), [ANALYSIS.summary_view(run), *summary_views(run, fields), table])
