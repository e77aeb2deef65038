"""`netsail init`."""

from pathlib import Path
from typing import Annotated

import typer

from netsail.commands.options import check_new


def init(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="The bundled scenario to start from, such as meridius.")
    ],
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="Default: NAME.toml.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a bundled scenario to a file, for you to edit."""
    from netsail.io.folders import write_whole
    from scenarios.missions.bundled import bundled_text

    text = bundled_text(name)
    file = file or Path(f"{name}.toml")
    check_new(file, force)
    write_whole(file, text)
    typer.echo(f"Wrote {file}. Edit it, then: netsail run {file}")
