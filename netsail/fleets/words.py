"""Phrases and small tables about a fleet that the terminal and the report share."""

from typing import Any, NamedTuple

from netsail.wording import duration, fault_line, notes


class Listing(NamedTuple):
    columns: list[str]
    rows: list[list[str]]


def headline_figures(summary: dict[str, Any]) -> dict[str, str]:
    fleet, tank = summary["fleet"], summary["propellant_kg"]
    per_object, craft = fleet["cost"]["per_object"], fleet["craft"]
    figures = {
        "Removed": _amounts(fleet["removed"]),
        "Net of dead craft": _amounts(fleet["net_removed"]),
        "Craft": ", ".join(f"{count} {fate}" for fate, count in sorted(fleet["fates"].items())),
        "Propellant used": f"{tank['loaded'] + tank['refuelled'] - tank['left']:,.1f} kg",
        "Busiest station": f"{summary['margins']['station_load']:.1%} of its time",
        "Cost per object": f"{per_object:,.0f}" if per_object else "",
    }
    if fleet["depots"]:
        figures["Idle"] = f"{sum(row['idle_days'] for row in craft) / len(craft):.1f} days a craft"
        figures["Fullest depot"] = f"{max(row['fill'] for row in fleet['depots']):.0%}"
    return {name: text for name, text in figures.items() if text}


def _amounts(totals: dict[str, float]) -> str:
    return f"{totals['objects']:,} objects, {totals['mass_kg']:,.1f} kg, {totals['area_m2']:,.1f} m²"


def fault_lines(summary: dict[str, Any]) -> list[str]:
    """In the order in which they struck."""
    rows = sorted(summary["faults"], key=lambda row: (row["injected"] is None, row["injected"] or ""))
    return [f"{row['craft'] or 'Ground'}: {fault_line(row)}" for row in rows]


def fleet_notes(summary: dict[str, Any]) -> list[str]:
    """What a reader must know about how the figures were got."""
    fleet, lines = summary["fleet"], list[str]()
    if fleet["policy"]:
        counts = " and ".join(f"{band['removed']:,} of {band['fragments']:,}" for band in fleet["bands"])
        lines.append(f"Policy: {fleet['policy']}. By band, from the highest: {counts}.")
    if left_out := [name for name, on in fleet["physics"].items() if not on]:
        lines.append(f"Left out: {', '.join(left_out).replace('failures', 'random failures')}.")
    drawn, flown = (sum(row[f"approaches_{how}"] for row in fleet["craft"]) for how in ("drawn", "flown"))
    if tables := ", ".join(f"{row['table']} ({row['runs']} closed-loop runs)" for row in fleet["close_work"]):
        lines.append(f"Approaches: {flown:,} flown closed-loop, and {drawn:,} drawn from {tables}.")
    return lines + notes(summary)


def queue_listing(summary: dict[str, Any]) -> Listing:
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
    return Listing(["Queue", "Places", "Served", "Turned away", "Load", "Mean wait", "Longest"], rows)


def craft_listing(summary: dict[str, Any]) -> Listing:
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
    return Listing(["Craft", *figures, "Fate", "Why"], rows)


def cost_listing(summary: dict[str, Any]) -> Listing:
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
    return Listing(["Item", "Unit cost", "Cost"], rows if cost["total"] else [])
