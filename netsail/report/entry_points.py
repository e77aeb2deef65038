"""The report's section on where the bodies with de-orbit kits came down."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from netsail.report.berthing import details_of
from netsail.report.page import PALETTE, Figure, figure_html, render
from netsail.report.section import Section

if TYPE_CHECKING:
    from netsail.results import Run

_EMPTY_OCEAN = {"x": [-175, -85, -85, -175, -175], "y": [-60, -60, -29, -29, -60]}
_PLACES = {
    "Chatham Islands": (-176.5, -44.0),
    "Tahiti": (-149.4, -17.7),
    "Pitcairn": (-130.1, -25.1),
    "Easter Island": (-109.4, -27.1),
    "Point Nemo": (-123.4, -48.9),
    "Cape Horn": (-67.3, -56.0),
}


def entry_points(run: Run) -> Section | None:
    if not (armed := details_of(run, "kit_armed")):
        return None
    entries, burns = (
        {each["target"]: each for each in details_of(run, kind)} for kind in ("kit_entry", "kit_burn")
    )
    rows = [
        {"aim": aim, "burn": burns.get(aim["target"]), "entry": entries.get(aim["target"])} for aim in armed
    ]
    body = Markup(render("entry_points.html", rows=rows, map=figure_html(_map(list(entries.values())))))
    note = "Where each body truly crossed 120 km, heading south. Its break-up and the fall from there are not modelled."
    return Section("Points of entry", body, note)


def _map(entries: list[dict[str, Any]]) -> Figure:
    longitudes, latitudes = zip(*_PLACES.values(), strict=True)
    data = [
        _EMPTY_OCEAN
        | {
            "name": "South Pacific uninhabited area, roughly",
            "mode": "lines",
            "fill": "toself",
            "fillcolor": "#1f6fb214",
        },
        {
            "x": longitudes,
            "y": latitudes,
            "text": list(_PLACES),
            "textposition": "top center",
            "showlegend": False,
            "mode": "markers+text",
            "marker": {"color": PALETTE[-1], "size": 5},
        },
        {
            "x": [each["longitude_deg"] for each in entries],
            "y": [each["latitude_deg"] for each in entries],
            "text": [f"object {each['target']}" for each in entries],
            "name": "entry at 120 km",
            "mode": "markers",
            "marker": {"color": PALETTE[1], "size": 10, "symbol": "triangle-down"},
        },
    ]
    axes = {"xaxis": {"title": {"text": "Longitude (° E)"}}, "yaxis": {"title": {"text": "Latitude (° N)"}}}
    return {"data": data, "layout": {"height": 380, **axes}}
