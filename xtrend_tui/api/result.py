"""What `analyse` returns."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from xtrend_tui.api.holding import Holder
from xtrend_tui.api.kinds import Watching
from xtrend_tui.api.messages import Wording
from xtrend_tui.api.notebook import finding_html
from xtrend_tui.api.progress import watched
from xtrend_tui.charts.model import Chart
from xtrend_tui.files.output import json_text
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.export import export
from xtrend_tui.runs.page import Table, View
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import with_plot_setting

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ANSWERING_FIGURES = ("map-upper", "map-lower", "probability-upper", "probability-lower")
"""How their names start, where the first chart is not the one that shows the headline."""


class Result:
    """The outcome of `analyse`. As the last line of a notebook's cell, it shows itself.

    Attributes
    ----------
    headline : str
        The answer, in one or two sentences.
    summary, choices, warnings, caveats : list of str
        The evidence; what we chose for you, and why; what may be wrong with this run, the gravest first; and what
        holds for any result of its kind.
    data : dict
        The command's JSON, word for word.
    tables : dict of str to pandas.DataFrame
    figures : dict of str to matplotlib.figure.Figure
        Both by the names of their files, and made when they are first asked for.
    dataset : xarray.Dataset or None
        A grid's results on its own coordinates, as in ``result.nc``.
    """

    def __init__(
        self, analysis: Analysis, run: Run[Any], wording: Wording, watching: Watching | None, holder: Holder
    ) -> None:
        self._analysis, self._run, self._wording, self._watching = analysis, run, wording, watching
        self._holder = holder  # Its tables must live for as long as the run may open them.
        with self._working() as working:
            self._finding = analysis.conclude(working)
        self.headline = wording(self._finding.headline)
        self.summary = wording.all(self._finding.summary)
        self.choices = wording.all(self._finding.choices)
        self.warnings = wording.all(self._finding.warnings)
        self.caveats = wording.all(self._finding.caveats)

    @cached_property
    def data(self) -> dict[str, Any]:
        """What the command prints with --json. Its sentences name flags, and a missing number is None."""
        return dict(json.loads(json_text(self._finding.data)))

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each has its title and its note among its ``attrs``."""
        return {view.name: self._frame(view.content) for view in self._views if isinstance(view.content, Table)}

    @cached_property
    def figures(self) -> "dict[str, Figure]":
        """They are yours to restyle and to save. pyplot doesn't know them, so none needs closing."""
        return {name: self._figure(name) for name in self._charts}

    @cached_property
    def dataset(self) -> Any:
        """For NetCDF files and for a DataArray of several points. None for tables."""
        with self._working() as run:
            return self._analysis.dataset(run)

    @property
    def captions(self) -> dict[str, str]:
        """What each table and figure means."""
        return {view.name: self._wording(view.caption) for view in self._views}

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> list[Path]:
        """Write what the command's --out writes: the JSON, the tables, the figures, a report and the config.

        Data that came from memory are written too, so that ``xtrend-tui run FOLDER/xtrend.toml`` and the app can
        repeat the analysis. The figures are drawn anew: save a restyled one with its own ``savefig``.

        Parameters
        ----------
        folder : str or path
            It is made if need be.
        overwrite : bool, default False
            Replace earlier results in that folder.

        Returns
        -------
        list of pathlib.Path
            The files that were written.
        """
        place = Path(folder).expanduser()
        with self._working() as run:
            return [place / name for name in export(self._analysis, run, place, overwrite=overwrite)]

    def __repr__(self) -> str:
        return "\n".join([self.headline, *(f"Warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        from xtrend_tui.charts.figure import drawn_bytes

        name = min(self._charts, key=lambda name: not name.startswith(_ANSWERING_FIGURES), default=None)
        if name is None:
            return finding_html(self._finding, self._wording, None, "")
        # Once the figures are the caller's, show them as they have been restyled.
        figure = vars(self).get("figures", {}).get(name) or self._figure(name)
        caption = next(view.caption for view in self._views if view.name == name)
        return finding_html(self._finding, self._wording, drawn_bytes(figure, dpi=150), caption)

    @contextmanager
    def _working(self) -> Iterator[Run[Any]]:
        with self._wording.in_errors(), watched(self._watching) as progress:
            yield replace(self._run, progress=progress)

    @cached_property
    def _views(self) -> Sequence[View]:
        with self._working() as run:
            return self._analysis.views(run)

    @cached_property
    def _charts(self) -> dict[str, Chart]:
        return {view.name: view.content for view in self._views if isinstance(view.content, Chart)}

    def _figure(self, name: str) -> "Figure":
        from xtrend_tui.charts.figure import chart_figure

        return chart_figure(with_plot_setting(self._charts[name], name, self._run.chosen.plot))

    def _frame(self, table: Table) -> pd.DataFrame:
        frame = pd.DataFrame(dict(table.columns), copy=True)
        for name in frame.columns.intersection(["reason", "note"]):
            frame[name] = frame[name].map(self._wording, na_action="ignore")
        frame.attrs = {"title": table.title, "note": self._wording(table.note)}
        return frame
