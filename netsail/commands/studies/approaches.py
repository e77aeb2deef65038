"""`netsail approaches`."""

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

Runs = Annotated[
    int, typer.Option(metavar="N", help="How many to fly without a failure, and again with one.")
]


def approaches(
    scenario: ScenarioArgument = "adres-a",
    runs: Runs = 300,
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
    """Fly many approaches to tumbling targets, and count the berthings and the contacts."""
    study = netsail.approaches(
        scenario,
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
