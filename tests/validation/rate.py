"""How often the bands hold the smoothed rate, and how often the checks cry wolf, on simulated records.

Usage: python -m tests.validation.rate [RECORDS]
"""

import sys

import numpy as np
from joblib import Parallel, delayed

from xtrend_tui import occurrence_rate
from xtrend_tui.core.observation import Observation
from xtrend_tui.core.occurrence.calibrated_band import calibrated_band
from xtrend_tui.core.occurrence.classic_band import classic_band
from xtrend_tui.core.occurrence.clusters import poisson_check
from xtrend_tui.core.occurrence.simulation import Estimate
from xtrend_tui.core.occurrence.slope_map import slope_map
from xtrend_tui.core.progress import silent

H = 0.08
UNIT = Observation(0.0, 1.0)
TIME = np.linspace(0, 1, 129)
FINE = np.linspace(0, 1, 4001)
SHAPES = {
    "constant": np.ones_like(FINE),
    "rising": 1 + 4 * FINE,
    "peaked": 1 + 4 * np.exp(-0.5 * ((FINE - 0.5) / 0.1) ** 2),
}


def poisson_record(shape, events, rng):
    cumulative = np.append(0, np.cumsum(SHAPES[shape][1:] + SHAPES[shape][:-1]))
    return np.sort(np.interp(rng.random(max(rng.poisson(events), 2)), cumulative / cumulative[-1], FINE))


def smoothed_rate(shape, events, rule):
    """What the estimate aims at. Under reflection that is the mirrored true rate, smoothed; else its own mean."""
    if rule != "reflection":
        rng = np.random.default_rng(99)
        return np.mean([Estimate(poisson_record(shape, events, rng), UNIT, rule, H, TIME).rate for _ in range(4000)], 0)
    true = events * SHAPES[shape] / np.trapezoid(SHAPES[shape], FINE)
    kernels = sum(np.exp(-0.5 * ((TIME[:, None] - image) / H) ** 2) for image in (FINE, -FINE, 2 - FINE))
    return np.trapezoid(kernels * true, FINE) / (H * np.sqrt(2 * np.pi))


def coverage(band, shape, events, records, rule="reflection", nsim=1000):
    """The share of records held at the left bound, in the middle, at the right bound, and everywhere."""
    rng = np.random.default_rng([events, list(SHAPES).index(shape)])
    truth = smoothed_rate(shape, events, rule)
    held = []
    for _ in range(records):
        estimate = Estimate(poisson_record(shape, events, rng), UNIT, rule, H, TIME)
        if band == "classic":
            lower, upper = classic_band(estimate, 0.9, nsim, rng, silent)
        else:
            lower, upper = calibrated_band(estimate, 0.9, nsim, rng, silent, simultaneous=band == "simultaneous")
        inside = (lower <= truth) & (truth <= upper)
        held.append([inside[0], inside[len(TIME) // 2], inside[-1], inside.all()])
    return np.mean(held, axis=0)


def false_cluster_warnings(shape, events, records):
    rng = np.random.default_rng(events)
    return np.mean([poisson_check(poisson_record(shape, events, rng), UNIT).clustered for _ in range(records)])


def false_slope_rows(events, records):
    rng = np.random.default_rng(events)
    maps = (slope_map(poisson_record("constant", events, rng), UNIT, seed=seed) for seed in range(records))
    return np.mean([found.sign.any(axis=1) for found in maps])


def default_answers(kind, records):
    """With our own h: the share with a trend, and how often the band, its end and the ratio hold the truth."""
    rng, found = np.random.default_rng(len(kind)), []
    for seed in range(records):
        times, rate, ratio = rng.random(rng.poisson(200)), 200, 1
        if kind == "clusters":
            centres = rng.random(rng.poisson(60))
            times = np.repeat(centres, rng.geometric(0.3, len(centres)))
            times = (times + 0.001 * rng.random(len(times))) % 1
        elif kind == "doubling":
            times, rate, ratio = np.log2(1 + rng.random(200)), np.nan, 2
        ours = occurrence_rate(times, (0, 1), nsim=400, ngrid=64, nhsrch=50, seed=seed)
        held = (ours.lower <= rate) & (rate <= ours.upper)
        found.append([ours.verdict != "unclear", held.mean(), held[-1], ours.ratio.lower <= ratio <= ours.ratio.upper])
    return np.mean(found, axis=0)


def coverage_row(rule, shape, events, records):
    calibrated = coverage("calibrated", shape, events, records, rule)[:3]
    simultaneous = coverage("simultaneous", shape, events, records, rule)[3]
    classic = coverage("classic", shape, events, records // 4, rule)[2]
    shares = " | ".join(f"{100 * share:.1f}" for share in (*calibrated, simultaneous, classic))
    return f"| {rule} | {shape} | {events} | {shares} |"


def main(records=2000):
    print("| events | trend | band | band at the end | ratio |\n" + "|---" * 5 + "|")
    for kind in ("Poisson", "clusters", "doubling"):
        print(f"| {kind} | " + " | ".join(f"{100 * share:.1f}" for share in default_answers(kind, records)) + " |")
    print("| rule | rate | events | left | middle | right | simultaneous | classic, right |\n" + "|---" * 8 + "|")
    cases = [
        (rule, shape, n)
        for rule in ("reflection", "twopoint", "threepoint")
        for shape in SHAPES
        for n in (30, 100, 400)
    ]
    for row in Parallel(-1, return_as="generator")(delayed(coverage_row)(*case, records) for case in cases):
        print(row, flush=True)
    for n in (30, 100, 400):
        shares = ", ".join(f"{shape} {100 * false_cluster_warnings(shape, n, records):.1f} %" for shape in SHAPES)
        print(
            f"{n} events. False cluster warnings: {shares}. False rows: {100 * false_slope_rows(n, records // 2):.1f} %"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
