"""Completing a path as it is typed."""

import os
from contextlib import suppress
from pathlib import Path

from textual.suggester import Suggester


class PathSuggester(Suggester):
    """Offers the first name in the folder that begins with what was typed. → takes it."""

    def __init__(self) -> None:
        super().__init__(use_cache=False, case_sensitive=True)

    async def get_suggestion(self, value: str) -> str | None:
        folder, begun = os.path.split(value)
        with suppress(OSError, RuntimeError, ValueError):
            names = sorted(path.name for path in Path(folder).expanduser().iterdir() if path.name.startswith(begun))
            if begun and names:
                return value + names[0].removeprefix(begun)
        return None
