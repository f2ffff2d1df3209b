"""The manual's commands and examples run, and what is generated is up to date."""

import re
import runpy
import shlex

import pytest

from tests.support import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_commands(cli, page):
    cli.text("samples", ".")
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "xtrend-tui"
        assert cli.text(*arguments) or arguments[0] == "samples"


def test_python_examples(capsys):
    examples = "".join(blocks(ROOT / "docs" / "api.md", "python"))
    exec(examples, {})
    assert len(capsys.readouterr().out.splitlines()) >= examples.count("print(") > 0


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
