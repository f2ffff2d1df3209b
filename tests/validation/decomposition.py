"""How often each claim is made where it is false and where it is true.

python -m tests.validation.decomposition                  on simulated series
python -m tests.validation.decomposition FILE [FILE…]     on any monthly records, with their years shuffled
"""

import argparse

import numpy as np
from joblib import Parallel, delayed

from xtrend_tui import InputError, decompose
from xtrend_tui.analyses import analysis_named
from xtrend_tui.analyses.decomposition import model_choice, stations
from xtrend_tui.analyses.starting import new_run
from xtrend_tui.core.decomposition.claims import made_claims

TRIALS = 1000


def rain(seed, years=100, changing=0.0, scale_trend=0.0, location_trend=0.0, episode=0.0):
    """Gumbel months like those of a German lowland station, in mm, with the given changes over the record."""
    t = np.arange(1, 12 * years + 1)
    u, wave = t / len(t), np.cos(2 * np.pi * (t - 7) / 12)
    scale = 22 + (5 + changing * u) * wave + scale_trend * u + episode * np.sin(2 * np.pi * u) ** 2
    return np.random.default_rng(seed).gumbel(38 + 7 * wave + location_trend * u, scale)


def temperature(seed, years=100):
    wave = np.cos(2 * np.pi * (np.arange(1, 12 * years + 1) - 7) / 12)
    return np.random.default_rng(seed).normal(9 + 8 * wave, 1.6 - 0.4 * wave)


def persistent_temperature(seed, years=100, memory=0.5):
    """Each month keeps that share of the one before's anomaly."""
    anomalies = np.random.default_rng(seed).normal(size=12 * years + 60)
    for month in range(1, len(anomalies)):
        anomalies[month] += memory * anomalies[month - 1]
    return 9 + 8 * np.cos(2 * np.pi * (np.arange(1, 12 * years + 1) - 7) / 12) + anomalies[60:]


def flow(seed, years=100):
    """Lognormal, and persistent."""
    wave = np.cos(2 * np.pi * (np.arange(1, 12 * years + 1) - 7) / 12)
    return 30 * np.exp(0.6 * (persistent_temperature(seed, years) - 9 - 7 * wave))


def weibull_rain(seed, years=100):
    wave = np.cos(2 * np.pi * (np.arange(1, 12 * years + 1) - 7) / 12)
    return np.round((55 + 12 * wave) * np.random.default_rng(seed).weibull(1.7 + 0.2 * wave), 1)


CASES = {
    "no change, 100 years": (rain, {}, "gumbel-scale"),
    "no change, 30 years": (rain, {"years": 30}, "gumbel-scale"),
    "no change, Gauss": (temperature, {}, "gauss"),
    "no change, Weibull": (weibull_rain, {}, "weibull"),
    "no change, persistent, Gauss": (persistent_temperature, {}, "gauss"),
    "no change, persistent lognormal, Box–Cox": (flow, {}, "box-cox"),
    "the same, wrongly as Gumbel": (flow, {}, "gumbel-scale"),
    "the scale's cycle grows by 8 mm": (rain, {"changing": 8}, "gumbel-scale"),
    "the scale rises by 6 mm": (rain, {"scale_trend": 6}, "gumbel-scale"),
    "the location rises by 7 mm": (rain, {"location_trend": 7}, "gumbel-scale"),
    "two humps of 6 mm in the scale": (rain, {"episode": 6}, "gumbel-scale"),
}


def trial(case, seed):
    """For each claim, whether p < 0.05 and whether the search made it; then whether each residual test fails."""
    make, options, model = CASES[case]
    result = decompose(make(seed, **options), model=model)
    made = made_claims(result.fit)
    return [
        *(p < 0.05 for p in result.claims.values()),
        *(claim in made for claim in result.claims),
        *(p < 0.1 for p in vars(result.residual_tests).values()),
    ]


def shuffled(values, seed, year_start=1):
    """The placebo: whole years in random order. It has no trend, but keeps the seasons, tails and persistence."""
    before = year_start - 1
    years = values[before : len(values) - (12 - before) % 12].reshape(-1, 12)
    mixed = np.random.default_rng(seed).permutation(years).ravel()
    return np.concatenate([np.full(before, np.nan), mixed])


def placebo(values, model, seed, year_start=1):
    """For each claim, whether p < 0.05."""
    try:
        return [p < 0.05 for p in decompose(shuffled(values, seed, year_start), model=model).claims.values()]
    except InputError:
        return [np.nan] * 4


def records(file, **settings):
    """The file's monthly series as the command reads them, and the model that it would fit."""
    run = new_run(analysis_named("decompose"), [file], settings)
    return [station.values for station in stations.network(run).stations], model_choice.model(run)


def print_placebos(files, trials, jobs, year_start, **settings):
    print("| placebos of | model | changing cycle | trend in p1 | trend in p2 | episodic | fitted |")
    print("|---" * 7 + "|")
    for file in files:
        series, model = records(file, **settings)
        work = (delayed(placebo)(series[seed % len(series)], model, seed, year_start) for seed in range(trials))
        claimed = np.array(Parallel(jobs)(work), dtype=float)
        rates = [f"{rate:.1f}" for rate in 100 * np.nanmean(claimed, axis=0)]
        print("|", " | ".join([file, model, *rates, str(np.isfinite(claimed[:, 0]).sum())]), "|", flush=True)


def print_simulations(trials, jobs):
    print("| truth | changing cycle | trend in p1 | trend in p2 | episodic | KS, plain | KS, calibrated | KS, halves |")
    print("|---" * 8 + "|")
    for case in CASES:
        rates = 100 * np.mean(Parallel(jobs)(delayed(trial)(case, seed) for seed in range(trials)), axis=0)
        claims = [f"{rates[claim]:.1f} ({rates[claim + 4]:.0f})" for claim in range(4)]
        print("|", " | ".join([case, *claims, *(f"{rate:.1f}" for rate in rates[8:])]), "|", flush=True)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", help="monthly records, or daily ones that are turned into months")
    parser.add_argument("--trials", type=int, default=TRIALS, help="for each row; a network's stations take turns")
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--model", help="by default the one that the command chooses for the file")
    parser.add_argument("--years", type=int, nargs=2, metavar=("FIRST", "LAST"))
    parser.add_argument("--year-start", type=int, default=1, choices=range(1, 13), help="10 for rivers")
    options = parser.parse_args(arguments)
    if options.files:
        print_placebos(**vars(options))
    else:
        print_simulations(options.trials, options.jobs)


if __name__ == "__main__":
    main()
