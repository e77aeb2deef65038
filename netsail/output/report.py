"""Rendering any result as one HTML file that needs no network."""

import base64
import json
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from netsail.io.version import installed_version
from netsail.output.content import Figure, Overview, Section, tone_of

PALETTE = ("#1f6fb2", "#d9730d", "#2e8b57", "#b0356b", "#6a54b5", "#8a6d1f", "#3a8f9b", "#667085")

_AXIS = {"gridcolor": "#e8ebf0", "zerolinecolor": "#cfd5de", "automargin": True, "title": {"standoff": 8}}
_THEME = {
    "colorway": PALETTE,
    "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#1d2733"},
    "margin": {"l": 60, "r": 16, "t": 32, "b": 40},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
    "xaxis": _AXIS,
    "yaxis": _AXIS,
}
TEMPLATE = {"layout": _THEME}


def render_report(overview: Overview, sections: Sequence[Section]) -> str:
    plotly_js = Markup((files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"))
    return render(
        "report.html", overview=overview, sections=sections, plotly_js=plotly_js, version=installed_version()
    )


def render_card(overview: Overview) -> str:
    """The findings without figures or scripts, for a notebook."""
    return render("card.html", overview=overview)


def render(template: str, **context: Any) -> Markup:
    """Fill a template from `templates/`. All that it prints is escaped."""
    return Markup(_templates().get_template(template).render(**context))


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("netsail.output"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(tone=tone_of, figure=figure_html)
    return templates


def figure_html(figure: Figure) -> Markup:
    """A figure as an element that the page draws on load, under one for its legend."""
    layout = {"height": 320, "template": TEMPLATE, **figure.get("layout", {})}
    text = script_json({"data": figure["data"], "layout": layout})
    plot = Markup('<div class="figure"><script type="application/json">{}</script></div>').format(text)
    return Markup('<div class="keyed"><div class="key"></div>{}</div>').format(plot)


def script_json(value: Any) -> Markup:
    """JSON that is safe inside a script element."""
    return Markup(json.dumps(value, default=_plain, separators=(",", ":")).replace("<", "\\u003c"))


def _plain(value: Any) -> Any:
    """Arrays as JSON: floats in plotly's compact binary form, dates as text."""
    array = np.asarray(value)
    if array.dtype.kind == "f" and array.ndim == 1:
        kind = "f4" if array.itemsize == 4 else "f8"
        return {"dtype": kind, "bdata": base64.b64encode(array.astype(f"<{kind}").tobytes()).decode()}
    if array.dtype.kind == "M":
        return np.datetime_as_string(array, unit="ms").tolist()
    return array.tolist()


def side_by_side(*drawn: Figure) -> Markup:
    """Figures that share a row where the page is wide enough."""
    return Markup('<div class="pair">{}</div>').format(Markup().join(map(figure_html, drawn)))
