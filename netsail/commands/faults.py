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
    from netsail.output.content import Section
    from netsail.output.terminal import print_section
    from scenarios.loading.devices import fitted_modes
    from scenarios.loading.loader import load
    from subsystems.spacecraft.inventory import MODES

    modes = (
        fitted_modes(load(scenario, catalog or (), seed, overrides(sets)).scenario)
        if scenario
        else MODES.values()
    )
    rows = [
        {"mode": mode.name, "subsystem": mode.subsystem, "description": mode.description}
        for mode in sorted(modes, key=lambda mode: (mode.subsystem, mode.name))
    ]
    if as_json:
        typer.echo(json.dumps({"modes": rows}, indent=2))
    else:
        cells = [list(row.values()) for row in rows]
        print_section(Section("Failure modes", ["Mode", "Subsystem", "Effect"], cells, most_printed=None))
