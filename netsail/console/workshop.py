"""What the design view can ask. Each public method is an action, run inside the fence on a thread of its own.

The server keeps no draft. The browser holds the scenario's text, and sends it with each request.
"""

import os
from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from netsail.budgets.sections import budgets_section, check_overview, modes_section, parts_section
from netsail.console.content import overview_json, section_json
from netsail.console.pacer import Pacer
from netsail.designs.comparison import compare
from netsail.designs.editing import edited, stated_tables
from netsail.designs.form import Form, inline_toml
from netsail.drills.api import begin, drill_setup, folder_for
from netsail.io.folders import MARKER, file_name, unused_folder, write_whole
from netsail.loading import SUMMARY_FILES, load
from netsail.result import Result
from netsail.running import check_setup, fly
from scenarios.loading import loader
from scenarios.loading.document import Document, document_of, source_text
from scenarios.loading.overrides import parse_override
from scenarios.missions.bundled import BUNDLED
from twin.core.errors import InputError
from twin.files.fence import Fence

_DEEPEST = 4
_MOST_FOLDERS = 5000


class Draft(BaseModel):
    file: str
    """Where it would be saved. The paths in it start from there."""
    text: str


class Workshop:
    def __init__(self, fence: Fence, first: Draft, pacer: Pacer) -> None:
        self._fence, self._first, self._pacer = fence, first, pacer

    def files(self) -> dict[str, Any]:
        """The scenarios and the results below the folder, with the newest result first."""
        scenarios, results = [], []
        for folder, names in self._folders():
            if summary := next((folder / name for name in SUMMARY_FILES if name in names), None):
                results.append({"folder": self._short(folder), "written_s": summary.lstat().st_mtime})
            if summary or MARKER not in names:
                scenarios += [self._short(folder / name) for name in names if _may_be_a_scenario(name)]
        return {
            "bundled": list(BUNDLED),
            "scenarios": sorted(scenarios),
            "results": sorted(results, key=lambda each: -each["written_s"]),
        }

    def open(self, scenario: str | None = None) -> dict[str, Any]:
        """By default, the one that the console was started with."""
        if scenario is None:
            return self.form(self._first)
        if scenario in BUNDLED:
            return self.form(Draft(file=f"{scenario}.toml", text=source_text(scenario)))
        return self.form(Draft(file=scenario, text=source_text(self._fence.inside(scenario))))

    def form(self, draft: Draft) -> dict[str, Any]:
        return {
            "draft": draft.model_dump(),
            "tables": self._form.tables(stated_tables(draft.text, draft.file)),
        }

    def edit(self, draft: Draft, key: str, value: str | None) -> dict[str, Any]:
        """The value is as `--set` takes it. None removes the key."""
        change = {key: None} if value is None else dict([parse_override(f"{key}={value}", "the key")])
        return self.form(Draft(file=draft.file, text=edited(draft.text, draft.file, change)))

    def check(self, draft: Draft) -> dict[str, Any]:
        found = check_setup(loader.load(self._document(draft)))
        return {
            "overview": overview_json(check_overview(found["scenario"], found)),
            "sections": [
                section_json(each(found)) for each in (budgets_section, modes_section, parts_section)
            ],
            "derived": {key: inline_toml(value) for key, value in found.get("derived", {}).items()},
        }

    def fly(self, draft: Draft) -> str:
        setup = loader.load(self._document(draft))
        return self._short(fly(setup).save(unused_folder(self._runs(), file_name(setup.scenario.name))))

    def rehearse(self, draft: Draft, hidden_fault: int | None = None) -> None:
        """In place of the drill at the consoles, which stays in its folder."""
        setup = drill_setup(partial(loader.load, self._document(draft)), {})
        drill = begin(setup, hidden_fault, folder_for(setup, hidden_fault, self._runs(), afresh=True))
        self._pacer.submit(partial(self._pacer.take, drill)).result()

    def save(self, draft: Draft, file: str, replace: bool = False) -> dict[str, Any]:
        path = self._fence.inside(file, writing=True)
        if path.suffix != ".toml" or (path.parent / MARKER).exists():
            problem = "this is in a result folder" if path.suffix == ".toml" else "this is no scenario file"
            raise InputError(file, problem, "Give a name that ends in .toml, outside any result.")
        stated_tables(draft.text, draft.file)  # what is not TOML replaces nothing
        if path.exists() and not replace:
            return {"exists": True}
        write_whole(path, draft.text)
        return {"exists": False, "file": self._short(path)}

    def compare(self, first: str, second: str) -> list[list[str]]:
        return compare(self._result(first), self._result(second)).to_numpy().tolist()

    def report(self, folder: str) -> str:
        """Made anew from the data. The folder's own page may be anybody's."""
        return self._result(folder).report()

    def _result(self, folder: str) -> Result:
        path = self._fence.inside(folder)
        for file in path.glob("*"):
            self._fence.inside(file)
        return load(path)

    @cached_property
    def _form(self) -> Form:
        return Form()

    def _document(self, draft: Draft) -> Document:
        return document_of(draft.text, draft.file, self._fence.inside(draft.file).parent)

    def _runs(self) -> Path:
        return self._fence.inside("runs", writing=True)

    def _short(self, path: Path) -> str:
        return path.relative_to(self._fence.root).as_posix()

    def _folders(self) -> Iterator[tuple[Path, list[str]]]:
        """No link is followed, and no hidden folder entered."""
        walk = os.walk(self._fence.root)
        for (name, inner, files), _ in zip(walk, range(_MOST_FOLDERS), strict=False):
            deep = len(Path(name).relative_to(self._fence.root).parts) >= _DEEPEST
            inner[:] = sorted(
                (each for each in inner if not (deep or each.startswith((".", "_")))),
                key=lambda each: each != "runs",
            )
            yield Path(name), files


def _may_be_a_scenario(name: str) -> bool:
    return name.endswith(".toml") and name != "pyproject.toml"
