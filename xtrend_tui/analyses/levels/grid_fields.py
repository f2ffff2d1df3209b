"""The return levels of a grid's points, as arrays."""

import numpy as np

from xtrend_tui.analyses.levels import extremes, fits, network_words, words
from xtrend_tui.analyses.levels.covariates import covariates
from xtrend_tui.analyses.levels.settings import LevelRun
from xtrend_tui.core.levels.fitting import NOW, THEN
from xtrend_tui.core.wording import confidence
from xtrend_tui.runs import records
from xtrend_tui.runs.fields import Field, Fields, direction, period_axis
from xtrend_tui.runs.run import step


@step
def fields(run: LevelRun) -> Fields:
    found, unit = fits.results(run), records.unit(run)
    estimates, is_pareto = found.estimates, extremes.of_peaks(run) and not covariates(run)
    by_name = _levels(run, NOW, "", "") | {
        "location": Field("threshold" if is_pareto else "location parameter", estimates.location, unit),
        "scale": Field("scale parameter", estimates.scale, unit),
        "shape": Field("shape parameter, positive for a heavy tail", estimates.shape),
        "shape_error": Field("standard error of the shape", estimates.shape_error),
        "n": Field("number of extremes", np.array([own.sample.size for own in found.cases])),
        "aic": Field("Akaike's information criterion", estimates.aic),
        "p_fit": Field("p-value of the test of fit", estimates.p_fit),
        "p_change": Field("p-value of a change", estimates.p_change),
        "change": direction(f"change at p <= {fits.RISK:g}, for each point alone", network_words.changes(run)),
    }
    if covariates(run):
        years = np.array([own.compared for own in found.cases])
        by_name |= _levels(run, THEN, "_versus", " in the year that is compared")
        by_name["year"] = Field("year of the levels", years[:, NOW], "")
        by_name["versus_year"] = Field("year that is compared", years[:, THEN], "")
        for number, (name, slope) in enumerate(zip(words.slope_names(run), estimates.slopes.T, strict=True), 1):
            by_name[f"slope_{number}"] = Field(f"slope with {name}", slope, "")
    else:
        by_name["trend"] = Field("change of the median in a year", estimates.trend, unit and f"{unit} year-1")
    return Fields(
        title=f"Return levels of the {words.extremes_name(run)} of {records.value_label(run)}",
        ids=[place.id for place in found.places],
        by_name=by_name | _event(run),
        axes=period_axis(fits.periods(run)),
        shown={"period": fits.main_period(run)},
        attributes={"fit": run.settings.fit, "tail": run.settings.tail, "year_start": extremes.year_start(run).month},
    )


def _levels(run: LevelRun, year: int, suffix: str, when: str) -> dict[str, Field]:
    interval = f"end of the {confidence(run.settings.alpha)} interval of the return level"
    names = {
        "level": "fitted return level",
        "level_lower": f"lower {interval}",
        "level_upper": f"upper {interval}",
        "predictive": "predictive return level",
    }
    levels = fits.results(run).estimates.levels[:, year]
    return {
        name + suffix: Field(long_name + when, levels[..., part], records.unit(run), along="period")
        for part, (name, long_name) in enumerate(names.items())
    }


def _event(run: LevelRun) -> dict[str, Field]:
    estimates = fits.results(run).estimates
    every = {
        "chance": Field("the event's chance in a year", estimates.chances[:, NOW, 0]),
        "chance_lower": Field("lower end of the chance's interval", estimates.chances[:, NOW, 1]),
        "chance_upper": Field("upper end of the chance's interval", estimates.chances[:, NOW, 2]),
        "chance_versus": Field("the event's chance in the year that is compared", estimates.chances[:, THEN, 0]),
        "ratio": Field("how many times as likely the event has become", estimates.ratio[:, 0]),
        "ratio_lower": Field("lower end of the ratio's interval", estimates.ratio[:, 1]),
        "ratio_upper": Field("upper end of the ratio's interval", estimates.ratio[:, 2]),
    }
    return {name: own for name, own in every.items() if not np.isnan(own.values).all()}
