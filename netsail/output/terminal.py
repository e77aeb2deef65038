"""Printing any result. Names from users' files are never read as markup."""

import re
from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from netsail.output.content import Overview, Section, tone_of

_COLOURS = {"good": "green", "mixed": "yellow", "bad": "red", "heading": "bold cyan", "": ""}
_LOG_WIDTH = 140
_NUMBER = re.compile(r"[-+]?[\d,.]+%?|–|")


def print_overview(overview: Overview, sections: Sequence[Section] = (), folder: Path | None = None) -> None:
    """The sections come first, so that the findings are what stays on the screen."""
    console = _console()
    for section in sections:
        _print_section(console, section)
    style = f"bold {_COLOURS[overview.tone]}"
    if overview.outcome:
        console.print(Text.assemble((overview.outcome.upper(), style), f"  {overview.headline}"))
    else:
        console.print(overview.headline, style=style, soft_wrap=True)
    facts = Table.grid(padding=(0, 2))
    for name, value in overview.facts.items():
        facts.add_row(Text(f"  {name}"), _text(value))
    if overview.facts:
        console.print(facts)
    for line in overview.lines:
        console.print(_text(line), soft_wrap=True)
    for note in overview.notes:
        console.print(note, style="dim", soft_wrap=True)
    if folder:
        console.print(f"Report: {folder / 'report.html'}", soft_wrap=True)


def print_section(section: Section) -> None:
    _print_section(_console(), section)


def _print_section(console: Console, section: Section) -> None:
    if not (section.rows or section.lines):
        return
    most = section.most_printed
    console.print(section.title, style=_COLOURS["heading"])
    for line in section.lines[:most]:
        console.print(_text(line), soft_wrap=True)
    if section.rows:
        console.print(_table(section.columns, section.rows[:most], console.width), crop=False)
    if most and (left := max(len(section.rows), len(section.lines)) - most) > 0:
        console.print(f"  and {left:,} more, which the report and --json list", style="dim")
    console.print()


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]], width: int) -> Table:
    """Numbers go to the right. A column is never narrower than its longest word, up to a point.

    In a table too wide for the screen, the headings of numbers are the first to wrap.
    """
    columns = zip(*([headings] if headings else []), *rows, strict=True)
    crowded = sum(2 + max(map(len, column)) for column in columns) > width
    table = Table(box=None, show_header=bool(headings), header_style="dim", padding=(0, 0, 0, 2))
    for place, cells in enumerate(zip(*rows, strict=True)):
        longest = max((len(word) for cell in cells for word in cell.split()), default=0)
        heading = headings[place] if headings else ""
        numbers = all(map(_NUMBER.fullmatch, cells))
        table.add_column(
            Text(heading),
            justify="right" if numbers else "left",
            max_width=max([1, longest, *map(len, heading.split())]) if numbers and crowded else None,
            overflow="fold",
            min_width=min(longest, 32),
            no_wrap=place == 0 and not headings,
        )
    for row in rows:
        table.add_row(*map(_text, row))
    return table


def _text(text: str) -> Text:
    return Text(str(text), _COLOURS[tone_of(text)])


def _console() -> Console:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _LOG_WIDTH
    return console
