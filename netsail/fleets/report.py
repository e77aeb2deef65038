"""A fleet's `report.html`. It is made from the summary and the tables alone, so a stored run gives it again."""

from typing import Any

from netsail.fleets import figures as plots
from netsail.fleets.plane_map import plane_map
from netsail.fleets.words import (
    cost_listing,
    craft_listing,
    fault_lines,
    fleet_notes,
    headline_figures,
    queue_listing,
)
from netsail.report.page import figure_html, render, render_page, script_json
from netsail.report.replay import replay
from netsail.report.run_report import TONES
from netsail.report.section import figures
from netsail.results import Run
from netsail.wording import input_facts, margin_rows
from twin.time import parse_utc

_AMOUNTS = {"objects": "Objects", "mass_kg": "Mass (kg)", "area_m2": "Area (m²)"}
_LABELS = {
    "delta_v_m_s": "Most ΔV flown by one craft (m/s)",
    "propellant_kg": "Least propellant left in one craft (kg)",
    "net_removed": "Objects removed, net of dead craft",
    "cost_per_object": "Cost per object",
    "station_load": "Load of the busiest station, as a share",
    "operator_wait_h": "Mean wait for an operator (h)",
    "ground_answer_h": "Mean time for the ground to answer (h)",
}


def fleet_report(run: Run) -> str:
    summary, depots, queues = run.summary, run.table("depots"), run.table("queues")
    span_s = max(1.0, parse_utc(summary["fleet"]["end"]) - parse_utc(summary["epoch"]))
    removed = (plots.removed_over_time(run.table("removed"), *each) for each in _AMOUNTS.items())
    shared = [plots.depot_fill(depots)] if len(depots) else []
    shared += [plots.station_load(queues, span_s)] if len(queues) else []
    return render_page(
        f"{summary['scenario']}: fleet report",
        "fleet.html",
        **_verdict(summary),
        inputs=input_facts(summary),
        scenario=run.scenario,
        map=script_json(plane_map(run, span_s)),
        removed=figures(*removed),
        timelines=figure_html(plots.timelines(run.table("timeline"), run.table("craft"))),
        propellant=figure_html(plots.propellant_over_time(run.telemetry)),
        replay=replay(run),
        shared=figures(*shared),
        craft=craft_listing(summary),
        queues=queue_listing(summary),
        costs=cost_listing(summary),
    )


def fleet_card(summary: dict[str, Any]) -> str:
    """The verdict alone, for a notebook."""
    return render("card.html", **_verdict(summary))


def _verdict(summary: dict[str, Any]) -> dict[str, Any]:
    margins = [
        row | {"label": _LABELS.get(name, row["label"])}
        for name, value in summary["margins"].items()
        for row in margin_rows(summary | {"margins": {name: value}})
    ]
    return {
        "summary": summary,
        "tone": TONES[summary["outcome"]],
        "figures": headline_figures(summary),
        "margins": margins,
        "closure": [],
        "faults": [],
        "fault_lines": fault_lines(summary),
        "notes": fleet_notes(summary),
    }
