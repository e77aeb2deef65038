"""`netsail approaches`."""

import json
from typing import Annotated

import typer

from netsail.commands.options import Catalogs, Force, Json, Out, ScenarioArgument, Seed, Sets, overrides

Runs = Annotated[
    int, typer.Option(metavar="N", help="How many to fly without a failure, and again with one.")
]


def approaches(
    scenario: ScenarioArgument = "adres-a",
    runs: Runs = 300,
    catalog: Catalogs = None,
    seed: Seed = None,
    sets: Sets = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Fly many approaches to tumbling targets, and count the berthings and the contacts."""
    from netsail.folders import check_free, default_folder
    from netsail.trials import study as flying
    from netsail.trials.terminal import print_approaches

    if out:
        check_free(out, force)
    study = flying.approaches(
        scenario, runs=runs, catalog=catalog or (), seed=seed, overrides=overrides(sets), progress=True
    )
    folder = study.save(out or default_folder(f"{study.summary['scenario']}-approaches"), force)
    if as_json:
        typer.echo(json.dumps(study.summary, indent=2))
    else:
        print_approaches(study, folder)
