"""A study's findings in words and figures, ready for the terminal and for the report alike."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from netsail.report.page import Figure

OUTCOME_COLOURS = {
    "success": "#2e8b57",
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


@dataclass(frozen=True)
class Section:
    title: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    note: str = ""
    figures: Sequence[Figure] = ()
    """For the report alone."""


@dataclass(frozen=True)
class Account:
    headline: str
    tone: str
    """good, mixed or bad."""
    sections: Sequence[Section]
    listed: Sequence[str]
    """The columns of the table that the report shows for each run."""
    facts: dict[str, str] = field(default_factory=dict)
    digest: Sequence[Section] = ()
    """For the terminal alone, in place of what the report lists run by run."""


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


def interval(share: dict[str, Any]) -> str:
    return f"{share['low']:.1%} to {share['high']:.1%}"


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
