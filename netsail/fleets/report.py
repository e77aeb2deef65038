"""The sections of a fleet's report."""

from dataclasses import replace

from netsail.fleets import figures as plots
from netsail.fleets.overview import (
    cost_section,
    craft_section,
    fault_lines,
    queues_section,
)
from netsail.fleets.plane_map import plane_map
from netsail.flights.overview import faults_section
from netsail.flights.report.replay import replay
from netsail.flights.report.sections import inputs_section
from netsail.output.content import Section
from netsail.output.ground_track import ground_track
from netsail.output.report import figure_html, render, script_json, side_by_side
from netsail.result import Result
from twin.astro.time import parse_utc

_AMOUNTS = {"objects": "Objects", "mass_kg": "Mass (kg)", "area_m2": "Area (m²)"}


def fleet_sections(run: Result) -> list[Section]:
    summary = run.summary
    depots = run.get("depots")
    queues = run.get("queues")
    span_s = max(1.0, parse_utc(summary["fleet"]["end"]) - parse_utc(summary["epoch"]))
    shared = [] if depots.empty else [plots.depot_fill(depots)]
    shared += [] if queues.empty else [plots.station_load(queues, span_s)]
    timelines = figure_html(plots.timelines(run["timeline"], run["craft"]))
    sections = [
        Section(
            "Removed",
            html=side_by_side(*(plots.removed_over_time(run["removed"], *each) for each in _AMOUNTS.items())),
            note="A fragment counts once it is stored in a depot or has re-entered. "
            "A craft that fails away from a depot counts as new debris.",
        ),
        Section(
            "The planes",
            html=render("fleet_map.html", map=script_json(plane_map(run, span_s))),
            note="Craft are where they truly were. Fragments and depots are carried on from their orbits at the epoch.",
        ),
        Section("The craft", html=timelines + figure_html(plots.propellant_over_time(run["telemetry"]))),
        craft_section(summary),
        *faults_section(fault_lines(summary)),
        ground_track(run),
        replay(run),
        replace(queues_section(summary), figures=shared),
        cost_section(summary) if summary["fleet"]["cost"]["total"] else None,
        inputs_section(run),
    ]
    return list(filter(None, sections))
