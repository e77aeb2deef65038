"""The sections of a flight's report, in order."""

from collections.abc import Callable
from typing import Any

from netsail.budgets.sections import statement_sections
from netsail.flights.overview import fault_line, faults_section
from netsail.flights.report.approach_path import approach_path
from netsail.flights.report.berthing import optimal_approach
from netsail.flights.report.entry_points import entry_points
from netsail.flights.report.history import history
from netsail.flights.report.motion_models import motion_models
from netsail.flights.report.payloads import radar, reentry
from netsail.flights.report.replay import replay
from netsail.flights.report.risks import as_built, passive_safety
from netsail.flights.report.throw import capture_envelope, throw_replay
from netsail.flights.timeline import chapters
from netsail.output.content import Section
from netsail.output.formatting import catalog_line, duration, short_date, weather_line
from netsail.output.ground_track import ground_track
from netsail.output.report import TEMPLATE, render, script_json
from netsail.result import Result

_OPTIONAL: tuple[Callable[[Result], Section | None], ...] = (
    ground_track,
    radar,
    reentry,
    entry_points,
    optimal_approach,
    motion_models,
    approach_path,
    passive_safety,
    throw_replay,
    capture_envelope,
    replay,
    as_built,
)
"""Each gives None for a run that has nothing of its kind."""
_OPEN_TIMELINE_ROWS = 60


def flight_sections(run: Result) -> list[Section]:
    story = chapters(run["events"], float(run["telemetry"]["time_s"].max()))
    plots = history(run["telemetry"], run["events"], story)
    short = sum(len(chapter.events) for chapter in story) <= _OPEN_TIMELINE_ROWS
    data = script_json(plots | {"template": TEMPLATE})
    return [
        *faults_section(list(map(fault_line, run.summary["faults"]))),
        Section("Timeline", html=render("timeline.html", story=story, story_open=short, duration=duration)),
        Section(
            "Subsystems", html=render("history.html", story=story, panels=list(plots["panels"]), history=data)
        ),
        *filter(None, (make(run) for make in _OPTIONAL)),
        *design_sections(run),
        inputs_section(run),
    ]


def design_sections(run: Result) -> list[Section]:
    """A run that was saved by release 0.1.0 has none."""
    return statement_sections(run.summary["design"]) if "design" in run.summary else []


def inputs_section(run: Result) -> Section:
    rows = [[name, value] for name, value in _input_facts(run.summary).items()]
    return Section("Inputs", rows=rows, html=render("scenario.html", scenario=run.scenario))


def _input_facts(summary: dict[str, Any]) -> dict[str, str]:
    forecast = summary.get("space_weather_forecast_from")
    return {
        "Scenario": summary["scenario"],
        "Epoch": f"{short_date(summary['epoch'])} UTC",
        "Seed": str(summary["seed"]),
        "Catalog": catalog_line(summary["catalog"]),
        "Space weather": weather_line(summary)
        or (f"a forecast from {forecast[:10]}" if forecast else "no forecast was needed"),
        "Flown by": f"netsail {summary['version']}",
    }
