"""A distribution whose two parameters may change with time. `p` has p1 and p2 along its first axis."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from xtrend_tui.core.arrays import BoolArray, FloatArray

Pair = tuple[FloatArray, FloatArray]
Information = tuple[FloatArray, FloatArray, FloatArray]
"""A month's expected information on p1, on p1 with p2, and on p2."""
POWER_STEP = 1e-4
"""Of a numerical derivative by the power."""


@dataclass(frozen=True)
class Family(ABC):
    """Only a family with a lower end uses `origin` and the data's `resolution`. A `power` is a fitted constant."""

    origin: float = 0.0
    resolution: float = 0.0
    power: float | None = None

    name: ClassVar[str]
    parameters: ClassVar[tuple[str, str]]
    positive: ClassVar[tuple[int, ...]]
    """Which parameters must stay above zero."""
    unitless: ClassVar[tuple[str, ...]] = ()
    residual_name: ClassVar[str]

    @property
    def lower_end(self) -> float | None:
        return None

    @abstractmethod
    def start(self, x: FloatArray) -> tuple[float, float]:
        """Constant parameters near the best ones. Raises InputError if the family can't hold x."""

    @abstractmethod
    def log_density(self, x: FloatArray, p: FloatArray) -> FloatArray: ...

    @abstractmethod
    def scores(self, x: FloatArray, p: FloatArray) -> Pair:
        """The log density's derivatives by p1 and p2."""

    @abstractmethod
    def information(self, p: FloatArray) -> Information: ...

    @abstractmethod
    def residual(self, x: FloatArray, p: FloatArray) -> FloatArray:
        """x standardized: it follows the same distribution, whatever p is."""

    @abstractmethod
    def value(self, residual: FloatArray, p: FloatArray) -> FloatArray: ...

    @abstractmethod
    def tails(self, residual: FloatArray) -> Pair:
        """The chances of a lower and of a higher residual."""

    @abstractmethod
    def quantile(self, chance: FloatArray) -> FloatArray:
        """Of the residual."""

    @abstractmethod
    def mean(self, p: FloatArray) -> FloatArray: ...

    def power_range(self, p: FloatArray) -> tuple[float, float]:
        return -np.inf, np.inf

    def power_scores(self, x: FloatArray, p: FloatArray) -> list[FloatArray]:
        """The log density's derivative by the power, if there is one."""
        if self.power is None:
            return []
        above, below = (replace(self, power=self.power + step).log_density(x, p) for step in (POWER_STEP, -POWER_STEP))
        return [(above - below) / (2 * POWER_STEP)]

    def censored(self, x: FloatArray) -> BoolArray:
        """Where the true value is only known to lie less than `resolution` above x."""
        return np.zeros(x.shape, dtype=bool)
