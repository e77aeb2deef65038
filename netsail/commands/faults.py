"""`netsail faults`."""

import json

import typer

from netsail.commands.options import Catalogs, Json, Seed, Sets, overrides


def faults(
    scenario: str | None = typer.Argument(
        None, metavar="[SCENARIO]", help="List only the modes of this craft."
    ),
    catalog: Catalogs = None,
    seed: Seed = None,
    sets: Sets = None,
    as_json: Json = False,
) -> None:
    """List the failure modes that --fault can inject."""
    from netsail.terminal import print_modes
    from scenarios.faults import fitted_modes
    from scenarios.loader import load
    from subsystems.failure_modes import MODES

    modes = fitted_modes(load(scenario, catalog or (), seed, overrides(sets))) if scenario else MODES.values()
    rows = [
        {"mode": mode.name, "subsystem": mode.subsystem, "description": mode.description}
        for mode in sorted(modes, key=lambda mode: (mode.subsystem, mode.name))
    ]
    if as_json:
        typer.echo(json.dumps({"modes": rows}, indent=2))
    else:
        print_modes(rows)
