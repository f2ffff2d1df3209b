"""What the analyses of maxima draw in the same way."""

import numpy as np

from xtrend_tui.charts.model import Axis, Band, Colour
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.distributions.gev import period_variate

_MARKED = np.array([2.0, *10.0 ** np.arange(1, 10)])


def period_axis() -> Axis:
    """Its values are Gumbel variates, against which Gumbel's levels are a straight line."""
    ticks = [(x, f"{period:,.0f}") for x, period in zip(period_variate(_MARKED), _MARKED, strict=True)]
    return Axis("Return period [yr]", ticks=ticks)


def bounded_band(x: FloatArray, ends: FloatArray, shown: FloatArray, label: str, colour: Colour) -> Band:
    """An interval without an end must not flatten the values `shown`, so it leaves the plot well beyond their range."""
    low, high = float(np.nanmin(shown)), float(np.nanmax(shown))
    span = high - low
    lower, upper = np.clip(ends, low - 10 * span, high + 10 * span)
    return Band(x, lower, upper, reach=(low - span, high + span), label=label, colour=colour)
