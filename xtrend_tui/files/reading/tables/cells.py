"""What one cell's text is: a number, a date, a time of day, a missing mark, or words."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

NUMBER, DATE, CLOCK, MISSING, TEXT, MIXED = "ndcmtx"
"""One letter each, so that a row's kinds form a short string. MIXED is several numbers that were not split."""

SPREADSHEET_ERRORS = (
    "#N/A",
    "#DIV/0!",
    "#NAME?",
    "#NULL!",
    "#NUM!",
    "#REF!",
    "#VALUE!",
    "#NV",
    "#BEZUG!",
    "#WERT!",
    "#ZAHL!",
)
_MISSING_WORDS = {
    *map(str.lower, SPREADSHEET_ERRORS),
    "",
    "na",
    "n/a",
    "nan",
    "-nan",
    "null",
    "none",
    "<na>",
    "n.a.",
    "nd",
    "n.d.",
    "missing",
    "lücke",
}
_MONTH_NAMES = (
    "january januar jänner januari janvier enero gennaio",
    "february februar februari février fevrier febrero febbraio",
    "march märz maerz mrz maart mrt mars marzo",
    "april avril abril aprile",
    "may mai mei mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august augustus août aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre decembre diciembre dicembre",
)
_MONTHS = {
    name[:letters]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for letters in (3, 4, len(name))
    if name[:letters] != "jui"
}

_DIGITS = (
    r"\d+(?:[.,]\d*)?|[.,]\d+"
    r"|\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d{1,3}(?:\.\d{3})+(?:,\d*)?|\d{1,3}(?:[ \xa0\u202f\u2009'’]\d{3})+(?:[.,]\d*)?"
)
_FLAG = r" *(?:[*#†‡$€£%?!+°]{1,3}|°?[^\W\d_]{1,2}\*?|[(\[][^\d)\]][^)\]]*[)\]])| +(?:[#!].*|[^\W\d_]{3,}\.?)"
NUMERAL = re.compile(
    rf"'?(?P<sign>[-+−–]?)[$€£]?(?P<digits>{_DIGITS})(?:[eEdD](?P<exponent>[-+−]?\d{{1,3}}))?(?P<flag>{_FLAG})?",
    re.ASCII,
)
SUMMER_TIME = {"CEST": "CET", "MESZ": "MEZ", "BST": "GMT", "WEST": "WET", "EEST": "EET"} | {
    f"{zone}DT": f"{zone}ST" for zone in ("A", "E", "C", "M", "P", "AK", "AE", "AC", "NZ")
}
"""Each zone is an hour ahead of the other."""
_ZONE = rf"(?P<zone>Z|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|UTC|{'|'.join([*SUMMER_TIME, *SUMMER_TIME.values()])})"
_CLOCK = rf"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?P<half>[AP]M)? ?{_ZONE}?"
TIME_OF_DAY = re.compile(_CLOCK, re.IGNORECASE)
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DATES = [
    re.compile(rf"{form}(?:(?:T|,? +){_CLOCK}|Z)?", re.IGNORECASE)
    for form in (
        r"(?P<year>-?\d{3,4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>\d{4})(?:[-/]|M(?=\d\d))(?P<month>\d\d?)",
        r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<other>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
        rf"(?:[^\W\d_]{{2,10}}[.,]* )?(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?{_NAME}[-/ ,]*(?P<year>\d{{4}}|\d\d)",
        rf"(?:[^\W\d_]{{2,10}}[.,]* )?{_NAME}[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?[-/ ,]+(?P<year>\d{{4}})",
        rf"{_NAME}[-/ ,]*(?P<year>\d{{4}}|(?<=[- ])\d\d)",
        rf"(?P<year>\d{{4}})[-/ ]{_NAME}(?:[-/ ](?P<day>\d\d?))?",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?=[T ])",
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d|[?X-]{2})(?P=mark)(?P<day>[?X-]{2})",
    )
]
# The clock without colons, or joined to the date: 19840210/1200, 2001-01-31T06, 1984021012:00.
_DATES += [
    re.compile(rf"(?P<year>\d{{4}}){date}(?P<hour>[0-2]\d){minutes}{_ZONE}?")
    for date, minutes in (
        (r"(?P<month>[01]\d)(?P<day>[0-3]\d)[T/_ ]", r"(?P<minute>\d\d)?(?P<second>\d\d)?"),
        (r"-(?P<month>\d\d)-(?P<day>\d\d)[T/_ ]", r"(?P<minute>\d\d)?(?P<second>\d\d)?"),
        (r"(?P<month>[01]\d)(?P<day>[0-3]\d):?", r":(?P<minute>\d\d)"),
        (r"(?P<month>[01]\d)(?P<day>[0-3]\d):", r"(?P<minute>\d\d)"),
    )
]
_END_OF_INTERVAL = re.compile(r"(?<=\d|Z)/\d{4}-\d\d-\d\d(?:T[\d:.]+Z?)?$")
_TWO_NUMBERS = re.compile(r"(?:^|[\s;|,]|\d-[^\W\d]+-)[-+−]?[\d.]*\d[-\d/.:*]*[\s;|,]+[-+−]?\.?\d|\d\s*[;\t|]")


class DateParts(NamedTuple):
    """`either_order`: month and day stand as written, and may be the other way round. Day −1: a month alone.

    A month or day of 0 is unknown. `zone` is in days ahead of UTC, or of standard time if it is given by name.
    """

    year: int
    month: int
    day: int
    day_fraction: float
    either_order: bool
    short_year: bool
    zone: float


def month_number(name: str) -> int | None:
    return _MONTHS.get(name.lower().rstrip("."))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING_WORDS or not cell.strip("-–—.*?_/")


def day_fraction(clock: re.Match[str]) -> float:
    part = clock.groupdict()
    if part["hour"] is None:
        return 0.0
    hour = int(part["hour"])
    if half := part.get("half"):
        hour = hour % 12 + 12 * (half.upper() == "PM")
    seconds = float((part.get("second") or "0").replace(",", "."))
    return (hour + int(part["minute"] or 0) / 60 + seconds / 3600) / 24


@lru_cache(maxsize=100)
def zone_offset(zone: str | None) -> float:
    """In days. NaN where no zone is given."""
    if not zone:
        return math.nan
    if offset := re.search(r"([+-])(\d\d?)(?::?(\d\d))?$", zone):
        return (-1 if offset[1] == "-" else 1) * (int(offset[2]) + int(offset[3] or 0) / 60) / 24
    return (zone.upper() in SUMMER_TIME) / 24


def date_parts(cell: str) -> DateParts | None:
    """Of an ISO interval, those of its start."""
    if len(cell) > 20:
        cell = _END_OF_INTERVAL.sub("", cell)
    for form in _DATES:
        if match := form.fullmatch(cell):
            part = match.groupdict()
            month = month_number(part["name"]) if "name" in part else _known(part.get("month") or part["first"])
            if month is not None:
                day = part.get("day") or part.get("other")
                return DateParts(
                    year=int(part["year"]),
                    month=month,
                    day=_known(day) if day else -1,
                    day_fraction=day_fraction(match),
                    either_order="first" in part,
                    short_year=len(part["year"]) == 2,
                    zone=zone_offset(part["zone"]),
                )
    return None


def _known(digits: str) -> int:
    return int(digits) if digits.isdecimal() else 0


@lru_cache(maxsize=65_536)
def kind(cell: str) -> str:
    if len(cell) > 400:
        return TEXT
    numeral = NUMERAL.fullmatch(cell)
    if numeral and not numeral["flag"]:
        return NUMBER
    if is_missing(cell):
        return MISSING
    if date_parts(cell):
        return DATE
    if numeral:
        return NUMBER
    if TIME_OF_DAY.fullmatch(cell):
        return CLOCK
    return MIXED if _TWO_NUMBERS.search(cell) else TEXT
