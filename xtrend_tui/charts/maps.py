"""Maps: points on coastlines and borders."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np

from xtrend_tui.charts.model import Axis, Chart, Line, Points
from xtrend_tui.core.arrays import FloatArray

_SMALLEST_DEGREES = 4.0


def map_chart(title: str, layers: Sequence[Points], everywhere: FloatArray) -> Chart:
    """`everywhere` has the longitude and latitude of all stations, so that all maps of a network show one region."""
    known = everywhere[~np.isnan(everywhere).any(axis=1)]
    lon, lat = known.T if known.size else np.array([[-150.0, 0, 150], [-60, 0, 70]])
    # A network around the date line is drawn from 0° to 360°, and any other from −180° to 180°.
    west = 0 if np.ptp(lon % 360) < np.ptp((lon + 180) % 360) - 30 else -180

    def wrapped(degrees: FloatArray) -> FloatArray:
        return (degrees - west) % 360 + west

    x, y = _outlines()
    outlines = Line(np.append(x, x + 360), np.append(y, y), backdrop=True, colour="grey")
    shown = [replace(layer, x=wrapped(layer.x)) for layer in layers if np.isfinite(layer.x + layer.y).any()]
    axes = Axis("Longitude [°E]", _range(wrapped(lon))), Axis("Latitude [°N]", _range(lat))
    return Chart(title, *axes, [outlines, *shown], is_map=True)


def _range(degrees: FloatArray) -> tuple[float, float]:
    middle, reach = (degrees.min() + degrees.max()) / 2, max(0.58 * np.ptp(degrees), _SMALLEST_DEGREES / 2)
    return float(middle - reach), float(middle + reach)


@cache
def _outlines() -> FloatArray:
    """Every arc of the TopoJSON, which holds each coast and border once, with NaN between them."""
    world = json.loads(files(__package__).joinpath("world/countries-110m.json").read_text("utf-8"))
    scale, origin = world["transform"]["scale"], world["transform"]["translate"]
    arcs = [part for arc in world["arcs"] for part in (np.cumsum(arc, axis=0) * scale + origin, [[np.nan, np.nan]])]
    points = np.concatenate(arcs)
    across_the_date_line = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180)
    return np.insert(points, across_the_date_line + 1, np.nan, axis=0).T
