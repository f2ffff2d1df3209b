"""A list of choices whose current one is marked by an arrow, so that it shows without colour too."""

from collections.abc import Sequence

from rich.text import Text
from textual.widgets import OptionList
from textual.widgets.option_list import Option


class Menu(OptionList):
    """A label that begins with "#" is a heading."""

    def __init__(self, labels: Sequence[str] = ()) -> None:
        super().__init__(compact=True)
        self._labels: Sequence[str] = ()
        self.show(labels)

    def show(self, labels: Sequence[str], current: int = 0) -> None:
        self._labels = labels
        self.set_options(
            [Option(self._prompt(index, False), disabled=label.startswith("#")) for index, label in enumerate(labels)]
        )
        choices = [index for index, label in enumerate(labels) if not label.startswith("#")]
        self.highlighted = min(choices, key=lambda index: abs(index - current), default=None)
        self._mark()

    def watch_highlighted(self, highlighted: int | None) -> None:
        super().watch_highlighted(highlighted)
        self._mark()

    def _mark(self) -> None:
        for index in range(self.option_count):
            self.replace_option_prompt_at_index(index, self._prompt(index, index == self.highlighted))

    def _prompt(self, index: int, is_current: bool) -> Text:
        label = self._labels[index]
        return Text(f"  {label[1:]}" if label.startswith("#") else f"{'>' if is_current else ' '} {label}")
