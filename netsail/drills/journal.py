"""A drill on disk. Its scenario holds every fault and command, so flying that to the same instant restores it."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Literal, Self

import locket
from pydantic import BaseModel, ConfigDict, ValidationError

from netsail.io.folders import MARKER, check_free, clear_result, write_whole
from twin.core.errors import InputError
from twin.files.user_file import read_text

JOURNAL = "drill.json"


class Record(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    format: Literal[1] = 1
    origin: str
    """A digest of what the drill was begun from, by which the same command finds it again."""
    own_commands: int
    """How many the scenario had to begin with."""
    injected_s: list[float | None]
    """When each fault was entered. None for those that the drill began with."""
    scenario: str = ""
    time_s: float = 0.0
    acknowledged_s: dict[str, float] = {}
    returns: list[tuple[float, float]] = []
    """Each time that the drill went back: from when, and to when."""

    @classmethod
    def read(cls, folder: Path) -> Self:
        file = folder / JOURNAL
        try:
            return cls.model_validate_json(read_text(file))
        except ValidationError as failure:
            newer = any(error["loc"] == ("format",) for error in failure.errors())
            if newer:
                raise InputError(str(file), "this is from a newer netsail", "Upgrade netsail.") from None
            raise InputError(str(file), "the file is damaged", "Begin the drill again.") from None


def is_unfinished(folder: Path) -> bool:
    return (folder / JOURNAL).is_file() and not (folder / "summary.json").exists()


def is_resumable(folder: Path, origin: str) -> bool:
    """Whether it holds an unfinished drill of this origin, which no other process has open."""
    with suppress(InputError, OSError, locket.LockError):
        if is_unfinished(folder) and Record.read(folder).origin == origin:
            with locket.lock_file(folder / MARKER, timeout=0):
                return True
    return False


class Journal:
    """The folder of one drill, which it keeps to itself until it is closed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._written = ""
        self._lock = locket.lock_file(folder / MARKER, timeout=0)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except locket.LockError:
            remedy = "Stop that, or choose another --out."
            raise InputError(str(folder), "another console has this drill open", remedy) from None
        except OSError as error:
            raise InputError(
                str(folder), f"cannot write here ({error.strerror})", "Choose a writable --out."
            ) from None

    @classmethod
    def afresh(cls, folder: Path, force: bool) -> Self:
        """With `force`, it takes the place of an earlier result."""
        check_free(folder, force)
        journal = cls(folder)
        clear_result(folder)
        return journal

    def write(self, record: Record) -> None:
        if (text := json.dumps(record.model_dump(), indent=2) + "\n") != self._written:
            write_whole(self.folder / JOURNAL, text)
            self._written = text

    def close(self, discard: bool = False) -> None:
        self._lock.release()
        if discard:
            with suppress(OSError):
                for name in JOURNAL, MARKER:
                    (self.folder / name).unlink()
                self.folder.rmdir()
