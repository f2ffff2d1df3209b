"""A text to read and close: the help, or all warnings."""

from importlib.resources import files
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Markdown


class Reader(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,enter,q,question_mark,w", "dismiss")]

    def __init__(self, title: str, text: Widget) -> None:
        super().__init__()
        self._title, self._text = title, text

    @classmethod
    def of_help(cls, topic: str) -> "Reader":
        """A topic is a file in the help folder, or one section of it: "rate#Part 2"."""
        name, _, heading = topic.partition("#")
        text, keys = ((files("xtrend_tui.app") / "help" / f"{page}.md").read_text("utf-8") for page in (name, "keys"))
        section = next(part for part in f"\n{text}".split("\n## ")[1:] if part.startswith(heading))
        return cls("Help", Markdown(f"## {section}\n{keys}", open_links=False))

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog") as dialog:
            dialog.border_title, dialog.border_subtitle = self._title, "↑↓ scroll · esc close"
            yield self._text
