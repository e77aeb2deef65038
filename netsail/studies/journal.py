"""A study's folder while it is under way: what the study is, and every run that has finished."""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, BinaryIO

import locket
import numpy as np

from netsail.io.folders import MARKER, check_free, clear_result, write_whole
from netsail.result import FORMAT
from netsail.studies.design import Design, Row
from scenarios.loading.extensions import registry_digest
from twin.core.errors import InputError
from twin.core.sources import PACKAGES, digest, package_digest
from twin.files.user_file import UserFile

MANIFEST = "study.json"
JOURNAL = "journal.jsonl"


def manifest_of(design: Design) -> dict[str, Any]:
    """All that the rows depend on. Two studies with equal manifests are the same study."""
    baseline = design.baseline
    columns = (getattr(baseline.catalog, column.name) for column in fields(baseline.catalog))
    return {
        "format": FORMAT,
        "kind": design.kind,
        "settings": json.loads(json.dumps(design.settings())),
        "files": list(baseline.files),
        "scenario": digest(baseline.setup().as_toml().encode()),
        "catalog": digest(b"".join(each.tobytes() for each in columns if isinstance(each, np.ndarray))),
        "contents": digest(repr(sorted(set(map(_digest_of, baseline.document.files.values())))).encode()),
        "netsail": package_digest(*PACKAGES),
        "extensions": registry_digest(),
    }


def _digest_of(file: UserFile) -> str:
    return digest(file.content if isinstance(file.content, bytes) else file.content.encode())


class Journal:
    """Rows as lines of JSON, in the order they arrived. A later line for a run replaces an earlier one."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.seek(0)
        file.truncate(sum(len(line) for line in file if line.endswith(b"\n")))

    def __iter__(self) -> Iterator[Row]:
        """A damaged line is passed over, so its run is flown again."""
        self._file.seek(0)
        for line in self._file:
            with suppress(ValueError):
                if isinstance(row := json.loads(line), dict) and {"run", "error"} <= row.keys():
                    yield row

    def finished(self) -> set[int]:
        """A run that ended in an error is not among them: it gets another try."""
        return {row["run"] for row in self if row["error"] is None}

    def rows(self) -> list[Row]:
        return [row for _, row in sorted({row["run"]: row for row in self}.items())]

    def add(self, row: Row) -> None:
        try:
            self._file.write(json.dumps(row).encode() + b"\n")
            self._file.flush()
            os.fsync(self._file.fileno())
        except OSError as error:
            remedy = "Free some space and repeat the command: the finished runs are kept."
            raise InputError(self._file.name, f"cannot write here ({error.strerror})", remedy) from None


@contextmanager
def open_journal(folder: Path, manifest: dict[str, Any], force: bool) -> Iterator[Journal]:
    """Begin the study in this folder, or take it up again. With `force`, an earlier result is cleared out."""
    with ExitStack() as stack:
        try:
            resuming = not force and _holds(folder, manifest)
            if not resuming:
                check_free(folder, force)
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locket.lock_file(folder / MARKER, timeout=0))
            if not resuming:
                clear_result(folder)
                write_whole(folder / MANIFEST, json.dumps(manifest, indent=2) + "\n")
            journal = Journal(stack.enter_context((folder / JOURNAL).open("a+b")))
        except locket.LockError:
            remedy = "Wait for it to end, or choose another --out."
            raise InputError(str(folder), "another process is running a study here", remedy) from None
        except OSError as error:
            remedy = "Choose a writable --out with free space."
            raise InputError(str(folder), f"cannot write here ({error.strerror})", remedy) from None
        yield journal


def _holds(folder: Path, manifest: dict[str, Any]) -> bool:
    """Whether this very study was begun here. Another one is refused."""
    try:
        found = dict(json.loads((folder / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return False
    if found == manifest or not (folder / MARKER).is_file():
        return found == manifest
    if found.get("format") != FORMAT:
        problem = (
            f"this folder holds a study of format {found.get('format')}, and this netsail writes {FORMAT}"
        )
    else:
        changed = ", ".join(key for key in manifest if found.get(key) != manifest[key])
        problem = f"this folder holds a different study (what differs: {changed})"
    raise InputError(str(folder), problem, "Choose another --out, or replace it with --force.")
