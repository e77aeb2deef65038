"""A lifetime study on the terminal."""

from rich.console import Console
from rich.table import Table
from rich.text import Text

from netsail.lifetimes import words
from netsail.lifetimes.result import Lifetimes

_MOST_LISTED = 20
_STYLES = {"met": "green", "probably met": "yellow", "probably missed": "yellow", "missed": "red"}


def print_lifetimes(result: Lifetimes) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    rows, request = result.rows, result.request
    if len(rows) == 1:
        console.print(words.label(rows[0]), style="bold")
        grid = Table.grid("", "", padding=(0, 2))
        for heading, text in words.facts(rows[0], request):
            grid.add_row(Text(heading, "dim"), _cell(text))
        console.print(grid)
    else:
        _print_table(console, *words.table(rows, request))
        _print_some(console, "No date", words.failures(rows))
    _print_some(
        console, "Not read", [f"{file}, line {line}: {reason}" for file, line, reason in result.skipped]
    )
    if any(result.curves):
        console.print("\n" + " ".join(words.assumptions(rows, request)), style="dim")


def _print_table(console: Console, headings: list[str], lines: list[list[str]]) -> None:
    table = Table(headings[0], box=None, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings[1:], start=1):
        words_in_it = [word for line in [headings, *lines] for word in line[index].split()]
        table.add_column(heading, min_width=max(map(len, words_in_it)))
    for line in lines:
        table.add_row(*map(_cell, line))
    if lines:
        console.print(table, crop=False)


def _print_some(console: Console, heading: str, lines: list[str]) -> None:
    if lines:
        console.print(f"\n{heading} ({len(lines):,})", style="bold")
        console.print("\n".join(lines[:_MOST_LISTED]))
    if len(lines) > _MOST_LISTED:
        console.print(f"and {len(lines) - _MOST_LISTED:,} more, which --json lists")


def _cell(text: str) -> Text:
    return Text(text, _STYLES.get(text, ""))
