"""A study as the terminal shows it. Names from users' files are never read as markup."""

from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from netsail.studies.account import Section
from netsail.studies.result import Study
from netsail.wording import notes

_STYLES = {"good": "bold green", "mixed": "bold yellow", "bad": "bold red"}
_MOST_ROWS = 30
_LOG_WIDTH = 140


def print_study(study: Study[Any]) -> None:
    console, account = Console(markup=False, highlight=False, emoji=False), study.account
    if not console.is_terminal:
        console.width = _LOG_WIDTH
    for section in (*account.digest, *account.sections):
        if section.rows:
            _print_section(console, section)
    console.print(account.headline, style=_STYLES[account.tone])
    for name, value in account.facts.items():
        console.print(f"  {name}: {value}")
    if study.errors:
        console.print(study.error_line, style=_STYLES["bad"], soft_wrap=True)
    for line in notes(study.summary):
        console.print(line, style="dim", soft_wrap=True)
    if study.folder:
        console.print(f"Report: {study.folder / 'report.html'}", soft_wrap=True)


def _print_section(console: Console, section: Section) -> None:
    table = Table(box=None, header_style="dim", padding=(0, 0, 0, 2))
    for place, column in enumerate(section.columns):
        is_name = not any(" " in row[place] for row in section.rows)
        table.add_column(Text(column), overflow="fold", no_wrap=is_name and place == 0)
    for row in section.rows[:_MOST_ROWS]:
        table.add_row(*map(Text, row))
    console.print(section.title, style="bold cyan")
    console.print(table)
    if len(section.rows) > _MOST_ROWS:
        console.print(f"  and {len(section.rows) - _MOST_ROWS:,} more in the report", style="dim")
    console.print()
