"""Which column is the time, the value, the duration and the station: as given, or else guessed."""

from functools import partial

import numpy as np

from xtrend_tui.core.errors import InputError
from xtrend_tui.files.reading import names
from xtrend_tui.files.reading.meaning.layouts import find_days, find_months, find_years
from xtrend_tui.files.reading.meaning.numbers import NumberReader
from xtrend_tui.files.reading.meaning.roles import Roles
from xtrend_tui.files.reading.meaning.survey import Survey
from xtrend_tui.files.reading.meaning.time_columns import is_time, segment_ends, time_columns, unused_times
from xtrend_tui.files.reading.meaning.value_columns import find_values
from xtrend_tui.files.reading.options import ReadingSettings
from xtrend_tui.files.reading.tables import cells
from xtrend_tui.files.reading.tables.table import Column, Labels, Table


def find_roles(table: Table, numbers: NumberReader, options: ReadingSettings, *, network: bool) -> Roles:
    survey = Survey(table, numbers, options)
    roles = survey.roles
    roles.values = _given(survey, "value")
    roles.duration = next(iter(_given(survey, "duration")), None)
    roles.station = next(iter(_given(survey, "station")), None)
    roles.ends = _given(survey, "top") + _given(survey, "bottom")
    if len(roles.ends) == 1:
        raise InputError("A segment has two ends: give both --top and --bottom.", "bottom" if options.top else "top")
    roles.time = _given_time(survey)
    if table.labels and _follow_labels(survey, table.labels):
        return roles

    if options.layout in (None, "years") and not roles.values and find_years(survey):
        return roles
    if not (options.time or options.value or roles.time or roles.ends) and _lists_places(survey):
        roles.lists_places = True
        roles.warnings.append("This is a list of stations, without times. Give it as --stations, beside the data.")
        return roles
    if not options.station:
        roles.station = _named_station(survey)
    if options.station != "none":
        roles.element = _element(survey)
    guesses_time = not (options.time or roles.time or roles.ends)
    if guesses_time:
        roles.ends = [] if options.duration else segment_ends(survey)
        roles.time = [] if roles.ends else time_columns(survey)
    if not options.station and not roles.station:
        roles.station = _unnamed_station(survey)
    if options.layout == "months" or not (options.layout or roles.values):
        find_months(survey)
    if options.layout == "days" or not (options.layout or roles.values):
        find_days(survey)
    if not roles.steps:
        if not options.duration and not roles.ends:
            roles.duration = survey.first(partial(_is_duration, survey))
        if not options.value:
            find_values(survey, network=network)
        if guesses_time:
            roles.warnings += unused_times(survey)
    return roles


def _follow_labels(survey: Survey, labels: Labels) -> bool:
    """Give the roles that the labels state and no setting has changed, and say whether that settles all."""
    roles, options = survey.roles, survey.options
    if not options.time and not roles.ends:
        roles.time = survey.table.columns[: labels.time_columns]
    if not labels.holds_records or options.value or options.layout not in (None, "columns"):
        return False
    roles.values = [column for column in survey.table.columns[labels.time_columns :] if not roles.of(column)]
    roles.layout = "columns" if len(roles.values) > 1 else "series"
    return True


def _lists_places(survey: Survey) -> bool:
    ids = survey.named(names.STATION, cells.NUMBER, cells.TEXT)
    has_coordinates = survey.named(names.LONGITUDE) and survey.named(names.LATITUDE)
    if not ids or not has_coordinates or len(ids.labels) < len(survey.table.lines):
        return False
    others = [column for column in survey.table.columns if column is not ids]
    return not any(is_time(survey, column) or names.TIME.search(column.heading) for column in others)


def _given(survey: Survey, setting: str) -> list[Column]:
    wanted = getattr(survey.options, setting)
    return [] if wanted in (None, "none") else [survey.table.column(wanted, setting)]


def _given_time(survey: Survey) -> list[Column]:
    wanted = survey.options.time or ""
    if "," in wanted and not any(column.heading == wanted for column in survey.table.columns):
        return [survey.table.column(part, "time") for part in wanted.split(",")]
    return _given(survey, "time")


def _is_duration(survey: Survey, column: Column) -> bool:
    """By its name, or because it holds the very steps between the times."""
    durations, roles = survey.known(column), survey.roles
    columns = len(survey.free()) + len(roles.values)
    if columns < 2 or not durations.size or np.median(durations) <= 0:
        return False
    if names.DURATION.fullmatch(column.heading) and (len(column.heading) > 2 or columns == 2):
        return True
    if columns != 2 or len(roles.time) != 1 or roles.time[0].kind != cells.NUMBER or column is survey.free()[0]:
        return False
    steps = np.abs(np.diff(survey.known(roles.time[0])))
    expected = (durations[1:] + durations[:-1]) / 2
    return len(steps) == len(expected) > 10 and bool(np.mean(np.abs(steps - expected) < 0.05 * expected) > 0.8)


def _named_station(survey: Survey) -> Column | None:
    def repeats(column: Column) -> bool:
        return column.plain is None and len(column.labels) <= max(len(column.codes) / 2, 1)

    return survey.first(lambda c: names.STATION.fullmatch(c.heading) and repeats(c), cells.NUMBER, cells.TEXT)


def _element(survey: Survey) -> Column | None:
    def names_quantities(column: Column) -> bool:
        is_named = names.ELEMENT.fullmatch(column.heading)
        by_content = not column.heading and sum(bool(names.VARIABLE.fullmatch(label)) for label in column.sample) > 1
        return bool(is_named or by_content) and 1 < len(column.labels) <= len(column.codes) / 2

    if element := survey.first(names_quantities, cells.NUMBER, cells.TEXT):
        survey.roles.warnings.append(
            f"{element.name} names different quantities, and each was taken as its own record. --only picks one."
        )
    return element


def _unnamed_station(survey: Survey) -> Column | None:
    """A column of words, or an unnamed one before the time, that tells apart rows of equal time."""
    time = survey.roles.time
    if not time or len(survey.table.lines) < 4:
        return None

    def may_name_stations(column: Column) -> bool:
        is_placed = column.kind == cells.TEXT or (not column.heading and column.number < time[0].number)
        return is_placed and column.plain is None and 1 < len(column.labels) <= len(column.codes) / 2

    candidates = [column for column in survey.free(cells.TEXT, cells.NUMBER) if may_name_stations(column)]
    rows = len(survey.table.lines)
    if not candidates or any(len(column.labels) > 0.75 * rows for column in time):
        return None
    keys = [column.codes if column.plain is None else column.plain for column in time]

    def distinct(*more: np.ndarray) -> int:
        codes = np.zeros(rows, dtype=np.int64)
        for key in (*keys, *more):
            values, own = np.unique(key, return_inverse=True)
            codes = np.unique(codes * len(values) + own, return_inverse=True)[1]
        return int(codes.max()) + 1

    times = distinct()
    if times > 0.75 * rows:
        return None
    # After the time, a list of events may have a column of kinds. Stations share most of their times.
    candidates = [c for c in candidates if c.number < time[0].number or rows > 0.6 * times * len(c.labels)]
    return next((column for column in candidates if distinct(column.codes) >= 0.99 * rows), None)
