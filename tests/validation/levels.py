"""The figures of docs/return-levels.md: python -m tests.validation.levels [PART...]"""

import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from tests.support import ROOT
from xtrend_tui.core.levels import events, goodness, pooling
from xtrend_tui.core.levels.estimates import Estimates, Request, estimate, in_batches
from xtrend_tui.core.levels.fitting import Model, constant, fit, obstacle, p_of_change
from xtrend_tui.core.levels.predictive import predictive_levels
from xtrend_tui.core.levels.return_levels import fitted_levels, level_intervals
from xtrend_tui.core.levels.sample import Sample

RECORDS = Path(os.environ.get("XTREND_RECORDS", ROOT.parent / "shared" / "data"))
NETWORKS = {"usgs_hcdn": "annual_maxima.csv", "ushcn_temp": "summer_maxima.csv"}
HUNDRED = np.array([100.0])
LOCATION, SCALE = 95.0, 2.5
"""As for summer heat in °F, so that whole units are coarse."""


def quantile(chance_above, shape):
    reduced = -np.log1p(-chance_above)
    return LOCATION + SCALE * (-np.log(reduced) if shape == 0 else (reduced**-shape - 1) / shape)


def chance_above(x, shape):
    z = (x - LOCATION) / SCALE
    with np.errstate(divide="ignore"):
        return -np.expm1(-(np.exp(-z) if shape == 0 else np.maximum(1 + shape * z, 0) ** (-1 / shape)))


def simulated(rng, records, n, shape, *, shift=0.0, rounded=False):
    """The location is `shift` lower in the first year than in the last."""
    values = quantile(rng.random((records, n)), shape) + np.linspace(-shift, 0, n)
    return [Sample.of_maxima(str(row), own.round() if rounded else own, np.arange(n)) for row, own in enumerate(values)]


def over_fits(samples, work, model=Model()):  # noqa: B008
    """`work` gives a row per record of a batch. Records that can't be fitted are left out."""
    fits = (fit(batch, model) for batch in in_batches([own for own in samples if not obstacle(own, model)]))
    return np.concatenate([work(own[np.flatnonzero(own.top.converged)]) for own in fits])


def both_levels(fitted):
    """Each record's number, its fitted 100-year level and its predictive one."""
    numbers = [int(sample.name) for sample in fitted.samples]
    return np.column_stack([numbers, fitted_levels(fitted, HUNDRED), predictive_levels(fitted, HUNDRED, 0).levels[0]])


def quantile_score(values, level):
    return np.mean((values - level) * (0.99 - (values <= level)), axis=0)


def network(folder, name):
    table = pd.read_csv(folder / "maxima" / name / NETWORKS[name]).dropna()
    return [own.to_numpy(float) for _, own in table.groupby("station").value if len(own) >= 45]


def held_out(records, rng, *, pooled=False):
    """For the fitted and the predictive level: how often it is passed over 1 %, and its score in units of the sd."""
    shuffled = [rng.permutation(own) for own in records]
    samples = [Sample.of_maxima(str(row), own[:25], np.arange(25)).without_zeros() for row, own in enumerate(shuffled)]
    model = Model(shape_prior=pooling.shape_prior(*pooling.own_shapes(samples, Model())) if pooled else None)
    found = over_fits(samples, both_levels, model)
    others = [shuffled[int(row)][25:, None] for row in found[:, 0]]
    passed = sum(np.sum(own > levels, axis=0) for own, levels in zip(others, found[:, 1:], strict=True))
    scores = [quantile_score(own, levels) / own.std() for own, levels in zip(others, found[:, 1:], strict=True)]
    return np.array([100 * passed / sum(map(len, others)), np.mean(scores, axis=0)])


def reliability(records=30_000):
    print("25 years: passed over claimed (fitted, predictive), then the quantile scores")
    for shape in (-0.2, -0.1, 0, 0.1, 0.2, 0.3):
        levels = over_fits(simulated(np.random.default_rng(1), records, 25, shape), both_levels)[:, 1:]
        future = quantile((np.arange(5000) + 0.5) / 5000, shape)[:, None]
        scores = np.mean([quantile_score(future, own) for own in levels], axis=0) / future.std()
        print(f"  shape {shape:+.1f}", (100 * chance_above(levels, shape).mean(axis=0)).round(2), scores.round(4))


def real(draws=4):
    for name in NETWORKS:
        for pooled in (False, True):
            rng, records = np.random.default_rng(2), network(RECORDS, name)
            passed, scores = np.mean([held_out(records, rng, pooled=pooled) for _ in range(draws)], axis=0)
            print(f"  {name}{', pooled' * pooled}", passed.round(2), scores.round(4))


def cases():
    for n in (25, 50, 100):
        for shape, rounded in ((-0.2, False), (-0.2, True), (0, False), (0.2, False), (0.2, True)):
            yield f"  n {n:3} shape {shape:+.1f} {'rounded' if rounded else '       '}", n, shape, rounded


def level_coverage(rng, records, n, shape, rounded):
    samples = simulated(rng, records, n, shape, rounded=rounded)
    lower, upper = over_fits(samples, lambda own: level_intervals(own, HUNDRED, 0.9)[:, :, 0].T).T
    return np.mean((lower <= quantile(0.01, shape)) & (quantile(0.01, shape) <= upper))


def ratio_coverage(rng, records, n, shape, rounded):
    """Of today's 10-year event, after a rise by 0.8 scales. Fits that give no ratio are left out."""
    event, shift = quantile(0.1, shape), 0.8 * SCALE
    samples = [
        replace(own.in_time(), event=event) for own in simulated(rng, records, n, shape, shift=shift, rounded=rounded)
    ]
    _, lower, upper = over_fits(samples, lambda own: events.probability_ratio(own, 0.9).T).T
    truth = 0.1 / chance_above(event + shift, shape)
    return np.mean(((lower <= truth) & (truth <= upper))[~np.isnan(lower)])


def false_changes(rng, records, n, shape, rounded):
    samples = [own.in_time() for own in simulated(rng, records, n, shape, rounded=rounded)]
    return np.mean(over_fits(samples, lambda own: p_of_change(own, constant(own))) <= 0.05)


def false_misfits(rng, records, n, shape, rounded):
    samples = simulated(rng, records, n, shape, rounded=rounded)
    return np.mean(over_fits(samples, lambda own: goodness.p_of_fit(own, 0)) <= 0.05)


def _table(measures, records):
    print("In %:", ", ".join(measure.__name__ for measure in measures))
    for seed, (label, *case) in enumerate(cases()):
        shares = [measure(np.random.default_rng(seed), records, *case) for measure in measures]
        print(label, *(f"{100 * share:5.1f}" for share in shares), flush=True)


def intervals(records=1000):
    _table([level_coverage, ratio_coverage, false_changes], records)


def misfits(records=1000):
    _table([false_misfits], records)


def _rounded_peaks(rng):
    """About 3 a year for 30 years, in whole units, with a Pareto shape of 0.1."""
    years = np.repeat(np.arange(30), rng.poisson(3, 30))
    values = (20.5 + 40 * (rng.random(len(years)) ** -0.1 - 1)).round()
    return Sample.of_peaks(str(rng.integers(1e9)), values, years, 20.5, np.arange(30), np.ones(30))


def other_samples(records=1000):
    print("In %: level_coverage, false_changes, false_misfits")
    rng, floor = np.random.default_rng(3), quantile(0.03, 0.1)
    historic = [
        own[(own.years >= 100) | (own.values > floor)].censored(floor, np.arange(100))
        for own in simulated(rng, records, 130, 0.1)
    ]
    kinds = {
        "peaks": ([_rounded_peaks(rng) for _ in range(records)], "gpd", 20.5 + 40 * ((-3 / np.log(0.99)) ** 0.1 - 1)),
        "historic": (historic, "gev", quantile(0.01, 0.1)),
    }
    for name, (samples, family, truth) in kinds.items():
        found = Estimates.joined([estimate(batch, Request(Model(family))) for batch in in_batches(samples)])
        found = found[found.fitted_rows]
        _, lower, upper, _ = found.levels[:, 0, 0].T
        shares = (lower <= truth) & (truth <= upper), found.p_change <= 0.05, found.p_fit <= 0.05
        print(f"  {name}", *(f"{100 * own.mean():5.1f}" for own in shares), flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["reliability", "real", "intervals", "misfits", "other_samples"]:
        globals()[part]()
