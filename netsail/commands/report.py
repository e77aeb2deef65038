"""`netsail report`."""

from pathlib import Path
from typing import Annotated

import typer

from netsail.commands.options import Folder, Force, check_new


def report(
    folder: Folder,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: DIR/report.html.")] = None,
    force: Force = False,
) -> None:
    """Build the page of a result folder again, from its data."""
    from netsail.io.folders import write_whole
    from netsail.loading import load

    file = folder / "report.html" if out is None else out / "report.html" if out.is_dir() else out
    if out is not None:
        check_new(file, force)
    write_whole(file, load(folder).report())
    typer.echo(f"Report: {file}")
