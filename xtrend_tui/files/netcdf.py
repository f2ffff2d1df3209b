"""Our only way into netCDF-C, which is not thread-safe: opening a file, and writing a Dataset."""

import socket
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xtrend_tui.core.errors import InputError, install_hint

_ONE_AT_A_TIME = threading.RLock()
"""xarray's own lock covers the reading of values, but not the opening and the attributes."""


def imported_xarray(purpose: str) -> Any:
    try:
        with _ONE_AT_A_TIME, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import cftime  # noqa: F401
            import netCDF4  # noqa: F401
            import xarray
    except ImportError:
        raise InputError(f"{purpose} needs more packages. {install_hint('netcdf')}") from None
    return xarray


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    xarray = imported_xarray(f"{path.name}: NetCDF")
    try:
        with _ONE_AT_A_TIME, warnings.catch_warnings():
            warnings.simplefilter("ignore", xarray.SerializationWarning)
            with xarray.open_dataset(
                path, engine="netcdf4", decode_times=False, decode_timedelta=False, cache=False
            ) as data:
                yield data
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError, PermissionError) as error:
        raise InputError(
            f"{path} can't be opened on the machine {socket.gethostname()}: {error.strerror}. "
            "Every worker must see the files under the same path."
        ) from None
    except (OSError, RuntimeError, ValueError, TypeError, LookupError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path.name}: The file can't be read ({cause}). It may be truncated: fetch it again."
        ) from None


def netcdf_bytes(dataset: Any) -> bytes:
    """NetCDF-4, compressed. It goes through a file, since one that is made in memory can't be added to later."""
    imported_xarray("Writing NetCDF")
    packed = {name: {**own.encoding, "zlib": True, "complevel": 1} for name, own in dataset.data_vars.items()}
    try:
        with _ONE_AT_A_TIME, tempfile.TemporaryDirectory(prefix="xtrend-") as folder:
            path = Path(folder, "result.nc")
            dataset.to_netcdf(path, engine="netcdf4", encoding=packed)
            return path.read_bytes()
    except (OSError, RuntimeError) as error:
        raise InputError(f"Can't write to {tempfile.gettempdir()}: {error}. Free some space, or set TMPDIR.") from None
