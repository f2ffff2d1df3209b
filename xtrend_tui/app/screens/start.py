"""The first screen: open a file for one of the analyses, a saved config, or a sample."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import Screen
from textual.widgets import OptionList, Static

from xtrend_tui import __version__
from xtrend_tui.analyses import QUESTIONS
from xtrend_tui.app.opening import Open
from xtrend_tui.app.widgets.bars import KeyBar
from xtrend_tui.app.widgets.menu import Menu
from xtrend_tui.files.bundled import FIRST_SAMPLES, SAMPLES, sample_config


class StartScreen(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q", "quit"), Binding("question_mark", "help")]

    def __init__(self) -> None:
        super().__init__()
        self._entries: list[tuple[str, Callable[[], None] | None]] = [
            ("#What do you want to know?", None),
            *((question, partial(self._pick, "Open a data file", name)) for name, question in QUESTIONS.items()),
            ("Repeat an analysis from its saved config", partial(self._pick, "Open a saved config", None)),
            ("#", None),
            ("#Try a synthetic sample", None),
            *((label, partial(self._open_sample, sample_config(name))) for name, label in SAMPLES.items()),
        ]

    def compose(self) -> ComposeResult:
        with Vertical(id="welcome"):
            yield Static(
                Text.assemble(("X T R E N D", "bold"), (f"  {__version__}", "dim"), "\nStatistics of climate extremes")
            )
            yield Menu([label for label, _ in self._entries])
        yield KeyBar(
            ("↑↓", "move", ""),
            ("enter", "choose", ""),
            ("^t", "light or dark", "toggle_theme"),
            ("?", "help", "help"),
            ("q", "quit", "quit"),
        )

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if action := self._entries[event.option_index][1]:
            action()

    def _pick(self, title: str, analysis: str | None) -> None:
        from xtrend_tui.app.screens.picker import Picker

        sample = sample_config(FIRST_SAMPLES[analysis]) if analysis else None

        def picked(file: Path | None) -> None:
            if file:
                self.app.post_message(Open(file, analysis, from_start=file == sample))

        self.app.push_screen(Picker(title, configs=analysis is None, sample=sample), picked)

    def _open_sample(self, config: Path) -> None:
        self.app.post_message(Open(config, from_start=True))

    def action_help(self) -> None:
        from xtrend_tui.app.screens.reader import Reader

        self.app.push_screen(Reader.of_help("start"))

    def action_toggle_theme(self) -> None:
        self.app.action_toggle_dark()

    def action_quit(self) -> None:
        self.app.exit()
