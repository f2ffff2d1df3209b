"""A config of format 1, or an XTREND.CFG, keeps the old defaults. This says where today's would find otherwise."""

from xtrend_tui.analyses.rate import events, record, trends, words
from xtrend_tui.analyses.rate.settings import WHOLE_YEAR
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.occurrence.trend import SIGNIFICANT
from xtrend_tui.core.wording import p_value


def outdated_warnings(run: RateRun) -> list[str]:
    if not run.is_migrated or (old := trends.overall(run)) is None:
        return []
    try:
        today = _with_todays_defaults(run)
        new = trends.overall(today)
    except InputError:
        return []
    # Version 1.0 judged by the one-sided p.
    old_verdict = "unclear" if old.in_time.p / 2 >= SIGNIFICANT else "rising" if old.in_time.score > 0 else "falling"
    if new is None or new.verdict == old_verdict:
        return []
    found = {"unclear": "no clear trend", "rising": "a rising rate", "falling": "a falling rate"}
    detection = (
        f", for values {words.event_rule(today)}" if events.method(today).detect != events.method(run).detect else ""
    )
    return [
        f"This config keeps the original method, whose one-sided test finds {found[old_verdict]}. "
        f"Today's defaults allow for clusters, holes and uneven sampling, and find {found[new.verdict]} "
        f"({p_value(new.p)}){detection}. To use them, analyse the data without this config."
    ]


def _with_todays_defaults(run: RateRun) -> RateRun:
    """Format 1 does not tell a chosen k from our proposal, so k goes only where we would now take a threshold."""
    settings = run.settings
    today = run.changed(poisson=False, auto_gaps=True, months=() if settings.months == WHOLE_YEAR else settings.months)
    if not events.uses_background(run) or not (record.is_daily_or_finer(run) or events.flat_points(run).mean() > 0.5):
        return today
    tail = "low" if events.is_low(run) else "high"
    return today.changed(detect="threshold", tail=tail, separation=settings.separation or None)
