"""The one-line bars: where you are, which view is shown, and which keys work. Each entry can be clicked."""

from collections.abc import Mapping, Sequence

from rich.style import Style
from rich.text import Text
from textual.widget import Widget


def _entry(label: str | Text, style: str, action: str) -> Text:
    text = Text.assemble(label, style=style)
    if action:
        text.stylize(Style(meta={"@click": f"screen.{action}"}))
    return text


class _Bar(Widget):
    """Where the entries don't all fit, those around the current one are shown."""

    def __init__(self) -> None:
        super().__init__()
        self.auto_links = False
        self._entries: list[Text] = []
        self._current = 0

    def _show(self, entries: list[Text], current: int = 0) -> None:
        self._entries, self._current = entries, current
        self.refresh()

    def render(self) -> Text:
        def line(first: int, last: int, gap: str) -> Text:
            more = ([Text("‹")] if first > 0 else []), ([Text("›")] if last < len(self._entries) else [])
            return Text(gap, no_wrap=True).join([*more[0], *self._entries[first:last], *more[1]])

        first, last = 0, len(self._entries)
        if line(first, last, "  ").cell_len <= self.size.width:
            return line(first, last, "  ")
        while last - first > 1 and line(first, last, " ").cell_len > self.size.width:
            first, last = (first + 1, last) if self._current - first > last - 1 - self._current else (first, last - 1)
        return line(first, last, " ")


class StageBar(_Bar):
    def show(self, labels: Mapping[int, str], current: int, reached: int, skipped: frozenset[int]) -> None:
        def entry(index: int, label: str) -> Text:
            if index == current:
                return _entry(f"[{label}]", "bold reverse", "")
            if index in skipped:
                return _entry(f"({label})", "dim strike", "")
            return (
                _entry(f"{label}✓", "", f"goto({index})")
                if index <= reached
                else _entry(label, "dim", f"goto({index})")
            )

        self._show([entry(index, label) for index, label in labels.items()], sum(index < current for index in labels))


class TabBar(_Bar):
    def show(self, labels: Sequence[str], current: int) -> None:
        entries = [
            _entry(f"[{label}]", "bold", "") if index == current else _entry(label, "dim", f"view({index})")
            for index, label in enumerate(labels)
        ]
        self._show(entries, current)


class KeyBar(_Bar):
    def __init__(self, *keys: tuple[str, str, str]) -> None:
        """Each is a key, what it does, and the screen's action for a click."""
        super().__init__()
        self._entries = [
            _entry(Text.assemble((key, "bold"), f" {meaning}"), "", action) for key, meaning, action in keys
        ]
