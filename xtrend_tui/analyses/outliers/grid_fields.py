"""The fits of a grid's points, as arrays."""

import numpy as np

from xtrend_tui.analyses.outliers import fits, records, words
from xtrend_tui.analyses.outliers.records import OutlierRun
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.outliers.result import OutlierTest
from xtrend_tui.core.wording import confidence
from xtrend_tui.runs.fields import Field, Fields, period_axis
from xtrend_tui.runs.records import unit, value_label
from xtrend_tui.runs.run import step


@step
def fields(run: OutlierRun) -> Fields:
    """Each fit's results start with its name."""
    found, network = [test for test in fits.tests(run) if test.records], records.blocks(run).network
    fitted = {own.record for test in found for own in test.records}
    kept = [row for row, name in enumerate(network.names) if name in fitted]
    rows, maxima = {network.names[row]: place for place, row in enumerate(kept)}, network.maxima[kept]
    by_name = {
        "n": Field("number of maxima", np.sum(~np.isnan(maxima), axis=1)),
        "maximum": Field("largest value", np.nanmax(maxima, axis=1), unit(run)),
    }
    attributes: dict[str, object] = {}
    for test in found:
        prefix = fits.key(test).replace("-", "_").replace("^", "_")
        by_name |= {f"{prefix}_{name}": own for name, own in _of_a_fit(run, test, rows).items()}
        attributes |= {f"{prefix}_verdict": test.verdict, f"{prefix}_p": test.p}
    periods = sorted(set(run.settings.periods))
    return Fields(
        title=f"Outlier test of the annual maxima of {value_label(run)}",
        ids=list(rows),
        by_name=by_name,
        axes=period_axis(periods),
        shown={"period": int(np.argmin(np.abs(np.log(np.array(periods) / 100))))},
        attributes=attributes,
    )


def _of_a_fit(run: OutlierRun, test: OutlierTest, rows: dict[str, int]) -> dict[str, Field]:
    own_rows = [rows[own.record] for own in test.records]

    def field(long_name: str, values: FloatArray, units: str = "1") -> Field:
        every = np.full((len(rows), *values.shape[1:]), np.nan)
        every[own_rows] = values
        return Field(f"{words.name(test)}: {long_name}", every, units, along="period" if values.ndim > 1 else "")

    periods, in_order = np.unique(test.options.periods, return_index=True)
    lower, upper = fits.intervals(run, test)[:, :, in_order]
    interval = f"end of the {confidence(run.settings.alpha)} interval of the return level"
    of_parameters = "" if test.power else unit(run)
    found = {
        "delta_x": field("excess of the largest value", np.array([own.delta_x for own in test.records])),
        "level": field("return level", test.levels(periods), unit(run)),
        "level_lower": field(f"lower {interval}", lower, unit(run)),
        "level_upper": field(f"upper {interval}", upper, unit(run)),
        "location": field("location parameter", test.fits.location, of_parameters),
        "scale": field("scale parameter", test.fits.scale, of_parameters),
    }
    if test.fit != "gumbel":
        found["shape"] = field("shape parameter, positive for a heavy tail", test.fits.shape)
    if test.power:
        found["exponent"] = field("power k of the values", np.array([own.exponent for own in test.records]))
    return found
