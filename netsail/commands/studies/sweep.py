"""`netsail sweep`."""

from typing import Annotated

import typer

import netsail
from netsail.commands.options import (
    Catalogs,
    Faults,
    Json,
    ScenarioArgument,
    Scheduler,
    Seed,
    Sets,
    Sizes,
    Workers,
    overrides,
)
from netsail.commands.studies.options import Afresh, StudyOut, conclude_study, keyed

_EXAMPLE = "insertion.raan_deg=0,90,180"

Vary = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=V1,V2,...",
        help=f"A key and its values, as in {_EXAMPLE}, or a range as FIRST..LAST:STEP. Repeat it for a grid.",
    ),
]
Seeds = Annotated[
    int, typer.Option(metavar="N", help="Fly each point with N seeds, counting up from --seed.")
]
Planned = Annotated[
    bool, typer.Option("--plan", help="Plan each point instead of flying it, and compare the best tours.")
]


def sweep(
    scenario: ScenarioArgument = "meridius",
    vary: Vary = None,
    plan: Planned = False,
    seeds: Seeds = 1,
    catalog: Catalogs = None,
    sizes: Sizes = None,
    seed: Seed = None,
    sets: Sets = None,
    faults: Faults = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: StudyOut = None,
    force: Afresh = False,
    as_json: Json = False,
) -> None:
    """Fly or plan a mission over a grid of values."""
    study = netsail.sweep(
        scenario,
        vary=keyed("--vary", vary, _EXAMPLE),
        plan=plan,
        seeds=seeds,
        catalog=catalog or (),
        seed=seed,
        overrides=overrides(sets, sizes),
        faults=faults or (),
        workers=workers,
        scheduler=scheduler,
        out=out or True,
        force=force,
        progress=True,
    )
    conclude_study(study, as_json)
