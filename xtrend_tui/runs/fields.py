"""A grid's results as arrays with a row per point: as an xarray Dataset, as result.nc, and as a summary."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xtrend_tui import __version__
from xtrend_tui.core import limits
from xtrend_tui.core.arrays import FloatArray
from xtrend_tui.core.wording import count
from xtrend_tui.files.netcdf import netcdf_bytes
from xtrend_tui.runs import grids
from xtrend_tui.runs.grids import Chosen, GridRun
from xtrend_tui.runs.page import Finding, Table, View

_QUANTILES = {"least": 0.0, "5%": 0.05, "median": 0.5, "95%": 0.95, "most": 1.0}
_NO_FLAG = -127


@dataclass(frozen=True)
class Field:
    """`values` have a row per point, and may go `along` an axis. With `meanings`, they are flags."""

    long_name: str
    values: ArrayLike
    units: str = "1"
    along: str = ""
    meanings: Mapping[int, str] = field(default_factory=dict)

    @property
    def attributes(self) -> dict[str, object]:
        if self.meanings:
            flags = np.array(list(self.meanings), dtype=np.int8)
            return {
                "long_name": self.long_name,
                "flag_values": flags,
                "flag_meanings": " ".join(self.meanings.values()),
            }
        return {"long_name": self.long_name} | ({"units": self.units} if self.units else {})


@dataclass(frozen=True)
class Fields:
    """The rows are those of the `ids`. A summary takes each of the `axes` at its place that is `shown`."""

    title: str
    ids: Sequence[str]
    by_name: Mapping[str, Field]
    axes: Mapping[str, Field] = field(default_factory=dict)
    shown: Mapping[str, int] = field(default_factory=dict)
    attributes: Mapping[str, object] = field(default_factory=dict)


def direction(long_name: str, signs: ArrayLike) -> Field:
    return Field(long_name, signs, meanings={-1: "falling", 0: "unclear", 1: "rising"})


def period_axis(periods: Sequence[float]) -> dict[str, Field]:
    return {"period": Field("return period", periods, "year")}


def dataset(run: GridRun, fields_of: Callable[[Any], Fields]) -> Any:
    """After CF, on the input's coordinates, less the rows and columns without a chosen point. None for tables."""
    if not (layout := grids.layout(run)):
        return None
    import xarray

    fields, points = fields_of(run), layout.points
    kept, cells = _cropped(layout)
    shape = tuple(map(len, kept.values()))
    rows = np.array([layout.rows[id] for id in fields.ids], dtype=np.int64)

    def laid_out(own: Field, rows: np.ndarray) -> Any:
        values = np.asarray(own.values, dtype=np.float64)
        whole = np.full((*values.shape[1:], int(np.prod(shape))), np.nan)
        whole[..., cells[rows]] = values.T
        dimensions = (*filter(None, [own.along]), *kept)
        encoding = {"dtype": "int8", "_FillValue": _NO_FLAG} if own.meanings else {}
        return xarray.Variable(dimensions, whole.reshape(values.shape[1:] + shape), own.attributes | mapping, encoding)

    placing = {name: own.isel(kept, missing_dims="ignore").copy() for name, own in points.coordinates.items()}
    projections = [name for name, own in placing.items() if "grid_mapping_name" in own.attrs]
    mapping = {"grid_mapping": projections[0]} if projections else {}
    every_row = np.arange(len(layout.places))
    status = Field("whether the point has a result", np.isin(every_row, rows), meanings={0: "skipped", 1: "analysed"})
    variables = {name: laid_out(own, rows) for name, own in fields.by_name.items()}
    variables["status"] = laid_out(status, every_row)

    coordinates = {
        name: xarray.Variable(name, np.array(own.values), own.attributes) for name, own in fields.axes.items()
    }
    coordinates |= {name: own for name, own in placing.items() if name not in (*variables, *coordinates)}
    _conform(coordinates, points.degrees)
    # CF counts bounds and projections among the data, not the coordinates.
    beside = [*projections, *(own.attrs["bounds"] for own in coordinates.values() if "bounds" in own.attrs)]
    variables |= {name: coordinates.pop(name) for name in beside}
    about = {"Conventions": "CF-1.8", "title": fields.title, "source": f"xtrend-tui {__version__}"}
    return xarray.Dataset(variables, coordinates, about | dict(fields.attributes))


def _cropped(layout: Chosen) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The indices that are kept along each dimension, and each chosen point's number among the cells that are left."""
    points = layout.points
    if not points.shape:
        return {}, layout.numbers
    along = [np.unique(own, return_inverse=True) for own in np.unravel_index(layout.numbers, points.shape)]
    kept, places = zip(*along, strict=True)
    return dict(zip(points.sizes, kept, strict=True)), np.asarray(np.ravel_multi_index(places, tuple(map(len, kept))))


def _conform(coordinates: Mapping[str, Any], degrees: Mapping[str, str]) -> None:
    """Mend what the input left out of CF, and drop what only described its storage."""
    for name, own in coordinates.items():
        own.encoding = {"_FillValue": None}
        if own.attrs.get("bounds") not in coordinates:
            own.attrs.pop("bounds", None)
        if axis := degrees.get(name):
            units, standard_name = ("degrees_east", "longitude") if axis == "lon" else ("degrees_north", "latitude")
            own.attrs |= {"units": units, "standard_name": standard_name}


def files(run: GridRun, fields_of: Callable[[Any], Fields]) -> dict[str, bytes]:
    """Whoever hands us a DataArray may have xarray without the means to write NetCDF."""
    is_due = grids.layout(run) and find_spec("netCDF4")
    return {"result.nc": netcdf_bytes(dataset(run, fields_of))} if is_due else {}


def _quantiles(fields: Fields) -> dict[str, dict[str, float]]:
    found = {}
    for name, own in fields.by_name.items():
        values: FloatArray = np.asarray(own.values, dtype=np.float64)
        values = values[:, fields.shown[own.along]] if own.along else values
        if not own.meanings and (known := values[~np.isnan(values)]).size:
            quantiles = np.quantile(known, list(_QUANTILES.values()), method="nearest")
            found[name] = dict(zip(_QUANTILES, quantiles.tolist(), strict=True))
    return found


def _shown(fields: Fields) -> dict[str, float]:
    return {name: float(np.asarray(fields.axes[name].values)[place]) for name, place in fields.shown.items()}


def summary_table(fields: Fields) -> Table:
    rows = [(name, *own.values()) for name, own in _quantiles(fields).items()]
    at = "".join(f", for the {fields.axes[name].long_name} {value:g}" for name, value in _shown(fields).items())
    title = f"Over {count(len(fields.ids), 'point')}{at}"
    return Table.of_rows(title, ["result", *_QUANTILES], rows, note="result.nc has each point's, under these names.")


def summary_views(run: GridRun, fields_of: Callable[[Any], Fields]) -> list[View]:
    if not grids.is_large(run):
        return []
    return [View("grid", "Grid", summary_table(fields_of(run)), "How each result is spread over the grid's points.")]


def bounded_views(run: GridRun, views: Sequence[View], fields_of: Callable[[Any], Fields], listed: bool) -> list[View]:
    """Unless they are `listed`, the points have no tables."""
    return [*(view for view in views if listed or not _lists_records(view.content)), *summary_views(run, fields_of)]


def _lists_records(content: object) -> bool:
    names = [name for name in ("record", "station") if isinstance(content, Table) and name in content.columns]
    return isinstance(content, Table) and any(len(set(content.columns[name])) > 1 for name in names)


def summarized(run: GridRun, finding: Finding, fields_of: Callable[[Any], Fields], listed: bool) -> Finding:
    """A grid's finding gains the key `grid`. A large one's shows how its results are spread, in place of each point."""
    if not grids.layout(run):
        return finding
    fields, chosen = fields_of(run), grids.chosen(run)
    about = {
        "points": len(chosen.places),
        "analysed": len(fields.ids),
        "listed": listed,
        "at": _shown(fields),
        "quantiles": _quantiles(fields),
    }
    data: dict[str, Any] = {**finding.data, "grid": about}
    choices, tables = list(finding.choices), finding.tables
    if not listed:
        data["skipped"] = data["skipped"][: limits.LISTED_POINTS]
    if grids.is_large(run):
        tables = [summary_table(fields), *(table for table in tables if not _lists_records(table))]
        if not listed and run.settings.list_points is None:
            choices.append(
                f"The {len(chosen.places):,} points are summarized. --out writes them all to result.nc, "
                "and --list-points to the JSON and the CSV files too."
            )
    return replace(finding, data=data, tables=tables, choices=choices)
