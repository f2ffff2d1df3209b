"""The marks of a missing value that xarray leaves in: CF's valid range, default fill values, and sentinels."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from xtrend_tui.files.reading.meaning.numbers import SENTINELS, lies_far_outside

_UNWRITTEN = 1e30
"""The default fill value of floats lies beyond this."""
_CODES = SENTINELS[(SENTINELS < 0) | (SENTINELS >= 999)]
"""Among a grid's millions of values, a real 99.9 is too likely."""


def declared_marks(variable: Any, values: np.ndarray) -> dict[str, np.ndarray]:
    """Where the unpacked `values` of a variable are missing by the CF conventions, section 2.5.1."""
    from netCDF4 import default_fillvals

    attributes, encoding = variable.attrs, variable.encoding
    stored = np.dtype(encoding.get("dtype", variable.dtype))
    scale, offset = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    slack = abs(scale) / 2 if stored.kind in "iu" else 0.0

    def unpacked(limit: Any) -> float:
        """A limit is packed like the values, unless it is a float and they are integers."""
        limit = np.asarray(limit)
        if limit.dtype.kind == "f" and stored.kind != "f":
            return float(limit)
        if encoding.get("_Unsigned") == "true" and limit < 0:
            limit = limit.astype(stored).astype(f"u{stored.itemsize}")
        return float(limit) * scale + offset

    marks = {}
    # Bytes have too few values to spare one.
    if stored.kind in "iu" and stored.itemsize > 1 and encoding.get("_FillValue") is None:
        fill = unpacked(default_fillvals[stored.str[1:]])
        marks["never written"] = np.abs(values - values.dtype.type(fill)) <= slack

    ends = np.ravel(attributes.get("valid_range", []))
    low, high = ends if len(ends) == 2 else (attributes.get("valid_min"), attributes.get("valid_max"))
    for limit, side in ((low, -1), (high, 1)):
        if np.asarray(limit).dtype.kind in "fiu":
            is_packed = np.asarray(limit).dtype.kind != "f" or stored.kind == "f"
            outward = side * (np.sign(scale) if is_packed else 1)
            is_outside = outward * (values - values.dtype.type(unpacked(np.ravel(limit)[0]))) > slack
            marks["outside the valid range"] = marks.get("outside the valid range", False) | is_outside
    return marks


def drop_codes(values: np.ndarray, codes: Sequence[float], sentinels: bool) -> Counter[str]:
    """Make NaN of one point's codes, and count them. A sentinel is one only far outside its other values."""
    counts: Counter[str] = Counter()

    def drop(name: str, where: np.ndarray) -> None:
        counts[name] += int(where.sum())
        values[where] = np.nan

    for code in codes:
        drop(f"{code:g}", values == values.dtype.type(code))
    ends = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
    if (np.abs(ends) >= _UNWRITTEN).any():
        drop("never written", np.abs(values) >= _UNWRITTEN)
        ends = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
    suspects = np.append(_CODES, [-1e20, 1e20]).astype(values.dtype)
    if sentinels and (ends[:, None] == suspects).any():
        is_suspect = np.isin(values, suspects)
        real = values[~is_suspect & ~np.isnan(values)]
        low, high = (real.min(), real.max()) if real.size else (0.0, 0.0)
        for code in np.unique(values[is_suspect]):
            if lies_far_outside(code, low, high):
                drop(f"{code:g}", values == code)
    return +counts
