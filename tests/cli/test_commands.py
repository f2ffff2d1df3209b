import subprocess
import sys
from pathlib import Path

import pytest

import xtrend_tui
from tests.support import SAMPLES
from xtrend_tui.cli.main import COMMANDS

TIMES = SAMPLES / "times.csv"


def test_version_and_help(cli):
    assert cli.text("--version") == f"xtrend-tui {xtrend_tui.__version__}\n"
    for command in COMMANDS:
        assert command in cli.text("--help")
        assert f"xtrend-tui {command}" in cli.text(command, "--help")


def test_without_a_terminal_the_app_points_to_the_commands(cli):
    assert "xtrend-tui rate" in cli.error()
    assert "xtrend-tui rate" in cli.error(TIMES)


def test_without_out_nothing_is_written_and_warnings_go_to_standard_error(cli):
    status, out, err = cli("rate", TIMES, "--nsim", 0)
    assert status == 0
    assert "trend" in out
    assert "Warning" in err
    assert "Warning" not in out
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rate", "nowhere.csv"], "no such file"),
        (["rate", TIMES, "--value", "flow"], "flow"),
        (["rate", TIMES, "--observed", 1900, 1950], "--observed"),
        (["rate", TIMES, "--ngrid", 1000], "power of two"),
        (["rate", TIMES, "--ngrid", 2**30], "at most"),
        (["rate", TIMES, "--nsim", 10**9], "10000000"),
        (["rate", TIMES, "--nhsrch", 10**9], "at most"),
        (["rate", TIMES, "--nsims", 5], "--nsim"),
        (["decompose", SAMPLES / "network.csv", "--only", "wet"], "wetter-1"),
        (["decompose", SAMPLES / "network.csv", "--upper", "150%"], "percentile"),
        (["decompose", SAMPLES / "network.csv", "--years", 1700, 1750], "--years"),
        (["outliers", SAMPLES / "storms.csv", "--periods", "1,10"], "greater than 1"),
        (["outliers", SAMPLES / "storms.csv", "--year-start", "13"], "month"),
        (["outliers", SAMPLES / "storms.csv", "--distance", "100"], "--stations"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, message):
    assert message in cli.error(*arguments)


def test_the_first_screen_does_not_wait_for_the_numerical_libraries():
    code = "import sys, xtrend_tui.cli.main, xtrend_tui.app.app; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "scipy", "pandas", "matplotlib", "pydantic"} & set(loaded)


def test_what_a_command_leaves_unimported_still_works():
    code = (
        "import gc, sys; from xtrend_tui.cli.startup import import_for; import_for('rate')\n"
        "assert gc.isenabled() and 'scipy.special' in sys.modules\n"
        "assert not {'numpy.f2py', 'numpy.testing', 'tomlkit'} & sys.modules.keys()\n"
        "import numpy; numpy.testing.assert_equal(1, 1); from numpy.f2py import get_include; get_include()"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_pattern_is_expanded_where_no_shell_did(cli):
    for name in ("b[1].csv", "a.csv", "c.csv"):
        Path(name).write_bytes(TIMES.read_bytes())
    quick = ("--nsim", 0, "--no-sensitivity")
    assert [own["record"] for own in cli.json("rate", "*.csv", *quick)["records"]] == ["a", "b[1]", "c"]
    assert cli.json("rate", "b[1].csv", *quick)["events"]
    assert "no such file" in cli.error("rate", "*.nc")
