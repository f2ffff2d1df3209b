"""The walk through an analysis: moving between stages, and changing settings."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widgets import OptionList

from xtrend_tui.analyses import QUESTIONS
from xtrend_tui.app.jobs import Jobs
from xtrend_tui.app.opening import Open
from xtrend_tui.app.screens.form import Field, Form
from xtrend_tui.app.screens.picker import Picker
from xtrend_tui.app.screens.plot_setting import plot_fields, with_plot_values
from xtrend_tui.app.screens.question import Question
from xtrend_tui.app.screens.saving import Saving
from xtrend_tui.app.screens.stage import StageScreen
from xtrend_tui.app.session import Session
from xtrend_tui.app.walks.stage import Decision
from xtrend_tui.app.widgets.table_view import TableView
from xtrend_tui.charts.model import Chart
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text, listing


class WalkScreen(StageScreen):
    """The session changes only when a job has succeeded, so cancelling one, or a bad entry, loses nothing."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "back"),
        Binding("left", "adjust(0)"),
        Binding("right", "adjust(1)"),
        Binding("p", "plot_setting"),
        Binding("ctrl+s", "save"),
        Binding("e", "export"),
        Binding("a", "switch"),
        Binding("q", "quit"),
        *(Binding(str(digit), f"jump({digit})") for digit in range(10)),
    ]

    def __init__(self, request: Open, faults: list[Exception]) -> None:
        super().__init__()
        self._request = request
        self._set_aside: dict[str, Session] = {}
        self.jobs = Jobs(self, faults)
        self._saving = Saving(self.app, self.jobs)
        self._typed_ahead: deque[Callable[[], object]] = deque(maxlen=20)

    def on_mount(self) -> None:
        def failed(error: InputError) -> None:
            self._close(lambda: self.app.push_screen(Question(str(error), {"Back to the start": None})))

        self.set_interval(0.1, self._tick)
        self.jobs.start(partial(Session.opened, self._request), self.show, failed)

    def _tick(self) -> None:
        self.show_progress(self.jobs.task if self.jobs.is_slow else None, self.jobs.share)

    def on_jobs_finished(self, event: Jobs.Finished) -> None:
        event.deliver()
        self._tick()
        while self._typed_ahead and not self.jobs.busy:
            if self.is_active:
                self._typed_ahead.popleft()()
            else:
                self._typed_ahead.clear()

    def _ready(self, retry: Callable[[], object]) -> Session | None:
        """The session, if no job is about to replace it. A key pressed during a quick one is not lost."""
        if self.jobs.busy and not self.jobs.is_slow:
            self._typed_ahead.append(retry)
        return None if self.jobs.busy or not self.is_active else self.session

    def _go(self, session: Session, index: int) -> None:
        self.jobs.start(partial(session.computed, index), self.show, self._complain)

    def _complain(self, error: InputError) -> None:
        message = self.session.in_app_words(str(error)) if self.session else str(error)
        self.app.notify(as_text(message), severity="error", markup=False, timeout=8)

    def _apply(self, session: Session, changes: Mapping[str, object], form: Form | None = None) -> None:
        """Try new settings. They are refused if they cause an error, but not if they only uncover the next one."""

        def refuse(error: InputError) -> None:
            if form:
                form.reject(session.in_app_words(str(error)), error.setting)
            else:
                self._complain(error)

        def done(new: Session) -> None:
            error = new.error
            if error and not error.offers and (error.setting in changes or not session.error):
                refuse(error)
                return
            if form:
                form.accept()
            self.show(new)

        self.jobs.start(lambda progress: session.changed(changes).computed(session.index, progress), done, refuse)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._choose()

    def _choose(self) -> None:
        if not (session := self._ready(self._choose)):
            return
        decision = session.menu[self.menu.highlighted or 0]
        if decision.action:
            getattr(self, f"action_{decision.action}")()
        elif decision.goto:
            self._go(session.changed(decision.changes), session.index_of(decision.goto))
        elif decision.fields:
            self._edit(session, decision)
        else:
            self._apply(session, decision.changes)

    def _edit(self, session: Session, decision: Decision) -> None:
        definitions, chosen = session.analysis.settings.definitions(), session.run.chosen
        fields = [
            Field.of_setting(definitions[name], getattr(chosen, name), decision.proposed.get(name))
            for name in decision.fields
        ]

        def submit(form: Form) -> None:
            self._apply(session, {**decision.changes, **form.edited} if form.edited else {}, form)

        self.app.push_screen(Form(decision.label.rstrip("…"), fields, submit, self.jobs.cancel))

    def action_adjust(self, side: int) -> None:
        if session := self._ready(partial(self.action_adjust, side)):
            decision = session.menu[self.menu.highlighted or 0]
            if decision.steps and decision.steps[side]:
                self._apply(session, {**decision.changes, **decision.steps[side]})

    def on_table_view_opened(self, event: TableView.Opened) -> None:
        if session := self._ready(lambda: None):
            self._go(
                session.changed({event.setting: event.value}),
                session.index_of(session.stage.opens or session.stage.label),
            )

    def action_plot_setting(self) -> None:
        session, view = self._ready(self.action_plot_setting), self.pane.view
        if not session or not view or not isinstance(view.content, Chart):
            return

        def submit(form: Form) -> None:
            try:
                self._apply(session, {"plot": with_plot_values(view.name, form.values, session.run.chosen.plot)}, form)
            except InputError as error:
                form.reject(str(error), error.setting)

        self.app.push_screen(
            Form(
                "Plot setting", plot_fields(view.name, view.content, session.run.chosen.plot), submit, self.jobs.cancel
            )
        )

    def action_goto(self, index: int) -> None:
        if session := self._ready(partial(self.action_goto, index)):
            self._go(session, index)

    def action_jump(self, digit: int) -> None:
        """To the Part of that number. Where stages have none, they count from 1. 9 is the summary."""
        if not (session := self._ready(partial(self.action_jump, digit))):
            return
        first = 0 if session.stages[0].label[0].isdigit() else 1
        index = len(session.stages) - 1 if digit == 9 else digit - first
        if 0 <= index < len(session.stages) and index not in session.skipped:
            self._go(session, index)

    def action_refresh(self) -> None:
        if session := self._ready(self.action_refresh):
            self._go(session.refreshed(), session.index)

    def action_back(self) -> None:
        if self.session is None:
            self._close()
        elif self.jobs.is_slow:
            self._typed_ahead.clear()
            self.jobs.cancel()
            self._tick()
        elif not self.menu.has_focus:
            self.menu.focus()
        elif session := self._ready(self.action_back):
            previous = session.neighbour(-1)
            self.action_start() if previous is None else self._go(session, previous)

    def action_add_file(self) -> None:
        def add(file: Path | None) -> None:
            def done(new: Session) -> None:
                self._complain(new.error) if new.error else self.show(new)

            if file and self.session:
                self.jobs.start(partial(self.session.with_file(file).computed, 0), done, self._complain)

        self.app.push_screen(Picker("Add a data file"), add)

    def action_switch(self) -> None:
        """Each analysis of the file keeps its choices and its place, until the file is closed."""
        if not (session := self._ready(self.action_switch)):
            return

        def move_to(name: str) -> None:
            self._set_aside[session.analysis.name] = session
            other = self._set_aside.get(name) or session.for_analysis(name)
            self._go(other, other.index)

        answers = {text: partial(move_to, name) for name, text in QUESTIONS.items() if name != session.analysis.name}
        self.app.push_screen(Question("Ask another question of the same data.", answers))

    def action_save(self, then: Callable[[], object] = lambda: None) -> None:
        if session := self._ready(self.action_save):
            self._saving.save_config(session, partial(self._mark_saved, then))

    def action_export(self) -> None:
        if session := self._ready(self.action_export):
            self._saving.export(session, self._mark_saved)

    def _mark_saved(self, then: Callable[[], object] = lambda: None) -> None:
        if self.session:
            self.session = replace(self.session, saved=self.session.run.chosen)
        then()

    def action_start(self) -> None:
        self.leave(self._close)

    def action_quit(self) -> None:
        self.leave(self.app.exit)

    def leave(self, then: Callable[[], object]) -> None:
        """Stop any work, and ask first if choices would be lost."""
        self._typed_ahead.clear()
        self.jobs.cancel()
        sessions = self._set_aside | ({self.session.analysis.name: self.session} if self.session else {})
        # An analysis that was only looked at, and then left for another, has nothing to lose.
        worked_on = [one for one in sessions.values() if one is self.session or one.has_own_choices]
        unsaved = [session for session in worked_on if session.has_unsaved_work]
        if not unsaved:
            then()
            return
        while not self.is_active and self in self.app.screen_stack:
            self.app.pop_screen()
        others = [session.analysis.title for session in unsaved if session is not self.session]
        saving = {} if others else {"Save the config, then leave": partial(self.action_save, then)}
        where = f" Press a to return to: {listing(others)}." if others else ""
        answers = {"Stay": None, **saving, "Leave without saving": then}
        self.app.push_screen(Question(f"Your choices are not saved.{where}", answers))

    def _close(self, then: Callable[[], object] = lambda: None) -> None:
        self.jobs.cancel()
        while self in self.app.screen_stack:
            self.app.pop_screen()
        then()
