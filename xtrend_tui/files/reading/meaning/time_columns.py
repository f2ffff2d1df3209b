"""Which columns give the time."""

import re
from functools import partial

import numpy as np

from xtrend_tui.core.errors import InputError, Offer
from xtrend_tui.core.wording import as_text, listing
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.survey import Survey
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import MONTH, Column

_PARTS = (names.YEAR, names.MONTH, names.DAY, names.DAY_OF_YEAR, names.HOUR, names.MINUTE, names.SECOND)
_FEW_ROWS = 4
"""Too few to tell anything by their order."""


def segment_ends(survey: Survey) -> list[Column]:
    top, bottom = (
        survey.first(lambda c, end=end: end.search(c.heading) and names.TIME.search(c.heading))  # type: ignore[misc]
        for end in (names.TOP, names.BOTTOM)
    )
    return [top, bottom] if top and bottom else []


def time_columns(survey: Survey) -> list[Column]:
    """None at all only if the table has nothing else to offer."""
    if date := survey.first(lambda c: c.kind == cells.DATE or survey.holds_compact_dates(c), cells.DATE, cells.NUMBER):
        return [date, *_time_of_day(survey, date)]
    if parts := _date_parts(survey):
        return parts
    if column := _named_time(survey):
        return [column]
    if unread := survey.first(_may_be_unread_dates, cells.TEXT, cells.MIXED):
        example = as_text(unread.sample[0])[:40]
        raise _question(survey, f"{unread.name} may hold the times, but '{example}' is no date that we know.")
    if column := _unnamed_time(survey):
        return [column]
    filled = [c for c in survey.table.columns if c.kind != cells.MISSING and survey.roles.of(c) in ("", "value")]
    if len(filled) > 1:
        raise _question(survey, "No column is named like a time, holds dates or is sorted.")
    return []


def unused_times(survey: Survey) -> list[str]:
    """A warning that names the other columns which look like times."""
    roles = survey.roles
    others = [column.name for column in survey.table.columns if not roles.of(column) and is_time(survey, column)]
    if not others:
        return []
    used = listing([column.name for column in roles.time + roles.ends]) or "the order of the rows"
    return [f"Took the times from {used}, and not from {listing(others, 30)}. --time changes that."]


def is_time(survey: Survey, column: Column) -> bool:
    """By its name or its contents: a date, an age, or a part of a date."""
    if column.kind != cells.NUMBER:
        return column.kind in (cells.DATE, cells.CLOCK, MONTH)
    heading = column.heading
    if names.AUXILIARY.search(heading):
        return False
    is_named = names.DATE.search(heading) or names.AGE.search(heading) or any(n.fullmatch(heading) for n in _PARTS)
    return bool(is_named) or survey.holds_compact_dates(column)


def _clock_after(survey: Survey, date: Column) -> Column | None:
    def fits(column: Column) -> bool:
        is_complete = not any(map(cells.is_missing, column.labels))
        return is_complete and (column.number == date.number + 1 or bool(names.CLOCK.fullmatch(column.heading)))

    def counts_hhmm(column: Column) -> bool:
        is_named = names.CLOCK.fullmatch(column.heading) and survey.whole_between(column, 0, 2400)
        return bool(is_named and (survey.known(column) % 100 < 60).all())

    return survey.first(fits, cells.CLOCK) or survey.first(counts_hhmm)


def _named_time(survey: Survey) -> Column | None:
    free = survey.free()

    def is_named(column: Column) -> bool:
        heading = column.heading
        patterns = (names.TIME, names.DATE, names.MILLION_YEARS)
        if not any(name.search(heading) for name in patterns) or names.AUXILIARY.search(heading):
            return False
        # T may be a temperature.
        return column is free[0] or heading != "T" or survey.is_sorted(column)

    return survey.first(is_named)


def _may_be_unread_dates(column: Column) -> bool:
    is_named = names.DATE.search(column.heading) or names.TIME.fullmatch(column.heading)
    pattern = r"\d" if is_named else r"^\W*\d[\d\W_TZhH]{6,}$"
    return np.mean([bool(re.search(pattern, label)) for label in column.sample]).item() > 0.8


def _unnamed_time(survey: Survey) -> Column | None:
    """One of the first columns that is sorted, or else a first column that holds years or counts the rows."""
    free = survey.free()
    if len(free) + len(survey.roles.values) == 1:
        return survey.first(
            lambda c: survey.is_sorted(c) and not names.VALUE.fullmatch(c.heading) and len(survey.known(c)) > _FEW_ROWS
        )
    ordered = [column for column in free[:4] if column.number <= 3 and survey.is_sorted(column)]
    if ordered and survey.is_index(ordered[0]) and len(free) > 2 and survey.is_sorted(free[1]):
        ordered = ordered[1:]
    if ordered:
        return ordered[0]
    if not free:
        return None
    is_short = len(survey.table.lines) <= _FEW_ROWS
    holds_years = survey.whole_between(free[0], 1000, 2400) and not survey.is_constant(free[0])
    return free[0] if is_short or survey.is_index(free[0]) or holds_years else None


def _question(survey: Survey, cause: str) -> InputError:
    table, free = survey.table, survey.free()
    offers = [Offer(f"The time is {column.name}", {"time": table.reference(column)}) for column in free[:4]]
    columns = listing([f"{column.number} '{column.name}'" for column in table.columns], 12)
    return InputError(
        f"The time was not found. {cause} Choose --time from {columns}, or count the rows with --time none.",
        "time",
        (*offers, Offer("There is no time: count the rows", {"time": "none"})),
    )


def _date_parts(survey: Survey) -> list[Column]:
    # In a table of months, YEAR may head the annual mean.
    year = survey.first(lambda c: names.YEAR.fullmatch(c.heading) and survey.whole_between(c, -99_999, 99_999))
    unnamed = survey.first(partial(_holds_unnamed_years, survey))
    if year is None or (unnamed and year.number > unnamed.number + 12):
        year = unnamed
    if year is None:
        return []
    month = survey.first(lambda c: True, MONTH) or survey.named(names.MONTH) or _cycling(survey, year, 12)
    if month is None or (month.kind == cells.NUMBER and np.median(survey.known(month)) > 12):
        day_of_year = survey.named(names.DAY_OF_YEAR) or _unnamed_day_of_year(survey, year)
        return [year, day_of_year, *_time_of_day(survey, day_of_year)] if day_of_year else [year]
    if np.mean(np.array([cells.is_missing(label) for label in month.labels])[month.codes]) > 0.01:
        survey.roles.warnings.append(
            f"{month.name} is often blank, so the time is the year alone. --time changes that."
        )
        return [year]
    day = survey.named(names.DAY) or _cycling(survey, month, 31)
    return [year, month, day, *_time_of_day(survey, day)] if day else [year, month]


def _holds_unnamed_years(survey: Survey, column: Column) -> bool:
    """A number that never changes may be the station's, unless the days of a year follow it."""
    if column.heading or not survey.whole_between(column, 1000, 2400):
        return False
    if not survey.is_constant(column):
        return True
    month = _cycling(survey, column, 12)
    return bool(_cycling(survey, month, 31) if month else _unnamed_day_of_year(survey, column))


def _unnamed_day_of_year(survey: Survey, year: Column) -> Column | None:
    day = _cycling(survey, year, 366)
    return day if day and not day.heading and survey.known(day).max() >= 365 else None


def _unnamed_clock(survey: Survey, day: Column) -> Column | None:
    """The next column, if it goes round the clock in even steps, as hours or as HHMM."""
    column = survey.first(lambda c: c.number == day.number + 1 and not c.heading and survey.whole_between(c, 0, 2400))
    if column is None:
        return None
    counted = survey.known(column)
    minutes = 60 * counted if counted.max() <= 24 else counted // 100 * 60 + counted % 100
    steps = np.diff(minutes) % 1440
    step = np.median(steps) if steps.size else 0
    return column if 0 < step <= 720 and np.mean(steps == step) > 0.9 and np.ptp(minutes) >= 1440 - step else None


def _time_of_day(survey: Survey, day: Column) -> list[Column]:
    if clock := _clock_after(survey, day):
        return [clock]
    if hour := survey.named(names.HOUR):
        # After the hour, mm is no month.
        abbreviated = survey.first(lambda c: c.heading in ("mm", "mn", "mi") and c.number == hour.number + 1)
        minute = survey.named(names.MINUTE) or abbreviated
        return [hour, minute] if minute else [hour]
    return [clock] if (clock := _unnamed_clock(survey, day)) else []


def _cycling(survey: Survey, coarser: Column, highest: int) -> Column | None:
    """A neighbour that counts months or days, where the coarser column alone would repeat."""
    keys = coarser.codes if coarser.plain is None else coarser.plain
    if len(keys) < 2 or np.mean(np.diff(keys) == 0) < 0.5:
        return None

    def counts(column: Column) -> bool:
        if abs(column.number - coarser.number) != 1 or not survey.whole_between(column, 1, highest):
            return False
        # Under a heading that we don't know, it must run through whole years or months.
        if column.heading and survey.known(column).max() < min(highest, 28):
            return False
        steps = np.diff(survey.known(column))
        return bool(steps.any() and np.mean(np.abs(steps[steps != 0]) == 1) > 0.7)

    return survey.first(counts)
