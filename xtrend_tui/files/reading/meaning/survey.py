"""The columns of a table that have no role yet, and what their numbers look like."""

import re
from collections.abc import Callable

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.meaning.roles import Roles
from xtrend_tui.files.reading.meaning.times import looks_like_compact_dates
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column, Table


class Survey:
    def __init__(self, table: Table, numbers: NumberReader, options: ReadingSettings) -> None:
        self.table, self.numbers, self.options = table, numbers, options
        self.roles = Roles()

    def free(self, *kinds: str) -> list[Column]:
        return [c for c in self.table.columns if c.kind in (kinds or (cells.NUMBER,)) and not self.roles.of(c)]

    def first(self, test: Callable[[Column], object], *kinds: str) -> Column | None:
        return next((column for column in self.free(*kinds) if test(column)), None)

    def named(self, name: re.Pattern[str], *kinds: str) -> Column | None:
        return self.first(lambda column: name.fullmatch(column.heading), *kinds)

    def known(self, column: Column) -> FloatArray:
        """A column's numbers, for guessing. One that can't be read is reported only if it gets a role."""
        try:
            numbers = self.numbers.numbers(column)
        except InputError:
            return np.full(1, 0.5)
        gaps = np.isnan(numbers)
        return numbers[~gaps] if gaps.any() else numbers

    def whole_between(self, column: Column, lowest: int, highest: int) -> bool:
        values = self.known(column)
        return bool(values.size and values.min() >= lowest and values.max() <= highest and (values % 1 == 0).all())

    def is_sorted(self, column: Column) -> bool:
        steps = np.diff(self.known(column))
        return bool(steps.any() and max(np.mean(steps >= 0), np.mean(steps <= 0)) >= 0.9)

    def is_constant(self, column: Column) -> bool:
        if column.plain is not None:
            return bool((column.plain == column.plain[0]).all())
        return len(column.labels) == 1 < len(column.codes)

    def is_index(self, column: Column) -> bool:
        values = self.known(column)
        return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    def runs_one_way(self, column: Column) -> bool:
        """As depths, ages and counters do, and measurements don't."""
        values = self.known(column)
        if len(values) < 20:
            return False
        steps = np.diff(values) * np.sign(values[-1] - values[0])
        return bool((steps >= 0).all() and np.mean(steps > 0) > 0.8)

    def holds_compact_dates(self, column: Column) -> bool:
        is_named = names.mentions_time(column.heading)
        if column.kind != cells.NUMBER or self.options.dates == "none":
            return False
        return looks_like_compact_dates(column, self.known(column)) and (is_named or self.is_sorted(column))
