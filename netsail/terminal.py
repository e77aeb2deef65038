"""Results as the terminal shows them. Names from users' files are never read as markup."""

from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from netsail.craft_wording import SAMPLE_NOTE, closure_lines, payload_figures
from netsail.results import Run
from netsail.timeline import chapters
from netsail.wording import duration, fault_line, headline_figures, notes, requirement_line, short_date

_STYLES = {"success": "bold green", "partial": "bold yellow", "aborted": "bold yellow"}


def print_run(run: Run, folder: Path) -> None:
    console = _console()
    timeline = Table.grid(padding=(0, 2))
    timeline.add_column(no_wrap=True, style="dim")
    for chapter in chapters(run.events, float(run.telemetry["time_s"].max())):
        facts = filter(None, [duration(chapter.end_s - chapter.start_s), chapter.burn_note])
        timeline.add_row(chapter.date, Text.assemble((chapter.phase, "bold cyan"), f" ({'; '.join(facts)})"))
        for event in chapter.events:
            timeline.add_row(f"{event.time:%Y-%m-%d %H:%M}", Text(f"  {event.text}"))
    console.print(timeline)
    console.print()
    console.print(
        Text.assemble((run.outcome.upper(), _STYLES.get(run.outcome, "bold red")), f"  {run.reason}.")
    )
    console.print(_facts(headline_figures(run.summary) | payload_figures(run.summary)))
    for closes, line in closure_lines(run.summary["closure"]):
        console.print(line, style="green" if closes else "red")
    for row in run.summary["requirements"]:
        console.print(f"Requirement {requirement_line(row)}", style="green" if row["met"] else "bold red")
    for row in run.summary["faults"]:
        console.print(fault_line(row), style="yellow")
    for line in [*notes(run.summary), *[SAMPLE_NOTE] * bool(run.summary["radar"])]:
        console.print(line, style="dim", soft_wrap=True)
    console.print(f"Report: {folder / 'report.html'}", soft_wrap=True)


def print_check(scenario: str, found: dict[str, Any]) -> None:
    console = _console()
    console.print(f"{scenario} is ready to fly.", style="green", soft_wrap=True)
    facts = {
        "Epoch": short_date(found["epoch"]),
        "Phases": ", ".join(found["phases"]),
        "ΔV in the tank": f"{found['delta_v_capacity_m_s']:.0f} m/s",
    }
    if fleet := found.get("fleet"):
        facts["Fleet"] = (
            f"{fleet['craft']} craft and {fleet['depots']} depots, for {fleet['fragments']:,} fragments"
        )
    console.print(_facts(facts))
    for line in notes(found):
        console.print(line, soft_wrap=True)


def print_modes(rows: list[dict[str, str]]) -> None:
    table = Table("Mode", "Subsystem", "Effect", box=None, pad_edge=False)
    table.columns[0].no_wrap = True
    for row in rows:
        table.add_row(*map(Text, row.values()))
    _console().print(table)


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)


def _facts(facts: dict[str, str]) -> Table:
    table = Table.grid(padding=(0, 2))
    for name, value in facts.items():
        table.add_row(Text(f"  {name}"), Text(value))
    return table
