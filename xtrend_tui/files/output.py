"""Writing results: all of them or none, and never over earlier ones unasked."""

import csv
import io
import json
import math
import shutil
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from xtrend_tui.core.errors import InputError
from xtrend_tui.core.wording import as_text, listing

_MANIFEST = ".xtrend-files"
"""Lists what a run wrote, so that replacing it leaves no figure of the old run among the new."""


class WouldOverwrite(InputError):
    """The folder holds files of the same names."""


def check_free(folder: Path, names: Iterable[str], *, overwrite: bool) -> None:
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file, not a folder. Choose another place for the results.")
        taken = [name for name in names if (folder / name).exists()]
        if blocked := [name for name in taken if (folder / name).is_dir()]:
            raise InputError(f"{folder / blocked[0]} is a folder. Choose another name or place.")
    except OSError as error:
        raise _unwritable(folder, error) from None
    if taken and not overwrite:
        raise WouldOverwrite(f"{folder} already holds {listing(taken, 3)}. Choose another folder, or add --overwrite.")


def write_results(folder: Path, files: Mapping[str, bytes], *, overwrite: bool, keep: Sequence[Path] = ()) -> None:
    """Replace an earlier run's results as a whole. The files in `keep` are the input, and are never touched."""
    inputs = {path.resolve() for path in keep}
    earlier: list[str] = []
    with suppress(OSError, ValueError):
        earlier = (folder / _MANIFEST).read_text("utf-8").splitlines()
    outdated = [
        name
        for name in (set(earlier) - files.keys() if overwrite else ())
        if name == Path(name).name and (folder / name).is_file() and (folder / name).resolve() not in inputs
    ]
    listed = {**files, _MANIFEST: "\n".join(files).encode()} if overwrite or not earlier else files
    write_files(folder, listed, overwrite=overwrite, keep=keep, remove=outdated)


def write_files(
    folder: Path, files: Mapping[str, bytes], *, overwrite: bool, keep: Sequence[Path] = (), remove: Sequence[str] = ()
) -> None:
    """Write to a scratch folder first, so that a full disk or Ctrl-C leaves no partial file."""
    inputs = {path.resolve() for path in keep}
    if clash := [name for name in files if (folder / name).resolve() in inputs]:
        raise InputError(f"Writing {folder / clash[0]} would replace your data. Choose another place.")
    check_free(folder, files, overwrite=overwrite)
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    scratch = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
        for name, data in files.items():
            (scratch / name).write_bytes(data)
        _swap_in(scratch, folder, list(files), remove)
    except OSError as error:
        raise _unwritable(folder, error) from None
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
        for path in created:
            with suppress(OSError):
                path.rmdir()  # Succeeds only if nothing was written.


def _swap_in(scratch: Path, folder: Path, names: Sequence[str], remove: Sequence[str]) -> None:
    """All old files go before the first new one comes, so the two are never mixed. An interrupt brings the old back."""
    earlier = Path(tempfile.mkdtemp(prefix=".earlier-", dir=folder))
    try:
        for name in [*names, *remove]:
            with suppress(FileNotFoundError):
                (folder / name).replace(earlier / name)
        for name in names:
            (scratch / name).replace(folder / name)
    except BaseException:
        for name in names:
            if not (scratch / name).exists():
                (folder / name).unlink(missing_ok=True)
        for path in list(earlier.iterdir()):
            path.replace(folder / path.name)
        earlier.rmdir()
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"Can't write to {folder}: {error.strerror or error}. Free some space, or choose another folder.")


def json_text(data: object) -> str:
    """Strict JSON: what is not a finite number is null."""
    return json.dumps(_plain(data), allow_nan=False) + "\n"


def _plain(value: object) -> object:
    """The commonest kinds come first, as a network's result has a hundred thousand values."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, (list, tuple)):
        return list(map(_plain, value))
    if isinstance(value, (dict, Mapping)):
        return {str(key): _plain(item) for key, item in value.items()}
    return _plain(value.tolist()) if isinstance(value, (np.ndarray, np.generic)) else value


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8, with a byte-order mark only where Excel would otherwise garble it."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, columns))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _csv_cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    if isinstance(value, str):
        # A spreadsheet would run this as a formula.
        return "'" + as_text(value) if value.lstrip().startswith(("=", "+", "-", "@")) else as_text(value)
    return "" if value is None else value
