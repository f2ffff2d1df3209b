"""A part of a result that reads the same in Python as in its JSON."""

from typing import TypeVar

T = TypeVar("T")


class Named(dict[str, T]):
    """`change["upper"]` and `change.upper` are the same."""

    def __getattr__(self, name: str) -> T:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None
