"""The manual's commands and examples run, and what is generated is up to date."""

import re
import runpy
import shlex
import shutil

import numpy as np
import pytest

from tests.support import ROOT, SAMPLES, write_grid

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_commands(cli, page):
    cli.text("samples", ".")
    for year in (0, 15):
        wind = np.random.default_rng(year).weibull(2, (15 * 365, 4, 4))
        write_grid(f"wind-{year}.nc", wind, calendar="noleap", first=365 * year)
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "xtrend-tui"
        assert cli.text(*arguments) or arguments[0] == "samples"


def test_python_examples(capsys, cli):
    cli.text("samples", ".")
    examples = "".join(blocks(ROOT / "docs" / "api.md", "python"))
    exec(examples, {})
    assert len(capsys.readouterr().out.splitlines()) >= examples.count("print(") > 0


def test_the_notebook_runs_and_shows_its_results(tmp_path, monkeypatch):
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.outputs for cell in cells if cell.outputs] == [], "clear the notebook's outputs"
    shutil.copytree(SAMPLES, "sample_data")
    (tmp_path / "docs").mkdir()
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    nbclient.execute(notebook, cwd="docs", timeout=300)

    shown = [output.data for cell in cells for output in cell.outputs if output.output_type == "execute_result"]
    results = [own["text/plain"] for own in shown if "<img" in own.get("text/html", "")]
    assert "more frequent" in results[0]
    assert "100-year level" in results[1]
    assert any("image/png" in own for own in shown)
    assert (tmp_path / "docs" / "river-levels" / "xtrend.toml").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_settings_page_is_up_to_date():
    generated = runpy.run_path(str(ROOT / "docs" / "generate.py"))["settings_page"]()
    assert (ROOT / "docs" / "settings.md").read_text("utf-8") == generated, "run: make docs"


def test_the_samples_are_what_their_script_makes():
    for name, text in runpy.run_path(str(SAMPLES / "generate.py"))["samples"]().items():
        assert (SAMPLES / name).read_text("utf-8") == text


def test_the_readme_quotes_the_headline_that_its_command_prints(cli):
    quoted = " ".join(re.findall(r"^> (.*)", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE))
    assert cli.json("rate", SAMPLES / "river.csv", "--nsim", 0, "--no-sensitivity")["headline"] == quoted
