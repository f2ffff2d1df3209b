"""What column names tell about their role, in English, German, Dutch and French."""

import re
from collections.abc import Sequence
from itertools import pairwise


def _whole(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{pattern})(?: ?[(\[].*)?", re.IGNORECASE)


def _word(pattern: str) -> re.Pattern[str]:
    """For `search`. Words are parted by anything but letters, or by a capital after a small letter."""
    edge = r"(?:(?<![^\W\d_])|(?![^\W\d_])|(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[a-z]))"
    return re.compile(rf"{edge}(?i:{pattern}){edge}")


YEAR = _whole(r"years?|yr|yyyy|yy|jahr|jaar|jjjj|ann[ée]e|a[ñn]o|year[ _]?(ce|ad|nu)|water[ _]?year|wy")
MONTH = _whole(r"month|mnth|mth|mon|mo|mm|monat|maand|mois|mes|month_nu")
DAY = _whole(r"day|dd|dy|da|tag|dag|jour|d[ií]a|day_nu")
DAY_OF_YEAR = _whole(r"doy|day[ _]?of[ _]?year|yday|jday")
HOUR = _whole(r"hour|hr|hh|stunde|uur|heure")
MINUTE = _whole(r"minutes?")
SECOND = _whole(r"ss|seconds?")
CLOCK = _whole(r"time|hhmm|hh:mm|hrmn|uhrzeit|zeit|tijd|heure|hora")
STATION = _whole(
    r"(wmo[ _]?)?(stations?|stn|sta|site|gauge|gage|record|pegel)[ _.-]?(id|no|nr|number|code|name|abbr|nummer)?"
    r"|id|location|num_poste|estacao[ _]?codigo"
)
ELEMENT = _whole(r"element|param(eter)?|variable|datatype")
VALUE = _whole(r"values?|wert|waarde|valeur|x|data|maximum|max|amax|mag|magnitude")
MEAN = _whole(r"mean|average|avg|mittel(wert)?|gemiddelde|moyenne|media")
MINIMUM = _whole(r"min|minimum")
DURATION = _whole(r"d|dt|(duration|dauer|dur)([ _].*)?")
LATITUDE = _whole(r"lat|latitude|(geo)?breite|dec_lat_va")
LONGITUDE = _whole(r"lon|long|lng|longitude|(geo)?l(ä|ae)nge|dec_long_va")
NAME = _whole(r"name|station[ _]?(name|nm)|stationsname|naam|nom")

DATE_ALONE = re.compile(r"(?i)(excel|serial)?[ _]?(date|datum|fecha|date[ _]?time|timestamp|peak_dt|yyyy-mm-dd)")
DATE = _word(r"date|datum|datetime|dt|yyyymm(dd)?(hh)?|timestamp")
TIME = _word(r"t|time|zeit|tijd|years?|yrs?|jahr|jaar|age|alter|yrbp|bp|b2k|ka|kyr|ce|ad")
AGE = _word(r"age|alter|(cal)?(yrs?|years|ka|kyr)?b\.?p|b2k|ka|kyr|myr")
MILLION_YEARS = re.compile(r"(?<![^\W\d_])(Ma|[Mm]y[ra])(?![^\W\d_])|(?<=[a-z])Ma\b|(?i:millions? (of )?y)")
BEFORE_COMMON_ERA = _word(r"(cal)?b\.?c\.?e?|v\.? ?chr|av\.? ?j\.?-?c")
COMMON_ERA = _word(r"ad|ce|year(ad|ce)")
TOP = _word(r"top|young(est)?|upper")
BOTTOM = _word(r"bot(tom)?|base|old(est)?|lower")
_FLAG = (
    r"qn|cd|codes?|[mqs]?flags?|flg|quality|qual(ifiers?|it(ä|ae)ts?|it[ée])?|qc|qa|(pr(ü|ue)f)?status|attributes|eor"
    r"|^ind$"
)
_IDENTIFIER = r"staid|souid|id$|^param$|version|(?:station|site)[ _]number"
_DEPTH = r"(?<!snow)(?<!rain)(?<!(?:snow|rain)[ _])(?<!water[ _])depth|tiefe|mbsf|cmbsf|mcd"
FLAG, IDENTIFIER = _word(_FLAG), _word(_IDENTIFIER)
AUXILIARY = _word(
    rf"{_FLAG}|{_IDENTIFIER}|{_DEPTH}|elev(ation)?|altitude|err(or)?|sigma|sd|std|unc(ertainty)?|index|samples?|count"
)
MEASURED_TOO = _word(r"depth|tiefe|elev(ation)?|altitude|count|index|sd")
"""Auxiliary as a rule, but the value where there is no other."""
STATISTIC = _word(r"mean|avg|median|min|max|sum|total|anom(aly)?|clim(atology)?")
FLOW = _word(r"discharge|(stream)?flow|abfluss|durchfluss|afvoer|d[ée]bit")
STAGE = _word(r"stage|gau?ge[ _]?(height|ht)|(water[ _]?)?level|wasserstand|waterstand|hauteur")
DIRECTION = _word(r"w?dir|direction|richtung")
REMARK = _word(r"notes?|remarks?|comments?|bemerkung(en)?|opmerking|source|symbol")
VARIABLE = _word(
    r"t(max|min|mean|avg)|(max|min)tp|temp(erature)?|rain(fall)?|pr(e?cp|ecip(itation)?)|sun|wind|discharge|flow|stage|sst|soi"
    r"|snow|pressure|[bdg][hn]i|va|deut|vssi|damage|level|c?o|d\d+[a-z]+"
)

_UNITS = r"mm|cm|in|ft|cfs|m3s|m3|ppb|ppm|[num]?g|hPa|degC|degF|knots|kt"
_JOINED_UNIT = re.compile(rf"(?P<name>[^\W_]\w*?)_(?P<unit>(?:{_UNITS}|m)_per_\w+|per_cm2\w*|{_UNITS})")


def mentions_time(heading: str) -> bool:
    return bool(TIME.search(heading) or DATE.search(heading))


def run_of_years(headings: Sequence[str]) -> list[int]:
    """The years that all but the first few headings count through, if they do."""
    years = [int(heading) for heading in headings if re.fullmatch(r"(1\d|2[0-3])\d\d", heading)]
    in_order = all(later == earlier + 1 for earlier, later in pairwise(years))
    return years if in_order and len(years) >= max(6, len(headings) - 5) else []


def age_unit(name: str) -> str:
    """The unit of an age column, such as 'ka' for Age_ka."""
    if _word(r"(ka|kyrs?|ky)(bp)?").search(name):
        return "ka"
    if _word(r"ma|myr").search(name) or MILLION_YEARS.search(name):
        return "Ma"
    return "yr" if BEFORE_COMMON_ERA.search(name) or re.search(r"(?i)yr|year|b\.?p|b2k|\[a\b", name) else ""


def split_unit(name: str) -> tuple[str, str]:
    """'S [µg/kg]' as ('S', 'µg/kg')."""
    match = re.fullmatch(r"(.+?)\s*(?:\[([^\[\]]+)\]|\(([^()]+)\))", name)
    return (match[1], match[2] or match[3]) if match else (name, "")


def quantity_and_unit(heading: str) -> tuple[str, str]:
    """As `split_unit`, and also where underscores stand for brackets: 'S_ug_per_kg' as ('S', 'ug/kg')."""
    match = _JOINED_UNIT.fullmatch(heading)
    # Only rain and snow come in inches; flow_in is an inflow.
    if not match or (match["unit"] == "in" and not re.search(r"(?i)pre?c|rain|snow", match["name"])):
        return split_unit(heading)
    unit = re.sub(r"^per_", "per ", match["unit"]).replace("_per_", "/").replace("_", " ")
    return match["name"].replace("_", " "), unit


def time_label(heading: str) -> str:
    """For an axis: 'year_CE' as 'Year CE', and 'age_mid_yrBP' as 'Age [yr BP]'. Other headings stay."""
    if match := re.fullmatch(r"(?i)age(?:_(?:mid|mean|median))?_(cal_?)?(yrs?|ka|kyr|ma)_?(bp|b2k)?", heading):
        return f"Age [{' '.join(filter(None, [match[1] and 'cal', match[2], match[3]]))}]"
    match = re.fullmatch(r"(?i)(year|time|age)(?:_(ce|ad|bp|bc))?", heading)
    return " ".join(filter(None, [match[1].capitalize(), match[2]])) if match else heading
