"""The frame that all reports share: one HTML file that needs no network."""

import base64
import json
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

Figure = dict[str, Any]
"""A plotly figure as plain data: `data` and `layout`. Arrays may be numpy's."""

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


def render_page(title: str, template: str, **context: Any) -> str:
    """Fill a template from `templates/`. It extends `page.html`, and all that it prints is escaped."""
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("netsail.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    plotly_js = Markup((files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"))
    return pages.get_template(template).render(
        title=title, plotly_js=plotly_js, version=version("netsail"), **context
    )


def figure_html(figure: Figure) -> Markup:
    """A figure as an element that the page draws on load."""
    layout = {"height": 320, "template": {"layout": _THEME}, **figure.get("layout", {})}
    text = json.dumps({"data": figure["data"], "layout": layout}, default=_plain, separators=(",", ":"))
    text = text.replace("<", "\\u003c")
    return Markup(f'<div class="figure"><script type="application/json">{text}</script></div>')


def _plain(value: Any) -> Any:
    """Arrays as JSON: floats in plotly's compact binary form, dates as text."""
    array = np.asarray(value)
    if array.dtype.kind == "f" and array.ndim == 1:
        return {"dtype": "f8", "bdata": base64.b64encode(array.astype("<f8").tobytes()).decode()}
    if array.dtype.kind == "M":
        return np.datetime_as_string(array, unit="ms").tolist()
    return array.tolist()
