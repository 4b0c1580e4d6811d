"""The one way in for users' files: from a path or standard input to text."""

from __future__ import annotations

import codecs
import os
import re
import sys
from typing import NamedTuple

from ikcli.errors import IkcliError, Place, too_large, warn

STANDARD_INPUT = "-"
MOST_BYTES = 64 << 20
ENCODING_VARIABLE = "IKCLI_ENCODING"

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
DECLARED_ENCODING = re.compile(rb"<\?xml[^>]*?encoding\s*=\s*[\"']([\w.-]+)[\"']")


class Source(NamedTuple):
    """A file's text, with `\\n` line ends, and the name that messages give it."""

    name: str
    text: str


def read_source(path: str | os.PathLike[str]) -> Source:
    """Read the file at `path`, or standard input for `-`."""
    from_stdin = path == STANDARD_INPUT
    name = "<stdin>" if from_stdin else os.fspath(path)
    try:
        if from_stdin:
            data = sys.stdin.buffer.read(MOST_BYTES + 1)
        else:
            with open(path, "rb") as file:  # noqa: PTH123 (pathlib is slow to import)
                data = file.read(MOST_BYTES + 1)
    except OSError as error:
        cause = f"cannot read the file: {(error.strerror or str(error)).lower()}"
        raise IkcliError(cause, "Check the path and its permissions.", Place(name)) from None
    if len(data) > MOST_BYTES:
        raise too_large(f"the file is larger than {MOST_BYTES >> 20} MiB", Place(name))
    text = decode(data, name)
    return Source(name, text.replace("\r\n", "\n").replace("\r", "\n"))


def decode(data: bytes, name: str) -> str:
    """Decode by what the file marks; failing that as UTF-8; failing that as Windows-1252."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        place = Place(name, data.count(b"\n", 0, error.start) + 1)
        if encoding or b"\0" in data:
            cause = f"the file is not {(encoding or 'utf-8').upper()} text"
            raise IkcliError(cause, "Save it as plain UTF-8 text.", place) from None
        text = _decode_legacy(data, place)
    # Some tools write a second mark on top of the first.
    return text.lstrip("\ufeff")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: these formats begin in ASCII, so every other byte is zero.
    if data[1:4:2] == b"\0\0" and b"\0" not in data[0:4:2]:
        return "utf-16-le"
    if data[0:4:2] == b"\0\0" and b"\0" not in data[1:4:2]:
        return "utf-16-be"
    return None


def _decode_legacy(data: bytes, place: Place) -> str:
    declared = DECLARED_ENCODING.search(data, 0, 4096)
    if declared:
        try:
            return data.decode(declared[1].decode())
        except (LookupError, UnicodeError):
            pass  # editors re-encode a file and leave its declaration as it was
    if chosen := os.environ.get(ENCODING_VARIABLE):
        try:
            return data.decode(chosen)
        except (LookupError, UnicodeError):
            cause = f"the file is not in {chosen!r}, which {ENCODING_VARIABLE} names"
            raise IkcliError(cause, "Name its code page, such as cp1251.", place) from None
    warn(
        "bytes that are not UTF-8 were read as Windows-1252 (Latin-1)",
        f"If names look wrong, save it as UTF-8, or name its code page in {ENCODING_VARIABLE}.",
        place,
    )
    # Byte by byte, so that one pasted character does not garble the UTF-8 around it.
    return data.decode(errors="surrogateescape").translate(STRAY_BYTES)
