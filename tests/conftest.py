import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from tests.support import ROOT
from xtrend_tui.cli.main import run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# The tests run side by side, and would only slow each other down with more threads.
threadpool_limits(1)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture
def real():
    """The folder of real records, which their providers' terms keep out of the project."""
    folder = Path(os.environ.get("XTREND_RECORDS", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real records are not here: set XTREND_RECORDS to their folder")
    return folder


@dataclass
class Commands:
    capsys: pytest.CaptureFixture

    def __call__(self, *arguments):
        status = run([str(argument) for argument in arguments])
        return status, *self.capsys.readouterr()

    def text(self, *arguments):
        status, out, err = self(*arguments)
        assert status == 0, err
        return out

    def json(self, *arguments):
        return json.loads(self.text(*arguments, "--json"), parse_constant=pytest.fail)

    def error(self, *arguments):
        """The one message of a command that must be refused."""
        status, out, err = self(*arguments)
        assert (status, out) == (2, "")
        return err.splitlines()[-1]


@pytest.fixture
def cli(capsys):
    return Commands(capsys)
