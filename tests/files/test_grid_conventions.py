"""NetCDF files follow the CF conventions."""

from pathlib import Path

import netCDF4
import numpy as np
import pytest

from tests.support import write, write_grid
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.extremes.extraction import extract
from xtrend_tui.core.progress import silent
from xtrend_tui.files.reading.grids.grid import open_grid

STEPS = 16 * 365
GUMBEL = ("--fit", "gumbel", "--nsim", 0)
VALUES = np.random.default_rng(0).integers(100, 900, (STEPS, 3))


def stations(values, dimensions=("time", "station"), *, attributes=None, format="NETCDF4", unlimited=False, **others):
    """The values are stored as they are. Each other variable is its dimension, its values and perhaps attributes."""
    with netCDF4.Dataset("s.nc", "w", format=format) as file:
        for name, size in zip(dimensions, values.shape, strict=True):
            file.createDimension(name, None if unlimited and name == "time" else size)
        time = ("time", np.arange(float(STEPS)), {"units": "days since 1980-01-01", "calendar": "noleap"})
        for name, (along, own, *extra) in {"time": time, **others, "w": (dimensions, values, attributes or {})}.items():
            variable = file.createVariable(name, str if own.dtype == object else own.dtype, along)
            variable[:] = own
            variable.setncatts(*extra or [{}])
    return Path("s.nc")


def records(cli, *arguments):
    found = cli.json("outliers", *arguments, *GUMBEL)["fits"][0]["records"]
    return {record["record"]: record["maximum"] for record in found}


@pytest.mark.parametrize("format", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"])
@pytest.mark.parametrize("unlimited", [False, True])
def test_a_cut_file_is_refused(cli, format, unlimited):
    file = stations(VALUES.astype("i2"), format=format, unlimited=unlimited, attributes={"units": "m/s"})
    assert len(open_grid([file], (), (), silent).days) == STEPS
    whole = file.read_bytes()
    for size in (int(0.8 * len(whole)), len(whole) - 4):
        assert "truncated" in cli.error("outliers", write(whole[:size], "cut.nc"))


@pytest.mark.parametrize(
    ("kind", "code", "attributes", "mark"),
    [
        ("f4", 950, {"valid_range": np.array([0, 900], "f4")}, "outside the valid range"),
        ("f4", 950, {"valid_max": np.float32(899)}, "outside the valid range"),
        ("f8", -5, {"valid_min": 0.0}, "outside the valid range"),
        ("i2", 900, {"valid_max": np.int16(899), "scale_factor": 0.1, "add_offset": 3.0}, "outside the valid range"),
        ("i2", 950, {"valid_range": np.array([0, 90], "f4"), "scale_factor": 0.1}, "outside the valid range"),
        ("u2", 65535, {}, "never written"),
        ("i2", -32767, {"scale_factor": np.float32(0.01), "add_offset": np.float32(280)}, "never written"),
        ("f4", 9.96921e36, {}, "never written"),
        ("f4", -9999, {}, "-9999"),
        ("f4", -999.9, {}, "-999.9"),
    ],
)
def test_other_marks_of_missing_values_are_left_out_and_counted(kind, code, attributes, mark):
    values = VALUES.astype(kind)
    values[5:9, 1] = code
    grid = open_grid([stations(values, attributes=attributes)], (), (), silent)
    (piece,) = grid.pieces(np.arange(3), slice(0, STEPS), ())
    unpacked = np.delete(VALUES[:, 1], range(5, 9)) * attributes.get("scale_factor", 1) + attributes.get(
        "add_offset", 0
    )
    np.testing.assert_allclose(list(piece.series(silent))[1][0], unpacked, rtol=1e-6)
    maxima = [own for own, _ in extract(piece, 1, 0.8, False)]
    assert [dict(own.unread) for own in maxima] == [{}, {mark: 4}, {}]


def test_a_pressure_of_999_is_no_sentinel(cli):
    values = 900 + VALUES / 10 + np.arange(STEPS)[:, None] / 1000
    values[7] = 999
    assert list(records(cli, stations(values)).values()) == [999] * 3


@pytest.mark.parametrize("further", ["height", "member", "case"])
def test_a_further_dimension_is_selected_and_never_a_station(cli, further):
    values = np.stack([VALUES, 2 * VALUES], axis=1)
    file = stations(values, ("time", further, "station"), **{further: (further, np.array([2, 10]))})
    assert f"--select {further}=2" in cli.error("outliers", file)
    assert list(records(cli, file, "--select", f"{further}=10").values()) == (2 * VALUES.max(axis=0)).tolist()


def test_members_alone_are_no_stations(cli):
    assert "--select member=0" in cli.error("outliers", stations(VALUES, ("time", "member")))


@pytest.mark.parametrize(
    "calendars", [("gregorian", "standard"), ("365_day", "noleap"), ("standard", "proleptic_gregorian")]
)
def test_calendars_of_two_names_are_joined(cli, calendars):
    values = VALUES[:, None].astype(float)
    early = write_grid("a.nc", values[:999], calendar=calendars[0])
    late = write_grid("b.nc", values[999:], calendar=calendars[1], first=999)
    assert records(cli, early, late) == records(cli, write_grid("whole.nc", values, calendar=calendars[1]))


def test_stations_are_named_by_their_names_and_not_their_elevations(cli):
    names = np.array(["Bonn", "Kiel", "Jena"], dtype=object)
    file = stations(VALUES, elevation=("station", np.array([60, 5, 150])), name=("station", names))
    assert list(records(cli, file)) == names.tolist()


@pytest.mark.parametrize("attributes", [{"instance_dimension": "station"}, {"sample_dimension": "time"}])
def test_a_ragged_file_is_refused_for_what_it_is(attributes):
    file = stations(VALUES[:, 0], ("time",), index=("time", np.arange(STEPS) % 3, attributes))
    with pytest.raises(InputError, match="ragged"):
        open_grid([file], (), (), silent)
