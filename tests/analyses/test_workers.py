"""Local processes, and a real Dask scheduler with two workers that the tests start on loopback."""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster

from tests.support import SAMPLES, cancel_after, dawdle, monthly_rows, write_grid
from tests.validation.decomposition import rain
from xtrend_tui.core.errors import Cancelled
from xtrend_tui.files.reading.grids import grid
from xtrend_tui.runs.workers import Workers


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, **options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}
    ) as running:
        yield running


def test_results_do_not_depend_on_the_number_of_processes(cli):
    for command in (("decompose", SAMPLES / "network.csv"), ("outliers", SAMPLES / "storms.csv")):
        assert cli.json(*command, "--jobs", 2) == cli.json(*command, "--jobs", 1)


def test_a_cluster_gives_the_serial_results_also_when_a_worker_is_killed(cli, cluster, monkeypatch):
    monkeypatch.setattr(grid, "_PIECE", 20_000)
    file = write_grid("grid.nc", np.random.default_rng(0).weibull(2, (6000, 4, 4)))
    command = ("outliers", file, "--power", "weibull", "--fit", "gumbel")
    assert cli.json(*command, "--scheduler", cluster.scheduler_address) == cli.json(*command, "--jobs", 1)

    killed = []

    def kill_midway():
        for _ in range(6000):
            states = [task.state for task in list(cluster.scheduler.tasks.values())]
            if len(states) == 150 and states.count("memory") > 5:
                os.kill(cluster.workers[0].pid, signal.SIGKILL)
                killed.append(states.count("memory"))
                return
            time.sleep(0.01)

    command = ("decompose", monthly_rows({f"s{seed}": rain(seed) for seed in range(150)}))
    killer = threading.Thread(target=kill_midway)
    killer.start()
    found = cli.json(*command, "--scheduler", cluster.scheduler_address)
    killer.join()
    assert killed[0] < 150
    assert found == cli.json(*command, "--jobs", 1)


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
