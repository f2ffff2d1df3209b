"""CharAnalysis's input: each sample's top and bottom depth, top and bottom age, volume, and count of charcoal."""

from xtrend_tui.files.reading.providers.format import Description, Format, Quantity
from xtrend_tui.files.reading.tables.table import Table


def _describe(table: Table) -> Description:
    top, bottom, volume, count = table.columns[2:6]
    volumes = {volume.cell(row) for row in range(len(table.lines))}
    unequal = f"The samples differ in volume ({volume.name}), and the counts were not divided by it."
    return Description(
        {count.heading: Quantity("Charcoal count")},
        ends=(top.heading, bottom.heading),
        warnings=(unequal,) if len(volumes) > 1 else (),
    )


SAMPLES = Format("CharAnalysis input", r"(?i)\A\W*cm ?Top.*cm ?Bot.*age ?Top.*age ?Bot.*Vol.*Count", _describe)
