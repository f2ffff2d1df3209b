"""How long work reports on itself. A callback stops the work by raising `Cancelled`."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of it that is finished."""

Item = TypeVar("Item")


def silent(task: str, share: float) -> None:
    """The callback of a caller who doesn't watch."""


def tracked(items: Sequence[Item], task: str, progress: Progress) -> Iterator[Item]:
    for done, item in enumerate(items):
        progress(task, done / len(items))
        yield item


def within(progress: Progress, task: str, done: int, total: int) -> Progress:
    """A callback for one of `total` equal parts of a task."""
    return lambda _, share: progress(task, (done + share) / total)
