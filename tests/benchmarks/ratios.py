"""Each piece of work beside its baseline."""

import os
import pty
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import ndimage, stats

from tests import direct
from tests.benchmarks.measuring import at_most, faster, side_by_side
from tests.validation.decomposition import rain
from tests.validation.outliers import maxima
from xtrend_tui import decompose, median_cv, occurrence_rate, outlier_test
from xtrend_tui.analyses.levels.settings import LevelSettings
from xtrend_tui.charts.model import Axis, Chart, Line, Points
from xtrend_tui.charts.terminal import paint
from xtrend_tui.core.levels.estimates import Request, estimate, in_batches
from xtrend_tui.core.levels.sample import Sample
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.reader import read


def median():
    x = np.random.default_rng(0).gumbel(size=3929)
    times = side_by_side(lambda: median_cv(x), lambda: [ndimage.median_filter(x, 2 * k + 1) for k in range(1, 983)])
    yield at_most("`median_cv`, 3,929 points, every k; against `median_filter`", times, 3)


def rate():
    events, time = np.sort(100 * np.random.default_rng(0).random(415) ** 0.7), np.linspace(0, 100, 1024)

    def direct_sums():
        points, hs = direct.with_pseudodata(events, 0, 100, "reflection"), np.linspace(0.1, 50, 400)
        direct.classic_band(
            points, time, hs[np.argmin([direct.bandwidth_cv(events, points, time, h) for h in hs])], 2000
        )

    calibrated, baseline = side_by_side(lambda: occurrence_rate(events, (0, 100)), direct_sums, 9, 1)
    classic, _ = side_by_side(lambda: occurrence_rate(events, (0, 100), band="classic"), list, 9)
    yield faster("`occurrence_rate`, 415 events; against the direct sums", (calibrated, baseline), 200)
    yield faster("the same, with the classic band", (classic, baseline), 200)


def decomposition():
    kinds = ({}, {"changing": 8}, {"scale_trend": 6, "location_trend": 7}, {"episode": 6})
    series = [rain(seed, **kind) for seed, kind in enumerate(kinds)]

    def ours():
        return [decompose(x) for x in series]

    powell = side_by_side(ours, lambda: [direct.stepwise(x, direct.by_powell, episodic=True) for x in series], 5, 1)
    fisher = side_by_side(ours, lambda: [direct.stepwise(x) for x in series])
    yield faster("`decompose`, 1,200 months, all steps; against the search with Powell", np.array(powell) / 4, 10)
    yield faster("the same; against step 1 alone by plain Fisher scoring", np.array(fisher) / 4, 3)


def gev():
    y = maxima(np.random.default_rng(0), 2100, 44, 0.05)[0]
    times = side_by_side(lambda: outlier_test(y, "gev", nsim=0), lambda: [stats.genextreme.fit(row) for row in y], 5, 1)
    yield faster("GEV fits, 2,100 records of 44 years; against `genextreme.fit`", times, 100)


def levels():
    y = maxima(np.random.default_rng(0), 300, 60, 0.05)[0]
    samples = [Sample.of_maxima(str(row), own, np.arange(60)) for row, own in enumerate(y)]

    def ours(test_of_fit):
        request = Request(periods=LevelSettings().periods, test_of_fit=test_of_fit)
        return lambda: [estimate(batch, request) for batch in in_batches(samples)]

    bare, baseline = side_by_side(ours("none"), lambda: [stats.genextreme.fit(row) for row in y], 3, 2)
    tested, _ = side_by_side(ours("quick"), list, 2)
    work = "`levels`, 300 records of 60 years: fits, trends, and 5 profile intervals and predictive levels each"
    yield at_most(f"{work}; against `genextreme.fit` alone", (bare, baseline), 0.5)
    yield at_most("the same, with the test of fit", (tested, baseline), 0.5)


def first_screen():
    bare = (
        "from textual.app import App\nfrom textual.widgets import Static\n"
        "class Bare(App):\n def compose(self): yield Static('Statistics of')\nBare().run()"
    )

    def until_drawn(*arguments):
        ours, theirs = pty.openpty()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
        size = {"COLUMNS": "80", "LINES": "24"}
        with subprocess.Popen([sys.executable, *arguments], env=os.environ | size, **streams) as process:
            os.close(theirs)
            drawn = b""
            while b"Statistics of" not in drawn:
                drawn += os.read(ours, 65536)
            process.kill()
        os.close(ours)

    times = side_by_side(lambda: until_drawn("-m", "xtrend_tui"), lambda: until_drawn("-c", bare), 9)
    yield at_most("the app's first screen; against a bare Textual app", times, 1.5)


def redraw():
    def painter(kind, points):
        layer = kind(np.linspace(0, 1, points), np.random.default_rng(0).normal(size=points))
        return lambda: paint(Chart("", Axis("t"), Axis("x"), [layer]), 100, 30)

    for kind, name in ((Line, "line"), (Points, "scatter")):
        times = side_by_side(painter(kind, 1_000_000), painter(kind, 1000), 15)
        yield at_most(f"redrawing a {name} of 1,000,000 points; against 1,000", times, 2)


def reading():
    values = np.random.default_rng(0).normal(size=1_000_000).round(3)
    hours = np.datetime64("1900-01-01T00:00") + np.arange(1_000_000).astype("timedelta64[h]")
    for name, time in {"numbers": np.arange(1_000_000) / 8, "dates": hours.astype(str)}.items():
        pd.DataFrame({"time": time, "value": values}).to_csv("long.csv", index=False)
        times = side_by_side(lambda: read(Source(Path("long.csv")), ReadingSettings()), lambda: pd.read_csv("long.csv"))
        yield at_most(f"reading 1,000,000 rows of {name}; against `read_csv`", times, 3)
