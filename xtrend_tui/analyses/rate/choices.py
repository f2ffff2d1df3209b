"""What we chose for the user, each with its reason and the setting that overrules it."""

from contextlib import suppress

from xtrend_tui.analyses.rate import estimates, events, record, subjects, trends, words
from xtrend_tui.analyses.rate.classes import class_prefix
from xtrend_tui.analyses.rate.study import proposed_gaps, study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core import calendar
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.peaks import PER_YEAR
from xtrend_tui.core.wording import count, number, percent


def all_choices(run: RateRun) -> list[str]:
    return [*of_record(run), *of_method(run), *of_events(run), *of_clusters(run), *of_bandwidth(run)]


def as_far_as_known(run: RateRun) -> list[str]:
    """For Part 0, which a bad setting of a later Part must not block."""
    found = of_record(run)
    with suppress(InputError):
        for more in (of_method, of_events, of_clusters, of_bandwidth):
            found += more(run)
    return found


def step_text(run: RateRun) -> str:
    """Such as 'daily', for a series."""
    sampling, series = record.sampling(run), record.whole_series(run)
    if sampling is None:
        return ""

    def text(step: float) -> str:
        days = step * calendar.DAYS_PER_YEAR
        if not series.axis.is_calendar:
            return words.with_unit(float(number(step, 2)), series.axis)
        sizes = (("year", 365.25), ("month", 30.44), ("day", 1), ("hour", 1 / 24), ("minute", 1 / 1440))
        name, size = next((size for size in sizes if days > 0.95 * size[1]), sizes[-1])
        return count(max(round(days / size), 1), name)

    return text(sampling.step) if sampling.is_even else f"{text(sampling.finest)} to {text(sampling.coarsest)}"


def of_record(run: RateRun) -> list[str]:
    studied, settings, found = study(run), run.settings, []
    series, declared = studied.series, subjects.subject(run).declared
    if declared.period and not series.needs_detection and not settings.observed:
        found.append(f"The file says that it was watched from {series.between(declared.period)} (--observed).")
    if studied.season and not settings.months:
        found.append(
            f"The file holds only {studied.season.text}, so that is a season and no row of holes: "
            "rates are events per year in it (--months)."
        )
    if settings.auto_gaps and (holes := proposed_gaps(run)) and studied.observed.gaps:
        longest = series.between(max(holes, key=lambda hole: hole[1] - hole[0]))
        which = (
            f"The hole from {longest} counts"
            if len(holes) == 1
            else f"{len(holes):,} holes, the longest from {longest}, count"
        )
        found.append(
            f"{which} as unobserved, not as quiet time: {percent(studied.unobserved)} of the record (--no-auto-gaps)."
        )
    if trends.is_notably_uneven(run):
        step = record.even_step(run)
        remedy = f" --resample {step:g} averages to an even step of {words.span(run, step)}." if step else ""
        found.append(
            f"The samples are unevenly spread (step {step_text(run)}), and denser ones give more events. "
            f"So a trend must hold per sample as well as in time.{remedy}"
        )
    return found


def of_method(run: RateRun) -> list[str]:
    reasons = {
        "daily": "Events are peaks over a threshold, since the step is a day or less: "
        "a running median would follow each flood or storm (--detect).",
        "flat": "Events are peaks over a threshold, since most values are equal: "
        "a running median would have no spread to judge them by (--detect).",
        "background": "Events are peaks over a running median, which follows a background that wanders (--detect).",
        "annual": "The rows are annual maxima, and every year has one. So only the larger ones are events (--detect).",
    }
    reason = events.method(run).reason
    return [reasons[reason]] if reason in reasons else []


def of_events(run: RateRun) -> list[str]:
    settings, studied, found = run.settings, study(run), []
    if choice := events.peak_choice(run):
        total = len(events.events(run).t)
        per_year = total / studied.observation.exposure
        if not studied.series.in_years or not studied.series.needs_detection or per_year > 1.3 * PER_YEAR:
            aim = f"{count(total, 'event')}, enough for a trend"
        elif per_year < 0.75 * PER_YEAR:
            aim = f"{number(per_year, 2)} events a year. With more, they would be no extremes or would run together"
        else:
            aim = f"about {PER_YEAR} separate events a year"
        found.append(f"The threshold, {words.level(run, choice.threshold)}, leaves {aim} (--threshold).")
        if choice.separation and settings.separation is None:
            why = (
                "the shortest separation at which the events look independent"
                if choice.looks_independent
                else "no separation makes the events look independent, and this comes nearest"
            )
            found.append(
                f"Values beyond it within {words.span(run, choice.separation)} of each other are one event, at its "
                f"peak: {why} (--separation)."
            )
    elif events.uses_background(run):
        if not settings.k:
            minima = events.k_cv(run).minima
            best = max(minima["cv1"], minima["cvm"])
            why = "predicts each point best from its neighbours"
            if events.k(run) > events.cross_validated_k(run):
                why = f"keeps the background below the largest peaks: cross-validation's k = {best} follows them"
            elif events.k(run) > best:
                why = f"is the least for a steady MAD, though cross-validation prefers {best}"
            found.append(f"k = {events.k(run)} {why} (--k).")
        if not settings.z:
            found.append(
                f"z = {events.z(run):g} is the original's default: about 2.4 standard deviations of noise (--z)."
            )
    return found


def of_clusters(run: RateRun) -> list[str]:
    if run.settings.poisson is not None:
        return []
    if events.is_poisson(run):
        return ["The events are taken as independent, as the classic band does (--no-poisson)."]
    return ["The trend and the band allow for clusters, since real events seldom are independent (--poisson)."]


def of_bandwidth(run: RateRun) -> list[str]:
    if run.settings.h:
        return []
    axis, found = study(run).series.axis, []
    for class_number, rate in estimates.rates(run, bands=False).items():
        if rate.h == rate.h_search.h[-1]:
            why = "is the widest that we choose, since the events show no finer structure than chance would give"
        elif rate.h == rate.h_cv:
            why = "predicts the events best in cross-validation"
        else:
            why = "predicts the events best when their clusters and seasons are left aside"
        original = (
            "" if rate.h == rate.h_cv else f" Leaving out single events would give {words.with_unit(rate.h_cv, axis)}."
        )
        found.append(
            f"{class_prefix(run, class_number)}The bandwidth h = {words.with_unit(rate.h, axis)} {why} (--h).{original}"
        )
    return found
