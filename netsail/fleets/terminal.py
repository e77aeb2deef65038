"""A fleet's results as the terminal shows them."""

from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from netsail.fleets.words import fault_lines, fleet_notes, headline_figures, queue_listing
from netsail.results import Run
from netsail.wording import requirement_line

_STYLES = {"success": "bold green", "partial": "bold yellow", "aborted": "bold yellow"}
_MOST_FAULTS = 8


def print_fleet(run: Run, folder: Path) -> None:
    console, summary = Console(markup=False, highlight=False, emoji=False), run.summary
    console.print(
        Text.assemble((run.outcome.upper(), _STYLES.get(run.outcome, "bold red")), f"  {run.reason}.")
    )
    facts = Table.grid(padding=(0, 2))
    for name, value in headline_figures(summary).items():
        facts.add_row(Text(f"  {name}"), Text(value))
    listing = queue_listing(summary)
    queues = Table(*listing.columns, box=None, pad_edge=False)
    for row in listing.rows:
        queues.add_row(*map(Text, row))
    console.print(facts, "", queues, "")
    for stated in summary["requirements"]:
        console.print(
            f"Requirement {requirement_line(stated)}", style="green" if stated["met"] else "bold red"
        )
    faults = fault_lines(summary)
    more = [f"The report lists {len(faults) - _MOST_FAULTS} more faults."] if faults[_MOST_FAULTS:] else []
    for line in faults[:_MOST_FAULTS] + more:
        console.print(line, style="yellow", soft_wrap=True)
    for line in fleet_notes(summary):
        console.print(line, style="dim", soft_wrap=True)
    console.print(f"Report: {folder / 'report.html'}", soft_wrap=True)
