"""Large inputs: their time, their memory, and how soon a cancel gets through."""

import time
from dataclasses import replace

import netCDF4
import numpy as np

from tests.benchmarks.measuring import at_most, command
from tests.support import SAMPLES, table
from xtrend_tui.analyses import analysis_named
from xtrend_tui.analyses.starting import new_run
from xtrend_tui.runs.workers import Workers

GIB = 1024**3


def _daily(rows):
    days = np.datetime64("1000-01-01") + np.arange(rows)
    return table("date,flow", days, np.random.default_rng(0).gumbel(20, 5, rows).round(2), name=f"daily-{rows}.csv")


def _events():
    return table("t", np.sort(np.random.default_rng(0).random(100_000) * 1000).round(6), name="events.csv")


def _grid():
    rng = np.random.default_rng(0)
    with netCDF4.Dataset("grid.nc", "w") as file:
        for name, values in {
            "time": 6.0 * np.arange(64_284),
            "lat": np.arange(35, 65),
            "lon": np.arange(-70, 0),
        }.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "hours since 1958-01-01"
        wind = file.createVariable("wind", "f4", ("time", "lat", "lon"))
        for start in range(0, 64_284, 1461):
            wind[start : start + 1461] = 9 * rng.weibull(2.2, (1461, 30, 70))
    return "grid.nc"


def _memory(work, result, most, target):
    return work, f"{result[0]:.3g} s", "", f"{result[1] / 1024**2:.0f} MiB resident", target, result[1] < most


def long_records():
    cases = {
        "`rate`, 365,000 days": command("rate", _daily(365_000), address_space=2 * GIB),
        "`rate`, 100,000 events": command("rate", _events(), address_space=2 * GIB),
        "`rate`, 1,000,000 simulations": command("rate", SAMPLES / "times.csv", "--nsim", 10**6, address_space=2 * GIB),
    }
    for work, result in cases.items():
        yield _memory(work, result, 2 * GIB, "2 GiB of address space")


def many_rates():
    days = np.datetime64("1980-01-01") + np.arange(40 * 365)
    flows = np.random.default_rng(0).gumbel(20, 5, (100, len(days))).round(2)
    files = [table("date,flow", days, own, name=f"gauge-{number}.csv") for number, own in enumerate(flows)]
    many, few = (command("rate", *files[:count], "--jobs", 1)[0] for count in (100, 10))
    yield at_most("`rate`, 100 daily records of 40 years; against 10", (many, few), 10)


def grid():
    result = command("outliers", _grid(), "--power", "weibull", "--jobs", 1)
    yield _memory("`outliers --power weibull`, 2,100 points, 44 years, 6-hourly", result, GIB, "< 1 GiB")


def cancelling():
    cases = {
        "365,000 days": ("rate", _daily(365_000), {}),
        "100,000 events": ("rate", _events(), {}),
        "the grid": ("outliers", _grid(), {"power": "weibull", "fit": ["gumbel", "gev", "gev-shared"]}),
    }
    for work, (name, file, flags) in cases.items():
        moments, analysis = [], analysis_named(name)
        run = new_run(analysis, [file], flags)
        analysis.conclude(
            replace(run, workers=Workers(1), progress=lambda *_, seen=moments: seen.append(time.perf_counter()))
        )
        longest = np.diff([*moments, time.perf_counter()]).max()
        yield f"the longest wait for a cancel, {work}", f"{longest:.2f} s", "", "", "< 1 s", longest < 1
