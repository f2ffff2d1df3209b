"""The rate of several records, and with uncertain dates: false alarms, power and coverage.

Usage: python -m tests.validation.several [FOLDER] [TRIALS]

Every table below FOLDER with daily values of several stations is used for placebos of a network.
"""

import sys
from pathlib import Path

import numpy as np

from tests.validation import placebos
from tests.validation.rate import FINE, SHAPES, TIME, UNIT, H, poisson_record, smoothed_rate
from xtrend_tui import occurrence_rate
from xtrend_tui.analyses.rate import events, trends
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.core import calendar
from xtrend_tui.core.extremes.blocks import block_years
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.comparison import compare
from xtrend_tui.core.occurrence.dating import independent_draws, member_draw, with_dating
from xtrend_tui.core.occurrence.dispersion import MOST_COSINES, Allowance
from xtrend_tui.core.occurrence.region import Group, pooled_trend, regional_rate
from xtrend_tui.core.progress import silent

ALLOWANCE = Allowance(MOST_COSINES)


def network_placebo(subjects, rng):
    """Each year is one of those that all stations have, the same at all. A station keeps its own first and last day."""
    days = [calendar.to_days(own.record.time) for own in subjects]
    firsts, lasts = (
        block_years(calendar.month_numbers(np.array([own[end] for own in days])), placebos.OCTOBER) for end in (0, -1)
    )
    shared, places = np.arange(firsts.max() + 1, lasts.min()), np.arange(firsts.min(), lasts.max() + 1)
    drawn = rng.choice(shared, len(places))
    origins, targets = (calendar.first_day(years - 1, placebos.OCTOBER) for years in (drawn, places))
    found = []
    for subject, own in zip(subjects, days, strict=True):
        new = np.arange(own[0], own[-1] + 1)
        year = np.searchsorted(targets, new, side="right") - 1
        source = np.searchsorted(own, wanted := new - targets[year] + origins[year])
        exists = own[source] == wanted
        found.append(placebos.daily(new[exists], subject.record.values[source[exists]]))
    return found


def share_with_regional_trend(subjects, trials):
    """By our test, and by Cox and Lewis's."""
    rng, found = np.random.default_rng(0), []
    for _ in range(trials):
        runs = [placebos.run_on(own, {}) for own in network_placebo(subjects, rng)]
        records = [(events.events(run).t, study(run).observation) for run in runs]
        chances = [trends.chances(run, times) for run, (times, _) in zip(runs, records, strict=True)]
        ours = pooled_trend(
            [Group(*own, uneven) for own, uneven in zip(records, chances, strict=True)],
            poisson=False,
            in_years=True,
            is_age=False,
        )
        found.append([ours.verdict != "unclear", abs(ours.in_time.score) > 1.96])
    return np.mean(found, axis=0)


def growing_network(trials, factor=1.0):
    """Eight records that start one after another, the later at higher rates, and share half their events.

    Gives the share with a trend, and how often the band holds the rate.
    """
    rng, found, starts, levels = np.random.default_rng(1), [], np.linspace(0, 0.7, 8), np.linspace(60, 130, 8)

    def times(expected):
        drawn = rng.random(rng.poisson(expected))
        return drawn if factor == 1 else np.log1p((factor - 1) * drawn) / np.log(factor)

    for _ in range(trials):
        storms, records = times(100), []
        for start, level in zip(starts, levels, strict=True):
            own = np.append(storms[rng.random(len(storms)) < level / 200], times(level / 2))
            records.append((np.sort(own[own > start]), Observation(start, 1)))
        groups = [Group(*own) for own in records]
        trend = pooled_trend(groups, poisson=False, in_years=False, is_age=False)
        curve = regional_rate(trend.in_time, groups, h=None, alpha=0.9, ngrid=32)
        found.append(
            [trend.verdict != "unclear", np.mean((curve.lower < levels.mean()) & (levels.mean() < curve.upper))]
        )
    return np.mean(found, axis=0)


def told_apart(trials, powers, cluster=1, allowance=ALLOWANCE):
    """Two records of 200 and 150 events, with rates of t to these powers.

    Gives the share with p < 0.05, and how often the band holds a constant ratio.
    """
    rng, found = np.random.default_rng(2), []

    def record(expected, power):
        centres = rng.random(rng.poisson(expected / cluster)) ** (1 / (1 + power))
        times = np.repeat(centres, rng.geometric(1 / cluster, len(centres)))
        return np.sort((times + 0.001 * rng.random(len(times))) % 1)

    for _ in range(trials):
        both = compare(record(200, powers[0]), record(150, powers[1]), UNIT, allowance, h=0.15, alpha=0.9, ngrid=32)
        found.append([both.p < 0.05, np.mean((both.lower < 4 / 3) & (both.upper > 4 / 3))])
    return np.mean(found, axis=0)


def dating_coverage(kind, shape, error, trials, members=60):
    """How often a 90 % band holds the true rate, smoothed by the kernel: with the errors taken in, and without.

    Each is given over all times, and at the worst one.
    """
    rng, truth, held = np.random.default_rng(3), smoothed_rate(shape, 200, "reflection"), []

    def age_model():
        """A smooth warp that keeps the order and the two ends, and has this standard deviation in the middle."""
        waves = np.sin(np.pi * np.outer(FINE, [1, 2, 3])) @ (rng.standard_normal(3) * [1, 0.4, 0.2])
        return np.clip(np.maximum.accumulate(FINE + error * waves), 0, 1)

    for trial in range(trials):
        true = poisson_record(shape, 200, rng)
        if kind == "independent":
            dated = np.sort(1 - np.abs(1 - np.abs(true + error * rng.standard_normal(len(true)))))
            draws = independent_draws(dated, np.full(len(dated), error), UNIT, rng)[:members]
        else:
            # The true ages are one more member, and the dates are the members' centre.
            dated = np.interp(true, age_model(), FINE)
            models = (age_model() for _ in range(members))
            draws = [member_draw(np.interp(dated, FINE, own), UNIT, FINE, own, fixed_bounds=False) for own in models]
        exact = occurrence_rate(dated, (0, 1), h=H, nsim=400, ngrid=len(TIME), nhsrch=2, seed=trial)
        bands = with_dating(exact, draws, 0.9, silent, independent=kind == "independent"), exact
        held.append([(band.lower <= truth) & (truth <= band.upper) for band in bands])
    shares = np.mean(held, axis=0)
    return np.column_stack([shares.mean(axis=1), shares.min(axis=1)]).ravel()


def line(name, shares):
    print(f"| {name} | " + " | ".join(f"{100 * share:.1f}" for share in shares) + " |", flush=True)


def main(folder="", trials=1000):
    trials = int(trials)
    print("| two records | told apart | band holds a constant ratio |")
    for name, powers, cluster in (
        ("equal", (0.43, 0.43), 1),
        ("equal, clustered", (0.43, 0.43), 3),
        ("unequal", (0.43, -0.17), 1),
    ):
        line(name, told_apart(trials, powers, cluster))
    print("| growing network | trend | band holds a constant rate |")
    line("constant", growing_network(trials))
    line("doubling", growing_network(trials, 2))
    print("| dating errors | band | at the worst time | band without them | at the worst time |")
    for kind in ("independent", "ensemble"):
        for shape in SHAPES:
            for error in (H / 4, H / 2, H) if shape == "peaked" else (H,):
                line(f"{kind}, {shape}, {error / H:g} h", dating_coverage(kind, shape, error, trials // 2))
    print("| network | regional trend | by Cox and Lewis's test |")
    for name, subjects in placebos.daily_records(Path(folder)) if folder else ():
        if len(subjects) > 2:
            line(name, share_with_regional_trend(subjects, trials // 2))


if __name__ == "__main__":
    main(*sys.argv[1:])
