"""`netsail size`."""

from typing import Annotated

import typer

from netsail.commands.exit_status import conclude
from netsail.commands.options import (
    Catalogs,
    Force,
    Json,
    Out,
    ScenarioArgument,
    Scheduler,
    Seed,
    Sets,
    Sizes,
    Workers,
    overrides,
)

Free = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY",
        help="A numeric key to size. May be repeated. Default: propellant, panels, battery, wheels and sail.",
    ),
]
Margin = Annotated[
    float,
    typer.Option(metavar="SHARE", help="Added to each key of the craft that just closes its budgets."),
]
Runs = Annotated[
    int, typer.Option(metavar="N", help="Seeds to fly the design with. A long mission gets fewer.")
]


def size(
    scenario: ScenarioArgument = "meridius",
    free: Free = None,
    margin: Margin = 0.1,
    runs: Runs = 40,
    catalog: Catalogs = None,
    sizes: Sizes = None,
    seed: Seed = None,
    sets: Sets = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Find the lightest craft that meets the requirements, fly it, and write it as a scenario."""
    from netsail.io.folders import check_free, default_folder
    from netsail.output.progress import showing_status
    from netsail.sizing import api

    if out:
        check_free(out, force)
    with showing_status() as tell:
        result = api.size(
            scenario,
            free=free or (),
            catalog=catalog or (),
            seed=seed,
            overrides=overrides(sets, sizes),
            margin=margin,
            runs=runs,
            workers=workers,
            scheduler=scheduler,
            progress=tell,
        )
    folder = result.save(out or default_folder(f"{result.summary['scenario']}-size"), force)
    conclude(result, as_json, folder)
