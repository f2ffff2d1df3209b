"""The size that a NetCDF-3 file should have. The library reads a shorter one without a word, as if it ended in zeros.

The header's grammar is that of Unidata's "NetCDF Classic Format Specification", and of its 64-bit variants.
"""

import math
from pathlib import Path
from typing import BinaryIO

from xtrend_tui.core.errors import InputError

_TYPE_SIZES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


def check_whole(path: Path) -> None:
    """For a file that the library has opened, so that its header is sound."""
    with path.open("rb") as file:
        magic = file.read(4)
        if not magic.startswith(b"CDF"):
            return
        needed = _Header(file, version=magic[3]).end_of_data()
    if (size := path.stat().st_size) < needed:
        raise InputError(f"The file is truncated: it has {size:,} of its {needed:,} bytes. Fetch it again.")


class _Header:
    def __init__(self, file: BinaryIO, version: int) -> None:
        self._file = file
        self._count_bytes, self._offset_bytes = (8 if version == 5 else 4), (4 if version == 1 else 8)

    def end_of_data(self) -> int:
        records = self._count()
        if records == 256**self._count_bytes - 1:
            records = 0  # A streamed file does not say.
        lengths = []
        for _ in self._list():
            self._skip(self._count())
            lengths.append(self._count())
        self._skip_attributes()

        fixed: list[tuple[int, int]] = []
        per_record: list[tuple[int, int]] = []
        for _ in self._list():
            self._skip(self._count())
            shape = [lengths[self._count()] for _ in range(self._count())]
            self._skip_attributes()
            size = _TYPE_SIZES[self._number(4)] * math.prod(filter(None, shape))
            self._count()  # The size as stored, which overflows for large variables.
            begin = self._number(self._offset_bytes)
            # The dimension of the records has length 0.
            (per_record if 0 in shape else fixed).append((begin, size))

        record_size = sum(_padded(size) if len(per_record) > 1 else size for _, size in per_record)
        ends = [begin + size for begin, size in fixed]
        ends += [begin + (records - 1) * record_size + size for begin, size in per_record if records]
        return max(ends, default=0)

    def _number(self, size: int) -> int:
        data = self._file.read(size)
        if len(data) < size:
            raise ValueError("its header breaks off")
        return int.from_bytes(data, "big")

    def _count(self) -> int:
        return self._number(self._count_bytes)

    def _list(self) -> range:
        self._number(4)  # Its tag.
        return range(self._count())

    def _skip(self, size: int) -> None:
        self._file.seek(_padded(size), 1)

    def _skip_attributes(self) -> None:
        for _ in self._list():
            self._skip(self._count())
            self._skip(_TYPE_SIZES[self._number(4)] * self._count())


def _padded(size: int) -> int:
    return size + -size % 4
