"""The report's section on where the bodies with de-orbit kits came down."""

from typing import Any

from netsail.flights.report.berthing import details_of
from netsail.output.content import Figure, Section
from netsail.output.report import PALETTE, figure_html
from netsail.result import Result

_EMPTY_OCEAN = {"x": [-175, -85, -85, -175, -175], "y": [-60, -60, -29, -29, -60]}
_PLACES = {
    "Chatham Islands": (-176.5, -44.0),
    "Tahiti": (-149.4, -17.7),
    "Pitcairn": (-130.1, -25.1),
    "Easter Island": (-109.4, -27.1),
    "Point Nemo": (-123.4, -48.9),
    "Cape Horn": (-67.3, -56.0),
}


def entry_points(run: Result) -> Section | None:
    if not (armed := details_of(run, "kit_armed")):
        return None
    entries, burns = (
        {each["target"]: each for each in details_of(run, kind)} for kind in ("kit_entry", "kit_burn")
    )
    rows = [_row(aim, burns.get(aim["target"]), entries.get(aim["target"])) for aim in armed]
    columns = ["Object", "Burn", "Predicted entry", "Entry", "UTC", "Slope"]
    note = "Where each body truly crossed 120 km, heading south. Its break-up and the fall from there are not modelled."
    return Section("Points of entry", columns, rows, note, html=figure_html(_map(list(entries.values()))))


def _row(aim: dict[str, Any], burn: dict[str, Any] | None, entry: dict[str, Any] | None) -> list[str]:
    row = [str(aim["target"]), f"{burn['delta_v_m_s']:.0f} m/s" if burn else "none", _place(aim)]
    if entry is None:
        return [*row, "The kit did not bring it down.", "", ""]
    return [*row, _place(entry), f"{entry['time']:%Y-%m-%d %H:%M}", f"{entry['slope_deg']:.1f}°"]


def _place(point: dict[str, Any]) -> str:
    north = point["latitude_deg"]
    east = point["longitude_deg"]
    return f"{abs(north):.1f}° {'NS'[north < 0]}, {abs(east):.1f}° {'EW'[east < 0]}"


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
