"""Beginning a drill, or taking one up again."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from agents.procedures.proximity.hold_points import ApproachSettings
from netsail.drills.drill import Drill, attended_throughout
from netsail.drills.hidden_fault import draw_fault
from netsail.drills.journal import JOURNAL, Journal, Record, is_resumable, is_unfinished
from netsail.flights.rehearsal import check_one_craft
from netsail.io.folders import file_name, unused_folder
from scenarios.loading.document import Document, document_of
from scenarios.loading.loader import load, with_fault, with_size_files
from scenarios.loading.setup import Setup
from twin.core.sources import digest
from twin.files.user_file import Source

_SAMPLE_S = 20.0
"""At least so often in a pass the ground hears a frame."""


def drill(
    scenario: Source = "meridius",
    *,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    faults: str | Sequence[str | Mapping[str, Any]] = (),
    hidden_fault: int | None = None,
    out: Source | None = None,
    force: bool = False,
) -> Drill:
    """Set up what `netsail serve` flies. The other arguments are those of `run`.

    Unless the scenario states `ground_go_at_m`, the craft asks for a go at every hold point where it can wait.

    Args:
        scenario: As for `run`, or the folder of an unfinished drill, which is taken up where it stopped.
        hidden_fault: A seed, from which one fault is drawn.
        out: A folder to keep the drill in as it goes. The same drill, left unfinished there, is taken up.
        force: Begin afresh, in place of whatever result `out` holds.
    """
    if is_unfinished(Path(scenario)):
        return resume(Path(scenario))
    setup = drill_setup(
        partial(load, scenario, catalog, seed, faults=faults), with_size_files(overrides, sizes)
    )
    return begin(setup, hidden_fault, None if out is None else Path(out), force)


def drill_setup(loader: Callable[..., Setup], overrides: Mapping[str, Any]) -> Setup:
    """`loader` takes `overrides`."""
    setup = loader(overrides=overrides)
    check_one_craft(setup)
    holds = {
        f"phases.{phase.name}.ground_go_at_m": table.hold_points_m[:-1]
        for phase, table in setup.procedure.steps
        if isinstance(table, ApproachSettings) and "ground_go_at_m" not in table.model_fields_set
    }
    attended = {
        "attendance": attended_throughout(setup).model_dump(),
        "simulation.cowell_sample_s": min(setup.scenario.simulation.cowell_sample_s, _SAMPLE_S),
    }
    return loader(overrides={**overrides, **holds, **attended})


def begin(setup: Setup, hidden_fault: int | None, folder: Path | None, force: bool = False) -> Drill:
    origin = _origin(setup, hidden_fault)
    if folder and not force and is_resumable(folder, origin):
        return resume(folder)
    if hidden_fault is not None:
        setup = with_fault(setup, draw_fault(setup, hidden_fault))
    scenario = setup.scenario
    record = Record(
        origin=origin, own_commands=len(scenario.commands), injected_s=[None] * len(scenario.faults)
    )
    return _open(setup, record, Journal.afresh(folder, force) if folder else None)


def resume(folder: Path) -> Drill:
    record = Record.read(folder)
    return _open(load(stored_document(folder)), record, Journal(folder))


def stored_document(folder: Path) -> Document:
    return document_of(Record.read(folder).scenario, str(folder / JOURNAL), folder)


def folder_for(setup: Setup, hidden_fault: int | None, parent: Path, afresh: bool) -> Path:
    """That of the same drill, if one was left unfinished, or else a new one."""
    name, origin = f"{file_name(setup.scenario.name)}-drill", _origin(setup, hidden_fault)
    journals = sorted(parent.glob(f"{name}*/{JOURNAL}"), key=lambda file: -file.stat().st_mtime)
    folders = [file.parent for file in journals if not (afresh or file.parent.is_symlink())]
    return next((each for each in folders if is_resumable(each, origin)), unused_folder(parent, name))


def _origin(setup: Setup, hidden_fault: int | None) -> str:
    return digest(f"{hidden_fault}\n{setup.as_toml()}".encode())


def _open(setup: Setup, record: Record, journal: Journal | None) -> Drill:
    with ExitStack() as on_failure:
        if journal:
            on_failure.callback(journal.close, discard=not record.scenario)
        opened = Drill(setup, record, journal)
        on_failure.pop_all()
    return opened
