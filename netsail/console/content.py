"""Findings and tables as JSON, for the console's pages to lay out. A text goes with its tone."""

from typing import Any

from netsail.output.content import Overview, Section, tone_of


def _toned(text: str) -> list[str]:
    return [str(text), tone_of(text)]


def overview_json(overview: Overview) -> dict[str, Any]:
    return {
        "outcome": overview.outcome,
        "headline": overview.headline,
        "tone": overview.tone,
        "facts": [[name, str(value)] for name, value in overview.facts.items()],
        "lines": list(map(_toned, overview.lines)),
    }


def section_json(section: Section) -> dict[str, Any]:
    return {
        "title": section.title,
        "columns": list(section.columns),
        "rows": [list(map(_toned, row)) for row in section.rows],
        "lines": list(map(_toned, section.lines)),
        "note": section.note,
        "folded": section.folded,
    }
