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
from netsail.flights.rehearsal import check_one_craft
from netsail.loading import load as load_result
from scenarios.loading.document import document_of, source_text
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
    changes = with_size_files(overrides, sizes) | ({} if seed is None else {"seed": seed})
    changes |= {"catalogs": list(map(whole_path, paths_of(catalog)))} if paths_of(catalog) else {}
    folder = (
        fence.inside(scenario) if Path(scenario).is_dir() and os.fspath(scenario) not in BUNDLED else None
    )
    unfinished = folder if folder and is_unfinished(folder) else None
    if unfinished and (changes or faults or hidden_fault is not None or out or force):
        raise InputError(
            str(scenario), "a drill goes on as it began", "Leave out the options, or name its scenario."
        )
    file, text = _of_folder(folder, fence) if folder else _of_file(os.fspath(scenario))
    draft = Draft(file=file, text=edited(text, file, changes) if changes else text)
    document = document_of(draft.text, file if folder else os.fspath(scenario), Path(file).parent)
    setup = load(document, faults=faults)
    if faults:
        tables = [each.model_dump(exclude_unset=True) for each in setup.scenario.faults]
        draft.text = edited(draft.text, file, {"faults": tables})
    if hidden_fault is not None or out:
        check_one_craft(setup)
    with ExitStack() as on_failure:
        listener = on_failure.enter_context(listen(port))
        drill = None
        if unfinished:
            drill = resume(unfinished)
        elif not setup.scenario.fleet:
            attended = drill_setup(partial(load, document, faults=faults), {})
            parent = fence.inside(out or "runs", writing=True)
            drill = begin(
                attended,
                hidden_fault,
                parent if out else folder_for(attended, hidden_fault, parent, force),
                force,
            )
        result = folder.relative_to(fence.root).as_posix() if folder and not unfinished else None
        console = Console(listener, Fence(fence.root, _named_files(setup, file)), drill, draft, result)
        on_failure.pop_all()
    return console


def _of_file(scenario: str) -> tuple[str, str]:
    """Where the design view would save it, and its text."""
    text = source_text(scenario)
    return (
        os.fspath(Path(scenario).expanduser())
        if Path(scenario).expanduser().is_file()
        else f"{scenario.lower()}.toml"
    ), text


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
