"""The rate's default answer on records without a trend: real ones with their whole years shuffled.

Usage: python -m tests.validation.placebos [FOLDER] [TRIALS]

Every table below FOLDER with ten years of daily values is used. Without one, a synthetic river is.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from scipy.signal import lfilter

from xtrend_tui.analyses.rate import estimates, events, trends
from xtrend_tui.analyses.rate.settings import RateSettings
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import LoneRun, Subject
from xtrend_tui.core import calendar
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.blocks import block_years
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.meaning.times import TimeAxis
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.reader import read
from xtrend_tui.files.reading.records import Place, Record

DETECTIONS = {"no flags": {}, "threshold 98%": {"threshold": "98%"}}
QUICK = {"nsim": 300, "ngrid": 64, "nhsrch": 50}
OCTOBER = 10


def daily(days, values, name="river"):
    record = Record(Place(name), calendar.to_years(days), values, None, np.arange(len(days)))
    return Subject(name, record, TimeAxis("date", "Year", "yr"), "Discharge", "")


def synthetic_river(years, rng):
    """Storms in a wet season, through a store that empties over weeks, in years that are wetter or drier."""
    days = calendar.first_day(1950, OCTOBER) + np.arange(round(365.25 * years), dtype=float)
    wetness = np.exp(
        np.cos(2 * np.pi * (days / 365.25 - 0.15)) + np.repeat(rng.normal(0, 0.25, years), 366)[: len(days)]
    )
    rain = (rng.random(len(days)) < 0.3) * rng.gamma(0.7, 1, len(days)) * wetness
    return daily(days, lfilter([1], [1, -0.9], rain))


def with_years(subject, draw):
    """The record's complete water years, in the order that `draw` gives from their list. Each keeps its own holes."""
    days = calendar.to_days(subject.record.time)
    years = block_years(calendar.month_numbers(days), OCTOBER)
    whole = np.unique(years[(days >= calendar.first_day(years - 1, OCTOBER) + 364) | (years < years[-1])])
    whole = whole[calendar.first_day(whole - 1, OCTOBER) >= days[0]]
    new_days, values = [], []
    for place, year in zip(whole, draw(whole), strict=True):
        start, end = calendar.first_day([place - 1, place], OCTOBER)
        moved = days[years == year] - calendar.first_day(year - 1, OCTOBER) + start
        own = subject.record.values[years == year]
        if moved.size and moved[-1] == end - 2:
            # A leap year needs one more day.
            moved, own = np.append(moved, end - 1), np.append(own, own[-1])
        new_days.append(moved[moved < end])
        values.append(own[moved < end])
    return replace(
        subject, record=daily(np.concatenate(new_days), np.concatenate(values), subject.record.place.id).record
    )


def run_on(subject, flags):
    return LoneRun((), RateSettings.parse(QUICK | flags), subject=subject)


def share_with_trend(subject, flags, trials, seed=0, ramp=1.0):
    """With a `ramp`, the values grow by that factor over the record."""
    rng, found = np.random.default_rng(seed), 0
    for _ in range(trials):
        placebo = with_years(subject, rng.permutation)
        values = placebo.record.values * np.linspace(1, ramp, len(placebo.record.values))
        trend = trends.overall(run_on(replace(placebo, record=replace(placebo.record, value=values)), flags))
        found += trend.verdict != "unclear"
    return found / trials


def coverage(subject, flags, trials, seed=0):
    """How often the 90 % band holds the true rate, over all times and at the recent end.

    Years are drawn with replacement, so the truth is the whole record's rate of the events that the trial looked for.
    """
    rng, whole, held = np.random.default_rng(seed), run_on(with_years(subject, list), {}), []
    for trial in range(trials):
        run = run_on(with_years(subject, lambda years: rng.choice(years, len(years))), flags | {"seed": trial})
        same_events = whole.changed(threshold=events.threshold(run), separation=events.separation(run))
        truth = len(events.events(same_events).t) / study(whole).observation.exposure
        (rate,) = estimates.rates(run).values()
        inside = ((rate.lower <= truth) & (truth <= rate.upper))[~np.isnan(rate.rate)]
        held.append([inside.mean(), inside[-1]])
    return np.mean(held, axis=0)


def daily_records(folder):
    """A list for each file."""
    for path in sorted(path for path in folder.rglob("*") if path.is_file() and path.suffix != ".nc"):
        try:
            found = read(Source(path), ReadingSettings())
        except InputError:
            continue
        records = [own for own in found.records if own.value is not None and len(own.time) > 3650]
        records = [
            own for own in records if found.axis.kind == "date" and 0.9 < 365 * np.median(np.diff(own.time)) < 1.1
        ]
        if records:
            name = path.relative_to(folder).as_posix()
            yield name, [Subject(name, record, found.axis, found.quantity, found.unit) for record in records]


def row(name, subjects, detection, trials):
    """The trials are shared out among a file's stations."""
    flags, each = DETECTIONS[detection], -(-trials // len(subjects))
    found = [
        [
            share_with_trend(subject, flags, each, seed),
            share_with_trend(subject, flags | {"poisson": True}, each // 4 + 1, seed),
            *coverage(subject, flags, each // 2 + 1, seed),
        ]
        for seed, subject in enumerate(subjects)
    ]
    return f"| {name} | {detection} | " + " | ".join(f"{100 * share:.1f}" for share in np.mean(found, axis=0)) + " |"


def main(folder="", trials=1000):
    files = list(daily_records(Path(folder))) if folder else []
    files.append(("synthetic river", [synthetic_river(60, np.random.default_rng(seed)) for seed in range(5)]))
    print("| record | detection | trend | with --poisson | band | band at the end |\n" + "|---" * 6 + "|")
    rows = (delayed(row)(*file, detection, int(trials)) for file in files for detection in DETECTIONS)
    for line in Parallel(-1, return_as="generator")(rows):
        print(line, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
