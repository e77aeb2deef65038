"""`netsail campaign`."""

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

_EXAMPLE = "'insertion.altitude_km=normal(780,10)'"

Runs = Annotated[int, typer.Option(metavar="N", help="How many missions to fly.")]
Dispersions = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=DISTRIBUTION",
        help=f"Draw a key anew for each run, as in {_EXAMPLE}: normal(MEAN,SIGMA[,LEAST,MOST]), "
        "uniform(LEAST,MOST), lognormal(MEDIAN,FACTOR) or choice(A,B,...). May be repeated.",
    ),
]
RandomFaults = Annotated[
    bool | None,
    typer.Option(
        "--random-faults/--no-random-faults",
        help="Draw faults from a Weibull hazard. Default: only if the scenario says so.",
    ),
]


def campaign(
    scenario: ScenarioArgument = "meridius",
    runs: Runs = 100,
    disperse: Dispersions = None,
    random_faults: RandomFaults = None,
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
    """Find how likely a mission is to succeed, by Monte Carlo."""
    study = netsail.campaign(
        scenario,
        runs=runs,
        dispersions=keyed("--disperse", disperse, _EXAMPLE),
        random_faults=random_faults,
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
