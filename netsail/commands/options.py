"""The arguments that several commands share."""

import inspect
import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from netsail.io.plugins import load_plugin
from twin.core.errors import InputError


def _tried_scenario(scenario: str) -> str:
    """The simulation takes seconds to import, and a file that cannot be read need not wait for that.

    A pipe can be read only once, so it is left alone.
    """
    if os.path.isfile(scenario):  # noqa: PTH113, as Path.is_file raises for a name that is too long
        from scenarios.loading.document import read_source

        read_source(scenario)
    return scenario


def tried_files(paths: list[Path] | None) -> list[Path]:
    """As `_tried_scenario`. Older versions of typer fail on a None from here."""
    from twin.files.user_file import UserFile

    for path in filter(os.path.isfile, paths or ()):
        UserFile.read(path)
    return paths or []


ScenarioArgument = Annotated[
    str,
    typer.Argument(
        metavar="[SCENARIO]", callback=_tried_scenario, help="A scenario file, or the name of a bundled one."
    ),
]
Catalogs = Annotated[
    list[Path] | None,
    typer.Option(
        "--catalog",
        metavar="FILE",
        readable=False,
        callback=tried_files,
        help="Element sets: TLE, 3LE or OMM, gzipped or not. May be repeated. Default: a synthetic cloud.",
    ),
]
Sizes = Annotated[
    list[Path] | None,
    typer.Option(
        "--sizes",
        metavar="FILE",
        readable=False,
        callback=tried_files,
        help="Sizes, masses and decay dates: a SATCAT, GCAT, DISCOS or your own table. May be repeated.",
    ),
]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Replaces the scenario's seed.")]
Sets = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Change a key, as in insertion.raan_deg=40. May be repeated."
    ),
]
Faults = Annotated[
    list[str] | None,
    typer.Option(
        "--fault",
        metavar="SPEC",
        help="MODE@PHASE[+SECONDS], as in wheel.stuck@rendezvous+600. May be repeated.",
    ),
]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The result folder. Default: a new one in runs/.")
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A folder that netsail has written.")]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Local processes. Default: one for each core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler instead.")
]
Force = Annotated[bool, typer.Option("--force", help="Replace an earlier result.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document on standard output.")]
_Plugins = Annotated[
    list[Path] | None,
    typer.Option(
        "--plugin", metavar="FILE", help="Run this Python file first, for its phases, modes or policies."
    ),
]


def check_new(file: Path, force: bool) -> None:
    if file.exists() and not force:
        raise InputError(str(file), "this file exists", "Name another, or replace it with --force.")


def with_plugins(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the `--plugin` option."""

    @wraps(command)
    def loading_first(*, plugins: list[Path] | None = None, **options: Any) -> None:
        for file in plugins or ():
            load_plugin(file)
        command(**options)

    own = inspect.signature(command, eval_str=True)
    added = inspect.Parameter("plugins", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_Plugins)
    vars(loading_first)["__signature__"] = own.replace(parameters=[*own.parameters.values(), added])
    return loading_first


def overrides(sets: list[str] | None, sizes: list[Path] | None) -> dict[str, Any]:
    from scenarios.loading.loader import with_size_files
    from scenarios.loading.overrides import parse_override

    return with_size_files(dict(map(parse_override, sets or ())), sizes or ())
