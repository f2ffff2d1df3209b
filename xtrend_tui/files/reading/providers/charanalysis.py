"""CharAnalysis's input: each sample's top and bottom depth, top and bottom age, volume, and count of charcoal."""

from xtrend_tui.core.wording import as_text
from xtrend_tui.files.reading.providers.format import Description, Format, Quantity, has_headings, heading
from xtrend_tui.files.reading.tables.table import Table

_HEADINGS = ("(?i)age ?Top.*", "(?i)age ?Bot.*", "(?i)(char ?)?Vol.*", "(?i)(char ?)?Count.*")


def _describe(table: Table) -> Description:
    top, bottom, volume, count = (heading(pattern, table) for pattern in _HEADINGS)
    volumes = set(map(table.column(volume, "value").cell, range(len(table.lines))))
    unequal = f"The samples differ in volume ({as_text(volume)}), and the counts were not divided by it."
    return Description(
        {count: Quantity("Charcoal count")}, ends=(top, bottom), warnings=(unequal,) if len(volumes) > 1 else ()
    )


SAMPLES = Format("CharAnalysis input", _describe, fits=has_headings("(?i)cm ?Top.*", *_HEADINGS))
