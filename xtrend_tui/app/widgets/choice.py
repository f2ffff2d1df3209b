"""A form field with a few fixed values."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.widget import Widget


class Choice(Widget, can_focus=True):
    """The empty value leaves the choice to us, and shows the `placeholder`."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("left", "step(-1)"), Binding("right,space", "step(1)")]

    def __init__(self, values: Sequence[str], value: str, placeholder: str) -> None:
        super().__init__()
        self._values, self.value, self._placeholder = values, value, placeholder

    def action_step(self, step: int) -> None:
        self.value = self._values[(self._values.index(self.value) + step) % len(self._values)]
        self.refresh()

    def on_click(self) -> None:
        self.action_step(1)

    def render(self) -> Text:
        return Text.assemble("‹ ", self.value or (self._placeholder, "italic"), " ›")
