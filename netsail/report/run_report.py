"""A run's `report.html`. It is made from the summary and the tables alone, so a stored run gives it again."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from netsail.craft_wording import closure_lines, payload_figures
from netsail.report.approach_path import approach_path
from netsail.report.berthing import optimal_approach
from netsail.report.craft_sections import radar, reentry
from netsail.report.entry_points import entry_points
from netsail.report.history import history
from netsail.report.motion_models import motion_models
from netsail.report.page import TEMPLATE, render, render_page, script_json
from netsail.report.replay import replay
from netsail.report.section import Section
from netsail.timeline import chapters
from netsail.wording import duration, fault_line, headline_figures, input_facts, margin_rows, notes

if TYPE_CHECKING:
    from netsail.results import Run

TONES = {"success": "good", "partial": "mixed", "aborted": "mixed", "lost": "bad", "collision": "bad"}
SECTIONS: tuple[Callable[[Run], Section | None], ...] = (
    radar,
    reentry,
    entry_points,
    optimal_approach,
    motion_models,
    approach_path,
    replay,
)
"""Each gives None for a run that has nothing of its kind."""
_OPEN_TIMELINE_ROWS = 60


def run_report(run: Run) -> str:
    summary, telemetry = run.summary, run.telemetry
    story = chapters(run.events, float(telemetry["time_s"].max()))
    plots = history(telemetry, run.events, story)
    return render_page(
        f"{summary['scenario']}: mission report",
        "run.html",
        **verdict(summary),
        inputs=input_facts(summary),
        scenario=run.scenario,
        story=story,
        story_open=sum(len(chapter.events) for chapter in story) <= _OPEN_TIMELINE_ROWS,
        duration=duration,
        panels=list(plots["panels"]),
        history=script_json(plots | {"template": TEMPLATE}),
        sections=[section for make in SECTIONS if (section := make(run))],
    )


def run_card(summary: dict[str, Any]) -> str:
    """The verdict alone, for a notebook."""
    return render("card.html", **verdict(summary))


def verdict(summary: dict[str, Any]) -> dict[str, Any]:
    """What `verdict.html` is filled from."""
    return {
        "summary": summary,
        "tone": TONES[summary["outcome"]],
        "figures": headline_figures(summary) | payload_figures(summary),
        "margins": margin_rows(summary),
        "closure": closure_lines(summary["closure"]) if "closure" in summary else [],
        "faults": [fault_line(row) for row in summary["faults"]],
        "notes": notes(summary),
    }
