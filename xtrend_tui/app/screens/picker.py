"""Choosing a file."""

from textual_fspicker import FileOpen, Filters


class Picker(FileOpen):
    def __init__(self, title: str, *, configs: bool = False) -> None:
        only_configs = Filters(("Configs", lambda path: path.suffix.lower() == ".toml"), ("All files", lambda _: True))
        super().__init__(
            title=f"{title} · tab to type a path",
            filters=only_configs if configs else None,
            double_click_directories=False,
        )
