"""Choosing a file."""

from textual.events import Key
from textual.widgets import Input
from textual_fspicker import FileOpen, Filters


class Picker(FileOpen):
    def __init__(self, title: str, *, configs: bool = False) -> None:
        only_configs = Filters(("Configs", lambda path: path.suffix.lower() == ".toml"), ("All files", lambda _: True))
        filters = only_configs if configs else None
        super().__init__(title=f"{title} · pick it, or type its path", filters=filters, double_click_directories=False)

    def on_key(self, event: Key) -> None:
        """Typing goes to the path, wherever the focus was."""
        path = self.query_one(Input)
        if event.is_printable and event.character and self.focused is not path:
            event.stop()
            event.prevent_default()
            path.select_on_focus = False
            self.set_focus(path)
            path.insert_text_at_cursor(event.character)
