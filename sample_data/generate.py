"""Write the synthetic samples, each with its truth in its header: python sample_data/generate.py"""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def table(truth: str, header: str, rows: Iterable[str]) -> str:
    return "\n".join(["# SYNTHETIC data, made by generate.py.", f"# Truth: {truth}", header, *rows]) + "\n"


def poisson_times(rng: np.random.Generator, rate: Callable[[Array], Array], left: float, right: float) -> Array:
    highest = rate(np.linspace(left, right, 1001)).max()
    times = np.sort(rng.uniform(left, right, rng.poisson(highest * (right - left))))
    return times[rng.random(len(times)) * highest < rate(times)]


def ordinary(rng: np.random.Generator) -> str:
    year = np.arange(1001, 2001)
    peaks = rng.random(len(year)) < 0.03 + 0.12 * (year - 1000) / 1000
    x = 40 + 6 * np.sin(year / 45) + rng.normal(0, 2, len(year)) + peaks * (12 + rng.exponential(10, len(year)))
    truth = "peaks on a slow wave. Their rate rises linearly from 0.03 a year in 1000 to 0.15 in 2000."
    return table(truth, "year,sulfate [ppb]", (f"{t},{value:.2f}" for t, value in zip(year, x, strict=True)))


def segmented(rng: np.random.Generator) -> str:
    duration = np.round(np.linspace(4, 12, 750) * rng.uniform(0.85, 1.15, 750), 1)
    edges = np.append(0, duration.cumsum())
    fires = poisson_times(rng, lambda age: 0.006 + 0.024 * np.exp(-(((age - 3500) / 700) ** 2) / 2), 0, edges[-1])
    charcoal = np.histogram(fires, edges, weights=60 + rng.exponential(60, len(fires)))[0]
    age = edges[:-1] + duration / 2
    x = 8 + 2 * np.sin(age / 600) + (charcoal + rng.normal(0, 7, len(age))) / duration
    truth = "0.006 fires a year, rising to 0.03 in a Gaussian peak at 3500 BP (sd 700 years)."
    rows = (f"{t:.2f},{value:.2f},{d:.1f}" for t, value, d in zip(age, x, duration, strict=True))
    return table(truth, "age [yr BP],charcoal [mg/g],duration [yr]", rows)


def extreme(rng: np.random.Generator) -> str:
    years = poisson_times(rng, lambda year: 2.4 - 1.6 * (year - 1880) / 140, 1880, 2020)
    dates = np.datetime64("1880-01-01") + ((years - 1880) * 365.2425).astype(int)
    rows = (f"{date},{900 + rng.exponential(350):.0f}" for date in dates)
    return table(
        "the rate falls linearly from 2.4 floods a year in 1880 to 0.8 in 2020.", "date,discharge [m3/s]", rows
    )


def times(rng: np.random.Generator) -> str:
    years = poisson_times(rng, lambda year: np.full_like(year, 0.8), 1800, 2000)
    return table("a constant rate of 0.8 a year, watched from 1800 to 2000.", "year", (f"{t:.2f}" for t in years))


def network(rng: np.random.Generator) -> str:
    t = np.arange(1, 1201)
    u, summer = t / 1200, np.cos(2 * np.pi * (t - 7) / 12)
    changes = {
        "steady-1": (0 * u, 0 * u),
        "steady-2": (0 * u, 0 * u),
        "wetter-1": (0 * u, 14 * u),
        "wetter-2": (0 * u, 14 * u),
        "wilder": (10 * u, 0 * u),
        "drier": (0 * u, -14 * u),
        "winters": (-10 * u * summer, 0 * u),
        "episode": (10 * np.sin(2 * np.pi * u) ** 2, 0 * u),
    }
    rows = []
    for station, (scale, location) in changes.items():
        x = np.maximum(rng.gumbel(62 + 8 * summer + location, 20 + 8 * summer + scale), 0)
        x[642] = 520 if station == "steady-2" else x[642]
        rows += [f"{station},{1901 + month // 12},{month % 12 + 1},{value:.1f}" for month, value in enumerate(x)]
    truth = (
        "Gumbel months with location 62 + 8c and scale 20 + 8c, where c is a wave that peaks in July.\n"
        "# With u from 0 to 1: wetter and drier add 14u and -14u to the location. In the scale, wilder adds 10u,\n"
        "# winters adds -10uc, and episode adds 10 sin(2 pi u)^2. July 1954 at steady-2 is a planted extreme event."
    )
    return table(truth, "station,year,month,rain [mm]", rows)


def network_stations(rng: np.random.Generator) -> str:
    places = {
        "steady-1": (8.4, 52.9), "steady-2": (13.1, 52.4), "wetter-1": (7.2, 51.2), "wetter-2": (8.3, 48.6),
        "wilder": (11.9, 48.2), "drier": (13.6, 51.2), "winters": (10.2, 53.9), "episode": (10.3, 50.3),
    }  # fmt: skip
    return table("invented places.", "station,lon,lat", (f"{id},{lon},{lat}" for id, (lon, lat) in places.items()))


def _storm_places() -> Array:
    lon, lat = np.meshgrid(np.linspace(-22, 22, 12), np.linspace(43, 61, 10))
    return np.column_stack([lon.ravel(), lat.ravel()])


def storms(rng: np.random.Generator) -> str:
    """The largest of many round storms with Poisson strengths is Gumbel at every place."""
    places, rows = _storm_places(), []
    for year in range(1981, 2025):
        centres = rng.uniform((-30, 38), (30, 66), (3000, 2))
        strength = -np.log(rng.exponential(size=3000).cumsum())
        felt = strength - np.sum(((places[:, None] - centres) / (2.6, 1.6)) ** 2, axis=2) / 2
        wind = 24 + 2.5 * (felt.max(axis=1) - np.log(2 * np.pi * 2.6 * 1.6 / (60 * 28)))
        dates = np.datetime64(f"{year}-01-01") + rng.integers(0, 365, 3000)[felt.argmax(axis=1)]
        rows += [f"S{place + 1:03d},{dates[place]},{wind[place]:.1f}" for place in range(len(places))]
    truth = "annual maxima, Gumbel with location 24 and scale 2.5 (100-year level 35.5). Neighbours share storms."
    return table(truth, "station,date,wind [m/s]", sorted(rows))


def storms_stations(rng: np.random.Generator) -> str:
    rows = (f"S{number:03d},{lon:g},{lat:g}" for number, (lon, lat) in enumerate(_storm_places(), 1))
    return table("invented places.", "station,lon,lat", rows)


def floods(rng: np.random.Generator) -> str:
    year = np.arange(1945, 2025)
    growth = np.exp(0.005 * (year - 2024))
    peak = growth * (500 + 120 * (rng.exponential(size=len(year)) ** -0.1 - 1) / 0.1)
    truth = (
        "GEV annual maxima with shape 0.1 and, in 2024, location 500 and scale 120. Both grow by 0.5 % a year.\n"
        "# The 100-year level is 809 in 1945 and 1201 in 2024. A flood of 800 has become 9.5 times likelier."
    )
    return table(truth, "year,discharge [m3/s]", (f"{t},{value:.0f}" for t, value in zip(year, peak, strict=True)))


def samples() -> dict[str, str]:
    makers = (ordinary, segmented, extreme, times, network, network_stations, storms, storms_stations, floods)
    return {f"{make.__name__}.csv": make(np.random.default_rng(seed)) for seed, make in enumerate(makers, 10)}


if __name__ == "__main__":
    for name, text in samples().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
