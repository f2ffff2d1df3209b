"""The outlier test's results as sentences."""

import math

from xtrend_tui.analyses.outliers import fits, records
from xtrend_tui.analyses.outliers.records import OutlierRun
from xtrend_tui.core.calendar import MONTHS
from xtrend_tui.core.distributions.gev import SHAPE_SIGN
from xtrend_tui.core.outliers.result import OutlierTest, period_key
from xtrend_tui.core.outliers.verdict import FEWEST_EVENTS, RISK
from xtrend_tui.core.wording import confidence, count, grouped, listing, measured, p_value
from xtrend_tui.runs import networks, series
from xtrend_tui.runs.records import unit

ONE_RECORD = (
    "One record is too few to test a fit: that needs at least 10, far enough apart. "
    "For this record's return levels, use 'xtrend-tui levels'."
)
_NAMES = {"gumbel": "Gumbel", "gev": "GEV", "gev-shared": "Shared-shape GEV"}
_MEANINGS = {
    "overestimates": "makes high extremes too likely: the records' largest values are smaller than it expects",
    "underestimates": "makes high extremes too rare: the records' largest values are larger than it expects",
    "second-population": "holds for most records, but the largest outliers are far too large, "
    "as if they had another cause",
}


def name(test: OutlierTest) -> str:
    power = "" if not test.power else " on y^k" if test.power == "weibull" else f" on y^{test.power:g}"
    return _NAMES[test.fit] + power


def years(period: float) -> str:
    """A return period, which is never known to more than two digits."""
    return "∞" if math.isinf(period) else f"{float(f'{period:.2g}'):,.0f}" if period < 1e7 else f"{period:.0e}"


def verdict_sentence(test: OutlierTest) -> str:
    if not test.records:
        return f"{name(test)} could not be fitted to any record."
    if test.verdict == "undecided":
        shared = f"the outliers of {len(test.records):,} records are" if len(test.records) > test.events else "it has"
        why = (
            f"{shared} {count(test.events, 'event')}, and the test needs {FEWEST_EVENTS}. "
            "Add more records, far enough apart"
        )
        return f"{name(test)} is undecided: {why if test.events < FEWEST_EVENTS else '--nsim is too small'}."
    p = p_value(test.p) if test.p > 1.5 / (test.options.nsim + 1) else f"p ≤ {test.p:.1g}"
    if test.verdict == "fits":
        return f"{name(test)} fits ({p}), by the evidence of {count(test.events, 'separate event')}."
    if test.verdict == "overfitted":
        also = f" Even so, the data depart from it ({p})." if test.p < RISK else ""
        why = "each shape bends to its record's largest value"
        return f"{name(test)} is overfitted: {why}, so it can't be extrapolated.{also}"
    return f"{name(test)} {_MEANINGS[test.verdict]} ({p})."


def advice(found: list[OutlierTest]) -> str:
    if best := fits.advised(found):
        lost = max(len(test.records) for test in found) - len(best.records)
        but = f" It leaves out {count(lost, 'record')} that another fit takes in: see why." if lost else ""
        return (
            f"Extrapolate with {name(best)}, but not beyond about {years(best.t_max)} years: that far, the largest "
            f"values of the {len(best.records):,} records bear it out.{but}"
        )
    if all(test.verdict == "undecided" for test in found):
        return "The test can't say which fit to extrapolate with. Levels beyond the record rest on the family alone."
    untried = ["--fit gev-shared"] if all(test.fit != "gev-shared" for test in found) else []
    untried += ["--power (weibull for wind)"] if not any(test.power for test in found) else []
    none = {1: "This fit will not", 2: "Neither fit will"}.get(len(found), "None of these fits will")
    return f"{none} do for extrapolating far beyond the records." + (f" Try {' or '.join(untried)}." if untried else "")


def amount(run: OutlierRun, value: float, digits: int = 4) -> str:
    return measured(grouped(value, digits), unit(run))


def top_event_sentence(run: OutlierRun, test: OutlierTest) -> str:
    top = max(test.records, key=lambda own: own.delta_x)
    when = f" on {top.date}" if top.date else ""
    rarity = (
        "calls impossible" if math.isinf(top.delta_x) else f"expects once in about {years(top.return_period)} years"
    )
    return (
        f"The most surprising value is {amount(run, top.maximum, 6)} at {top.record}{when}, "
        f"which {name(test)} {rarity}."
    )


def level_sentence(run: OutlierRun, test: OutlierTest, record: str) -> str:
    place = fits.place_in(test, record)
    if place is None:
        return f"{name(test)} has no result for {record}. " + next(
            one.reason for one in test.skipped if one.record == record
        )
    period = min(test.options.periods, key=lambda own: abs(math.log(own / 100)))
    lower, upper = test.intervals([period], run.settings.alpha, slice(place, place + 1)).ravel()
    own, verdict = test.records[place], "" if test.verdict == "undecided" else f" Its verdict: {test.verdict}."
    return (
        f"{name(test)} puts the {period:,g}-year level of {record} at "
        f"{amount(run, own.return_levels[period_key(period)])} ({confidence(run.settings.alpha)} interval "
        f"{grouped(lower)} to {grouped(upper)}).{verdict} {own.note}"
    ).strip()


def skipped(found: list[OutlierTest]) -> list[tuple[str, str, str]]:
    """Each a record, the reason, and the fits that skip it, or "all"."""
    by: dict[tuple[str, str], list[str]] = {}
    for test in found:
        for one in test.skipped:
            by.setdefault((one.record, one.reason), []).append(fits.key(test))
    return [(*own, "all" if len(keys) == len(found) else " ".join(keys)) for own, keys in by.items()]


def fit_warnings(found: list[OutlierTest]) -> list[str]:
    groups: dict[str, list[tuple[str, str]]] = {}
    for record, reason, which in skipped(found):
        groups.setdefault(which, []).append((record, reason))
    texts = [
        text
        for which, own in groups.items()
        for text in networks.skipped_warnings(own, "record", f" for {which}" if which != "all" else "")
    ]
    for test in found:
        for note in dict.fromkeys(own.note for own in test.records if own.note):
            ids = [own.record for own in test.records if own.note == note]
            texts.append(f"{name(test)} at {count(len(ids), 'record')} ({listing(ids, 3)}): {note}")
    return texts


def dependence_warnings(run: OutlierRun, test: OutlierTest) -> list[str]:
    undated = sum(own.date is None for own in test.records)
    if undated and len(test.records) > 1:
        which = "The maxima have" if undated == len(test.records) else f"{count(undated, 'record')} have"
        return [
            f"{which} no dates, so each counts as its own event. If they share storms, "
            "p is too small, and the fit is tested less far than stated."
        ]
    if run.settings.distance is None and len(test.records) > 100 and test.effective < len(test.records) / 4:
        return [
            "Events were merged by date alone, which joins unrelated records in a wide network. "
            "--distance keeps them apart."
        ]
    return []


def _why_years_start(run: OutlierRun) -> str:
    is_declared = series.declared_year_start(run)
    if not is_declared and records.start_outside_the_season(run):
        return "so that the data's season stays whole (--year-start)."
    why = "as the file declares" if is_declared else "as in the calendar"
    return f"{why}. If that splits the season of extremes, set --year-start."


def choices(run: OutlierRun) -> list[str]:
    found, settings, shown = records.blocks(run), run.settings, fits.shown(run)
    month, texts = MONTHS[found.first_month - 1], []
    if found.are_given:
        texts.append("The values are about one a year, so each is taken as its year's maximum.")
    elif settings.year_start is None:
        texts.append(f"Years start in {month}, {_why_years_start(run)}")
    if shown.events < len(shown.records):
        near = "" if settings.distance is None else f" and {settings.distance:g} km"
        texts.append(
            f"One storm can bring the largest value of many records. Those within {settings.days_apart:g} "
            f"{'day' if settings.days_apart == 1 else 'days'}{near} of each other count as one event, which leaves "
            f"{shown.events:,} of {len(shown.records):,}."
        )
    if sum(test.verdict == "fits" for test in fits.tests(run)) > 1:
        texts.append("Of the fits that pass we advise the simplest, since its levels are the least uncertain.")
    return texts


def caveats(run: OutlierRun) -> list[str]:
    trend = (
        "Trends were removed: the levels hold for each record's last year, and their intervals take the trend as known."
    )
    steady = "The levels assume that the climate of the extremes has not changed, and will not."
    return [trend if run.settings.detrend else steady, *([SHAPE_SIGN] if run.settings.fit != ("gumbel",) else [])]
