"""A fleet's findings in words and small tables."""

from typing import Any

from netsail.fleets.depot_disposal import HORIZON_YEARS
from netsail.flights.avoidance import avoidance_lines
from netsail.flights.overview import (
    fault_line,
    first_faults,
    margins_section,
    requirement_lines,
    verdict,
)
from netsail.ledger.words import ledger_lines, ledger_sections
from netsail.output.content import Overview, Section, Toned
from netsail.output.formatting import duration, input_notes, warning_lines
from twin.astro.constants import YEAR_S

_LABELS = {
    "delta_v_m_s": "Most ΔV flown by one craft (m/s)",
    "propellant_kg": "Least propellant left in one craft (kg)",
    "net_removed": "Objects removed, net of dead craft",
    "cost_per_object": "Cost per object",
    "station_load": "Load of the busiest station, as a share",
    "operator_wait_h": "Mean wait for an operator (h)",
    "ground_answer_h": "Mean time for the ground to answer (h)",
}


def fleet_overview(summary: dict[str, Any]) -> Overview:
    faults = [Toned(line, "mixed") for line in fault_lines(summary)]
    outcome, tone = verdict(summary)
    return Overview(
        f"{summary['scenario']}: fleet report",
        f"{summary['reason']}.",
        tone,
        _facts(summary),
        [margins_section(summary, _LABELS), *ledger_sections(summary)],
        [
            *requirement_lines(summary),
            *warning_lines(summary),
            *first_faults(faults),
            *avoidance_lines(summary),
            *ledger_lines(summary),
        ],
        _notes(summary),
        outcome,
    )


def _facts(summary: dict[str, Any]) -> dict[str, str]:
    fleet = summary["fleet"]
    tank = summary["propellant_kg"]
    per_object = fleet["cost"]["per_object"]
    craft = fleet["craft"]
    figures = {
        "Removed": _amounts(fleet["removed"]),
        "Net of dead craft": _amounts(fleet["net_removed"]),
        "Craft": ", ".join(f"{count} {fate}" for fate, count in sorted(fleet["fates"].items())),
        "Propellant used": f"{tank['loaded'] + tank['refuelled'] - tank['left']:,.1f} kg",
        "ΔV flown": f"{summary['delta_v_m_s']['flown']:,.0f} m/s ({summary['delta_v_m_s']['planned']:,.0f} planned)",
        "Busiest station": f"{summary['margins']['station_load']:.1%} of its time",
        "Cost per object": f"{per_object:,.0f}" if per_object else "",
    }
    if fleet["depots"]:
        figures["Idle"] = f"{sum(row['idle_days'] for row in craft) / len(craft):.1f} days a craft"
        figures["Fullest depot"] = f"{max(row['fill'] for row in fleet['depots']):.0%}"
        figures["Depots' disposal"] = _disposal(fleet.get("depot_disposal", []))
    return {name: text for name, text in figures.items() if text}


def _disposal(rows: list[dict[str, Any]]) -> str:
    if not rows:
        return "none: they stay in orbit"
    years = [row["years"] for row in rows if row["years"] is not None]
    last = (
        f", the last after {duration(max(years) * YEAR_S)}"
        if years and max(years)
        else " at once" * bool(years)
    )
    return f"{len(years)} of {len(rows)} down{last or f' in {HORIZON_YEARS} years'}"


def _amounts(totals: dict[str, float]) -> str:
    return f"{totals['objects']:,} objects, {totals['mass_kg']:,.1f} kg, {totals['area_m2']:,.1f} m²"


def fault_lines(summary: dict[str, Any]) -> list[str]:
    """In the order in which they struck."""
    rows = sorted(summary["faults"], key=lambda row: (row["injected"] is None, row["injected"] or ""))
    return [f"{row['craft'] or 'Ground'}: {fault_line(row)}" for row in rows]


def _notes(summary: dict[str, Any]) -> list[str]:
    """What a reader must know about how the figures were got."""
    fleet = summary["fleet"]
    lines: list[str] = []
    if fleet["policy"]:
        counts = " and ".join(f"{band['removed']:,} of {band['fragments']:,}" for band in fleet["bands"])
        lines.append(f"Policy: {fleet['policy']}. By band, from the highest: {counts}.")
    if left_out := [name for name, on in fleet["physics"].items() if not on]:
        lines.append(f"Left out: {', '.join(left_out).replace('failures', 'random failures')}.")
    drawn, flown = (sum(row[f"approaches_{how}"] for row in fleet["craft"]) for how in ("drawn", "flown"))
    if tables := ", ".join(f"{row['table']} ({row['runs']} closed-loop runs)" for row in fleet["close_work"]):
        lines.append(f"Approaches: {flown:,} flown closed-loop, and {drawn:,} drawn from {tables}.")
    return lines + input_notes(summary)


def queues_section(summary: dict[str, Any]) -> Section:
    fleet = summary["fleet"]
    rows = [
        [
            row["name"],
            *(f"{row[key]:,}" for key in ("capacity", "served", "turned_away")),
            f"{row['load']:.1%}",
            *(duration(row[key] * 3600) for key in ("mean_wait_h", "longest_wait_h")),
        ]
        for row in (*fleet["stations"], fleet["operators"], fleet["ports"])
        if row["capacity"]
    ]
    return Section(
        "Depots and the ground",
        ["Queue", "Places", "Served", "Turned away", "Load", "Mean wait", "Longest"],
        rows,
        "A craft that finds no free antenna in a pass is turned away, and tries the next.",
    )


def craft_section(summary: dict[str, Any]) -> Section:
    rows = [
        [
            row["craft"],
            str(row["captures"]),
            f"{row['delta_v_m_s']:,.0f}",
            f"{row['left_kg']:.2f}",
            *(f"{row[key]:.1f}" for key in ("refuelled_kg", "spiral_days", "close_days", "idle_days")),
            row["fate"] + (f" on day {row['fate_day']:.0f}" if row["fate_day"] is not None else ""),
            row["why"] or "",
        ]
        for row in summary["fleet"]["craft"]
    ]
    figures = [
        "Captures",
        "ΔV (m/s)",
        "Left (kg)",
        "Refuelled (kg)",
        "Spiral days",
        "Close days",
        "Idle days",
    ]
    return Section("Each craft", ["Craft", *figures, "Fate", "Why"], rows, folded=True)


def cost_section(summary: dict[str, Any]) -> Section:
    cost = summary["fleet"]["cost"]
    units = zip(cost["unit_costs"].values(), ("each", "each", "a kg", "a year", "a year"), strict=True)
    rows = [
        [name.capitalize(), f"{price:,.0f} {per}", f"{amount:,.0f}"]
        for (name, amount), (price, per) in zip(cost["parts"].items(), units, strict=True)
    ]
    totals = {
        "Total": cost["total"],
        "Per object": cost["per_object"],
        "Per object, net": cost["per_net_object"],
    }
    rows += [[name, "", f"{amount:,.0f}"] for name, amount in totals.items() if amount]
    return Section(
        "Cost", ["Item", "Unit cost", "Cost"], rows, "The unit costs are those that the scenario states."
    )
