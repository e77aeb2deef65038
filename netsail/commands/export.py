"""`netsail export`."""

from pathlib import Path
from typing import Annotated

import typer

from netsail.commands.options import Folder, Force, check_new
from twin.core.errors import InputError

Time = Annotated[str | None, typer.Option(metavar="WHEN", help="A date, or seconds since the epoch.")]


def export(
    folder: Folder,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="Its ending, .oem or .czml, gives the format.")
    ],
    step_s: Annotated[float, typer.Option(help="The time between states.")] = 60.0,
    start: Time = None,
    stop: Time = None,
    craft: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which of a fleet. Default: the first.")
    ] = None,
    force: Force = False,
) -> None:
    """Write a run's trajectory as a CCSDS OEM, or as CZML for Cesium."""
    from netsail.flights.result import Run
    from netsail.loading import load

    check_new(file, force)
    if not isinstance(run := load(folder), Run):
        raise InputError(
            str(folder), "only a run has a trajectory", "Replay one run of a study, and export that."
        )
    run.export(file, step_s=step_s, start=_when(start), stop=_when(stop), craft=craft)
    typer.echo(f"Wrote {file}")


def _when(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text
