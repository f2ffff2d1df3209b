"""The settings that overrule the reader's guesses."""

from collections.abc import Mapping
from typing import Literal, cast

from xtrend_tui.settings import Settings, setting

Delimiter = Literal["tab", "semicolon", "bar", "comma", "space"]
Decimal = Literal["point", "comma"]
Layout = Literal["series", "months", "days", "years", "columns"]
Dates = Literal["year-first", "day-first", "month-first", "excel", "none"]
Calendar = Literal["standard", "360-day", "no-leap"]


class ReadingSettings(Settings):
    time: str | None = setting(
        None,
        "Time column",
        "A name, or a number from 1. Join several with commas: year,month,day. 'none': no time.",
        "COL",
    )
    value: str | None = setting(None, "Value column", "A name, or a number from 1. 'none': times alone.", "COL")
    duration: str | None = setting(None, "Duration column", "The time that each sample averages, or 'none'.", "COL")
    top: str | None = setting(None, "Top age column", "With bottom, gives each segment's time and duration.", "COL")
    bottom: str | None = setting(None, "Bottom age column", "The other end of each segment.", "COL")
    station: str | None = setting(None, "Station column", "The station of each row, or 'none'.", "COL")
    only: tuple[str, ...] = setting((), "Only these stations", "Keep this station alone.", "ID", "repeated")
    layout: Layout | None = setting(
        None,
        "Layout",
        "What a row holds: one value (series), twelve months, a month's days, a station's years, "
        "or a column per station.",
    )
    missing: tuple[str, ...] = setting((), "Missing codes", "A further code for a missing value.", "CODE", "repeated")
    zero: tuple[str, ...] = setting(
        (), "Codes for zero", "A code that means 0, such as T for a trace of rain.", "CODE", "repeated"
    )
    sentinels: bool = setting(
        True, "Drop sentinels", "Take codes like -999 as missing where they lie far outside the data."
    )
    dates: Dates | None = setting(
        None, "Dates", "The order within a date. 'excel': spreadsheet day numbers. 'none': plain numbers."
    )
    century: int | None = setting(
        None, "Two-digit years from", "The earliest year that a two-digit year can mean.", "YEAR", ge=1, le=9999
    )
    calendar: Calendar | None = setting(None, "Calendar", "Of the dates in a table: the real one, or a model's.")
    axis: Literal["time", "age"] | None = setting(
        None, "Axis", "Whether t grows toward the present (time) or the past (age)."
    )
    time_unit: str | None = setting(None, "Unit of time", "For labels only, such as yr or ka.", "TEXT")
    value_unit: str | None = setting(None, "Unit of the values", "For labels only, such as mm.", "TEXT")
    sheet: str | None = setting(None, "Sheet", "A workbook's sheet: its name, or a number from 1.", "SHEET")
    table: int | None = setting(None, "Table", "Which of a file's tables, counted from 1.", "N", ge=1)
    header: int | None = setting(None, "Header line", "The line that names the columns, or 0 for none.", "LINE", ge=0)
    delimiter: Delimiter | None = setting(None, "Delimiter", "What separates the columns.")
    decimal: Decimal | None = setting(None, "Decimal mark", "The other mark may then group thousands.")
    encoding: str | None = setting(None, "Encoding", "Such as utf-8, utf-16 or cp1252.", "NAME")
    recognise: bool = setting(
        True,
        "Recognise formats",
        "Use what a provider's format, blank rows, repeated rows and time zones say. Off: take the rows as they stand.",
    )

    @classmethod
    def as_in_format_1(cls, values: Mapping[str, object]) -> dict[str, object]:
        return super().as_in_format_1(values) | {"recognise": False, "calendar": "standard"}


class NetworkReadingSettings(ReadingSettings):
    stations: str | None = setting(None, "Stations file", "A table of station, name, lon and lat, for maps.", "FILE")


def overlaid(options: ReadingSettings, values: Mapping[str, object]) -> ReadingSettings:
    """The settings with some values replaced. The others are read only when needed, as the steps' cache expects."""
    return cast("ReadingSettings", _Overlaid(options, values))


class _Overlaid:
    def __init__(self, options: ReadingSettings, values: Mapping[str, object]) -> None:
        self._options, self._values = options, values

    def __getattr__(self, name: str) -> object:
        return self._values[name] if name in self._values else getattr(self._options, name)
