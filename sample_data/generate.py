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


def river(rng: np.random.Generator) -> str:
    """Storms fill a store that empties within a week or two, over a base flow that follows the seasons."""
    dates = np.arange("1970-10-01", "2020-10-01", dtype="datetime64[D]")
    years = np.arange(len(dates)) / 365.25
    wet = np.cos(2 * np.pi * (years - 0.4))
    is_storm = rng.random(len(dates)) < 1.5 * 3 ** (years / 50) * (1 + 0.8 * wet) / 365.25
    rain = is_storm * (120 + rng.exponential(90, len(dates))) + (rng.random(len(dates)) < 0.2) * rng.exponential(
        5, len(dates)
    )
    # Each year has its own groundwater, so that some summers are drier than others.
    base = (22 + 10 * wet) * np.interp(years, np.arange(51) - 0.1, rng.lognormal(0, 0.2, 51))
    flow = base + np.convolve(rain, 0.75 ** np.arange(40))[: len(dates)]
    truth = "floods come mostly in late winter. Their rate triples, from 1.5 a year in 1970 to 4.5 in 2020."
    return table(
        truth, "date,discharge [m3/s]", (f"{date},{value:.3g}" for date, value in zip(dates, flow, strict=True))
    )


GAUGES = {
    "rising-1": (7.6, 50.4, 1930, 4), "rising-2": (8.5, 49.5, 1930, 4), "rising-3": (7.8, 48.6, 1945, 4),
    "rising-4": (9.4, 48.9, 1930, 4), "steady-1": (12.1, 49.0, 1930, 1), "steady-2": (13.7, 51.1, 1960, 1),
    "steady-3": (11.6, 52.1, 1930, 1), "steady-4": (9.2, 52.9, 1975, 1), "falling": (14.2, 52.8, 1930, 0.25),
}  # fmt: skip


def region(rng: np.random.Generator) -> str:
    storms, rows = np.sort(rng.uniform(1930, 2020, 900)), []
    for gauge, (_, _, start, factor) in GAUGES.items():
        felt = storms[(storms > start) & (rng.random(len(storms)) < 0.2 * factor ** ((storms - 1975) / 90))]
        dates = np.datetime64("1930-01-01") + ((felt - 1930) * 365.2425).astype(int)
        rows += [f"{gauge},{date},{300 + rng.exponential(150):.0f}" for date in dates]
    truth = (
        "2 floods a year in 1975 at each gauge, from storms that the gauges share. Three start late.\n"
        "# From 1930 to 2020 the rate grows fourfold at the rising ones, and falls to a quarter at the falling one."
    )
    return table(truth, "station,date,discharge [m3/s]", rows)


def region_stations(rng: np.random.Generator) -> str:
    return table("invented places.", "station,lon,lat", (f"{id},{lon},{lat}" for id, (lon, lat, *_) in GAUGES.items()))


def pair(rng: np.random.Generator) -> str:
    def shared(year: Array) -> Array:
        return 0.4 + 0.15 * np.sin(year / 40)

    records = {
        "north": poisson_times(rng, lambda year: shared(year) * 4 ** ((year - 1750) / 500), 1500, 2000),
        "south": poisson_times(rng, shared, 1450, 2000),
    }
    truth = "both rates follow one slow wave. North's over south's grows from 0.5 in 1500 to 2 in 2000."
    return table(truth, "station,year", (f"{name},{t:.2f}" for name, years in records.items() for t in years))


def dated(rng: np.random.Generator) -> str:
    years = poisson_times(rng, lambda year: 0.06 + 0.14 * np.exp(-(((year - 1200) / 150) ** 2) / 2), 0, 2000)
    errors = np.round(5 + 0.04 * (2000 - years))
    rows = (f"{abs(t + rng.normal(0, sd)):.0f},{sd:.0f}" for t, sd in zip(years, errors, strict=True))
    truth = "0.06 eruptions a year from 0 to 2000, rising to 0.2 in a Gaussian peak in 1200 (sd 150 years)."
    return table(
        truth + "\n# Each date is off by a normal error of the given standard deviation.", "year,error [yr]", rows
    )


CORE_AGES = np.arange(10.0, 4010, 10)


def _age_model(rng: np.random.Generator) -> Array:
    """Sediment that settles faster or slower for some centuries at a time."""
    pace = np.interp(CORE_AGES, np.linspace(0, 4000, 9), rng.normal(0, 0.12, 9))
    return np.cumsum(10 * np.exp(pace - 0.12**2 / 2))


def core(rng: np.random.Generator) -> str:
    true_ages = _age_model(rng)
    is_flood = rng.random(len(CORE_AGES)) < 0.06 + 0.4 * np.exp(-(((true_ages - 2000) / 300) ** 2) / 2)
    x = 20 + rng.normal(0, 1, len(CORE_AGES)) + is_flood * (8 + rng.exponential(6, len(CORE_AGES)))
    truth = (
        "0.006 flood layers a year, rising to 0.046 in a Gaussian peak at 2000 BP (sd 300 years).\n"
        "# The true ages are one more member of the ensemble in core_ages.csv."
    )
    return table(
        truth, "age [yr BP],grain size [um]", (f"{t:.0f},{value:.1f}" for t, value in zip(CORE_AGES, x, strict=True))
    )


def core_ages(rng: np.random.Generator) -> str:
    members = np.column_stack([_age_model(rng) for _ in range(40)])
    rows = (",".join(f"{age:.0f}" for age in row) for row in members)
    return table(
        "40 equally likely age models of core.csv, in years BP.", ",".join(f"m{n}" for n in range(1, 41)), rows
    )


def samples() -> dict[str, str]:
    makers = (ordinary, segmented, extreme, times, network, network_stations, storms, storms_stations, floods)
    makers += (river, region, region_stations, pair, dated, core, core_ages)
    return {f"{make.__name__}.csv": make(np.random.default_rng(seed)) for seed, make in enumerate(makers, 10)}


if __name__ == "__main__":
    for name, text in samples().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
