"""Which column is the time, the value, the duration and the station: as given, or else guessed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import listing
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.meaning.times import looks_like_compact_dates
from xtrend_tui.files.reading.options import Layout, ReadingSettings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import MONTH, Column, Table

_NOT_VALUES = (
    names.YEAR,
    names.MONTH,
    names.DAY,
    names.DAY_OF_YEAR,
    names.HOUR,
    names.STATION,
    names.LATITUDE,
    names.LONGITUDE,
)


@dataclass
class Roles:
    """`ends` are a segment's top and bottom. `steps` are the month, day or year of each value column.

    An `element` column names the quantity of each row.
    """

    layout: Layout = "series"
    time: list[Column] = field(default_factory=list)
    ends: list[Column] = field(default_factory=list)
    values: list[Column] = field(default_factory=list)
    steps: list[int] = field(default_factory=list)
    duration: Column | None = None
    station: Column | None = None
    element: Column | None = None
    warnings: list[str] = field(default_factory=list)

    def of(self, column: Column) -> str:
        roles: dict[str, Sequence[Column | None]] = {
            "time": self.time,
            "segment end": self.ends,
            "value": self.values,
            "duration": [self.duration],
            "station": [self.station],
            "quantity": [self.element],
        }
        return next((role for role, columns in roles.items() if column in columns), "")


class RoleFinder:
    def __init__(self, table: Table, numbers: NumberReader, options: ReadingSettings) -> None:
        self._table, self._numbers, self._options = table, numbers, options
        self._roles = Roles()

    def find(self, *, network: bool) -> Roles:
        """In a `network`, several columns of values are taken for stations."""
        roles, options = self._roles, self._options
        roles.values = self._given("value")
        roles.duration = next(iter(self._given("duration")), None)
        roles.station = next(iter(self._given("station")), None)
        roles.ends = self._given("top") + self._given("bottom")
        if len(roles.ends) == 1:
            raise InputError(
                "A segment has two ends: give both --top and --bottom.", "bottom" if options.top else "top"
            )
        roles.time = self._given_time()

        if options.layout in (None, "years") and not roles.values and self._find_years():
            return roles
        if not options.station:
            roles.station = self._named_station()
        if options.station != "none":
            roles.element = self._element()
        if not options.time and not roles.ends:
            roles.ends = [] if options.duration else self._segment_ends()
            roles.time = [] if roles.ends else self._time()
        if not options.station and not roles.station:
            roles.station = self._unnamed_station()
        if options.layout == "months" or not (options.layout or roles.values):
            self._find_months()
        if options.layout == "days" or not (options.layout or roles.values):
            self._find_days()
        if not roles.steps:
            if not options.duration and not roles.ends:
                roles.duration = self._first(self._is_duration)
            if not options.value:
                self._find_values(network)
        return roles

    def _given(self, setting: str) -> list[Column]:
        wanted = getattr(self._options, setting)
        return [] if wanted in (None, "none") else [self._table.column(wanted, setting)]

    def _given_time(self) -> list[Column]:
        wanted = self._options.time or ""
        if "," in wanted and not any(column.heading == wanted for column in self._table.columns):
            return [self._table.column(part, "time") for part in wanted.split(",")]
        return self._given("time")

    def _free(self, *kinds: str) -> list[Column]:
        return [c for c in self._table.columns if c.kind in (kinds or (cells.NUMBER,)) and not self._roles.of(c)]

    def _first(self, test: Callable[[Column], object], *kinds: str) -> Column | None:
        return next((column for column in self._free(*kinds) if test(column)), None)

    def _named(self, name: re.Pattern[str], *kinds: str) -> Column | None:
        return self._first(lambda column: name.fullmatch(column.heading), *kinds)

    def _known(self, column: Column) -> FloatArray:
        """A column's numbers, for guessing. One that can't be read is reported only if it gets a role."""
        try:
            numbers = self._numbers.numbers(column)
        except InputError:
            return np.full(1, 0.5)
        gaps = np.isnan(numbers)
        return numbers[~gaps] if gaps.any() else numbers

    def _whole_between(self, column: Column, lowest: int, highest: int) -> bool:
        values = self._known(column)
        return bool(values.size and values.min() >= lowest and values.max() <= highest and (values % 1 == 0).all())

    def _is_sorted(self, column: Column) -> bool:
        steps = np.diff(self._known(column))
        return bool(steps.any() and max(np.mean(steps >= 0), np.mean(steps <= 0)) >= 0.9)

    def _is_constant(self, column: Column) -> bool:
        return len(column.labels) == 1 < len(column.codes)

    def _is_index(self, column: Column) -> bool:
        values = self._known(column)
        return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    def _is_duration(self, column: Column) -> bool:
        """By its name, or because it holds the very steps between the times."""
        durations, roles = self._known(column), self._roles
        columns = len(self._free()) + len(roles.values)
        if columns < 2 or not durations.size or np.median(durations) <= 0:
            return False
        if names.DURATION.fullmatch(column.heading) and (len(column.heading) > 2 or columns == 2):
            return True
        if columns != 2 or len(roles.time) != 1 or roles.time[0].kind != cells.NUMBER or column is self._free()[0]:
            return False
        steps = np.abs(np.diff(self._known(roles.time[0])))
        expected = (durations[1:] + durations[:-1]) / 2
        return len(steps) == len(expected) > 10 and bool(np.mean(np.abs(steps - expected) < 0.05 * expected) > 0.8)

    def _named_station(self) -> Column | None:
        def repeats(column: Column) -> bool:
            return column.plain is None and len(column.labels) <= max(len(column.codes) / 2, 1)

        return self._first(lambda c: names.STATION.fullmatch(c.heading) and repeats(c), cells.NUMBER, cells.TEXT)

    def _element(self) -> Column | None:
        def names_quantities(column: Column) -> bool:
            is_named = names.ELEMENT.fullmatch(column.heading)
            by_content = (
                not column.heading and sum(bool(names.VARIABLE.fullmatch(label)) for label in column.sample) > 1
            )
            return bool(is_named or by_content) and 1 < len(column.labels) <= len(column.codes) / 2

        if element := self._first(names_quantities, cells.NUMBER, cells.TEXT):
            self._roles.warnings.append(
                f"{element.name} names different quantities, and each was taken as its own record. --only picks one."
            )
        return element

    def _unnamed_station(self) -> Column | None:
        """A column before the time that tells apart rows of equal time."""
        time = self._roles.time
        if not time or len(self._table.lines) < 4:
            return None
        before = [c for c in self._free(cells.TEXT, cells.NUMBER) if c.number < time[0].number and c.plain is None]
        before = [
            c for c in before if 1 < len(c.labels) <= len(c.codes) / 2 and (c.kind == cells.TEXT or not c.heading)
        ]
        if not before:
            return None
        keys = [column.codes if column.plain is None else column.plain for column in time]

        def distinct(*more: np.ndarray) -> int:
            return int(np.unique(np.array([*keys, *more]), axis=1).shape[1])

        rows = len(self._table.lines)
        return next((c for c in before if distinct() <= 0.75 * rows and distinct(c.codes) >= 0.99 * rows), None)

    def _segment_ends(self) -> list[Column]:
        top, bottom = (
            self._first(lambda c, end=end: end.search(c.heading) and names.TIME.search(c.heading))  # type: ignore[misc]
            for end in (names.TOP, names.BOTTOM)
        )
        return [top, bottom] if top and bottom else []

    def _time(self) -> list[Column]:
        def compact(column: Column) -> bool:
            may_be = names.DATE.search(column.heading) or names.TIME.search(column.heading) or self._is_sorted(column)
            return (
                bool(may_be) and self._options.dates != "none" and looks_like_compact_dates(column, self._known(column))
            )

        if date := self._first(lambda c: c.kind == cells.DATE or compact(c), cells.DATE, cells.NUMBER):
            clock = self._first(lambda c: c.number == date.number + 1 and len(c.sample) == len(c.labels), cells.CLOCK)
            hour = clock or self._named(names.HOUR)
            return [date, hour] if hour else [date]
        if parts := self._date_parts():
            return parts
        free = self._free()
        named = [c for c in free if names.TIME.search(c.heading) or names.DATE.search(c.heading)]
        named = [
            c
            for c in named
            if not names.AUXILIARY.search(c.heading) and (c is free[0] or self._is_sorted(c) or c.heading != "T")
        ]
        if named:
            return named[:1]
        if len(free) + len(self._roles.values) == 1:
            return [
                c
                for c in free
                if self._is_sorted(c) and not names.VALUE.fullmatch(c.heading) and len(self._known(c)) > 4
            ]
        ordered = [
            c
            for c in free
            if self._is_sorted(c) and not (self._is_index(c) and len(free) > 2 and self._is_sorted(free[1]))
        ]
        if ordered and ordered[0].number <= 3:
            return ordered[:1]
        if (
            free
            and len(self._table.lines) > 4
            and not self._is_index(free[0])
            and not self._whole_between(free[0], 1000, 2400)
        ):
            self._roles.warnings.append(
                f"Took the times from {free[0].name}, which is neither named like a time nor sorted. Check --time."
            )
        return free[:1]

    def _date_parts(self) -> list[Column]:
        # In a table of months, YEAR may head the annual mean.
        year = self._first(lambda c: names.YEAR.fullmatch(c.heading) and self._whole_between(c, -99_999, 99_999))
        unnamed = self._first(
            lambda c: not c.heading and self._whole_between(c, 1000, 2400) and not self._is_constant(c)
        )
        if year is None or (unnamed and year.number > unnamed.number + 12):
            year = unnamed
        if year is None:
            return []
        month = self._first(lambda c: True, MONTH) or self._named(names.MONTH) or self._cycling(year, 12)
        if month is None or (month.kind == cells.NUMBER and np.median(self._known(month)) > 12):
            return [year, day_of_year] if (day_of_year := self._named(names.DAY_OF_YEAR)) else [year]
        if np.mean(np.array([cells.is_missing(label) for label in month.labels])[month.codes]) > 0.01:
            self._roles.warnings.append(
                f"{month.name} is often blank, so the time is the year alone. --time changes that."
            )
            return [year]
        parts = [year, month]
        finer = self._named(names.DAY) or self._cycling(month, 31)
        for name in (names.HOUR, names.MINUTE, None):
            if finer is None:
                break
            parts.append(finer)
            finer = self._named(name) if name else None
        return parts

    def _cycling(self, coarser: Column, highest: int) -> Column | None:
        """An unnamed neighbour that counts months or days, where the coarser column alone would repeat."""
        if coarser.plain is not None or np.mean(np.diff(coarser.codes) == 0 if len(coarser.codes) > 1 else 0) < 0.5:
            return None

        def counts(column: Column) -> bool:
            if (
                column.heading
                or abs(column.number - coarser.number) != 1
                or not self._whole_between(column, 1, highest)
            ):
                return False
            steps = np.diff(self._known(column))
            return bool(steps.any() and np.mean(np.abs(steps[steps != 0]) == 1) > 0.7)

        return self._first(counts)

    def _find_months(self) -> None:
        roles, asked = self._roles, self._options.layout == "months"
        free = self._free(cells.NUMBER, cells.MISSING)
        by_month: dict[int, Column] = {}
        for column in free:
            word = re.match(r"[^\W\d_]+", column.heading)
            if month := word and cells.month_number(word[0]):
                by_month.setdefault(month, column)
        after = [column for column in free if roles.time and column.number > roles.time[0].number][:12]
        numbered = [re.sub(r"^\D*0?", "", c.heading) for c in after] == [str(month) for month in range(1, 13)] and len(
            free
        ) < 18
        initials = "".join(column.heading for column in after).upper() == "JFMAMJJASOND"
        unnamed = 12 <= len(free) <= 17 and not any(column.heading for column in after)
        has_years = (
            len(roles.time) == 1
            and roles.time[0].kind == cells.NUMBER
            and self._whole_between(roles.time[0], -9999, 9999)
        )

        if len(by_month) < 12 and len(after) == 12 and has_years and (asked or numbered or initials or unnamed):
            by_month = dict(enumerate(after, 1))
            if not asked and not initials:
                roles.warnings.append(
                    "Read as a year's twelve months per row. If the columns are stations, say --layout columns."
                )
        if len(by_month) == 12 and has_years:
            roles.layout, roles.steps, roles.values = "months", list(by_month), list(by_month.values())
        elif asked:
            raise InputError(
                "The layout 'months' needs a column of years and twelve of values. Change --layout or --time.", "layout"
            )

    def _find_days(self) -> None:
        roles = self._roles
        days = [
            c for c in self._free(cells.NUMBER, cells.MISSING) if re.fullmatch(r"(?i)(d|day|value)?\W?\d\d?", c.heading)
        ]
        if len(roles.time) in (1, 2) and [int(re.sub(r"\D", "", c.heading)) for c in days] == list(range(1, 32)):
            roles.layout, roles.steps, roles.values = "days", list(range(1, 32)), days
        elif self._options.layout == "days":
            raise InputError("The layout 'days' needs a year, a month, and columns headed 1 to 31.", "layout")

    def _find_years(self) -> bool:
        roles, first = self._roles, self._table.columns[0]
        years = names.run_of_years([column.heading for column in self._table.columns])
        is_time = first.kind == cells.DATE or names.TIME.search(first.heading) or names.DATE.search(first.heading)
        if years and not is_time and first.heading != str(years[0]):
            roles.layout, roles.steps, roles.time, roles.station = "years", years, [], roles.station or first
            roles.values = [column for column in self._table.columns if column.heading in map(str, years)]
        elif self._options.layout == "years":
            raise InputError("The layout 'years' needs a column of stations, and columns headed by years.", "layout")
        return roles.layout == "years"

    def _find_values(self, network: bool) -> None:
        roles, layout = self._roles, self._options.layout
        free = self._free(cells.NUMBER, cells.MISSING)
        likely = [column for column in free if self._may_be_value(column)]
        is_one_record = roles.station or roles.element or roles.duration or roles.ends or len(likely) < 2
        if layout == "columns" or (network and not layout and not is_one_record and not _are_variables(likely)):
            roles.layout, roles.values = "columns", _station_columns(free, likely)
            if not layout:
                stations = listing([column.name for column in roles.values], 3)
                roles.warnings.append(
                    f"Took the columns {stations} for stations. If they are not, pick one with --value."
                )
            return
        filled = sorted((c for c in likely if c.kind == cells.NUMBER), key=self._is_constant)
        fallback = [c for c in self._free() if names.AUXILIARY.search(c.heading) and not self._is_index(c)]
        named = [c for c in likely if names.VALUE.fullmatch(c.heading)]
        roles.values = (named or filled or likely or fallback)[:1]
        if len(filled) > 1 and not named:
            others = listing([column.name for column in filled[1:]], 8)
            roles.warnings.append(f"Took the values from {filled[0].name}. --value picks another column: {others}.")

    def _may_be_value(self, column: Column) -> bool:
        heading, time = column.heading, self._roles.time
        if any(name.search(heading) for name in (names.DATE, names.AGE, names.AUXILIARY)):
            return False
        if any(name.fullmatch(heading) for name in _NOT_VALUES) or not (heading or column.kind == cells.NUMBER):
            return False
        precedes_time = time and column.number < time[0].number
        return not (precedes_time and (self._is_index(column) or self._is_constant(column)))


def _are_variables(columns: list[Column]) -> bool:
    """Whether the columns hold different quantities, and so are no stations."""
    units = {column.unit or names.split_unit(column.heading)[1] for column in columns}
    quantities = {match[0].lower() for column in columns if (match := names.VARIABLE.search(column.heading))}
    # Among many stations, one may happen to be called like a quantity.
    by_chance = 1 if len(columns) > 4 else 0
    return len(units) > 1 or len(quantities) > by_chance or any(names.VALUE.fullmatch(c.heading) for c in columns)


def _station_columns(free: list[Column], likely: list[Column]) -> list[Column]:
    """Among stations, a heading like SD or LON is just a name."""
    if not likely:
        return free
    codes = [c for c in free if c.heading.isupper() and c.heading.isalpha() and c.number > likely[0].number]
    return [column for column in free if column in likely or column in codes]
