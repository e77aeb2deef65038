"""`netsail assess`."""

from typing import Annotated

import typer

from netsail.commands.exit_status import conclude
from netsail.commands.options import (
    Catalogs,
    Force,
    Json,
    Out,
    ScenarioArgument,
    Seed,
    Sets,
    Sizes,
    Workers,
    overrides,
)

Runs = Annotated[
    int, typer.Option(metavar="N", help="Flights with random faults, for the probability of disposal.")
]


def assess(
    scenario: ScenarioArgument = "meridius",
    runs: Runs = 40,
    catalog: Catalogs = None,
    sizes: Sizes = None,
    seed: Seed = None,
    sets: Sets = None,
    workers: Workers = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Hold a mission to the rules on debris: time in orbit, disposal, collisions, passivation and casualty risk."""
    from netsail.assessing import api
    from netsail.io.folders import check_free, default_folder

    if out:
        check_free(out, force)
    changes = overrides(sets, sizes)
    result = api.assess(
        scenario,
        runs=runs,
        catalog=catalog or (),
        seed=seed,
        overrides=changes,
        workers=workers,
        progress=True,
    )
    conclude(
        result, as_json, result.save(out or default_folder(f"{result.summary['scenario']}-assess"), force)
    )
