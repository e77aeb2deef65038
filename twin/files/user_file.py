"""The one place where a user's file is opened, unpacked and decoded. Its limits are tested as it is read."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

from twin.core.errors import InputError
from twin.core.text import plain
from twin.files.fence import check_allowed
from twin.files.xml import refuse_deep_start

Source = str | os.PathLike[str]

LARGEST_FILE_BYTES = 256 * 2**20
MOST_LINES = 5_000_000
LONGEST_BLANK = 8 * 2**20
"""Characters of white space at a stretch."""
GZIP_MARK = b"\x1f\x8b"

_PIECE = 2**20
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark is the start of this one
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What each byte that is no UTF-8 means, so that one stray byte does not garble the rest of a file.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
_UNDECODED = re.compile("[\udc80-\udcff]")
_AGAIN = "Download or save it again."


@dataclass(frozen=True)
class UserFile:
    """A file once read. It holds no path, so it can be sent to a machine of another kind."""

    name: str
    content: str | bytes = field(repr=False)
    """Its `plain` text, or the bytes of a zip archive such as a workbook."""

    @staticmethod
    def read(path: Source, most_bytes: int | None = None) -> UserFile:
        """Gzipped or not, in UTF-8, UTF-16, UTF-32 or else Windows-1252."""
        name = os.fspath(path)
        check_allowed(name)
        try:
            with Path(path).expanduser().open("rb") as stream:
                return UserFile(name, _content(stream, name, most_bytes or LARGEST_FILE_BYTES))
        except FileNotFoundError:
            raise InputError(name, "there is no such file", "Check the path.") from None
        except IsADirectoryError:
            raise InputError(name, "this is a folder", "Name the files in it.") from None
        except OSError as error:
            problem = f"the file cannot be read ({error.strerror})"
            raise InputError(name, problem, "Check the path and its permissions.") from None

    @staticmethod
    def unpacked(name: str, content: bytes) -> UserFile:
        """As if it were read from a file of these bytes."""
        stream: Any = io.BytesIO(content)
        return UserFile(name, _content(io.BufferedReader(stream), name, LARGEST_FILE_BYTES))

    @property
    def text(self) -> str:
        if isinstance(self.content, bytes):
            remedy = "Unpack it, or save it as plain text."
            raise InputError(self.name, "the file is a zip archive or a workbook", remedy)
        return self.content

    @property
    def start(self) -> str:
        """Enough of its text to tell the format. A workbook has none."""
        first = re.search(r"\S", self.content) if isinstance(self.content, str) else None
        return self.text[first.start() : first.start() + 20_000] if first else ""

    @property
    def short_name(self) -> str:
        """Without its folder, whichever system wrote that."""
        return re.split(r"[/\\]", self.name)[-1]


def paths_of(given: Source | Sequence[Source] | None) -> Sequence[Source]:
    """One path, several or none."""
    if given is None or (isinstance(given, str) and not given):
        return []
    paths = list(given) if isinstance(given, list | tuple | set | Iterator) else [given]
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError(
                f"a {type(path).__name__}", "this is no path", "Save it to a file, and name that."
            )
    return cast(list[Source], paths)


def whole_path(path: Source) -> str:
    return str(Path(path).expanduser().resolve())


def opened(file: Source | UserFile) -> UserFile:
    return file if isinstance(file, UserFile) else UserFile.read(file)


def read_text(path: Source) -> str:
    return UserFile.read(path).text


def _content(stream: Any, name: str, most_bytes: int) -> str | bytes:
    try:
        if stream.peek(2).startswith(GZIP_MARK):
            stream = gzip.GzipFile(fileobj=stream)
        start = stream.peek(200)[:200]
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            problem = "the file is an old .xls workbook, or one with a password"
            raise InputError(name, problem, "Save it as .xlsx or CSV, without a password.")
        if not start.startswith(b"PK\x03\x04"):
            return _text(stream, _encoding(start), name, most_bytes)
        archive = io.BytesIO()
        while archive.write(stream.read(_PIECE)):
            if archive.tell() > most_bytes:
                raise too_large(name, most_bytes)
        return archive.getvalue()
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise InputError(name, "the gzip file is cut short or damaged", "Download it again.") from None


def _encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    for high_bytes, encoding in (start[1::2], "utf-16-le"), (start[::2], "utf-16-be"):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8"


def _text(stream: Any, encoding: str, name: str, most_bytes: int) -> str:
    pieces: list[str] = []
    size = lines = blank = 0
    with io.TextIOWrapper(
        stream, encoding, "surrogateescape" if encoding == "utf-8" else "replace"
    ) as reader:
        while piece := reader.read(_PIECE):
            if "\0" in piece:
                raise InputError(name, "the file is not text", "Save it as plain text, CSV or .xlsx.")
            if (size := size + len(piece)) > most_bytes:
                raise too_large(name, most_bytes)
            if not piece.isascii() and _UNDECODED.search(piece):
                piece = piece.translate(_WINDOWS_1252)
            piece = plain(piece)
            lines += piece.count("\n")
            blank = 0 if piece.strip() else blank + _PIECE
            if blank > LONGEST_BLANK or (lines > MOST_LINES and blank):
                raise InputError(name, "the file has megabytes of blank lines or spaces on end", _AGAIN)
            if lines > MOST_LINES:
                remedy = "Remove the empty ones, or split it into several files."
                raise InputError(name, f"the file has over {MOST_LINES:,} lines", remedy)
            if len(pieces) == 1 and pieces[0].lstrip().startswith("<"):
                refuse_deep_start(pieces[0], name)
            pieces.append(piece)
    text = "".join(pieces)
    if not text or text.isspace():
        raise InputError(name, "the file is empty", _AGAIN)
    return text


def too_large(name: str, most_bytes: int) -> InputError:
    problem = f"the file unpacks to more than {most_bytes / 2**20:.3g} MiB"
    return InputError(name, problem, "Check that it is the right file, or split it into several.")
