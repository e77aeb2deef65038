"""A scenario file as nested tables, before any key is understood."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from scenarios.missions.bundled import BUNDLED, bundled_text
from twin.core.errors import InputError, suggest
from twin.core.text import CONTROL
from twin.files.toml import DEEPEST_NESTING, TooDeep, parse_toml
from twin.files.user_file import Source, UserFile

LARGEST_SCENARIO_CHARACTERS = 4_000_000
_SLIPS = {
    r"=\s*[-+]?\d+,\d": "Decimals take a point, not a comma.",
    r"[“”„‘’]": "Use straight quotation marks.",
    r"=\s*(True|TRUE|False|FALSE)": "Write true and false in small letters.",
    r"=\s*\[.*;": "Separate the items of a list with commas.",
    r'=\s*"[^"]*\\': "In a path, write / for each backslash.",
    r"^[^=\[\]#]+$": "Put # before a line that is no setting, such as a title.",
}


@dataclass(frozen=True)
class Document:
    """A scenario as read, before any change or check.

    It keeps each file that it has been asked for, and holds no `Path`. So once it has been loaded, it can be sent to
    a machine of another kind that has none of those files.
    """

    label: str
    folder: str
    tables: dict[str, Any]
    files: dict[str, UserFile] = field(default_factory=dict)
    """By the names that they were asked for under, and by their own, which are whole paths."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "folder", os.fspath(self.folder))

    def file(self, name: str) -> UserFile:
        """One that the scenario names. A relative path starts from the scenario's folder."""
        if name not in self.files:
            read = UserFile.read(Path(self.folder, Path(name).expanduser()).resolve())
            self.files[name] = self.files[read.name] = read
        return self.files[name]


def read_source(source: Source) -> Document:
    return document_of(source_text(source), os.fspath(source), Path(source).expanduser().parent)


def source_text(source: Source) -> str:
    label = os.fspath(source)
    path = Path(source).expanduser()
    if label.lower() in BUNDLED and not path.is_file():
        return bundled_text(label.lower())
    if not path.exists():
        remedy = f"Give the path of a TOML file, or a bundled name. {suggest(label, BUNDLED)}"
        raise InputError(label, "there is no such scenario", remedy)
    return UserFile.read(path, 2 * LARGEST_SCENARIO_CHARACTERS).text


def document_of(text: str, label: str, folder: Path) -> Document:
    if len(text) > LARGEST_SCENARIO_CHARACTERS:
        problem = f"the file is over {LARGEST_SCENARIO_CHARACTERS:,} characters long"
        raise InputError(label, problem, "Check that it is a scenario. A catalog goes after --catalog.")
    try:
        return Document(label, str(folder), tidied(parse_toml(text), label))
    except TooDeep:
        raise _too_deep(label) from None
    except InputError:
        raise
    except ValueError as error:  # TOML's own, or a number of thousands of digits
        raise InputError(label, f"this is not valid TOML: {error}", _remedy(text, str(error))) from None


def tidied(value: Any, where: str, depth: int = 0) -> Any:
    """With keys in small letters. Refuses what is nested too deeply, and text that would steer a terminal."""
    if depth > DEEPEST_NESTING:
        raise _too_deep(where)
    if isinstance(value, str) and (found := CONTROL.search(value)):
        raise InputError(where, f"{value[:60]!r} holds the control character {found[0]!r}", "Delete it.")
    if isinstance(value, list):
        return [tidied(item, where, depth + 1) for item in value]
    if not isinstance(value, dict):
        return value
    table = {tidied(key, where).lower(): tidied(item, where, depth + 1) for key, item in value.items()}
    if len(table) < len(value):
        twice = next(key for key in value if sum(key.lower() == other.lower() for other in value) > 1)
        raise InputError(where, f"{twice} is given twice, in different letter cases", "Keep one.")
    return table


def _too_deep(where: str) -> InputError:
    return InputError(where, str(TooDeep()), "No key needs that: flatten it.")


def _remedy(text: str, complaint: str) -> str:
    if re.search(r"\A[^=]*?(^1 \S{5}|MEAN_MOTION)", text[:1000], re.MULTILINE):
        return "It looks like a catalog, which goes after --catalog."
    place = re.search(r"at line (\d+)", complaint)
    line = text.split("\n")[int(place[1]) - 1][:500] if place else ""
    general = "Mend it there. Text and dates that are not ISO 8601 need quotes."
    return next((remedy for sign, remedy in _SLIPS.items() if re.search(sign, line)), general)
