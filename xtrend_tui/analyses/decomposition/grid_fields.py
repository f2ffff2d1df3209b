"""The changes and claims of a grid's points, as arrays."""

import numpy as np

from xtrend_tui.analyses.decomposition import fits, model_choice, stations, words
from xtrend_tui.analyses.decomposition.stations import DecompositionRun
from xtrend_tui.core.decomposition.figures import by_claim, models
from xtrend_tui.core.decomposition.probabilities import TAILS
from xtrend_tui.core.wording import confidence
from xtrend_tui.runs import records
from xtrend_tui.runs.fields import Field, Fields
from xtrend_tui.runs.run import step


@step
def fields(run: DecompositionRun) -> Fields:
    fitted, (first, last) = fits.fitted(run), stations.network(run).period
    results, by_name = fitted.figures, dict[str, Field]()
    interval = f"end of that change's {confidence(run.settings.alpha)} interval"
    for tail in TAILS:
        change, name = fits.changes(run, tail), f"{tail}_change"
        meaning = f"chance of a month {words.beyond(run, tail)} in {last} less that in {first}"
        by_name |= {
            name: Field(meaning, change.value, "percent", along="month"),
            f"{name}_from": Field(f"lower {interval}", change.lower, "percent", along="month"),
            f"{name}_to": Field(f"upper {interval}", change.upper, "percent", along="month"),
            f"{tail}_threshold": Field(f"{tail} threshold", results[tail]["threshold"], records.unit(run)),
        }
    for claim, (rows, own) in by_claim(results).items():
        p_values = np.full(len(results), np.nan)
        p_values[rows] = own["p"]
        by_name[f"p_{claim}"] = Field(f"p-value of the claim: {claim.replace('_', ' ')}", p_values)
    by_name["months"] = Field("number of months", results["months"])
    names, numbers = np.unique(models(results), return_inverse=True)
    by_name["model"] = Field("model", numbers, meanings=dict(enumerate(names.tolist())))
    return Fields(
        title=f"Change of the chance of an extreme month of {records.value_label(run)}",
        ids=[station.place.id for station in fitted.stations],
        by_name=by_name,
        axes={"month": Field("calendar month", np.arange(1, 13, dtype=np.int32))},
        shown={"month": run.settings.month - 1},
        attributes={"model": model_choice.model(run), "first_year": first, "last_year": last},
    )
