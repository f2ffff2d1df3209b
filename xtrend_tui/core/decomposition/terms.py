"""The terms that a parameter is a sum of. Each is a few rows of one basis, in which t/N stands for t."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from xtrend_tui.core.arrays import FloatArray

Kind = Literal["fixed cycle", "changing cycle", "trend", "episodic"]

POWERS = 6
"""The basis begins with t⁰ … t⁵. The cosines and sines follow: eleven for each of t⁰, t¹ and t²."""
_WAVES = 11
SIZE = POWERS + 3 * _WAVES


@dataclass(frozen=True, order=True)
class Term:
    """Sj,k has the `order` j and the `power` k. Ti and Vl have the order i and l."""

    letter: Literal["S", "T", "V"]
    order: int
    power: int = 0

    @property
    def name(self) -> str:
        return f"{self.letter}{self.order}" + (f",{self.power}" if self.letter == "S" else "")

    @property
    def kind(self) -> Kind:
        if self.letter == "S":
            return "changing cycle" if self.power else "fixed cycle"
        return "trend" if self.letter == "T" else "episodic"

    @cached_property
    def rows(self) -> range:
        if self.letter == "S":
            first = POWERS + self.power * _WAVES + 2 * (self.order - 1)
            return range(first, first + (2 if self.order < 6 else 1))
        return range(self.order if self.letter == "T" else 1, self.order + 1)


Terms = tuple[frozenset[Term], frozenset[Term]]
"""Those of p1, and those of p2."""

FIXED_CYCLE = tuple(Term("S", j) for j in range(1, 7))
CHANGING_CYCLE = tuple(Term("S", j, k) for j in range(1, 7) for k in (1, 2))
TRENDS = tuple(Term("T", i) for i in range(1, 6))
EPISODIC = tuple(Term("V", order) for order in range(2, 6))
OFFERED = (FIXED_CYCLE + CHANGING_CYCLE + TRENDS + EPISODIC, FIXED_CYCLE[:1] + TRENDS)
CONSTANT: Terms = (frozenset(), frozenset())


def rows_of(terms: Iterable[Term]) -> list[int]:
    """With the constant's."""
    return sorted({0}.union(*(term.rows for term in terms)))


def toggled(terms: Terms, parameter: int, term: Term) -> Terms:
    """With the term added to that parameter, or removed if it is there."""
    return (terms[0] ^ {term}, terms[1]) if parameter == 0 else (terms[0], terms[1] ^ {term})


@lru_cache(maxsize=8)
def basis(months: int) -> FloatArray:
    """A column for each of t = 1 … months."""
    t = np.arange(1, months + 1)
    powers = (t / months) ** np.arange(POWERS)[:, None]
    angles = 2 * np.pi / 12 * (np.arange(1, 7)[:, None] * t % 12)
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=1).reshape(12, months)[:_WAVES]
    rows = np.concatenate([powers, *(waves * power for power in powers[:3])])
    rows.flags.writeable = False
    return rows
