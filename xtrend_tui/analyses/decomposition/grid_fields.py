"""The changes and claims of a grid's points, as arrays."""

import numpy as np

from xtrend_tui.analyses.decomposition import fits, model_choice, stations, words
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.decomposition.probabilities import TAILS
from xtrend_tui.core.wording import confidence
from xtrend_tui.runs import records
from xtrend_tui.runs.fields import Field, Fields
from xtrend_tui.runs.run import step


@step
def fields(run: DecompositionRun) -> Fields:
    fitted, (first, last) = fits.fitted(run), stations.network(run).period
    results, by_name = fitted.results, dict[str, Field]()
    interval = f"end of that change's {confidence(run.settings.alpha)} interval"
    for tail in TAILS:
        change, name = fits.changes(run, tail), f"{tail}_change"
        meaning = f"chance of a month {words.beyond(run, tail)} in {last} less that in {first}"
        thresholds = [fits.threshold(run, result, tail) for result in results]
        by_name |= {
            name: Field(meaning, change.value, "percent", along="month"),
            f"{name}_from": Field(f"lower {interval}", change.lower, "percent", along="month"),
            f"{name}_to": Field(f"upper {interval}", change.upper, "percent", along="month"),
            f"{tail}_threshold": Field(f"{tail} threshold", thresholds, records.unit(run)),
        }
    for claim in dict.fromkeys(claim for result in results for claim in result.claims):
        p_values = [result.claims.get(claim, np.nan) for result in results]
        by_name[f"p_{claim}"] = Field(f"p-value of the claim: {claim.replace('_', ' ')}", p_values)
    by_name["months"] = Field("number of months", [result.months for result in results])
    models = sorted({result.model for result in results})
    by_name["model"] = Field("model", [models.index(own.model) for own in results], meanings=dict(enumerate(models)))
    return Fields(
        title=f"Change of the chance of an extreme month of {records.value_label(run)}",
        ids=[station.place.id for station in fitted.stations],
        by_name=by_name,
        axes={"month": Field("calendar month", np.arange(1, 13, dtype=np.int32))},
        shown={"month": run.settings.month - 1},
        attributes={"model": model_choice.model(run), "first_year": first, "last_year": last},
    )
