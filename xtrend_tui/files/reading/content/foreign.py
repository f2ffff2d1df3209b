"""Files that are no tables, refused for what they are."""

import re
from collections.abc import Sequence

from xtrend_tui.core.errors import InputError

_TEXTS = {
    r'\{\s*["}]|\[\s*[\[{]|\[\s*("[^"\n]*"|-?[\d.]+)\s*,': "This is a JSON file, not a table. Export it as CSV.",
    r"(?i)<!doctype html|<html": "This is a web page, not a table. The download may have failed: try it again.",
    r"<\?xml": "This is an XML file, not a table. Export it as CSV.",
}
_LIPD = "This is a LiPD file, which we don't read. Export its measurement table as CSV, with a line of column names."


def refuse_foreign_text(text: str) -> None:
    head = text[:2000].lstrip()
    for pattern, refusal in _TEXTS.items():
        if re.match(pattern, head):
            is_lipd = "JSON" in refusal and re.search(r'(?i)"(lipdVersion|paleoData)"', text)
            raise InputError(_LIPD if is_lipd else refusal)


def refuse_foreign_archive(names: Sequence[str]) -> None:
    if any(name.endswith(".jsonld") for name in names):
        raise InputError(_LIPD)
    if any(name.endswith((".nc", ".nc4")) for name in names):
        raise InputError("This is a zip archive of NetCDF. Unpack it first: NetCDF can't be read while packed.")
