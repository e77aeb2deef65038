"""Result folders that are either whole or absent."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from twin.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

MARKER = ".netsail"
"""Every result folder holds this file. Only such a folder is ever replaced."""
_FORMULA_SIGNS = ("=", "+", "-", "@")


def check_free(out: Path, force: bool) -> None:
    """Refuse a destination that holds something, unless it is an earlier result and `force` is set."""
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return
    if not (out / MARKER).is_file():
        raise InputError(str(out), "this exists and is not a netsail result", "Choose another --out.")
    if not force:
        raise InputError(
            str(out),
            "this folder holds an earlier result",
            "Choose another --out, or replace it with --force.",
        )


def clear_result(folder: Path) -> None:
    """Empty the folder but for its marker. The JSON goes first, so that what an interruption leaves is not whole."""
    for file in folder.glob("*.json"):
        file.unlink()
    for path in folder.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name != MARKER:
            path.unlink()


def unused_folder(parent: Path, name: str) -> Path:
    """`parent/name`, or with the first number that makes it new."""
    folder = parent / name
    number = 1
    while folder.exists():
        number += 1
        folder = parent / f"{name}-{number}"
    return folder


@contextmanager
def publishing(out: Path, force: bool = False) -> Iterator[Path]:
    """Yield a temporary folder to write in, which becomes `out` only if all goes well."""
    check_free(out, force)
    out = out.resolve()
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(
            prefix=f".{out.name}-", suffix=".partial", dir=out.parent
        ) as scratch:
            draft = Path(scratch) / "new"
            draft.mkdir()
            yield draft
            (draft / MARKER).touch()
            check_free(out, force)
            if out.exists():
                shutil.move(out, Path(scratch) / "old")
            draft.rename(out)
    except OSError as error:
        raise InputError(
            str(out), f"cannot write here ({error.strerror})", "Choose a writable --out with free space."
        ) from error


def default_folder(name: str) -> Path:
    """A new folder under `runs/`."""
    return unused_folder(Path("runs"), file_name(name))


def file_name(name: str) -> str:
    """Of a user's name for something, only the letters, digits and hyphens."""
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "run"


def csv_text(table: "pd.DataFrame", **options: Any) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe, so that it stays text."""

    def inert(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_SIGNS) else cell

    texts = {name: table[name].map(inert) for name in table if table[name].dtype.kind == "O"}
    options = {"index": False, "lineterminator": "\n", "date_format": "%Y-%m-%dT%H:%M:%S.%fZ"} | options
    return table.assign(**texts).to_csv(**options)


def write_whole(file: Path, content: str | bytes) -> None:
    """Write a file under a temporary name, and rename it."""
    draft = file.parent / f".{file.name}.{os.getpid()}.partial"
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content if isinstance(content, bytes) else content.encode())
        draft.replace(file)
    except OSError as error:
        raise InputError(
            str(file), f"cannot write here ({error.strerror})", "Name a writable file."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
