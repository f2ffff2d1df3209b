"""Tables that other processes read."""

import hashlib
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support import table, write
from tests.validation.decomposition import rain
from xtrend_tui.analyses import analysis_named
from xtrend_tui.analyses.starting import new_run
from xtrend_tui.runs import inputs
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
