"""Choosing a file."""

from textual.events import Key
from textual.widgets import Input
from textual_fspicker import FileOpen, Filters
from textual_fspicker.parts import DirectoryNavigation


class Picker(FileOpen):
    def __init__(self, title: str, *, configs: bool = False) -> None:
        only_configs = Filters(("Configs", lambda path: path.suffix.lower() == ".toml"), ("All files", lambda _: True))
        filters = only_configs if configs else None
        super().__init__(
            title=f"{title} · type its path, or ↓ to pick it", filters=filters, double_click_directories=False
        )

    def on_mount(self) -> None:
        self.query_one(Input).select_on_focus = False
        self.call_after_refresh(self.query_one(Input).focus)

    def on_key(self, event: Key) -> None:
        """The arrows go to the list and typing goes to the path, wherever the focus was."""
        path = self.query_one(Input)
        if event.key in ("up", "down") and self.focused is path:
            self.query_one(DirectoryNavigation).focus()
        elif event.is_printable and event.character:
            event.stop()
            self.set_focus(path)
            path.insert_text_at_cursor(event.character)
