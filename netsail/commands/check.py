"""`netsail check`."""

import json
from typing import TYPE_CHECKING, Any

import typer

import netsail
from netsail.commands.options import Catalogs, Json, ScenarioArgument, Seed, Sets, overrides

if TYPE_CHECKING:
    from netsail.output.content import Overview


def check(
    scenario: ScenarioArgument = "meridius",
    catalog: Catalogs = None,
    seed: Seed = None,
    sets: Sets = None,
    as_json: Json = False,
) -> None:
    """Check a scenario and its catalog without flying."""
    from netsail.output.terminal import print_overview

    found = netsail.check(scenario, catalog=catalog or (), seed=seed, overrides=overrides(sets))
    if as_json:
        typer.echo(json.dumps(found, indent=2))
    else:
        print_overview(_overview(scenario, found))


def _overview(scenario: str, found: dict[str, Any]) -> "Overview":
    from netsail.output.content import Overview
    from netsail.output.formatting import input_notes, short_date, warning_lines

    facts = {
        "Epoch": short_date(found["epoch"]),
        "Phases": ", ".join(found["phases"]),
        "ΔV in the tank": f"{found['delta_v_capacity_m_s']:.0f} m/s",
    }
    if fleet := found.get("fleet"):
        facts["Fleet"] = (
            f"{fleet['craft']} craft and {fleet['depots']} depots, for {fleet['fragments']:,} fragments"
        )
    return Overview(
        scenario,
        f"{scenario} is ready to fly.",
        "good",
        facts,
        lines=warning_lines(found),
        notes=input_notes(found),
    )
