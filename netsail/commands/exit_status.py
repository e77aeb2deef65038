"""How every command that has a result ends: it prints the result, and sets the exit status."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from netsail.result import Result

REQUIREMENT_MISSED = 1


def conclude(result: Result, as_json: bool, folder: Path | None = None, indent: int | None = 2) -> None:
    if as_json:
        typer.echo(json.dumps(result.summary, indent=indent))
    else:
        result.show(folder)
    if not result.requirements_met:
        raise typer.Exit(REQUIREMENT_MISSED)
