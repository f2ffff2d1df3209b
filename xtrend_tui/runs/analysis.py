"""What the app and the commands know of an analysis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xtrend_tui import __version__
from xtrend_tui.core.wording import confidence
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.runs.page import Finding, Prose, View
from xtrend_tui.runs.references import Reference
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import CommonSettings

RESULT_FORMAT = 1
"""Of result.json, which only ever gains keys."""


@dataclass(frozen=True)
class Analysis:
    """`resolved` gives the values that we chose for open settings; `texts` any further files, by name.

    `dataset` gives a grid's results as an xarray Dataset, and None for tables.
    """

    name: str
    title: str
    settings: type[CommonSettings]
    finding: Callable[[Run[Any]], Finding]
    views: Callable[[Run[Any]], Sequence[View]]
    resolved: Callable[[Run[Any]], Mapping[str, object]]
    methods: Callable[[Run[Any]], str]
    sources: Sequence[Reference]
    texts: Callable[[Run[Any]], Mapping[str, str | bytes]] = lambda run: {}
    dataset: Callable[[Run[Any]], Any] = lambda run: None

    def conclude(self, run: Run[Any]) -> Finding:
        """The finding, with the run's own notes among its warnings and the JSON's common keys."""
        finding = self.finding(run)
        warnings = list(dict.fromkeys([*_alpha_warnings(run.settings.alpha), *run.notes, *finding.warnings]))
        common = {"format": RESULT_FORMAT, "version": __version__, "analysis": self.name}
        return replace(
            finding,
            warnings=warnings,
            data={
                **common,
                **finding.data,
                "headline": finding.headline,
                "summary": finding.summary,
                "choices": finding.choices,
                "caveats": finding.caveats,
                "warnings": warnings,
            },
        )

    def summary_view(self, run: Run[Any]) -> View:
        finding = self.conclude(run)
        prose = Prose(finding.summary, [*finding.warnings, *finding.caveats], finding.headline, finding.choices)
        return View("summary", "Summary", prose)


def checked_sources(run: Run[Any]) -> list[Source]:
    """Every file that the results depend on."""
    return [*run.sources, *map(Source, run.chosen.further_files())]


def _alpha_warnings(alpha: float) -> list[str]:
    """Most people know alpha as a test's risk. We follow the original, where it is the confidence."""
    if alpha >= 0.5:
        return []
    return [f"These are {confidence(alpha)} intervals. For {confidence(1 - alpha)}, give --alpha {1 - alpha:g}."]
