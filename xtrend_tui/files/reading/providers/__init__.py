"""Providers' formats, a file for each. They are tried before the general reader."""

import re

from xtrend_tui.files.reading.providers import (
    bom,
    cabo,
    camels,
    charanalysis,
    dwd,
    ecad,
    ghcn,
    grdc,
    hadley,
    knmi,
    nrfa,
    psmsl,
    spc,
    usgs,
    zrxp,
)
from xtrend_tui.files.reading.providers.format import Format
from xtrend_tui.files.reading.tables.table import Table

FORMATS = {
    format.name: format
    for format in (
        *(usgs.INSTANT, usgs.DAILY, usgs.PEAKS),
        *(nrfa.MAXIMA, nrfa.PEAKS, nrfa.SERIES),
        *(ghcn.MONTHS, ghcn.ROWS, ghcn.COLUMNS),
        *(bom.ONLINE, bom.SERIES),
        *(camels.FORCING, camels.FLOW),
        grdc.STATION,
        ecad.SERIES,
        knmi.STATIONS,
        *(hadley.DAILY, hadley.ALIKE),
        dwd.STATION,
        zrxp.SERIES,
        psmsl.MEANS,
        charanalysis.SAMPLES,
        spc.REPORTS,
        cabo.WEATHER,
    )
}
ARCHIVE_MEMBERS = [format.member for format in FORMATS.values() if format.member]
_HEAD = 30_000


def by_signature(text: str) -> Format | None:
    head = text[:_HEAD]
    for format in FORMATS.values():
        if format.signature:
            find = re.match if r"\A" in format.signature else re.search  # Only for speed.
            if find(format.signature, head, re.MULTILINE):
                return format
    return None


def by_table(table: Table) -> Format | None:
    return next((format for format in FORMATS.values() if format.fits and format.fits(table)), None)
