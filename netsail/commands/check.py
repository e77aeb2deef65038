"""`netsail check`."""

import json
from typing import Annotated

import typer

import netsail
from netsail.commands.options import Catalogs, Json, ScenarioArgument, Seed, Sets, Sizes, overrides


def check(
    scenario: ScenarioArgument = "meridius",
    catalog: Catalogs = None,
    sizes: Sizes = None,
    seed: Seed = None,
    sets: Sets = None,
    parts: Annotated[bool, typer.Option("--parts", help="List the parts too.")] = False,
    as_json: Json = False,
) -> None:
    """Check a scenario and its catalog without flying, and show its budgets."""
    from netsail.budgets.sections import budgets_section, check_overview, modes_section, parts_section
    from netsail.output.content import Section
    from netsail.output.terminal import print_overview

    found = netsail.check(scenario, catalog=catalog or (), seed=seed, overrides=overrides(sets, sizes))
    if as_json:
        typer.echo(json.dumps(found, indent=2))
    else:
        derived = [[key, str(value)] for key, value in found.get("derived", {}).items()]
        fitted = Section("Derived from the craft", ["Key", "Value"], derived, most_printed=None)
        sections = [
            *[fitted] * bool(derived),
            *[parts_section(found)] * parts,
            modes_section(found),
            budgets_section(found),
        ]
        print_overview(check_overview(scenario, found), sections)
