"""How often each claim is made where it is false and where it is true: python -m tests.validation.decomposition"""

import numpy as np
from joblib import Parallel, delayed

from xtrend_tui import decompose
from xtrend_tui.core.decomposition.claims import made_claims

TRIALS = 2000


def rain(seed, years=100, changing=0.0, scale_trend=0.0, location_trend=0.0, episode=0.0):
    """Gumbel months like those of a German lowland station, in mm, with the given changes over the record."""
    t = np.arange(1, 12 * years + 1)
    u, wave = t / len(t), np.cos(2 * np.pi * (t - 7) / 12)
    scale = 22 + (5 + changing * u) * wave + scale_trend * u + episode * np.sin(2 * np.pi * u) ** 2
    return np.random.default_rng(seed).gumbel(38 + 7 * wave + location_trend * u, scale)


def temperature(seed, years=100):
    wave = np.cos(2 * np.pi * (np.arange(1, 12 * years + 1) - 7) / 12)
    return np.random.default_rng(seed).normal(9 + 8 * wave, 1.6 - 0.4 * wave)


def weibull_rain(seed, years=100):
    wave = np.cos(2 * np.pi * (np.arange(1, 12 * years + 1) - 7) / 12)
    return np.round((55 + 12 * wave) * np.random.default_rng(seed).weibull(1.7 + 0.2 * wave), 1)


CASES = {
    "no change, 100 years": (rain, {}, "gumbel-scale"),
    "no change, 30 years": (rain, {"years": 30}, "gumbel-scale"),
    "no change, Gauss": (temperature, {}, "gauss"),
    "no change, Weibull": (weibull_rain, {}, "weibull"),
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


def main(trials=TRIALS):
    print("| truth | changing cycle | trend in p1 | trend in p2 | episodic | KS, plain | KS, calibrated | KS, halves |")
    print("|---" * 8 + "|")
    for case in CASES:
        rates = 100 * np.mean(Parallel(-1)(delayed(trial)(case, seed) for seed in range(trials)), axis=0)
        claims = [f"{rates[claim]:.1f} ({rates[claim + 4]:.0f})" for claim in range(4)]
        print("|", " | ".join([case, *claims, *(f"{rate:.1f}" for rate in rates[8:])]), "|", flush=True)


if __name__ == "__main__":
    main()
