"""`netsail fmea`."""

from typing import Annotated

import typer

import netsail
from netsail.commands.options import (
    Catalogs,
    Json,
    ScenarioArgument,
    Scheduler,
    Seed,
    Sets,
    Sizes,
    Workers,
    overrides,
)
from netsail.commands.studies.options import Afresh, StudyOut, conclude_study

Modes = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME",
        help="Only this mode, device or subsystem: `netsail faults` lists them. May be repeated.",
    ),
]
Phases = Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this phase. May be repeated.")]
At = Annotated[
    list[str] | None,
    typer.Option(
        metavar="SHARE,...",
        help="When to inject, as shares of the phase's nominal length. Default: a drawn moment for each fault.",
    ),
]
Seeds = Annotated[
    int, typer.Option(metavar="N", help="Try each fault with N seeds, counting up from --seed.")
]
EveryUnit = Annotated[
    bool,
    typer.Option("--every-unit", help="Strike each wheel, thruster, panel and spare, not only the first."),
]
Pairs = Annotated[
    bool, typer.Option("--pairs", help="Try two faults together, and list the minimal cut sets.")
]
Worst = Annotated[
    bool,
    typer.Option(
        "--worst", help="Search the moment, severity and as-built errors for a collision or a loss."
    ),
]
Runs = Annotated[
    int | None,
    typer.Option(metavar="N", help="How many pairs (default 1,000), or runs of the search (default 500)."),
]


def fmea(
    scenario: ScenarioArgument = "meridius",
    mode: Modes = None,
    phase: Phases = None,
    at: At = None,
    seeds: Seeds = 1,
    every_unit: EveryUnit = False,
    pairs: Pairs = False,
    worst: Worst = False,
    runs: Runs = None,
    catalog: Catalogs = None,
    sizes: Sizes = None,
    seed: Seed = None,
    sets: Sets = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: StudyOut = None,
    force: Afresh = False,
    as_json: Json = False,
) -> None:
    """Try every failure mode in every phase, and see what is caught."""
    study = netsail.fmea(
        scenario,
        modes=_items(mode),
        phases=_items(phase),
        at=[_number(text) for text in _items(at)] or None,
        seeds=seeds,
        every_unit=every_unit,
        pairs=pairs,
        worst=worst,
        runs=runs,
        catalog=catalog or (),
        seed=seed,
        overrides=overrides(sets, sizes),
        workers=workers,
        scheduler=scheduler,
        out=out or True,
        force=force,
        progress=True,
    )
    conclude_study(study, as_json)


def _items(texts: list[str] | None) -> list[str]:
    return [item.strip() for text in texts or () for item in text.split(",")]


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise netsail.InputError("--at", f"{text!r} is not a number", "Write it like --at 0,0.5.") from None
