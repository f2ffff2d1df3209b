"""The trends of a grid's points, as arrays."""

import numpy as np

from xtrend_tui.analyses.rate import network
from xtrend_tui.analyses.rate.subjects import RateRun, subjects
from xtrend_tui.core.wording import confidence
from xtrend_tui.runs.fields import Field, Fields, direction
from xtrend_tui.runs.run import step

_SIGNS = {"falling": -1, "unclear": 0, "rising": 1}


@step
def fields(run: RateRun) -> Fields:
    members, first = network.network(run).members, subjects(run)[0]
    events = np.array([len(own.events) for own in members])
    exposure = np.array([own.observation.exposure for own in members])
    ratio, lower, upper = np.array([(own.ratio.value, own.ratio.lower, own.ratio.upper) for own in members]).T
    thresholds = np.array([own.finding.data["threshold"] for own in members], dtype=np.float64)
    interval = f"end of the ratio's {confidence(run.settings.alpha)} interval"
    return Fields(
        title=f"Occurrence rate of the extremes of {first.quantity}",
        ids=[own.place.id for own in members],
        by_name={
            "rate": Field("mean rate of events", events / exposure, "year-1" if members[0].in_years else ""),
            "ratio": Field("recent rate over the oldest", ratio),
            "ratio_lower": Field(f"lower {interval}", lower),
            "ratio_upper": Field(f"upper {interval}", upper),
            "p_trend": Field("two-sided p-value of a trend", [own.p for own in members]),
            "q": Field("p-value allowing for the number of points", [own.q for own in members]),
            "verdict": direction("trend, with false discoveries held to 5 %", [_SIGNS[own.verdict] for own in members]),
            "events": Field("number of events", events),
            "threshold": Field("threshold", thresholds, first.unit if run.settings.transform == "none" else ""),
        },
    )
