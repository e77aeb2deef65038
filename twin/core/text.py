"""The one place where a user's file becomes text."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

from twin.core.errors import InputError

LARGEST_FILE_BYTES = 256 * 2**20
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
"""What a terminal would obey rather than show."""

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark is the start of this one
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What each byte that is no UTF-8 means, so that one stray byte does not garble the rest of a file.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"
_SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"
_MINUS_SIGNS = "\u2010\u2011\u2212"
_PLAIN = (
    {"\r\n": "\n", "\r": "\n"}
    | dict.fromkeys(_INVISIBLE, "")
    | dict.fromkeys(_SPACES, " ")
    | dict.fromkeys(_MINUS_SIGNS, "-")
)


def read_text(path: str | Path) -> str:
    """The `plain` text of a file, gzipped or not, in UTF-8, UTF-16, UTF-32 or else Windows-1252."""
    content = _read_bytes(path)
    text = plain(_decode(content))
    if "\0" in text:
        what = "a zip archive or a workbook" if content.startswith(b"PK") else "not text"
        raise InputError(str(path), f"the file is {what}", "Unpack it, or save it as plain text or CSV.")
    if not text or text.isspace():
        raise InputError(str(path), "the file is empty", "Download or save it again.")
    return text


def plain(text: str) -> str:
    """Text with Unix line ends, and without the special spaces and signs of web pages and word processors."""
    for special, ordinary in _PLAIN.items():
        text = text.replace(special, ordinary)
    return text


def printable(text: str) -> str:
    return text if text.isprintable() else CONTROL.sub("\ufffd", text)


def _read_bytes(path: str | Path) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
        if content.startswith(b"\x1f\x8b") and len(content) <= LARGEST_FILE_BYTES:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LARGEST_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(str(path), "there is no such file", "Check the path.") from None
    except IsADirectoryError:
        raise InputError(str(path), "this is a folder", "Name the files in it.") from None
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise InputError(str(path), "the gzip file is cut short or damaged", "Download it again.") from None
    except OSError as error:
        problem = f"the file cannot be read ({error.strerror})"
        raise InputError(str(path), problem, "Check the path and its permissions.") from None
    if len(content) > LARGEST_FILE_BYTES:
        problem = f"the file unpacks to more than {LARGEST_FILE_BYTES / 2**20:g} MiB"
        raise InputError(str(path), problem, "Split it into several files.")
    return content


def _decode(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    start = content[:200]
    for high_bytes, encoding in (start[1::2], "utf-16-le"), (start[::2], "utf-16-be"):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return content.decode(encoding, errors="replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode(errors="surrogateescape").translate(_WINDOWS_1252)
