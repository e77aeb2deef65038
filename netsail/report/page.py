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
TEMPLATE = {"layout": _THEME}


def render_page(title: str, template: str, **context: Any) -> str:
    """Fill a template that extends `page.html`."""
    plotly_js = Markup((files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"))
    return render(template, title=title, plotly_js=plotly_js, version=version("netsail"), **context)


def render(template: str, **context: Any) -> Markup:
    """Fill a template from `templates/`. All that it prints is escaped."""
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("netsail.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return Markup(pages.get_template(template).render(**context))


def figure_html(figure: Figure) -> Markup:
    """A figure as an element that the page draws on load."""
    layout = {"height": 320, "template": TEMPLATE, **figure.get("layout", {})}
    text = script_json({"data": figure["data"], "layout": layout})
    return Markup('<div class="figure"><script type="application/json">{}</script></div>').format(text)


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
