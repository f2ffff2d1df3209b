"""Where a user stands in an analysis. Nothing here touches the screen, so it can run in a worker."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.analyses.starting import new_run, saved_run
from xtrend_tui.app.walks.stage import Decision, Stage
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress
from xtrend_tui.files.config import is_config, load_config
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.runs import inputs
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.page import Page, Prose, View
from xtrend_tui.runs.run import Run
from xtrend_tui.settings import Settings


@dataclass(frozen=True)
class Session:
    """A stage, computed. If its settings or data are bad, `error` says why, and the menu offers the ways out.

    `reached` is the furthest stage seen, and `saved` the settings that are safe in a file.
    """

    analysis: Analysis
    run: Run[Any]
    index: int = 0
    reached: int = 0
    saved: Settings | None = None
    page: Page = Page((), ())  # noqa: RUF009
    menu: Sequence[Decision] = ()
    skipped: frozenset[int] = frozenset()
    error: InputError | None = None

    @classmethod
    def opened(cls, file: Path, name: str | None, progress: Progress) -> "Session":
        if is_config(file):
            analysis, run = saved_run(load_config(file), progress=progress)
            return cls(analysis, run, saved=run.chosen)
        analysis = analysis_named(name or ("outliers" if Source(file).is_grid else "rate"))
        return cls(analysis, new_run(analysis, [file], {}))

    @property
    def stages(self) -> Sequence[Stage]:
        stages: Sequence[Stage] = import_module(f"xtrend_tui.app.walks.{PACKAGES[self.analysis.name]}").STAGES
        return stages

    @property
    def stage(self) -> Stage:
        return self.stages[self.index]

    @property
    def has_unsaved_work(self) -> bool:
        if self.saved is not None:
            return bool(self.run.chosen != self.saved)
        return self.reached > 0 or self.run.chosen != self.analysis.settings()

    def neighbour(self, step: int) -> int | None:
        """The next stage in that direction that applies."""
        indices = range(self.index + step, len(self.stages) if step > 0 else -1, step)
        return next((index for index in indices if index not in self.skipped), None)

    def index_of(self, label: str) -> int:
        return [stage.label for stage in self.stages].index(label)

    def changed(self, changes: Mapping[str, object]) -> "Session":
        return replace(self, run=self.run.changed(**changes))

    def with_file(self, file: Path) -> "Session":
        known = [source.path for source in self.run.sources]
        sources = self.run.sources if file in known else (*self.run.sources, Source(file))
        return replace(self, run=replace(self.run, sources=sources, cache={}), saved=None)

    def for_export(self) -> Run[Any]:
        """Leaving early does not start the long work of stages that were never seen."""
        unseen = [stage.unless_seen for stage in self.stages[self.reached + 1 :]]
        return self.run.changed(**{name: value for changes in unseen for name, value in changes.items()})

    def computed(self, index: int, progress: Progress) -> "Session":
        run, stage = replace(self.run, progress=progress), self.stages[index]
        moved = replace(self, index=index)
        try:
            page = stage.page(run)
            skipped = frozenset(place for place, other in enumerate(self.stages) if not other.applies(run))
            moved = replace(moved, skipped=skipped, reached=max(self.reached, index))
            following = moved.neighbour(1)
            onward = (
                []
                if following is None
                else [Decision(f"Continue to {self.stages[following].name}", goto=self.stages[following].label)]
            )
            return replace(
                moved, page=page, menu=sorted([*onward, *stage.menu(run)], key=lambda own: not own.urgent), error=None
            )
        except InputError as error:
            views = [
                View("problem", "Problem", Prose([], [str(error)])),
                *(inputs.rescue_views(run) if index == 0 else []),
            ]
            return replace(
                moved, page=Page([("File", run.sources[0].name)], views), menu=self._ways_out(error, stage), error=error
            )

    def _ways_out(self, error: InputError, stage: Stage) -> list[Decision]:
        definitions = self.analysis.settings.definitions()
        named = [name.replace("-", "_") for name in re.findall(r"--([a-z-]+)", str(error))]
        to_blame = tuple(dict.fromkeys(name for name in (error.setting, *named) if name and name in definitions))
        offers = [Decision(offer.label, changes=offer.changes) for offer in error.offers]
        return [
            *offers,
            *([Decision("Change the setting…", to_blame)] if to_blame else []),
            *stage.rescue,
            Decision("Back", action="back"),
        ]

    def in_app_words(self, text: str) -> str:
        """Messages name flags. Here the same settings have labels."""
        labels = {definition.key: definition.label for definition in self.analysis.settings.definitions().values()}

        def label(flag: re.Match[str]) -> str:
            name = labels.get(flag[2])
            return flag[0] if name is None else name if name == flag[2] else f"“{name}”" + (" off" if flag[1] else "")

        return re.sub(r"--(no-)?([a-z]+(?:-[a-z]+)*)", label, text.replace("(--", "(set with --"))
