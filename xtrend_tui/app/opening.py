"""How a screen asks for a file to be opened."""

from dataclasses import dataclass
from pathlib import Path

from textual.message import Message


@dataclass
class Open(Message):
    """Without an `analysis`, the file decides. A config opens at its result, unless `from_start`."""

    file: Path
    analysis: str | None = None
    from_start: bool = False
