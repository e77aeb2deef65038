"""`netsail run`."""

import json

import typer

from netsail.commands.options import (
    Catalogs,
    Faults,
    Force,
    Json,
    Out,
    ScenarioArgument,
    Seed,
    Sets,
    overrides,
)

REQUIREMENT_MISSED = 1


def run(
    scenario: ScenarioArgument = "meridius",
    catalog: Catalogs = None,
    seed: Seed = None,
    sets: Sets = None,
    fault: Faults = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Fly a mission from the deployer to re-entry, and write its run folder."""
    from netsail.folders import check_free, default_folder
    from netsail.running import fly
    from netsail.terminal import print_run
    from scenarios.loader import load

    setup = load(scenario, catalog or (), seed, overrides(sets), fault or ())
    if out:
        check_free(out, force)
    result = fly(setup, progress=True)
    folder = result.save(out or default_folder(setup.scenario.name), force)
    if as_json:
        typer.echo(json.dumps(result.summary, indent=2))
    elif setup.scenario.fleet:
        from netsail.fleets.terminal import print_fleet

        print_fleet(result, folder)
    else:
        print_run(result, folder)
    if not result.requirements_met:
        raise typer.Exit(REQUIREMENT_MISSED)
