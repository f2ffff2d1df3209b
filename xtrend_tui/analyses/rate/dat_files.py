"""The original program's four output files: whitespace columns, in blocks that gnuplot's `index` picks."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xtrend_tui.analyses.rate import estimates, events, pages
from xtrend_tui.analyses.rate.classes import classes
from xtrend_tui.analyses.rate.study import study
from xtrend_tui.analyses.rate.subjects import RateRun
from xtrend_tui.core.arrays import batches
from xtrend_tui.core.progress import tracked
from xtrend_tui.core.wording import as_text


def dat_files(run: RateRun) -> dict[str, str]:
    def block(title: str, columns: Mapping[str, Any]) -> str:
        rows, form = np.column_stack(list(columns.values())), " ".join(["%.12g"] * len(columns)) + "\n"
        parts = (rows[part] for part in tracked(batches(len(rows), 50_000), "Writing tables", run.progress))
        text = "".join(form * len(part) % tuple(part.ravel().tolist()) for part in parts)
        return f"# {title}\n# {' '.join(columns)}\n{text.replace('nan', 'NaN')}"

    series, found, rates = study(run).series, events.events(run), estimates.rates(run)
    files: dict[str, list[str]] = {"XTREND02.DAT": [], "XTREND03.DAT": []}
    if series.needs_detection:
        files["XTREND01.DAT"] = [
            block("series", _series_columns(run)),
            block("events", {"t": found.t, "x3": found.magnitude}),
        ]
    if events.uses_background(run):
        cvs = {"k": events.k_cv(run), **({"ku": events.raw_cv(run)} if series.d is not None else {})}
        files["CVMED.DAT"] = [
            block(f"cross-validation of {symbol}", {symbol: cv.k, "CV1": cv.cv1, "CV2": cv.cv2, "CVm": cv.cvm})
            for symbol, cv in cvs.items()
        ]
    for number, rate in rates.items():
        group = classes(run)[number - 1]
        magnitudes = {"x3": group.magnitude} if group.bounds else {}
        files["XTREND02.DAT"] += [
            block(f"class {number}: events", {"t": group.t, **magnitudes}),
            block(f"class {number}: events and pseudodata", {"t": rate.estimate.points}),
        ]
        columns = {"t": rate.time, "lambda": rate.rate, "lower": rate.lower, "upper": rate.upper}
        files["XTREND03.DAT"].append(block(f"class {number}: u = {rate.u:.6f}, p = {rate.p:.6g} (one-sided)", columns))

    fields = pages.record_facts(run), pages.event_facts(run), pages.class_facts(run, rates=True, bands=True)
    header = "".join(
        f"# Information field {number}\n" + "".join(f"#   {label}: {as_text(text)}\n" for label, text in facts)
        for number, facts in enumerate(fields, 1)
    )
    return {name: header + "\n\n".join(blocks) for name, blocks in sorted(files.items())}


def _series_columns(run: RateRun) -> dict[str, object]:
    series = study(run).series
    columns: dict[str, object] = {"t": series.t, "x": events.searched(run)}
    if events.uses_background(run):
        background = events.background(run, events.k(run))
        columns |= {"b": background.median, "v": background.mad, "b+z*v": background.threshold(events.z(run))}
    else:
        unused = np.full_like(series.t, np.nan)
        columns |= {"b": unused, "v": unused, "threshold": np.full_like(series.t, events.threshold(run))}
    return columns | ({} if series.d is None else {"d": series.d, "x_u": series.x, "b_u": events.raw_background(run)})
