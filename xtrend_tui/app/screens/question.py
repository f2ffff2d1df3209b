"""A question with a few answers."""

from collections.abc import Callable, Mapping
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from xtrend_tui.app.widgets.menu import Menu
from xtrend_tui.core.wording import as_text


class Question(ModalScreen[None]):
    """Put the harmless answer first: Enter takes it. Escape takes none."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss")]

    def __init__(self, question: str, answers: Mapping[str, Callable[[], object] | None]) -> None:
        super().__init__()
        self._question, self._answers = question, answers

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_subtitle = "enter choose · esc cancel"
            yield Static(Text(as_text(self._question)))
            yield Menu(list(self._answers))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if self.is_active:
            self.dismiss()
            if answer := list(self._answers.values())[event.option_index]:
                self.app.call_later(answer)
