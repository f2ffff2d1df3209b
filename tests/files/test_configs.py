import json
import shutil
from pathlib import Path

import pytest

from tests.support import CONFIGS, ROOT, SAMPLES, write

TIMES, QUICK = SAMPLES / "times.csv", ("--nsim", 100, "--no-sensitivity")


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("rate segmented.csv", "--z 4 --classes 2 --nsim 100 --gap 100 200 --seed 5"),
        ("decompose network.csv", "--only drier --only episode --upper 150 --stations study/network_stations.csv"),
        ("outliers storms.csv", "--fit gumbel --power 2 --year-start Oct --stations study/storms_stations.csv"),
    ],
)
def test_a_saved_run_gives_the_same_numbers_after_its_folder_was_moved(cli, command, flags):
    analysis, data = command.split()
    shutil.copytree(SAMPLES, "study")
    first = cli.json(analysis, f"study/{data}", *flags.split(), "--out", "study/out")
    shutil.move("study", "moved")
    again = cli.json("run", "moved/out/xtrend.toml")
    assert json.loads(Path("moved/out/result.json").read_text()) == first
    assert again | {"warnings": []} == first | {"warnings": []}
    with Path("moved", data).open("a") as file:
        file.write("# edited\n")
    assert "has changed" in cli.json("run", "moved/out/xtrend.toml")["warnings"][0]


@pytest.mark.parametrize("saved", sorted((ROOT / "tests" / "saved").glob("*.toml")), ids=lambda path: path.stem)
def test_the_configs_of_every_released_format_still_give_their_results(cli, saved):
    def check(old, new):
        if isinstance(old, dict):
            for key, value in old.items():
                check(value, new[key])
        elif isinstance(old, list):
            for pair in zip(old, new, strict=True):
                check(*pair)
        else:
            assert new == (pytest.approx(old, rel=1e-3, abs=1e-6) if isinstance(old, float) else old)

    result = cli.json("run", saved)
    check(json.loads(saved.with_suffix(".json").read_text("utf-8")), result)
    assert not any("has changed" in warning for warning in result["warnings"])


def test_a_flag_beats_a_config_which_beats_the_folders_which_beats_the_default(cli):
    write("h = 10\nngrid = 8\nband = 'simultaneous'\n", "xtrend.toml")
    config = write("h = 20\r\nngrid = 16\r\n".encode("utf-8-sig"), "mine.toml")
    result = cli.json("rate", TIMES, *QUICK, "--config", config, "--h", 30)
    (found,) = result["classes"]
    assert (found["h"], len(found["time"]), found["band"]) == (30, 16, "simultaneous")
    assert "xtrend.toml" in result["warnings"][0]


def test_the_originals_namelist_brings_the_classic_band(cli):
    write("&cfg\n krel=0.30, rule='twopoint  ', ! padded\n ngrid=32, alpha=0.900\n/\n", "XTREND.CFG")
    (found,) = cli.json("rate", TIMES, *QUICK)["classes"]
    assert (found["band"], len(found["time"])) == ("classic", 32)
    assert len(cli.json("rate", TIMES, *QUICK, "--config", CONFIGS / "XTREND.CFG")["classes"][0]["time"]) == 1024


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nsims = 5", "The nearest is 'nsim'"),
        ("alpha = 2", "above 0 and below 1"),
        ("h = ", "not valid TOML"),
        ("format = 99", "Upgrade"),
        ("analysis = 'outliers'", "not for 'rate'"),
        ("#" * 2**21, "limit"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_config_is_refused(cli, text, message):
    error = cli.error("rate", TIMES, "--config", write(text, "bad.toml"))
    assert "bad.toml" in error
    assert message in error


@pytest.mark.parametrize(
    ("name", "added", "last_year"),
    [("rate-1", "2001,5.0\n", 2001), ("decompose-1", "".join(f"A,1916,{m},{40 + m}\n" for m in range(1, 13)), 1916)],
    ids=["rate", "decompose"],
)
def test_a_format_1_config_follows_a_grown_file_when_refreshed(cli, name, added, last_year):
    config = shutil.copy(ROOT / "tests" / "saved" / f"{name}.toml", ".")
    write((ROOT / "tests" / "saved" / f"{name}.csv").read_text() + added, f"{name}.csv")
    _, out, err = cli("run", config)
    assert "--refresh" in out + err
    result = cli.json("run", config, "--refresh", "--seed", 1)
    assert (result.get("observed") or result["years"])[1] == last_year


def test_the_references_are_written_as_bibtex(cli):
    cli.text("rate", TIMES, "--nsim", 0, "--no-sensitivity", "--out", "out")
    assert "@book{cox1966," in Path("out/references.bib").read_text()
    assert "doi:10.1080/07350015.2018.1506926" in Path("out/report.html").read_text()
