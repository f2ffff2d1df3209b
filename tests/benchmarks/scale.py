"""Return levels of a large grid, on local processes and on a Dask cluster that is started here, on loopback."""

import contextlib
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import xarray
from distributed import LocalCluster

from tests.benchmarks.measuring import at_most
from tests.support import write_grid

GIB = 1024**3


def _maxima(rows, columns):
    lat, lon = np.linspace(35, 70, rows), np.linspace(-12, 40, columns)
    location = 25 + 5 * np.sin(lat / 6)[:, None] * np.cos(lon / 9)
    values = np.random.default_rng(0).gumbel(location, 4, (60, rows, columns)).astype(np.float32)
    return write_grid(f"{rows}.nc", values, calendar="noleap", step=365, lon=lon, lat=lat)


def _peak(pid):
    with contextlib.suppress(OSError):
        status = Path(f"/proc/{pid}/status").read_text().splitlines()
        return max((1024 * int(line.split()[1]) for line in status if "VmHWM" in line), default=0)
    return 0


def _levels(file, out, *flags, others=()):
    """Its seconds, and the peak resident bytes of the command and of the largest other process."""
    line = [sys.executable, "-m", "xtrend_tui", "levels", file, "--periods", "100", "--out", out, *flags]
    start, own, other = time.perf_counter(), 0, 0
    with open(f"{out}.log", "w") as log, subprocess.Popen(line, stdout=log, stderr=log) as process:  # noqa: PTH123
        while process.poll() is None:
            children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
            own, other = max(own, _peak(process.pid)), max([other, *map(_peak, [*children, *others])])
            time.sleep(0.2)
    assert process.returncode == 0, Path(f"{out}.log").read_text()
    return time.perf_counter() - start, own, other


def _row(work, seconds, own, other):
    memory = f"{own / 1024**2:.0f} MiB resident; {other / 1024**2:.0f} MiB for another process"
    return work, f"{seconds:.3g} s", "", memory, "< 2 GiB each", max(own, other) < 2 * GIB


def scale():
    large = _maxima(250, 400)
    small, local = _levels(_maxima(100, 100), "small", "--jobs", "2"), _levels(large, "local", "--jobs", "2")
    yield _row("`levels --periods 100 --out`, 100,000 points of 60 years, `--jobs 2`", *local)
    yield at_most("the same; against 10,000 points", (local[0], small[0]), 12)
    loopback = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs=loopback,
    ) as cluster:
        # The scheduler runs in this process.
        others = ["self", *(worker.pid for worker in cluster.workers.values())]
        remote = _levels(large, "remote", "--scheduler", cluster.scheduler_address, others=others)
    yield _row("the same on Dask, with two workers", *remote)
    with xarray.open_dataset("local/result.nc") as one, xarray.open_dataset("remote/result.nc") as other:
        are_equal = one.identical(other)
    yield "their two `result.nc`", "", "", "identical" if are_equal else "different", "identical", are_equal
