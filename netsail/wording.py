"""Phrases that the terminal and the report share."""

from typing import Any

from twin.constants import DAY_S, HOUR_S, YEAR_S

ROUTINE_EVENTS = ("burn", "hop", "phase")
"""Kinds that a timeline leaves out. `events.csv` has them all."""
_STALE_DAYS = 60
_OF_A_CHASER = ("captures", "delta_v_m_s", "propellant_kg")
_MARGIN_LABELS = {
    "captures": "Captures",
    "delta_v_m_s": "ΔV flown (m/s)",
    "propellant_kg": "Propellant when disposal begins (kg)",
    "charge": "Lowest charge, as a share",
    "days_to_capture": "Days to the first capture",
    "disposal_years": "Years from disposal to re-entry",
    "temperature_margin_k": "Temperature margin (K)",
    "dropped_mb": "Data dropped (MB)",
    "detections": "Radar detections",
    "broadcast_s": "Broadcast during re-entry (s)",
}


def duration(span_s: float) -> str:
    for unit_s, unit in (YEAR_S, "years"), (DAY_S, "days"), (HOUR_S, "h"), (60.0, "min"):
        if span_s >= 2 * unit_s:
            return f"{span_s / unit_s:.1f} {unit}"
    return f"{span_s:.0f} s"


def short_date(iso: str | None) -> str:
    return iso[:16].replace("T", " ") if iso else "none"


def catalog_line(catalog: dict[str, Any]) -> str:
    source = (
        "built-in synthetic cloud, not real objects" if catalog["synthetic"] else ", ".join(catalog["files"])
    )
    return f"{source} ({catalog['objects']:,} objects)"


def notes(summary: dict[str, Any]) -> list[str]:
    """What a reader must know about the inputs."""
    lines = [f"Catalog: {catalog_line(summary['catalog'])}. Seed {summary['seed']}."]
    if abs(age_days := summary["catalog"].get("age_days", 0)) > _STALE_DAYS:
        lines.append(
            f"The catalog is from {duration(abs(age_days) * DAY_S)} {'before' if age_days > 0 else 'after'} the epoch, "
            "so its objects are a plausible sample and not where the real ones are."
        )
    if skipped := summary["catalog"]["skipped"]:
        first = skipped[0]
        lines.append(
            f"Skipped records: {len(skipped)}. First: {first['file']}, line {first['line']}: {first['reason']}"
        )
    lines += map(_release_line, summary.get("releases", ()))
    if forecast := summary.get("space_weather_forecast_from"):
        lines.append(f"Space weather is a forecast from {forecast[:10]}.")
    return lines


def _release_line(row: dict[str, Any]) -> str:
    fate = f"came down on {row['reentry'][:10]}" if row["reentry"] else "is still up at the end"
    taken_km = row["tether_current_km"]
    tether = f"; its tether's current took {taken_km:.0f} km of its height" if taken_km > 0.5 else ""
    return f"Object {row['target']} was released on {row['time'][:10]} and {fate}{tether}."


def headline_figures(summary: dict[str, Any]) -> dict[str, str]:
    delta_v, propellant = summary["delta_v_m_s"], summary["propellant_kg"]
    places, targets = (
        3 if propellant["loaded"] < 10 else 1,
        [str(row["target"]) for row in summary["captures"]],
    )
    capturing = {
        "Captured": f"{len(targets):,} objects" if len(targets) > 5 else ", ".join(targets) or "nothing",
        "ΔV flown": f"{delta_v['flown']:.1f} m/s",
        "Transfers": f"{delta_v['transfer_flown']:.1f} m/s ({delta_v['transfer_planned']:.1f} planned)",
        "Close range": f"{delta_v['close_range']:.1f} m/s",
        "Propellant left": f"{propellant['left']:.{places}f} of {propellant['loaded']:.{places}f} kg",
    }
    return (capturing if propellant["loaded"] or targets else {}) | {
        "Lowest charge": f"{summary['margins']['charge']:.0%}",
        "Re-entry": short_date(summary["reentry"]),
    }


def margin_rows(summary: dict[str, Any]) -> list[dict[str, str]]:
    """Each figure that a requirement can limit, beside its limit if the scenario states one."""
    required, rows = {row["name"].split("_", 1)[1]: row for row in summary["requirements"]}, []
    for name, value in summary["margins"].items():
        row = {"label": _MARGIN_LABELS.get(name, name.replace("_", " ")), "value": _figure(value)}
        if stated := required.get(name):
            sign, words = (1, "at least") if stated["name"].startswith("min_") else (-1, "at most")
            margin = "" if value is None else f"{sign * (value - stated['limit']):+.3g}"
            verdict = "met" if stated["met"] else "missed"
            rows.append(row | {"limit": f"{words} {stated['limit']:g}", "margin": margin, "verdict": verdict})
        elif value is not None and (value or summary["propellant_kg"]["loaded"] or name not in _OF_A_CHASER):
            rows.append(row | {"limit": "", "margin": "", "verdict": ""})
    return rows


def input_facts(summary: dict[str, Any]) -> dict[str, str]:
    forecast = summary.get("space_weather_forecast_from")
    return {
        "Scenario": summary["scenario"],
        "Epoch": f"{short_date(summary['epoch'])} UTC",
        "Seed": str(summary["seed"]),
        "Catalog": catalog_line(summary["catalog"]),
        "Space weather": f"a forecast from {forecast[:10]}" if forecast else "no forecast was needed",
        "Flown by": f"netsail {summary['version']}",
    }


def _figure(value: float | None) -> str:
    return "never reached" if value is None else f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"


def requirement_line(row: dict[str, Any]) -> str:
    result = "never got that far" if row["value"] is None else f"gave {_figure(row['value'])}"
    return f"{'met' if row['met'] else 'MISSED'}: {row['name']} = {row['limit']:g}; the run {result}"


def fault_line(row: dict[str, Any]) -> str:
    if row["injected"] is None:
        return f"Fault {row['mode']} never started."
    found = "was not detected"
    if row["detected"]:
        found = f"was detected after {duration(row['detected_after_s'])}. Response: {row['response'].replace('_', ' ')}"
    return f"Fault {row['mode']}, from {short_date(row['injected'])}, {found}."
