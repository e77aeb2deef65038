"""How studies label their measures and show their numbers."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from netsail.output.content import Section, Tone
from netsail.studies.shortfalls import MISSED

OUTCOME_COLOURS = {
    "success": "#2e8b57",
    MISSED: "#8fa8d6",
    "partial": "#d4b021",
    "aborted": "#d9730d",
    "lost": "#c0392b",
    "collision": "#4a1042",
}
_MEASURES = {
    "net_removed": "Removed, net",
    "cost_per_object": "Cost per object",
    "station_load": "Station load",
    "operator_wait_h": "Wait for an operator (h)",
    "ground_answer_h": "Ground's answer (h)",
    "value": "Value",
    "reachable": "Targets within reach",
    "cheapest_m_s": "Cheapest target (m/s)",
    "success": "Success",
    "compliant": "Success, requirements met",
    "captures": "Captures",
    "delta_v_m_s": "ΔV (m/s)",
    "propellant_kg": "Propellant at disposal (kg)",
    "charge": "Lowest charge",
    "days_to_capture": "Days to capture",
    "disposal_years": "Years of disposal",
    "days": "Days",
    "temperature_margin_k": "Temperature margin (K)",
    "dropped_mb": "Data dropped (MB)",
    "detections": "Detections",
    "broadcast_s": "Broadcast (s)",
}


def label(measure: str) -> str:
    return _MEASURES.get(measure, measure)


def shown(value: Any) -> str:
    """A cell of a table. A measured number gets four digits."""
    if pd.isna(value):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1e3 else f"{value:.4g}"
    return str(value)


def percent(part: float) -> str:
    """To one decimal, or to as many as keep a rare thing from reading as never, or its opposite as always."""
    decimals = 1
    while 0 < part < 1 and round(100 * part, decimals) in (0, 100):
        decimals += 1
    return f"{part:.{decimals}%}"


def interval(share: dict[str, Any]) -> str:
    return f"{percent(share['low'])} to {percent(share['high'])}"


class Conclusion(NamedTuple):
    """The part of a study's overview that depends on its kind."""

    headline: str
    tone: Tone
    sections: Sequence[Section] = ()
    facts: Mapping[str, str] = {}
