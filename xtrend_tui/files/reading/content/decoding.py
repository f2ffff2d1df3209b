"""Bytes to text with plain line ends."""

import codecs
import re

from xtrend_tui.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp850", "mac_roman", "shift_jis", "gb18030"]
_WESTERN = re.compile("[À-ÖØ-öø-ÿ°µ±²³·‰–—‘’“”„€£©®§…×½¼º\xa0]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the encoding that was used."""
    encoding = encoding or _guess(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'. Try utf-8, utf-16 or cp1252.", "encoding") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"Line {line} is not valid {encoding}. The file is truncated there, or needs another --encoding.",
            "encoding",
        ) from None
    if len(_CONTROL.findall(text, 0, 4096)) > min(len(text), 4096) / 50:
        raise InputError("This is a binary file, not a table. Export it as text (CSV) or as a workbook.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"Line {line} holds zero bytes: the file is binary or damaged. Download or export it again.")
    return text.lstrip("\ufeff").removesuffix("\x1a"), encoding


def _guess(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if half.count(0) > 0.7 * len(half) and head.count(0) < 0.55 * len(head):
            return encoding
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8"

    # A few accents are too little for statistics: they are Western unless they make no sense as such.
    foreign = b"\n".join(line for line in data[:200_000].splitlines() if not line.isascii())
    special = [c for c in foreign.decode("cp1252", "replace") if not c.isascii()]
    if all(map(_WESTERN.match, special)) and not re.search(rb"[\xc0-\xff]{4}", foreign) and _decodes(data, "cp1252"):
        return "cp1252"

    from charset_normalizer import from_bytes

    matches = from_bytes(foreign, cp_isolation=_CODE_PAGES)
    return next((match.encoding for match in matches if _decodes(data, match.encoding)), "latin-1")


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
