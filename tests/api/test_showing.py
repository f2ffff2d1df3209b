"""What a notebook and an editor show: the result, progress, messages, completion and help."""

import doctest
import inspect
import io
import runpy
import subprocess
import sys
from html.parser import HTMLParser
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import xtrend_tui
from tests.support import ROOT
from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.api import keywords, progress
from xtrend_tui.api.help import RUNNING
from xtrend_tui.api.messages import Wording
from xtrend_tui.api.settings import wording_for

MARKUP = '<script>alert("x")</script> $\\frac{$ <b>&amp; --no'
FLOODS = pd.Series(np.random.default_rng(3).gumbel(300, 50, 60), range(1961, 2021))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("has_figure", [True, False])
def test_a_result_shows_its_headline_figure_and_warnings_with_users_text_as_text(has_figure):
    def shown(name):
        frame = pd.DataFrame({name: FLOODS, f"{name} 2": FLOODS.iloc[:5]}).rename_axis(columns="station")
        frame.attrs = {"long_name": name, "units": name}
        result = xtrend_tui.analyse("levels", frame, fit="gumbel", focus=name if has_figure else None)
        return result, Page(result._repr_html_())

    result, page = shown(MARKUP)
    assert MARKUP in result.headline
    assert MARKUP in " ".join(result.warnings)
    for sentence in (result.headline, *result.warnings):
        assert sentence.replace("`", "") in page.text
        assert sentence in repr(result)
    assert [tag for tag, _ in page.tags] == [tag for tag, _ in shown("plain")[1].tags]
    tags = dict(page.tags)
    assert tags["img"]["src"].startswith("data:image/png;base64,iVBOR") if has_figure else "table" in tags
    assert "mathjax_ignore" in page.tags[0][1]["class"]


def test_figures_are_matplotlib_s_own_to_restyle():
    result = xtrend_tui.analyse("levels", FLOODS.rename(MARKUP), fit="gumbel")
    before = result._repr_html_()
    figure = next(iter(result.figures.values()))
    assert isinstance(figure, Figure)
    figure.savefig(io.BytesIO())
    figure.axes[0].set_title("Mine", loc="left")
    assert result._repr_html_() != before
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("said", "reworded"),
    [
        ("Try --fit gumbel.", 'Try `fit="gumbel"`.'),
        ("--no-sentinels keeps it; --pool steadies them.", "`sentinels=False` keeps it; `pool=True` steadies them."),
        ("The shape is each record's own (--pool).", "The shape is each record's own (`pool`)."),
        ("say so with --missing -9.5.", "say so with `missing=-9.5`."),
        ("whole with --year-start July.", 'whole with `year_start="July"`.'),
        ("Choose --months among those (--min-years).", "Choose `months` among those (`min_years`)."),
        ("with --time year,month.", 'with `time="year,month"`.'),
        ("use 'xtrend-tui outliers'.", 'use `analyse("outliers", …)`.'),
        ("The station Up--time --other stays.", "The station Up--time --other stays."),
    ],
)
def test_flags_become_keywords(said, reworded):
    assert wording_for(analysis_named("levels").settings)(said) == reworded


def test_lines_become_rows():
    assert Wording((), first_line=3)("on lines 3, 14 and 1,200 more. Line 5:") == "on rows 0, 11 and 1,200 more. Row 2:"


def test_long_work_draws_a_bar_in_a_notebook_and_takes_it_away(monkeypatch):
    drawn = []

    def display(content, **options):
        drawn.append(content["text/html"])
        return SimpleNamespace(update=display)

    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr("IPython.display.display", display)
    with progress.watched(None) as report:
        report("Quick", 0.5)
    assert drawn == []
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    with pytest.raises(KeyboardInterrupt), progress.watched(None) as report:
        report(MARKUP, 0.25)
        raise KeyboardInterrupt
    assert [Page(html).text.strip() for html in drawn] == [f"25% {MARKUP}", ""]


def test_the_keywords_for_editors_are_up_to_date():
    generated = runpy.run_path(str(ROOT / "docs" / "keywords.py"))["keywords_module"]()
    assert inspect.getsource(keywords) == generated, "run: make docs"


@pytest.mark.parametrize("name", PACKAGES)
def test_every_setting_can_be_completed_and_has_help(name):
    definitions = analysis_named(name).settings.definitions()
    assert getattr(keywords, name.capitalize()).__optional_keys__ == {*definitions, *RUNNING}
    assert definitions.keys() < inspect.signature(xtrend_tui.analyse).parameters.keys()
    text = "".join(xtrend_tui.analyse.__doc__.split())
    assert [key for key, own in definitions.items() if "".join(own.help.split()) not in text] == []


@pytest.mark.parametrize("name", [name for name in xtrend_tui.__all__ if name.islower()])
def test_each_docstring_has_an_example_that_runs(name):
    (example,) = doctest.DocTestFinder().find(getattr(xtrend_tui, name), globs={})
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)


def test_the_import_loads_nothing_and_plain_arrays_need_no_pandas():
    program = """
import sys, xtrend_tui
assert not {"numpy", "pydantic"} & sys.modules.keys()
xtrend_tui.decompose, xtrend_tui.median_cv(range(30)), xtrend_tui.occurrence_rate([1, 2, 4, 8], nsim=0)
xtrend_tui.outlier_test([n**2 for n in range(20)], nsim=0)
assert not {"pandas", "pydantic", "xarray"} & sys.modules.keys()
xtrend_tui.analyse
assert not {"matplotlib", "xarray", "IPython", "textual"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
