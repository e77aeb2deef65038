"""`netsail check`."""

import json

import typer

from netsail.commands.options import Catalogs, Json, ScenarioArgument, Seed, Sets, overrides


def check(
    scenario: ScenarioArgument = "meridius",
    catalog: Catalogs = None,
    seed: Seed = None,
    sets: Sets = None,
    as_json: Json = False,
) -> None:
    """Check a scenario and its catalog without flying."""
    from netsail import running
    from netsail.terminal import print_check

    found = running.check(scenario, catalog=catalog or (), seed=seed, overrides=overrides(sets))
    if as_json:
        typer.echo(json.dumps(found, indent=2))
    else:
        print_check(scenario, found)
