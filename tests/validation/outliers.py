"""Verdicts on simulated networks, the intervals' coverage, and the paper's two verification figures.

python -m tests.validation.outliers [FOLDER for the figures]
"""

import sys
from collections import Counter
from pathlib import Path
from typing import get_args

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

from xtrend_tui import outlier_test
from xtrend_tui.charts.figure import figure_bytes
from xtrend_tui.charts.model import MARKERS, SERIES, Axis, Chart, Line, Points
from xtrend_tui.core.distributions import gumbel
from xtrend_tui.core.distributions.gev import Fits, period_variate, standard_value
from xtrend_tui.core.outliers.verdict import Verdict

TRIALS = 1000


def maxima(rng, records=500, years=44, shape=0.0, second=0.0):
    """GEV records. A share `second` of them get one value from a far more extreme population."""
    y = standard_value(rng.gumbel(size=(records, years)), shape)
    struck = rng.random(records) < second
    y[struck, 0] = np.log(years) + rng.gumbel(6, 2, struck.sum())
    return rng.uniform(20, 40, (records, 1)) + rng.uniform(2, 6, (records, 1)) * y, None


def dated(rng, records=500, years=44):
    """Independent records, each with its own dates within one season."""
    return maxima(rng, records, years)[0], _dates(np.arange(years), rng.integers(0, 90, (records, years)))


def storms(rng, records=500, years=44, reach=0.1):
    """Exactly Gumbel records in a unit square, tied together by round storms with a Gaussian profile."""
    places, margin, per_year = rng.random((records, 1, 2)), 3 * reach, 400
    y, days = np.empty((records, years)), np.empty((records, years), dtype=int)
    for year in range(years):
        centres = rng.uniform(-margin, 1 + margin, (per_year, 2))
        strength = -np.log(rng.exponential(size=per_year).cumsum())
        felt = strength - np.sum((places - centres) ** 2, axis=2) / (2 * reach**2)
        y[:, year], days[:, year] = felt.max(axis=1), rng.integers(0, 180, per_year)[felt.argmax(axis=1)]
    return 30 + 4 * y, _dates(np.arange(years), days)


def _dates(years, days):
    return (years - 20).astype("datetime64[Y]").astype("datetime64[D]") + days


CASES = {
    "Gumbel, 20 years": (maxima, {"years": 20}, "gumbel"),
    "Gumbel, 44 years": (maxima, {}, "gumbel"),
    "Gumbel, 100 years": (maxima, {"years": 100}, "gumbel"),
    "Gumbel, 20 records": (maxima, {"records": 20}, "gumbel"),
    "Gumbel with dates, 20 years": (dated, {"years": 20}, "gumbel"),
    "Gumbel with dates, 100 years": (dated, {"years": 100}, "gumbel"),
    "Gumbel, small storms": (storms, {"reach": 0.05}, "gumbel"),
    "Gumbel, large storms": (storms, {"reach": 0.1}, "gumbel"),
    "ξ = −0.1": (maxima, {"shape": -0.1}, "gumbel"),
    "ξ = 0.1": (maxima, {"shape": 0.1}, "gumbel"),
    "ξ = 0.3": (maxima, {"shape": 0.3}, "gumbel"),
    "a second population in 5 % of records": (maxima, {"second": 0.05}, "gumbel"),
    "a second population in 15 % of records": (maxima, {"second": 0.15}, "gumbel"),
    "Gumbel, 100 records": (maxima, {"records": 100}, "gev"),
    "ξ = 0.1, 100 records": (maxima, {"records": 100, "shape": 0.1}, "gev-shared"),
    "ξ = −0.2, 100 records": (maxima, {"records": 100, "shape": -0.2}, "gev-shared"),
}


def trial(case, seed):
    make, options, fit = CASES[case]
    y, dates = make(np.random.default_rng(seed), **options)
    return outlier_test(y, fit, dates=dates, seed=seed)


def coverage(fit, method, shape, records=2000, years=44, period=100):
    """The share of records whose 90 % interval holds the true return level."""
    y = standard_value(np.random.default_rng(0).gumbel(size=(records, years)), shape)
    lower, upper = outlier_test(y, fit, nsim=0, method=method).intervals([period])
    truth = standard_value(period_variate(np.array([period])), shape)
    return np.mean((lower <= truth) & (truth <= upper))


def true_delta_x(rng, records):
    """ΔX from the true F, for records of random length, family and parameters."""
    found = np.empty(records)
    for record in range(records):
        n, location, scale = rng.integers(20, 200), rng.uniform(0, 50), rng.uniform(1, 10)
        family, shape = [
            (stats.gumbel_r, ()),
            (stats.weibull_min, (rng.uniform(1, 4),)),
            (stats.norm, ()),
            (stats.genextreme, (rng.uniform(-0.3, 0.3),)),
        ][record % 4]
        y = family.rvs(*shape, location, scale, size=n, random_state=rng)
        if family is stats.genextreme:
            true = Fits(*np.array([[location], [scale], [-shape[0]], [0]]), np.array([""]))
            found[record] = true.delta_x(y[None])[0]
        else:
            found[record] = -np.log(-np.log1p(-family.sf(y.max(), *shape, location, scale))) - np.log(n)
    return found


def fitted_delta_x(fit, years, records=1000):
    y = np.random.default_rng(years).gumbel(size=(records, years))
    return np.array([record.delta_x for record in outlier_test(y, fit, nsim=0).records])


def _gumbel_plot(title, samples):
    layers = [
        Points(gumbel.plotting_positions(len(sample)), np.sort(sample), marker, label=label, colour=colour)
        for (label, sample), colour, marker in zip(samples.items(), SERIES, MARKERS, strict=False)
    ]
    ends = np.array([-2.5, 9.5])
    line = Line(ends, ends, dashed=True, label="1:1", colour="grey")
    return figure_bytes(Chart(title, Axis("Gumbel variate"), Axis("ΔX"), [*layers, line]))


def draw_figures(folder):
    true = {"the true F": true_delta_x(np.random.default_rng(0), 10_000)}
    fitted = {f"{fit}, n = {n}": fitted_delta_x(fit, n) for fit in ("gumbel", "gev") for n in (40, 100, 300)}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "true-distribution.png").write_bytes(_gumbel_plot("10,000 records of four families", true))
    (folder / "fitted-distribution.png").write_bytes(_gumbel_plot("1,000 Gumbel records, fitted", fitted))


def _summary(case, seed):
    result = trial(case, seed)
    return result.verdict, result.events


def main(folder="build/validation", trials=TRIALS):
    draw_figures(Path(folder))
    verdicts = get_args(Verdict)
    print("| truth | fit | events |", " | ".join(verdicts), "|\n" + "|---" * 9 + "|")
    for case, (_, _, fit) in CASES.items():
        found, events = zip(*Parallel(-1)(delayed(_summary)(case, seed) for seed in range(trials)), strict=True)
        shares = (f"{100 * Counter(found)[verdict] / trials:.1f}" for verdict in verdicts)
        print(f"| {case} | {fit} | {np.mean(events):.0f} |", " | ".join(shares), "|", flush=True)
    print("\n| fit | true ξ | ml | lmoments |\n|---|---|---|---|")
    for fit, shape in (("gumbel", 0.0), ("gev", -0.2), ("gev", 0.0), ("gev", 0.2), ("gev-shared", 0.1)):
        print(
            f"| {fit} | {shape} |", " | ".join(f"{100 * coverage(fit, m, shape):.1f}" for m in ("ml", "lmoments")), "|"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
