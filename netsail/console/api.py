"""Starting the console."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netsail.designs.editing import edited
from netsail.drills.api import begin, drill_setup, folder_for, resume
from netsail.drills.journal import Record, is_unfinished
from netsail.loading import load as load_result
from scenarios.loading.document import Document, document_of, source_text
from scenarios.loading.loader import load, with_size_files
from scenarios.loading.setup import Setup
from scenarios.missions.bundled import BUNDLED
from twin.core.errors import InputError
from twin.files.fence import Fence
from twin.files.user_file import Source, paths_of, whole_path

if TYPE_CHECKING:
    from netsail.console.server import Console

_DEFAULT = "meridius"


def serve(
    scenario: Source = _DEFAULT,
    *,
    port: int = 0,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    faults: str | Sequence[str | Mapping[str, Any]] = (),
    hidden_fault: int | None = None,
    out: Source | None = None,
    force: bool = False,
) -> Console:
    """Start the console in the background. It reaches only the working folder, and the files that it is given here.

    The other arguments are those of `drill`.

    Args:
        scenario: A scenario, the folder of an unfinished drill, or a result folder to look at.
        port: By default, any that is free.
        out: By default a folder in `runs/`, where the same call takes an unfinished drill up again.
        force: Begin afresh.
    """
    if missing := [name for name in ("starlette", "uvicorn", "websockets") if find_spec(name) is None]:
        remedy = "In netsail's folder, install it with: pip install '.[console]'"
        raise InputError("serve", f"the console needs the package {missing[0]}", remedy)
    from netsail.console.server import Console, listen
    from netsail.console.workshop import Draft

    fence = Fence(Path.cwd().resolve())
    changes = _as_overrides(catalog, sizes, seed, overrides)
    is_folder = Path(scenario).is_dir() and os.fspath(scenario) not in BUNDLED
    folder = fence.inside(scenario) if is_folder else None
    unfinished = folder if folder and is_unfinished(folder) else None
    if unfinished and (changes or faults or hidden_fault is not None or out or force):
        remedy = "Leave out the options, or name its scenario."
        raise InputError(str(scenario), "a drill goes on as it began", remedy)
    file, text = _of_folder(folder, fence) if folder else _of_file(scenario)
    text = _changed(text, file, changes, faults)
    document = _document(text, file)
    setup = load(document)
    with ExitStack() as on_failure:
        listener = on_failure.enter_context(listen(port))
        drill = None
        if unfinished:
            drill = resume(unfinished)
        elif not setup.scenario.fleet or hidden_fault is not None or out:  # a fleet is refused those two
            attended = drill_setup(partial(load, document), {})
            place = fence.inside(out or "runs", writing=True)
            place = place if out else folder_for(attended, hidden_fault, place, force)
            drill = begin(attended, hidden_fault, place, force)
        result = folder.relative_to(fence.root).as_posix() if folder and not unfinished else None
        fence = Fence(fence.root, _named_files(setup, file))
        console = Console(listener, fence, drill, Draft(file=file, text=text), result)
        on_failure.pop_all()
    return console


def _as_overrides(
    catalog: Source | Sequence[Source],
    sizes: Source | Sequence[Source],
    seed: int | None,
    overrides: Mapping[str, Any] | None,
) -> dict[str, Any]:
    stated = {"seed": seed, "catalogs": list(map(whole_path, paths_of(catalog))) or None}
    return with_size_files(overrides, sizes) | {
        key: value for key, value in stated.items() if value is not None
    }


def _changed(
    text: str, file: str, changes: Mapping[str, Any], faults: str | Sequence[str | Mapping[str, Any]]
) -> str:
    """The options go into the text, so that the design view has them too."""
    text = edited(text, file, changes) if changes else text
    if not faults:
        return text
    tables = load(_document(text, file), faults=faults).scenario.faults
    return edited(text, file, {"faults": [each.model_dump(exclude_unset=True) for each in tables]})


def _document(text: str, file: str) -> Document:
    return document_of(text, file, Path(file).parent)


def _of_file(scenario: Source) -> tuple[str, str]:
    """Where the design view would save it, and its text."""
    path, text = Path(scenario).expanduser(), source_text(scenario)
    return str(path) if path.is_file() else f"{path.name.lower()}.toml", text


def _of_folder(folder: Path, fence: Fence) -> tuple[str, str]:
    """A result's own scenario, if it has one that can still be loaded, and otherwise the default."""
    if is_unfinished(folder):
        return f"{folder.name}.toml", Record.read(folder).scenario
    with fence.enforced():
        text = load_result(folder).scenario
        try:
            load(document_of(text, str(folder), folder))
        except InputError:
            return _of_file(_DEFAULT)
    return f"{folder.name}.toml", text


def _named_files(setup: Setup, file: str) -> frozenset[Path]:
    scenario = setup.scenario
    names = [
        file,
        *scenario.catalogs,
        *(each.name for each in setup.files.values()),
        scenario.environment.ephemeris,
    ]
    return frozenset(Path(whole_path(name)) for name in names)
