"""`netsail serve`."""

import json
import os
import signal
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from netsail.commands.options import Catalogs, Faults, Json, Seed, Sets, Sizes, overrides
from twin.core.text import printable

if TYPE_CHECKING:
    from netsail.console.server import Console


def serve(
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="[SCENARIO | DIR]", help="A scenario, an unfinished drill, or a result to look at."
        ),
    ] = "meridius",
    port: Annotated[
        int, typer.Option(metavar="N", show_default=False, help="Default: any that is free.")
    ] = 0,
    catalog: Catalogs = None,
    sizes: Sizes = None,
    seed: Seed = None,
    sets: Sets = None,
    fault: Faults = None,
    hidden_fault: Annotated[
        int | None,
        typer.Option(metavar="SEED", help="Draw one fault, and tell nobody, so that you can train alone."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="The drill's folder, where the same command resumes. Default: one in runs/."
        ),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Begin afresh, and not where an unfinished drill stopped.")
    ] = False,
    browse: Annotated[bool, typer.Option("--open", help="Open the first page in your browser.")] = False,
    as_json: Json = False,
) -> None:
    """Open the mission-control console in the browser, for rehearsals and for design."""
    from rich.console import Console as Terminal

    import netsail
    from netsail.output.progress import noticing_compilation

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as on Ctrl-C
    given: dict[str, Any] = {
        "catalog": catalog or (),
        "seed": seed,
        "overrides": overrides(sets, sizes),
        "faults": fault or (),
    }
    with (
        noticing_compilation(Terminal(stderr=True)),
        netsail.serve(
            scenario, port=port, hidden_fault=hidden_fault, out=out, force=force, **given
        ) as console,
        suppress(KeyboardInterrupt),
    ):
        folder = os.path.relpath(console.drill.folder) if console.drill and console.drill.folder else None
        typer.echo(
            json.dumps({**console.addresses, "folder": folder}) if as_json else _welcome(console, folder)
        )
        if browse:
            webbrowser.open(console.first_address)
        console.wait()


def _welcome(console: "Console", folder: str | None) -> str:
    from netsail.output.formatting import duration

    lines = [f"{page.capitalize():<12}{address}" for page, address in console.addresses.items()]
    if (drill := console.drill) is None:
        state = "A drill flies one craft, so this fleet has the design view and the results alone."
    elif drill.time_s:
        state = f"The drill in {folder} goes on after {duration(drill.time_s)}. --force begins afresh."
    elif console.result:
        state = f"{console.result} is at the address of the results. A new drill is kept in {folder}."
    else:
        state = f"The drill is kept in {folder}."
    return "\n".join(
        [
            *lines,
            "",
            "All but the operator's address show the truth.",
            printable(state),
            "Ctrl-C stops the console.",
        ]
    )
