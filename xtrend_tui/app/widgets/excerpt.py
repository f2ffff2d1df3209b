"""Text that gets a few lines at most, and says so when it is cut."""

from rich.text import Text
from textual.geometry import Size
from textual.widget import Widget

_MORE = Text.assemble("… ", ("w", "bold"), " shows all")


class Excerpt(Widget):
    def __init__(self, lines: int, id: str) -> None:
        super().__init__(id=id)
        self._most, self._text, self._kept = lines, Text(), ""

    def update(self, text: Text, keep: str = "") -> None:
        """Where the text is too long, the cut spares the sentence to `keep`."""
        self._text, self._kept = text, keep
        self.refresh(layout=True)

    def _wrapped(self, text: Text, width: int) -> list[Text]:
        return list(text.wrap(self.app.console, max(width, 1))) if text else []

    def _lines(self, width: int) -> list[Text]:
        lines = self._wrapped(self._text, width)
        if len(lines) <= self._most:
            return lines
        if self._kept and (start := self._text.plain.find(self._kept)) > 0:
            spaces = [place for place, letter in enumerate(self._text.plain[:start]) if letter == " "]
            for end in reversed(spaces[4:]):
                cut = " " if end == start - 1 else " … "
                shortened = self._wrapped(self._text[:end] + cut + self._kept + " " + _MORE, width)
                if len(shortened) <= self._most:
                    return shortened
        last = self._wrapped(lines[self._most - 1], width - len(_MORE))[0]
        last.rstrip()
        return [*lines[: self._most - 1], last + _MORE]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Text:
        return Text("\n").join(self._lines(self.size.width))
