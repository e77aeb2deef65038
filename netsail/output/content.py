"""What a result has to say, in a form that the terminal, a notebook and the report can all show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from markupsafe import Markup

Figure = dict[str, Any]
"""A plotly figure as plain data: `data` and `layout`. Arrays may be numpy's."""

Tone = Literal["good", "mixed", "bad", "heading", ""]


class Toned(str):
    """Text that is shown in the colour of a tone."""

    tone: Tone

    def __new__(cls, text: str, tone: Tone = "") -> Self:
        toned = super().__new__(cls, text)
        toned.tone = tone
        return toned


def tone_of(text: str) -> Tone:
    return getattr(text, "tone", "")


@dataclass(frozen=True)
class Section:
    """A titled part of a result. All its text is escaped, except `html`."""

    title: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    note: str = ""
    figures: Sequence[Figure] = ()
    """Side by side where the page is wide enough. These and `html` are for the report alone."""
    lines: Sequence[str] = ()
    html: Markup | None = None
    folded: bool = False
    """The report shows it on a click."""
    most_printed: int | None = 30
    """Of its rows or lines, on a terminal."""


@dataclass(frozen=True)
class Overview:
    """The findings, which head the report and end the terminal's output."""

    title: str
    headline: str
    tone: Tone
    facts: Mapping[str, str] = field(default_factory=dict)
    sections: Sequence[Section] = ()
    lines: Sequence[str] = ()
    """Further findings and warnings, a sentence each."""
    notes: Sequence[str] = ()
    """What the findings rest on."""
    outcome: str = ""
    """A word or a few to go before the headline."""
