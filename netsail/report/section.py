"""A titled part of a run's report, which only some missions have."""

from typing import NamedTuple

from markupsafe import Markup

from netsail.report.page import Figure, figure_html


class Section(NamedTuple):
    title: str
    body: Markup
    note: str = ""


def figures(*drawn: Figure) -> Markup:
    """Side by side where the page is wide enough."""
    return Markup('<div class="pair">{}</div>').format(Markup().join(map(figure_html, drawn)))
