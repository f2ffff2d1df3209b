"""The trends of a grid's points, as arrays."""

from xtrend_tui.analyses.rate import network
from xtrend_tui.analyses.rate.subjects import RateRun, subjects
from xtrend_tui.core.wording import confidence
from xtrend_tui.runs.fields import Field, Fields, direction
from xtrend_tui.runs.run import step

_SIGNS = {"falling": -1, "unclear": 0, "rising": 1}


@step
def fields(run: RateRun) -> Fields:
    found, first = network.network(run), subjects(run)[0]
    own, ratio = found.figures, found.figures["ratio"]
    interval = f"end of the ratio's {confidence(run.settings.alpha)} interval"
    return Fields(
        title=f"Occurrence rate of the extremes of {first.quantity}",
        ids=[place.id for place in found.places],
        by_name={
            "rate": Field("mean rate of events", own["events"] / own["exposure"], "year-1" if found.in_years else ""),
            "ratio": Field("recent rate over the oldest", ratio["value"]),
            "ratio_lower": Field(f"lower {interval}", ratio["lower"]),
            "ratio_upper": Field(f"upper {interval}", ratio["upper"]),
            "p_trend": Field("two-sided p-value of a trend", own["p"]),
            "q": Field("p-value allowing for the number of points", found.q),
            "verdict": direction(
                "trend, with false discoveries held to 5 %", [_SIGNS[name] for name in found.verdicts]
            ),
            "events": Field("number of events", own["events"]),
            "threshold": Field("threshold", own["threshold"], first.unit if run.settings.transform == "none" else ""),
        },
    )
