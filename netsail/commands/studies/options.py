"""What the study commands share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from netsail.commands.exit_status import conclude
from twin.core.errors import InputError

if TYPE_CHECKING:
    from netsail.studies.result import Study

NO_RESULT = 3

StudyOut = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        help="The study's folder, where the same command resumes. Default: one in runs/, named after the inputs.",
    ),
]
Afresh = Annotated[bool, typer.Option("--force", help="Start afresh, replacing an earlier result.")]


def keyed(option: str, texts: list[str] | None, example: str) -> dict[str, str]:
    """The `KEY=TEXT` arguments of a repeated option."""
    found: dict[str, str] = {}
    for text in texts or ():
        key, _, value = (part.strip() for part in text.partition("="))
        if not (key and value):
            raise InputError(f"{option} {text}", "this is not KEY=...", f"Write it like {option} {example}.")
        if key in found:
            raise InputError(f"{option} {key}", "this key is given twice", "Keep one.")
        found[key] = value
    return found


def conclude_study(study: Study[Any], as_json: bool) -> None:
    if as_json and study.errors:
        typer.echo(study.error_line, err=True)
    conclude(study, as_json)
    if study.errors == len(study.table):
        raise typer.Exit(NO_RESULT)
