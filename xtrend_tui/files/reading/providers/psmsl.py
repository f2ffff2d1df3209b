"""The Permanent Service for Mean Sea Level's monthly and annual means (.rlrdata, .metdata)."""

from xtrend_tui.files.reading.providers.cutting import headless
from xtrend_tui.files.reading.providers.format import Description, Flags, Format, Quantity
from xtrend_tui.files.reading.tables.table import Table

_FLAGS = (
    Flags("missing days", {"with days missing": "^(Y|0?[1-9]|[1-3][0-9])$", "interpolated": "^99$"}),
    # The flag's digits are octal.
    Flags("flag", {"marked for attention": "[1357]$", "a mean tide level": r"[1357]\d$"}),
)


def _describe(table: Table) -> Description:
    return Description({"level": Quantity("Mean sea level", "mm", _FLAGS)}, time=("year",), missing=("-99999",))


MEANS = Format(
    "PSMSL mean sea level",
    _describe,
    signature=r"\A( *\d{4}(\.\d{4})?; *-?\d+; *(\d\d?|[NY]);[0-7]{3} *\n){2}",
    cut=headless("semicolon", "year", "level", "missing days", "flag"),
)
