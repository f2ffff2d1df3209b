"""How a stage looks: the bar of stages, the information field, the menu, the views and their caption."""

import re
from typing import ClassVar

from rich.console import Group
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import Screen
from textual.widgets import ProgressBar, Static

from xtrend_tui.app.screens.reader import Reader
from xtrend_tui.app.session import Session
from xtrend_tui.app.widgets.bars import KeyBar, StageBar
from xtrend_tui.app.widgets.excerpt import Excerpt
from xtrend_tui.app.widgets.menu import Menu
from xtrend_tui.app.widgets.view_pane import ViewPane, facts_grid, prose_text
from xtrend_tui.charts.model import Chart
from xtrend_tui.core.wording import as_text
from xtrend_tui.runs.export import data_title
from xtrend_tui.runs.page import Prose, Table

_KEYS = (
    ("enter", "choose", ""),
    ("←→", "adjust", ""),
    ("tab", "view", "next_view(1)"),
    ("esc", "back", "back"),
    ("^s", "save", "save"),
    ("e", "export", "export"),
    ("?", "help", "help"),
    ("q", "quit", "quit"),
)


def _advice_in(warning: str) -> str:
    """Its last sentence that names a setting."""
    sentences = re.split(r"(?<=\.) (?=[A-Z\d-])", warning)
    return next((sentence for sentence in reversed(sentences) if "--" in sentence), "")


class StageScreen(Screen[None]):
    """Shows a session, and has the keys that only change what is looked at."""

    AUTO_FOCUS = "Menu"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "next_view(1)"),
        Binding("shift+tab", "next_view(-1)"),
        Binding("plus,equals_sign", "zoom(2)"),
        Binding("minus", "zoom(0.5)"),
        Binding("comma", "pan(-1, 0)"),
        Binding("full_stop", "pan(1, 0)"),
        Binding("less_than_sign,pagedown", "pan(0, -1)", priority=True),
        Binding("greater_than_sign,pageup", "pan(0, 1)", priority=True),
        Binding("r", "reset_view"),
        Binding("f", "full_width"),
        Binding("t", "enter_table"),
        Binding("s", "sort(False)"),
        Binding("S", "sort(True)"),
        Binding("w", "details"),
        Binding("question_mark", "help"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.session: Session | None = None
        self.menu, self.pane = Menu(), ViewPane()

    def compose(self) -> ComposeResult:
        self.menu.border_title = "Decide"
        yield Static("XTREND", id="title")
        yield StageBar()
        with Horizontal(id="body"):
            with Vertical(id="side"):
                with VerticalScroll(id="information", can_focus=False) as information:
                    information.border_title = "Information"
                    yield Static(id="facts")
                yield self.menu
            yield self.pane
        yield Excerpt(3, id="caption")
        yield Excerpt(3, id="notice")
        yield KeyBar(*_KEYS)
        yield Horizontal(ProgressBar(1, show_eta=False), Static(id="task"), id="working")

    def show(self, session: Session) -> None:
        before, self.session = self.session, session
        stay = bool(before and before.stage is session.stage and before.error is session.error is None)
        labels = [as_text(decision.text) for decision in session.menu]
        self.query_one("#title", Static).update(
            Text(f"XTREND · {session.analysis.title} · {as_text(data_title(session.run))}")
        )
        listed = {
            index: stage.label
            for index, stage in enumerate(session.stages)
            if stage.is_listed_if_skipped or index not in session.skipped
        }
        self.query_one(StageBar).show(listed, session.index, session.reached, session.skipped)
        self.query_one("#facts", Static).update(facts_grid(session.page.facts))
        if not stay:
            self.query_one("#side").remove_class("-folded")
        self.menu.show(labels, self._same_entry(before, session) if before and stay else 0)
        self.pane.show(session.page.views, session.run.chosen.plot, session.in_app_words, stay=stay)
        self._show_caption()

    def _same_entry(self, before: Session, session: Session) -> int:
        """Entries come and go, so find the highlighted one by its label. If it has gone, the way on is highlighted."""
        label = before.menu[self.menu.highlighted or 0].label
        return next((index for index, decision in enumerate(session.menu) if decision.label == label), 0)

    def show_progress(self, task: str | None, share: float) -> None:
        working = self.query_one("#working")
        working.display = task is not None
        if task is not None:
            working.query_one(ProgressBar).update(progress=share)
            working.query_one("#task", Static).update(Text.assemble(("esc", "bold"), f" cancel · {as_text(task)}"))

    def _show_caption(self) -> None:
        view, session = self.pane.view, self.session
        if not view or not session:
            return
        self.menu.focus()
        caption, notice = self.query_one("#caption", Excerpt), self.query_one("#notice", Excerpt)
        caption.update(Text(as_text(session.in_app_words(view.caption))))
        caption.styles.min_height = 3 if view.caption else 1
        if isinstance(view.content, Table):
            keys = f"t {'choose a row' if view.content.opens else 'enter table'} · s sort · , . pgup pgdn scroll"
        else:
            keys = (
                "+ - zoom · , . pan · r reset · p plot setting"
                if isinstance(view.content, Chart)
                else "pgup pgdn scroll"
            )
        caption.border_title = Text(f"{keys} · f full width")
        warnings = session.page.warnings
        notice.display = bool(warnings)
        if warnings:
            lead = f"! 1 of {len(warnings)} (w): " if len(warnings) > 1 else "! "
            advice = _advice_in(warnings[0])
            text, advice = (as_text(session.in_app_words(own)) for own in (warnings[0], advice))
            notice.update(Text.assemble((lead, "bold"), text), keep=advice)

    def action_view(self, index: int) -> None:
        self.pane.select(index)
        self._show_caption()

    def action_next_view(self, step: int) -> None:
        self.action_view(self.pane.index + step)

    def action_zoom(self, factor: float) -> None:
        self.pane.plot.zoom(factor)

    def action_full_width(self) -> None:
        self.query_one("#side").toggle_class("-folded")

    def action_reset_view(self) -> None:
        self.pane.plot.reset()

    def action_pan(self, right: int, up: int) -> None:
        widget = self.pane.scrolled
        if widget is None:
            self.pane.plot.pan(right, up)
        elif widget is self.pane.table and widget.has_focus and up:
            self.pane.table.move_cursor(row=self.pane.table.cursor_row - up * (widget.size.height - 2))
        else:
            widget.scroll_relative(right * widget.size.width // 2, -up * (widget.size.height - 2), animate=False)

    def action_enter_table(self) -> None:
        if widget := self.pane.scrolled:
            (self.menu if widget.has_focus else widget).focus()

    def action_sort(self, reverse: bool) -> None:
        if self.pane.table.display:
            (self.pane.table.reverse if reverse else self.pane.table.sort_by_next)()

    def action_details(self) -> None:
        """All that a small terminal may have cut."""
        if self.session and (view := self.pane.view):
            page, note = self.session.page, view.content.note if isinstance(view.content, Table) else ""
            prose = prose_text(
                Prose([text for text in (view.caption, note) if text], page.warnings), self.session.in_app_words
            )
            self.app.push_screen(
                Reader("Warnings and information", Static(Group(prose, Text(), facts_grid(page.facts))))
            )

    def action_help(self) -> None:
        if self.session:
            self.app.push_screen(Reader.of_help(self.session.stage.help))
