"""Maps: points or filled cells on coastlines and borders."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np

from xtrend_tui.charts.model import Axis, Cells, Chart, Line, Points
from xtrend_tui.core.arrays import FloatArray, IntArray

_SMALLEST_DEGREES = 4.0
_FINE_BELOW_DEGREES = 40
_RESAMPLED_CELLS = 400


def map_chart(title: str, layers: Sequence[Points], everywhere: FloatArray) -> Chart:
    """`everywhere` has the longitude and latitude of all stations, so that all maps of a network show one region."""
    known = everywhere[~np.isnan(everywhere).any(axis=1)]
    lon, lat = known.T if known.size else np.array([[-150.0, 0, 150], [-60, 0, 70]])
    west = _west(lon)

    def wrapped(degrees: FloatArray) -> FloatArray:
        return (degrees - west) % 360 + west

    across, up = _range(wrapped(lon)), _range(lat)
    outlines = Line(*_outlines_near(across, up), backdrop=True, colour="grey")
    shown = [replace(layer, x=wrapped(layer.x)) for layer in layers if np.isfinite(layer.x + layer.y).any()]
    axes = Axis("Longitude [°E]", across), Axis("Latitude [°N]", up)
    return Chart(title, *axes, [outlines, *shown], is_map=True)


def cell_map(title: str, layers: Sequence[Points], centres: FloatArray) -> Chart:
    """Each point fills its cell. `centres` has the longitude and latitude of all of the grid's cells."""
    centres = centres[~np.isnan(centres).any(axis=1)]
    west = _west(centres[:, 0])
    x, y, owners = _lattice((centres[:, 0] - west) % 360 + west, centres[:, 1])

    def cells(layer: Points) -> Cells:
        is_filled = np.append(np.isin(centres[:, 0] + 1j * centres[:, 1], layer.x + 1j * layer.y), False)
        return Cells(x, y, is_filled[owners], layer.marker, label=layer.label, colour=layer.colour)

    bare = map_chart(title, [], centres)
    return replace(bare, layers=[*(cells(layer) for layer in layers if layer.x.size), *bare.layers])


def is_rectangle(centres: FloatArray) -> bool:
    """Whether they are every pairing of several longitudes and several latitudes."""
    columns, rows = (len(np.unique(own)) for own in centres.T)
    return min(columns, rows) > 1 and columns * rows == len(centres)


def _lattice(lon: FloatArray, lat: FloatArray) -> tuple[FloatArray, FloatArray, IntArray]:
    """Longitudes, latitudes, and the number of the point that fills each cell, or one past the last.

    An empty cell on each side gives the outer ones their whole width. A curved grid is drawn on a finer, straight one.
    """
    if is_rectangle(np.column_stack([lon, lat])):
        (x, column), (y, row) = (np.unique(own, return_inverse=True) for own in (lon, lat))
        owners = np.full((len(y) + 2, len(x) + 2), len(lon))
        owners[row + 1, column + 1] = np.arange(len(lon))
        return np.pad(x, 1, "reflect", reflect_type="odd"), np.pad(y, 1, "reflect", reflect_type="odd"), owners
    from scipy.spatial import KDTree

    tree = KDTree(_on_the_sphere(lon, lat))
    reach = 0.75 * np.median(tree.query(tree.data[:: max(len(lon) // 1000, 1)], k=min(len(lon), 4))[0][:, -1])
    margin = 2 * np.degrees(reach)
    x, y = (np.linspace(own.min() - margin, own.max() + margin, _RESAMPLED_CELLS) for own in (lon, lat))
    return x, y, tree.query(_on_the_sphere(*np.meshgrid(x, y)), distance_upper_bound=reach)[1]


def _on_the_sphere(lon: FloatArray, lat: FloatArray) -> FloatArray:
    east, north = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def _west(lon: FloatArray) -> int:
    """A network around the date line is drawn from 0° to 360°, and any other from −180° to 180°."""
    return 0 if np.ptp(lon % 360) < np.ptp((lon + 180) % 360) - 30 else -180


def _range(degrees: FloatArray) -> tuple[float, float]:
    middle, reach = (degrees.min() + degrees.max()) / 2, max(0.58 * np.ptp(degrees), _SMALLEST_DEGREES / 2)
    return float(middle - reach), float(middle + reach)


def _outlines_near(across: tuple[float, float], up: tuple[float, float]) -> tuple[FloatArray, FloatArray]:
    """Finer for a country than for a continent. What lies far outside the map is left out, to keep a redraw quick."""
    size = max(across[1] - across[0], up[1] - up[0])
    x, y = _outlines("50m" if size < _FINE_BELOW_DEGREES else "110m")
    x, y = np.append(x, x + 360), np.append(y, y)
    near = (np.abs(x - np.mean(across)) < 3 * size) & (np.abs(y - np.mean(up)) < 2 * size)
    # One point after each stretch stays, as the break between it and the next.
    kept = near | np.roll(near, 1)
    return np.where(near, x, np.nan)[kept], np.where(near, y, np.nan)[kept]


@cache
def _outlines(resolution: str) -> FloatArray:
    """Every arc of the TopoJSON, which holds each coast and border once, with NaN between them."""
    world = json.loads(files(__package__).joinpath(f"world/countries-{resolution}.json").read_text("utf-8"))
    scale, origin = world["transform"]["scale"], world["transform"]["translate"]
    arcs = [part for arc in world["arcs"] for part in (np.cumsum(arc, axis=0) * scale + origin, [[np.nan, np.nan]])]
    points = np.concatenate(arcs)
    across_the_date_line = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180)
    return np.insert(points, across_the_date_line + 1, np.nan, axis=0).T
