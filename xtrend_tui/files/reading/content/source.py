"""A data file's bytes, unpacked if need be, and its checksum."""

import gzip
import hashlib
import io
import sys
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path
from typing import IO

from xtrend_tui.core import limits
from xtrend_tui.core.errors import InputError
from xtrend_tui.core.progress import Progress, silent
from xtrend_tui.core.wording import listing
from xtrend_tui.files.reading.content.foreign import refuse_foreign_archive
from xtrend_tui.files.reading.content.held import held_at

_CHUNK = 1024**2
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Content:
    data: bytes
    is_workbook: bool = False


class Source:
    """A file, standard input for "-", or the table that is `held` at this address.

    It is read once, so that the checksum is that of what was analysed.
    """

    def __init__(self, path: str | Path) -> None:
        self.held = held_at(str(path))
        self.path = None if self.held or str(path) == "-" else Path(path)
        if self.path is None:
            self.name = self.held.name if self.held else "standard input"
        else:
            self.name = self.path.name or str(path)
        self._checksum = ""

    @property
    def stem(self) -> str:
        if self.held:
            return self.name
        name = self.name.removesuffix(".gz").removesuffix(".zip")
        return name.rpartition(".")[0] or name

    @cached_property
    def is_grid(self) -> bool:
        if self.path is None or not self.path.is_file():
            return False
        try:
            with self.path.open("rb") as file:
                return file.read(4) in _NETCDF
        except OSError:
            return False

    @property
    def is_table_file(self) -> bool:
        """Unlike a pipe, it can be read again after an error."""
        return self.path is not None and self.path.is_file() and not self.is_grid

    def load(self) -> None:
        """A copy in another process then reads the very bytes whose checksum is taken here."""
        _ = self.raw

    @cached_property
    def raw(self) -> bytes:
        if self.held:
            return self.held.to_bytes()
        if self.path is None:
            return _read_limited(sys.stdin.buffer, limits.FILE_BYTES, "The input")
        return read_bytes(self.path, limits.FILE_BYTES)

    def checksum(self, progress: Progress = silent) -> str:
        if not self._checksum:
            digest = hashlib.sha256(b"" if self.is_grid else self.raw)
            if self.path and self.is_grid:
                with self.path.open("rb") as file:
                    while chunk := file.read(_CHUNK):
                        progress("Checksum", file.tell() / self.path.stat().st_size)
                        digest.update(chunk)
            self._checksum = digest.hexdigest()
        return self._checksum

    def content(self, members: Sequence[str] = ()) -> Content:
        """`members` are patterns for the data file in an archive that holds its documentation too."""
        if self.is_grid:
            raise InputError("This is a NetCDF file. Give it to an analysis, such as 'xtrend-tui levels'.")
        try:
            content = _unpack(self.raw, members)
        except (EOFError, zlib.error, zipfile.BadZipFile, OSError, RuntimeError, UnicodeError, OverflowError) as error:
            raise InputError(f"The archive is truncated or damaged ({error}). Download or pack it again.") from None
        if content.data[:4] in _NETCDF:
            raise InputError("This is NetCDF, packed or piped. Unpack it to a file, and open that.")
        if not content.data or content.data.isspace():
            raise InputError("The file is empty.")
        return content


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.stat().st_size > limit:
            raise InputError(_too_large("The file", limit))
        with path.open("rb") as file:
            return _read_limited(file, limit, "The file")
    except FileNotFoundError:
        raise InputError(f"There is no such file: {path}. Check its name and folder.") from None
    except IsADirectoryError:
        raise InputError("This is a folder. Name the files in it.") from None
    except OSError as error:
        raise InputError(f"The file can't be read: {error.strerror}.") from None


def _read_limited(file: IO[bytes] | gzip.GzipFile, limit: int, what: str) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(_CHUNK):
        if data.tell() + len(chunk) > limit:
            raise InputError(_too_large(what, limit))
        data.write(chunk)
    return data.getvalue()


def _too_large(what: str, limit: int) -> str:
    return f"{what} is larger than our limit of {limit // 1024**2:,} MiB. Keep only the part that you need."


def _unpack(data: bytes, members: Sequence[str], nested: bool = False) -> Content:
    if data.startswith(b"\x1f\x8b") and not nested:
        unpacked = _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)), limits.UNPACKED_BYTES, "The unpacked file")
        return _unpack(unpacked, members, nested=True)
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return Content(data, is_workbook=data.startswith(_OLD_EXCEL))
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(_too_large("The unpacked file", limits.UNPACKED_BYTES))
        names = [
            name for name in archive.namelist() if not name.endswith(("/", ".DS_Store")) and "__MACOSX" not in name
        ]
        if "[Content_Types].xml" in names or "content.xml" in names:
            return Content(data, is_workbook=True)
        refuse_foreign_archive(names)
        names = [name for name in names if any(fnmatch(name.rpartition("/")[2], own) for own in members)] or names
        if len(names) != 1 or nested:
            raise InputError(f"The archive holds {listing(names) or 'nothing'}. Unpack it, and open the data file.")
        return _unpack(archive.read(names[0]), members, nested=True)
    except InputError:
        raise
    except ValueError as error:
        raise zipfile.BadZipFile(str(error)) from None
