"""Text as people save it: any Unicode encoding, any line ending, gzipped or not."""

import codecs
import contextlib
import gzip
import os
import re
import zlib
from io import BufferedReader
from pathlib import Path

from swarm_planner.errors import InputError

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive. Save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an Office document. Save it as CSV",
    b"{\\rtf": "rich text. Save it as plain text",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']((?:iso|windows|cp|latin)[-\w]{1,20})", re.IGNORECASE)


def read_text(path: Path, *, max_bytes: int) -> str:
    """The file's text with "\\n" line endings. `max_bytes` bounds its unpacked size."""
    raw = _read_bytes(path, max_bytes)
    for start, kind in _NOT_TEXT.items():
        if raw.startswith(start):
            raise InputError(f"{path} is not a text file, but {kind}.")
    encoding = _encoding_of(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{path}, line {line}: byte 0x{raw[error.start]:02x} is not {encoding.upper()} text."
            " Save the file as UTF-8"
            + (', which Excel calls "CSV UTF-8".' if ".csv" in path.name.lower() else ".")
        ) from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file.")
    # Old DOS tools end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    too_big = InputError(f"{path} holds more than the limit of {max_bytes / 1e6:g} MB.")
    try:
        if path.stat().st_size > max_bytes:
            raise too_big
        with path.open("rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            if packed and file.seekable() and _unpacks_past(file, max_bytes):
                raise too_big
            raw = (gzip.GzipFile(fileobj=file) if packed else file).read(max_bytes + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path} is a damaged gzip file: {error}.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(raw) > max_bytes:
        raise too_big
    return raw


def _unpacks_past(file: BufferedReader, max_bytes: int) -> bool:
    """Spares the memory where a gzip file's last bytes admit to its size. A cut file's may lie, so check."""
    file.seek(max(0, file.seek(0, os.SEEK_END) - 4))
    stated = int.from_bytes(file.read(), "little")
    file.seek(0)
    past = stated > max_bytes and gzip.GzipFile(fileobj=file).seek(max_bytes + 1) > max_bytes
    file.seek(0)
    return past


def _encoding_of(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero in every other byte of ASCII text.
    head = raw[:200]
    if head[1::2].count(0) > len(head) / 4 and not head[::2].count(0):
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4 and not head[1::2].count(0):
        return "utf-16-be"
    if declared := _DECLARED.match(head):
        with contextlib.suppress(LookupError):
            return codecs.lookup(declared[1].decode()).name
    return "utf-8"
