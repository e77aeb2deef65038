"""A limit on the files that may be opened, for a server that takes paths and scenarios from a browser."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from twin.core.errors import InputError


@dataclass(frozen=True)
class Fence:
    root: Path
    """A resolved folder. All below it is inside."""
    granted: frozenset[Path] = frozenset()
    """Resolved files elsewhere, which may be read."""

    def inside(self, path: str | os.PathLike[str], writing: bool = False) -> Path:
        """The path, with its links followed. A relative one starts from the root."""
        try:
            whole = (self.root / Path(path).expanduser()).resolve()
        except (OSError, ValueError, RuntimeError):
            raise InputError(repr(os.fspath(path)), "this is no path", "Check it.") from None
        if whole.is_relative_to(self.root) or (whole in self.granted and not writing):
            return whole
        remedy = "Use a place below that folder, or start the console higher up."
        raise InputError(
            os.fspath(path), "this lies outside the folder that the console was started in", remedy
        )

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """In this thread, refuse every user's file that lies outside."""
        before = _ENFORCED.set(self)
        try:
            yield
        finally:
            _ENFORCED.reset(before)


_ENFORCED: ContextVar[Fence | None] = ContextVar("fence", default=None)


def check_allowed(path: str | os.PathLike[str]) -> None:
    if fence := _ENFORCED.get():
        fence.inside(path)
