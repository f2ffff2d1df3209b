"""Tables whose rows hold many times: twelve months, a month's days, or a station's years."""

import re

import numpy as np

from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.numbers import SENTINELS
from xtrend_tui.files.reading.meaning.survey import Survey
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column

_DAYS = list(range(1, 32))


def find_months(survey: Survey) -> None:
    roles, asked = survey.roles, survey.options.layout == "months"
    free = survey.free(cells.NUMBER, cells.MISSING)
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
        len(roles.time) == 1 and roles.time[0].kind == cells.NUMBER and survey.whole_between(roles.time[0], -9999, 9999)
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


def find_days(survey: Survey) -> None:
    roles, asked = survey.roles, survey.options.layout == "days"
    by_prefix: dict[str, list[Column]] = {}
    for column in survey.free(cells.NUMBER, cells.MISSING):
        if match := re.fullmatch(r"(\D*?)\W?\d\d?|", column.heading):
            by_prefix.setdefault((match[1] or "").lower(), []).append(column)
    for prefix, days in by_prefix.items():
        numbers = [int(re.sub(r"\D", "", column.heading) or day) for day, column in enumerate(days, 1)]
        if len(roles.time) not in (1, 2) or numbers != _DAYS:
            continue
        is_plain = bool(days[0].heading) and prefix in ("", "d", "day", "value")
        if is_plain or asked or _has_short_months(survey, days):
            roles.layout, roles.steps, roles.values = "days", list(_DAYS), days
            if not is_plain and not asked:
                roles.warnings.append("Read as a month's days per row. If they are stations, say --layout columns.")
            return
    if asked:
        raise InputError("The layout 'days' needs a year, a month, and columns headed 1 to 31.", "layout")


def _has_short_months(survey: Survey, days: list[Column]) -> bool:
    """Five months in twelve have no 31st, so that column is blank or coded far more often than the 28th."""
    rows = len(survey.table.lines)
    filled_28, filled_31 = (np.sum(~np.isin(survey.known(days[day - 1]), SENTINELS)) / rows for day in (28, 31))
    return bool(0.25 < filled_28 - filled_31 < 0.6)


def find_years(survey: Survey) -> bool:
    roles, first = survey.roles, survey.table.columns[0]
    years = names.run_of_years([column.heading for column in survey.table.columns])
    is_time = first.kind == cells.DATE or names.mentions_time(first.heading)
    if years and not is_time and first.heading != str(years[0]):
        roles.layout, roles.steps, roles.time, roles.station = "years", years, [], roles.station or first
        roles.values = [column for column in survey.table.columns if column.heading in map(str, years)]
    elif survey.options.layout == "years":
        raise InputError("The layout 'years' needs a column of stations, and columns headed by years.", "layout")
    return roles.layout == "years"
