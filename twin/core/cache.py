"""The user's cache folder, which holds compiled kernels and tables that are slow to build."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import locket
from platformdirs import user_cache_path


@cache
def cache_folder() -> Path:
    """`NETSAIL_CACHE`, else the platform's user cache, else a temporary folder if that is read-only."""
    folder = Path(os.environ.get("NETSAIL_CACHE") or user_cache_path("netsail"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="netsail-"))
    return folder


class Taken(Exception):
    """Another process is making this file."""


@contextmanager
def claim(file: Path, wait: bool = True) -> Iterator[None]:
    """Be the only process that makes this file. Where nothing can be locked, each makes its own."""
    with ExitStack() as held:
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            try:
                held.enter_context(locket.lock_file(f"{file}.lock", timeout=None if wait else 0))
            except locket.LockError:
                raise Taken(file) from None
        yield


def save_whole(file: Path, content: bytes) -> None:
    """A reader finds all of it or none."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=file.parent, delete=False) as draft:
        draft.write(content)
    Path(draft.name).replace(file)
