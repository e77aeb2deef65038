"""Phrases that the terminal and the report share."""

from typing import Any

from twin.constants import DAY_S, HOUR_S, YEAR_S

ROUTINE_EVENTS = ("burn", "hop", "phase")
"""Kinds that a timeline leaves out. `events.csv` has them all."""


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
    if skipped := summary["catalog"]["skipped"]:
        first = skipped[0]
        lines.append(
            f"Skipped records: {len(skipped)}. First: {first['file']}, line {first['line']}: {first['reason']}"
        )
    if forecast := summary.get("space_weather_forecast_from"):
        lines.append(f"Space weather is a forecast from {forecast[:10]}.")
    return lines


def headline_figures(summary: dict[str, Any]) -> dict[str, str]:
    delta_v, propellant = summary["delta_v_m_s"], summary["propellant_kg"]
    return {
        "Captured": ", ".join(f"object {capture['target']}" for capture in summary["captures"]) or "nothing",
        "ΔV flown": f"{delta_v['flown']:.1f} m/s ({delta_v['planned']:.1f} planned)",
        "Propellant left": f"{propellant['left'] * 1e3:.0f} of {propellant['loaded'] * 1e3:.0f} g",
        "Lowest charge": f"{summary['margins']['charge']:.0%}",
        "Re-entry": short_date(summary["reentry"]),
    }


def requirement_line(row: dict[str, Any]) -> str:
    value = "never reached" if row["value"] is None else f"{row['value']:.4g}"
    return f"{'met' if row['met'] else 'MISSED'}: {row['name']} = {row['limit']:g}; the run gave {value}"


def fault_line(row: dict[str, Any]) -> str:
    if row["injected"] is None:
        return f"Fault {row['mode']} never started."
    found = "was not detected"
    if row["detected"]:
        found = f"was detected after {duration(row['detected_after_s'])}. Response: {row['response'].replace('_', ' ')}"
    return f"Fault {row['mode']}, from {short_date(row['injected'])}, {found}."
