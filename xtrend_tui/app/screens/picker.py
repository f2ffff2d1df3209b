"""Choosing a file."""

from pathlib import Path

from textual.events import Key
from textual.widgets import Input, Select
from textual_fspicker import FileOpen, Filters
from textual_fspicker.parts import DirectoryNavigation
from textual_fspicker.path_filters import Filter


class Picker(FileOpen):
    """With nothing typed or picked, Enter gives the `sample`."""

    def __init__(self, title: str, *, configs: bool = False, sample: Path | None = None) -> None:
        self._sample = sample
        only_configs = Filters(("Configs", lambda path: path.suffix.lower() == ".toml"), ("All files", lambda _: True))
        self._is_wanted = only_configs[0] if configs else lambda path: True
        filters = only_configs if configs else None
        super().__init__(
            title=f"{title} · type to filter, → completes, ↓ picks", filters=filters, double_click_directories=False
        )

    def on_mount(self) -> None:
        self.query_one(Input).select_on_focus = False
        self.query_one(Input).placeholder = "Enter alone opens a sample" if self._sample else ""
        self.call_after_refresh(self.query_one(Input).focus)

    def on_select_changed(self, event: Select.Changed) -> None:
        if self._filters and isinstance(event.value, int):
            self._is_wanted = self._filters[event.value]

    def on_input_changed(self, event: Input.Changed) -> None:
        """The list keeps the files whose names hold what was typed."""
        typed = "" if Path(event.value).name != event.value else event.value.casefold()
        self.query_one(DirectoryNavigation).file_filter = Filter(
            "Typed", lambda path: typed in path.name.casefold() and self._is_wanted(path)
        )

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if self._sample and not event.value:
            event.prevent_default()
            self.dismiss(self._sample)

    def on_key(self, event: Key) -> None:
        """The arrows go to the list and typing goes to the path, wherever the focus was."""
        path = self.query_one(Input)
        if event.key in ("up", "down") and self.focused is path:
            self.query_one(DirectoryNavigation).focus()
        elif event.is_printable and event.character:
            event.stop()
            self.set_focus(path)
            path.insert_text_at_cursor(event.character)
