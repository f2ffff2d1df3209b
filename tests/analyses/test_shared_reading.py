"""Tables that other processes read."""

import hashlib
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.support import monthly_rows, table, write
from tests.validation.decomposition import rain
from xtrend_tui.analyses import analysis_named
from xtrend_tui.analyses.starting import new_run
from xtrend_tui.core.progress import silent
from xtrend_tui.runs import inputs
from xtrend_tui.runs.errand import Errand
from xtrend_tui.runs.workers import Workers


@pytest.fixture
def files():
    months = [f"{1951 + t // 12}-{t % 12 + 1:02}" for t in range(480)]
    return [table("date,rain", months, rain(seed)[:480].round(1), name=f"s{seed}.csv") for seed in range(5)]


@pytest.fixture
def read_here(monkeypatch):
    """The names of the files whose tables this process has read."""
    names, read_table = [], inputs.read_table

    def noted(source, *more):
        names.append(source.name)
        return read_table(source, *more)

    monkeypatch.setattr(inputs, "read_table", noted)
    return names


@pytest.mark.parametrize("command", [("rate", "--nsim", 0), ("decompose",)])
def test_helpers_share_the_files_and_change_no_result(cli, files, read_here, command):
    shared = cli.json(*command, *files, "--jobs", 2)
    assert 0 < len(set(read_here)) == len(read_here) < len(files)
    assert shared == cli.json(*command, *files, "--jobs", 1)


def test_what_a_helper_read_is_kept_and_follows_the_settings(files, read_here):
    run = replace(new_run(analysis_named("decompose"), files, {}), workers=Workers(jobs=2))
    checksums = [hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in files]
    first = inputs.readings(run)
    read_here.clear()
    for file in files:
        Path(file).unlink()

    assert all(again is own for again, own in zip(inputs.readings(run), first, strict=True))
    assert [reading.unit for reading in inputs.readings(run.changed(value_unit="in"))] == ["in"] * len(files)
    assert not read_here
    assert [source.checksum() for source in run.sources] == checksums


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_first_bad_file_is_named_whoever_meets_one_first(cli, files, jobs):
    bad = [write("no table\n", f"bad{number}.csv") for number in range(5)]
    assert "bad0.csv: No table was found" in cli.error("decompose", *bad, *files, "--jobs", jobs)


forking = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="it takes a fork and a second core"
)


@forking
@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_an_errand_hands_over_arrays_that_are_as_good_as_our_own():
    square = np.arange(12.0).reshape(3, 4)
    arrays = [np.ones(3, bool), square, square.T, square[:, 1], np.array(["a", None]), np.arange(5), np.empty(0)]
    handed = Errand(lambda progress: arrays).result("Working", silent)
    for own, expected in zip(handed, arrays, strict=True):
        np.testing.assert_array_equal(own, expected, strict=True)
        assert own.flags.aligned
        assert own.flags.writeable


@pytest.fixture
def network():
    return monthly_rows({f"s{seed}": rain(seed).round(1) for seed in range(60)})


def command_and_reader(*arguments, in_the_helper="pass"):
    """A whole command, and whether its own process read a table."""
    code = (
        "import os, sys; from xtrend_tui.cli.main import main; from xtrend_tui.runs import inputs\n"
        "own, read_table = os.getpid(), inputs.read_table\n"
        "def noted(*arguments):\n"
        " if os.getpid() == own: open('read-here', 'w').close()\n"
        f" else: {in_the_helper}\n"
        " return read_table(*arguments)\n"
        "inputs.read_table = noted; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)], capture_output=True, text=True, timeout=60
    )
    return done, Path("read-here").exists()


@forking
@pytest.mark.parametrize(
    ("command", "flags", "in_the_helper", "is_read_here"),
    [
        ("decompose", (), "pass", False),
        ("rate", ("--nsim", 0), "pass", False),
        ("decompose", ("--jobs", 1), "pass", True),
        ("decompose", ("--missing", "30.8"), "__import__('time').sleep(600)", True),
        ("decompose", (), "os.kill(os.getpid(), 9)", True),
        ("decompose", (), "raise MemoryError", True),
    ],
)
def test_reading_ahead_changes_no_result(cli, network, command, flags, in_the_helper, is_read_here):
    line = (command, network, "--only", "s0", *flags)
    done, was_read_here = command_and_reader(*line, "--json", in_the_helper=in_the_helper)
    assert json.loads(done.stdout) == cli.json(*line)
    assert "Traceback" not in done.stderr
    assert was_read_here == is_read_here


@forking
def test_a_bad_file_that_is_read_ahead_gives_its_one_message(cli, network):
    file = write(Path(network).read_text() + "s0,1901,13,5\n", "bad.csv")
    done, _ = command_and_reader("decompose", file, in_the_helper="open('read-ahead', 'w').close()")
    assert Path("read-ahead").exists()
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, cli.error("decompose", file))
    assert "Traceback" not in done.stderr


@forking
def test_a_bad_flag_does_not_wait_for_the_reading(network):
    done, _ = command_and_reader("decompose", network, "--nonsense", in_the_helper="__import__('time').sleep(600)")
    assert done.returncode == 2
    assert "--nonsense" in done.stderr
