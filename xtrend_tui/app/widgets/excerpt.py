"""Text that gets a few lines at most, and says so when it is cut."""

from rich.text import Text
from textual.geometry import Size
from textual.widget import Widget

_MORE = Text.assemble("… ", ("w", "bold"), " shows all")


class Excerpt(Widget):
    def __init__(self, lines: int, id: str) -> None:
        super().__init__(id=id)
        self._most, self._text = lines, Text()

    def update(self, text: Text) -> None:
        self._text = text
        self.refresh(layout=True)

    def _lines(self, width: int) -> list[Text]:
        lines = list(self._text.wrap(self.app.console, max(width, 1))) if self._text else []
        if len(lines) > self._most:
            last = lines[self._most - 1].wrap(self.app.console, max(width - len(_MORE), 1))[0]
            last.rstrip()
            lines[self._most - 1 :] = [last + _MORE]
        return lines

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Text:
        return Text("\n").join(self._lines(self.size.width))
