"""How a screen asks for a file to be opened, and the analyses that it can be opened for."""

from dataclasses import dataclass
from pathlib import Path

from textual.message import Message

QUESTIONS = {
    "rate": "Rate · are extreme events getting more frequent?",
    "decompose": "Decomposition · how has the chance of an extreme month changed?",
    "outliers": "Outlier test · can a fit be trusted far beyond the record?",
}


@dataclass
class Open(Message):
    """Without an `analysis`, the file decides."""

    file: Path
    analysis: str | None = None
