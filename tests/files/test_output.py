import csv
import errno
import io
import itertools
from pathlib import Path

import numpy as np
import pytest

from tests.support import SAMPLES
from xtrend_tui.core.errors import InputError
from xtrend_tui.files import output


def test_results_are_replaced_only_on_request_and_then_as_a_whole(cli):
    command = ("rate", SAMPLES / "times.csv", "--nsim", 0, "--no-sensitivity", "--out", "out")
    cli.text(*command, "--figures", "svg")
    Path("out/notes.txt").write_text("mine")
    assert "--overwrite" in cli.error(*command)
    cli.text(*command, "--overwrite", "--figures", "pdf")
    assert Path("out/rate.pdf").read_bytes().startswith(b"%PDF")
    assert not list(Path("out").glob("*.svg"))
    assert Path("out/notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(OSError(errno.ENOSPC, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_no_partial_file(monkeypatch, failure, seen):
    output.write_files(Path("old"), {"a": b"1"}, overwrite=False)
    write_bytes = Path.write_bytes

    def failing(path, data):
        if path.name == "b":
            raise failure
        return write_bytes(path, data)

    monkeypatch.setattr(Path, "write_bytes", failing)
    for folder in ("old", "new/deeper"):
        with pytest.raises(seen):
            output.write_files(Path(folder), {"a": b"2", "b": b"3"}, overwrite=True)
    assert sorted(Path().rglob("*")) == [Path("old"), Path("old/a")]
    assert Path("old/a").read_bytes() == b"1"


@pytest.mark.parametrize("moves", range(8))
def test_an_interrupt_at_any_moment_leaves_the_old_results_whole(monkeypatch, moves):
    old, folder = {"a": b"1", "b": b"1", "stale": b"1"}, Path("out")
    output.write_results(folder, old, overwrite=False)
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    replace, count = Path.replace, itertools.count()

    def interrupted(path, target):
        if next(count) == moves:
            raise KeyboardInterrupt
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        output.write_results(folder, {"a": b"2", "b": b"2", "new": b"2"}, overwrite=True)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


def test_the_input_is_never_overwritten():
    with pytest.raises(InputError, match="your data"):
        output.write_files(Path(), {"events.csv": b""}, overwrite=True, keep=[Path("events.csv")])


def test_json_is_strict():
    assert output.json_text({"a": np.array([1, np.nan, np.inf])}) == '{"a": [1.0, null, null]}\n'


def test_a_spreadsheet_runs_no_name_as_a_formula():
    text = output.csv_bytes(["=a"], [["=1+1"], ["@x"], [-1.5]]).decode()
    assert [row[0] for row in csv.reader(io.StringIO(text))] == ["'=a", "'=1+1", "'@x", "-1.5"]
