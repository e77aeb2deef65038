"""A run's `report.html`."""

from typing import Any

import pandas as pd

from netsail.report.page import figure_html, render_page
from netsail.report.run_figures import approach, history
from netsail.timeline import chapters
from netsail.wording import duration, fault_line, headline_figures, notes, requirement_line

TONES = {"success": "good", "partial": "mixed", "aborted": "mixed", "lost": "bad", "collision": "bad"}


def run_report(summary: dict[str, Any], events: pd.DataFrame, telemetry: pd.DataFrame) -> str:
    story = chapters(events, float(telemetry["time_s"].max()))
    views = approach(telemetry, 20e3, "from acquisition"), approach(telemetry, 160.0, "close range")
    return render_page(
        f"{summary['scenario']}: mission report",
        "run.html",
        summary=summary,
        tone=TONES[summary["outcome"]],
        figures=headline_figures(summary),
        requirements=[(row["met"], requirement_line(row)) for row in summary["requirements"]],
        faults=[fault_line(row) for row in summary["faults"]],
        notes=notes(summary),
        story=story,
        duration=duration,
        history=figure_html(history(telemetry, story)),
        approaches=[figure_html(view) for view in views if view],
    )
