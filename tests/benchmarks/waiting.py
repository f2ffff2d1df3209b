"""What people wait for most: the rate of a daily century, as a command and in the app, and a network on two cores."""

import asyncio
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from tests.app.driving import opened
from tests.benchmarks.measuring import ONE_THREAD, at_most, middle_round, side_by_side
from tests.support import monthly_rows, table
from tests.validation.decomposition import rain
from tests.validation.placebos import synthetic_river
from xtrend_tui.core import calendar


def _river(years):
    record = synthetic_river(years, np.random.default_rng(0)).record
    dates = calendar.to_days(record.time).astype(int).astype("datetime64[D]")
    return table("date,flow", dates, record.values.round(2), name=f"river-{years}.csv")


def _python(*arguments, copies=1):
    """Work that runs so many Pythons side by side. They are compiled, as an installed package is."""
    compiled = {"PYTHONPYCACHEPREFIX": str(Path("compiled").resolve()), "PYTHONDONTWRITEBYTECODE": ""}
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "env": os.environ | ONE_THREAD | compiled}

    def work():
        started = [subprocess.Popen([sys.executable, *arguments], **options) for _ in range(copies)]
        assert [process.wait() for process in started] == [0] * copies

    return work


def daily_command():
    century, millennium = (_python("-m", "xtrend_tui", "rate", _river(years)) for years in (100, 1000))
    bare = _python("-c", "import pandas, scipy.special; pandas.read_csv('river-100.csv')")
    work = "`rate` on a daily century, as a command; against importing pandas and `scipy.special` and reading it"
    yield at_most(work, side_by_side(century, bare, 8), 2)
    yield at_most("`rate` on 365,000 days; against that century", side_by_side(millennium, century, 4), 5)


def jobs():
    def against_two_commands(*files):
        command = ("-m", "xtrend_tui", "decompose", *files, "--json", "--jobs")
        shared, independent = middle_round(_python(*command, "2"), _python(*command, "1", copies=2), 45)
        return shared, independent / 2

    stations = {f"s{seed}": rain(seed, location_trend=7).round(1) for seed in range(233)}
    work = "`decompose --jobs 2` on 233 stations, as a command; against half the time of two independent commands"
    yield at_most(work, against_two_commands(monthly_rows(stations)), 1.1)
    files = [monthly_rows({id: values}, name=f"{id}.csv") for id, values in stations.items()]
    yield at_most("the same, with a file for each station", against_two_commands(*files), 1.1)


def daily_app():
    async def best_times(stage, entry):
        async with opened(_river(100), size=(120, 36)) as user:
            await user.press(stage)
            await user.point_at(entry)
            walk, changes, redraws = user.walk, [], []
            for _ in range(10):
                start = time.perf_counter()
                decision = walk.session.menu[walk.menu.highlighted]
                changed = walk.session.changed({**decision.changes, **decision.steps[0]})
                session = changed.computed(changed.index, lambda task, share: None)
                computing = time.perf_counter() - start
                changes.append(computing + await redraw(user, session))
                redraws.append(await redraw(user, session.computed(session.index, lambda task, share: None)))
            return min(changes), min(redraws)

    async def redraw(user, session):
        """Processor time, since the pilot sleeps while it waits for the screen."""
        start = time.process_time()
        user.walk.show(session)
        await user.pilot.pause()
        return time.process_time() - start

    for stage, entry, name in (("2", "Threshold", "threshold"), ("4", "h", "h"), ("5", "h", "h, with the band")):
        times = asyncio.run(best_times(stage, entry))
        yield at_most(f"a daily century in the app after a changed {name}; against a redraw alone", times, 3)
