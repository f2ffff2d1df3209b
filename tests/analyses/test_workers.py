"""Local processes, and a real Dask scheduler with two workers that the tests start on loopback."""

import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster

from tests.support import ROOT, SAMPLES, cancel_after, dawdle, die_unless_in, monthly_rows, write_grid
from tests.validation.decomposition import rain
from xtrend_tui import __version__
from xtrend_tui.analyses.decomposition.results import ANALYSIS as DECOMPOSE
from xtrend_tui.analyses.starting import new_run
from xtrend_tui.core.errors import Cancelled, InputError
from xtrend_tui.core.progress import silent
from xtrend_tui.files.output import json_text
from xtrend_tui.files.reading.grids import grid
from xtrend_tui.runs.workers import Workers, _next_size


@pytest.fixture(scope="module")
def cluster():
    """Its workers have several threads, as Dask's have by default."""
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=2, threads_per_worker=3, **options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
    ) as running:
        yield running


def test_results_do_not_depend_on_the_number_of_processes(cli):
    for command in (("decompose", SAMPLES / "network.csv"), ("outliers", SAMPLES / "storms.csv")):
        assert cli.json(*command, "--jobs", 2) == cli.json(*command, "--jobs", 1)


def test_forked_helpers_give_the_same_result(cli):
    """Only a process without threads forks, and this one may have some."""
    file = write_grid("a.nc", np.random.default_rng(0).gumbel(size=(60, 20, 20)), calendar="noleap", step=365)
    for command in (("decompose", SAMPLES / "network.csv"), ("levels", file)):
        line = [sys.executable, "-m", "xtrend_tui", *command, "--json", "--jobs", "2"]
        assert json.loads(subprocess.check_output(line)) == cli.json(*command, "--jobs", 1)


def test_workers_with_threads_read_many_files(cli, cluster, monkeypatch):
    monkeypatch.setattr(grid, "_PIECE", 12_000)
    values = np.random.default_rng(0).weibull(2, (6000, 4, 4))
    files = [write_grid(f"{first}.nc", values[first : first + 300], first=first) for first in range(0, 6000, 300)]
    flags = {
        "rate": ("--nsim", 0, "--no-sensitivity"),
        "levels": ("--periods", 100),
        "decompose": ("--model", "gauss"),
        "outliers": ("--power", "weibull", "--fit", "gumbel"),
    }
    for command in ((name, *files, *own) for name, own in flags.items()):
        assert cli.json(*command, "--scheduler", cluster.scheduler_address) == cli.json(*command, "--jobs", 1)


def test_a_worker_with_another_release_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("xtrend_tui.runs.cluster.__version__", "0.9")
    with pytest.raises(InputError, match=f"has release {__version__}.*have xtrend-tui 0.9"):
        Workers(scheduler=cluster.scheduler_address).map(abs, [-1], str, silent)


def test_a_killed_worker_changes_no_result(cluster):
    run = new_run(DECOMPOSE, [monthly_rows({f"s{seed}": rain(seed) for seed in range(60)})], {"model": "gauss"})
    killed = []

    def kill_midway(task, share):
        if task.startswith("Station") and share > 0.1 and not killed:
            os.kill(cluster.workers[0].pid, signal.SIGKILL)
            killed.append(share)

    remote = replace(run, workers=Workers(scheduler=cluster.scheduler_address), progress=kill_midway, cache={})
    assert json_text(DECOMPOSE.conclude(remote).data) == json_text(DECOMPOSE.conclude(run).data)
    assert killed[0] < 1


def test_the_scheduler_needs_none_of_our_package():
    code = (
        "import asyncio, sys, distributed\n"
        "sys.modules['xtrend_tui'] = None\n"
        "async def serve():\n"
        " async with distributed.Scheduler(host='127.0.0.1', port=0, dashboard_address='127.0.0.1:0') as own:\n"
        "  print(own.address, flush=True); await own.finished()\n"
        "asyncio.run(serve())"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as scheduler:
        try:
            address = scheduler.stdout.readline().strip()
            loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard", "--no-nanny"]
            with subprocess.Popen([sys.executable, "-m", "dask", "worker", address, *loopback], cwd=ROOT) as worker:
                try:
                    assert Workers(scheduler=address).map(abs, [-1, -2], str, silent) == [1, 2]
                finally:
                    worker.kill()
        finally:
            scheduler.kill()


@pytest.mark.parametrize("helpers", [1, 3, 15])
@pytest.mark.parametrize("count", [10, 203, 1000])
def test_helpers_that_lag_hold_no_more_than_their_share(helpers, count):
    """Otherwise this process would run out of work, and wait for them."""
    waiting, sent = count, []
    while waiting:
        while size := _next_size(waiting, sent, helpers, most=1000):
            waiting -= size
            sent.append(size)
            assert len(sent) <= helpers or sum(sent) <= helpers * (waiting + 1)
        assert len(sent) >= helpers or waiting == 1
        waiting -= 1
        del sent[: waiting % 20 == 0]


def test_the_work_of_a_local_helper_that_dies_is_done_again():
    assert Workers(jobs=2).map(partial(die_unless_in, os.getpid()), range(6), str, silent) == list(range(6))


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_no_worker_outlives_its_command(name):
    file = write_grid("a.nc", np.random.default_rng(0).gumbel(size=(60, 40, 40)), calendar="noleap", step=365)
    command = [sys.executable, "-m", "xtrend_tui", "levels", file, "--jobs", "2", "--out", "out"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)
    ) as process:
        assert "%" in process.stderr.readline()
        while not Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text():
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(getattr(signal, name))
        # The workers share its standard error, which so ends only when the last of them has gone.
        process.communicate(timeout=30)
    assert process.returncode != 0
    assert not Path("out").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="helpers are forked there alone")
def test_a_signal_that_comes_as_a_helper_starts_ends_the_command():
    code = (
        "import os, signal; from xtrend_tui.cli.main import main\n"
        "os.register_at_fork(after_in_parent=lambda: signal.raise_signal(signal.SIGTERM)); main()"
    )
    command = [sys.executable, "-c", code, "decompose", SAMPLES / "network.csv", "--jobs", "2"]
    assert subprocess.run(command, capture_output=True, timeout=60).returncode == 128 + signal.SIGTERM


def test_an_unreachable_scheduler_is_explained(cli):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert "No Dask scheduler answers" in cli.error("decompose", SAMPLES / "network.csv", "--scheduler", address)


def test_cancelling_leaves_no_worker():
    before = set(multiprocessing.active_children())
    with pytest.raises(Cancelled):
        Workers(jobs=3).map(dawdle, [600] * 4, str, cancel_after(15))
    assert set(multiprocessing.active_children()) <= before


def test_ctrl_c_stops_a_command_and_leaves_no_file():
    command = [sys.executable, "-m", "xtrend_tui", "rate", SAMPLES / "times.csv", "--nsim", "10000000", "--out", "out"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        assert "%" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().splitlines()[-1] == "xtrend-tui: Stopped."
    assert process.returncode == 130
    assert not Path("out").exists()
