"""Where a user stands in an analysis. Nothing here touches the screen, so it can run in a worker."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from xtrend_tui.analyses import PACKAGES, analysis_named
from xtrend_tui.analyses.proposal import proposed_analysis
from xtrend_tui.analyses.starting import new_run, saved_run
from xtrend_tui.app.opening import Open
from xtrend_tui.app.walks.stage import Decision, Stage
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress
from xtrend_tui.files.config import folder_config, is_config, load_config
from xtrend_tui.files.reading.content.source import Source
from xtrend_tui.files.reading.options import NetworkReadingSettings
from xtrend_tui.runs import inputs
from xtrend_tui.runs.analysis import Analysis
from xtrend_tui.runs.page import Page, Prose, View
from xtrend_tui.runs.run import Run
from xtrend_tui.runs.settings import GridSettings
from xtrend_tui.settings import Settings

_REFRESH = "Make our choices anew"


@dataclass(frozen=True)
class Session:
    """A stage, computed. If its settings or data are bad, `error` says why, and the menu offers the ways out.

    `reached` is the furthest stage seen, and `saved` the settings that are safe in a file. `notice` says why
    we opened this analysis.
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
    notice: str = ""

    @classmethod
    def opened(cls, request: Open, progress: Progress) -> "Session":
        """Computed. A saved config opens at its result, unless that fails."""
        if is_config(request.file):
            analysis, run = saved_run(load_config(request.file), progress=progress)
            start = cls(analysis, run, saved=run.chosen).computed(0, progress)
            result = start if request.from_start or start.error else start.computed(len(start.stages) - 1, progress)
            return start if result.error else result
        name, reason = request.analysis, ""
        run = Run((Source(request.file),), GridSettings(), progress)
        if name is None:
            # The working folder's config may be for one analysis, and says so.
            local = folder_config()
            name, reason = (local.analysis, "") if local and local.analysis else proposed_analysis(run)
        analysis = analysis_named(name)
        run = replace(new_run(analysis, [request.file], {}), sources=run.sources, cache=run.cache)
        notice = reason and f"Opened in {analysis.title} for {reason}. Press a for another analysis."
        return cls(analysis, run, notice=notice).computed(0, progress)

    def for_analysis(self, name: str) -> "Session":
        """The same files, read in the same way."""
        analysis, users = analysis_named(name), self.run.refreshed().chosen
        reading = {key: getattr(users, key) for key in NetworkReadingSettings.model_fields}
        read_already = self.run.cache_of(inputs.table_of, inputs.reading_of)
        return Session(analysis, Run(self.run.sources, analysis.settings.parse(reading), cache=read_already))

    def refreshed(self) -> "Session":
        notes = tuple(note for note in self.run.notes if "--refresh" not in note)
        return replace(self, run=replace(self.run.refreshed(), notes=notes))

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
        return self.reached > 0 or self.has_own_choices

    @property
    def has_own_choices(self) -> bool:
        return bool(self.run.chosen != self.analysis.settings())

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
            menu = sorted([*onward, *self._refreshing(), *stage.menu(run)], key=lambda own: not own.urgent)
            if self.notice and index == 0 and not self.reached:
                page = replace(page, warnings=[self.notice, *page.warnings])
            return replace(moved, page=page, menu=menu, error=None)
        except InputError as error:
            views = [
                View("problem", "Problem", Prose([], [str(error)])),
                *(inputs.rescue_views(run) if index == 0 else []),
            ]
            return replace(
                moved, page=Page([("File", run.sources[0].name)], views), menu=self._ways_out(error, stage), error=error
            )

    def _refreshing(self) -> list[Decision]:
        return [Decision(_REFRESH, action="refresh")] if self.run.kept else []

    def _ways_out(self, error: InputError, stage: Stage) -> list[Decision]:
        definitions = self.analysis.settings.definitions()
        named = [name.replace("-", "_") for name in re.findall(r"--([a-z-]+)", str(error))]
        to_blame = tuple(dict.fromkeys(name for name in (error.setting, *named) if name and name in definitions))
        offers = [Decision(offer.label, changes=offer.changes) for offer in error.offers]
        return [
            *self._refreshing(),
            *offers,
            *([Decision("Change the setting…", to_blame)] if to_blame else []),
            *stage.rescue,
            Decision("Back", action="back"),
        ]

    def in_app_words(self, text: str) -> str:
        """Messages name flags. Here the same settings have labels."""
        labels = {definition.key: definition.label for definition in self.analysis.settings.definitions().values()}

        text = text.replace("(--", "(set with --").replace("add --refresh", f"choose “{_REFRESH}”")

        def label(flag: re.Match[str]) -> str:
            name = labels.get(flag[2])
            return flag[0] if name is None else name if name == flag[2] else f"“{name}”" + (" off" if flag[1] else "")

        return re.sub(r"--(no-)?([a-z]+(?:-[a-z]+)*)", label, text)
