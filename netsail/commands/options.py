"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="[SCENARIO]", help="A scenario file, or the name of a bundled one.")
]
Catalogs = Annotated[
    list[Path] | None,
    typer.Option(
        "--catalog",
        metavar="FILE",
        readable=False,
        help="Element sets: TLE, 3LE or OMM, gzipped or not. May be repeated. Default: a synthetic cloud.",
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
Force = Annotated[bool, typer.Option("--force", help="Replace an earlier result.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document on standard output.")]


def overrides(sets: list[str] | None) -> dict[str, Any]:
    from scenarios.overrides import parse_override

    return dict(map(parse_override, sets or ()))
