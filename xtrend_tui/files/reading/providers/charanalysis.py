"""CharAnalysis's input: each sample's top and bottom depth, top and bottom age, volume, and count of charcoal."""

import numpy as np

from xtrend_tui.core.wording import as_text
from xtrend_tui.files.reading.providers.format import (
    Description,
    Format,
    Quantity,
    has_headings,
    heading,
    numbers_under,
)
from xtrend_tui.files.reading.tables.table import Table

_HEADINGS = ("(?i)age ?Top.*", "(?i)age ?Bot.*", "(?i)(char ?)?Vol.*", "(?i)(char ?)?Count.*")


def _describe(table: Table) -> Description:
    top, bottom, volume, count = (heading(pattern, table) for pattern in _HEADINGS)
    volumes, counts = numbers_under(volume, table), numbers_under(count, table)
    unequal = f"The samples differ in volume ({as_text(volume)}), and the counts were not divided by it."
    description = Description(
        {count: Quantity("Charcoal count")},
        ends=(top, bottom),
        # Any negative number marks a missing sample.
        missing=tuple(f"{code:.15g}" for code in np.unique(counts[counts < 0])),
        warnings=(unequal,) if len(np.unique(volumes[volumes > 0])) > 1 else (),
    )
    return description.without((volumes <= 0) & (counts >= 0), table, "without a sample's volume")


SAMPLES = Format("CharAnalysis input", _describe, fits=has_headings("(?i)cm ?Top.*", *_HEADINGS))
