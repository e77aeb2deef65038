"""A plan on the terminal. Names from users' files are never read as markup."""

from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from netsail.plans import words

_MOST_LISTED = 20


def print_plan(summary: dict[str, Any], folder: Path) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(
        words.verdict(summary), style="bold green" if summary["feasible"] else "bold yellow", soft_wrap=True
    )
    facts = Table.grid(padding=(0, 2))
    for name, value in words.facts(summary).items():
        facts.add_row(Text(f"  {name}"), Text(value))
    console.print(facts)
    for title, headings, lines in words.tables(summary, _MOST_LISTED):
        table = Table(box=None, pad_edge=False)
        for heading in headings:
            is_figure = heading.endswith(("m/s", "m²", "Days", "Value", "Tours"))
            table.add_column(heading, justify="right" if is_figure else "left", overflow="fold")
        for line in lines:
            table.add_row(*map(Text, line))
        console.print(f"\n{title}", style="bold cyan")
        console.print(table)
    console.print()
    for note in words.notes(summary):
        console.print(note, style="dim", soft_wrap=True)
    console.print(f"Report: {folder / 'report.html'}", soft_wrap=True)
