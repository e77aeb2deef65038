"""A flight's findings in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netsail.flights.avoidance import avoidance_lines
from netsail.flights.operations.sections import operations_sections
from netsail.flights.payload_text import SAMPLE_NOTE, budget_lines, payload_figures
from netsail.ledger.words import ledger_lines, ledger_sections
from netsail.output.content import Overview, Section, Tone, Toned
from netsail.output.formatting import count_of, duration, input_notes, short_date, warning_lines

OUTCOME_TONES: dict[str, Tone] = {
    "success": "good",
    "partial": "mixed",
    "aborted": "mixed",
    "lost": "bad",
    "collision": "bad",
}
MOST_FAULT_LINES = 8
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


def flight_overview(summary: dict[str, Any]) -> Overview:
    faults = [Toned(fault_line(row), "mixed") for row in summary["faults"]]
    budgets = [Toned(line, "good" if closes else "bad") for closes, line in budget_lines(summary["closure"])]
    outcome, tone = verdict(summary)
    return Overview(
        f"{summary['scenario']}: mission report",
        f"{summary['reason']}.",
        tone,
        headline_figures(summary) | payload_figures(summary),
        [margins_section(summary), *operations_sections(summary), *ledger_sections(summary)],
        [
            *requirement_lines(summary),
            *warning_lines(summary),
            *first_faults(faults),
            *budgets,
            *avoidance_lines(summary),
            *ledger_lines(summary),
        ],
        [
            *input_notes(summary),
            *map(_release_line, summary["releases"]),
            *[SAMPLE_NOTE] * bool(summary["radar"]),
        ],
        outcome,
    )


def verdict(summary: dict[str, Any]) -> tuple[str, Tone]:
    """The words before the headline, and their tone. A success that misses a requirement is not a plain one."""
    outcome = summary["outcome"]
    missed = sum(not row["met"] for row in summary["requirements"])
    if missed and outcome == "success":
        return f"finished, but {count_of(missed, 'requirement')} missed", "mixed"
    return outcome, OUTCOME_TONES[outcome]


def first_faults(lines: Sequence[str]) -> list[str]:
    more = len(lines) - MOST_FAULT_LINES
    return [*lines[:MOST_FAULT_LINES], *[f"The report lists {count_of(more, 'more fault')}."] * (more > 0)]


def faults_section(lines: Sequence[str]) -> list[Section]:
    """All of them, if they are too many for the overview."""
    return [Section(count_of(len(lines), "fault"), lines=lines, folded=True)] * (
        len(lines) > MOST_FAULT_LINES
    )


def _release_line(row: dict[str, Any]) -> str:
    fate = f"came down on {row['reentry'][:10]}" if row["reentry"] else "is still up at the end"
    taken_km = row["tether_current_km"]
    tether = f"; its tether's current took {taken_km:.0f} km of its height" if taken_km > 0.5 else ""
    if row.get("tether_cut"):
        tether += f"; debris cut the tether on {row['tether_cut'][:10]}"
    return f"Object {row['target']} was released on {row['time'][:10]} and {fate}{tether}."


def headline_figures(summary: dict[str, Any]) -> dict[str, str]:
    delta_v = summary["delta_v_m_s"]
    propellant = summary["propellant_kg"]
    places = 3 if propellant["loaded"] < 10 else 1
    targets = [str(row["target"]) for row in summary["captures"]]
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


def margins_section(summary: dict[str, Any], labels: Mapping[str, str] | None = None) -> Section:
    """Each figure that a requirement can limit, beside its limit if the scenario states one."""
    labels = _MARGIN_LABELS | dict(labels or {})
    required = {row["name"].split("_", 1)[1]: row for row in summary["requirements"]}
    rows = []
    for name, value in summary["margins"].items():
        row = [labels.get(name, name.replace("_", " ")), _figure(value)]
        if stated := required.get(name):
            sign, bound = (1, "at least") if stated["name"].startswith("min_") else (-1, "at most")
            margin = "" if value is None else f"{sign * (value - stated['limit']):+.3g}"
            verdict = Toned("met", "good") if stated["met"] else Toned("missed", "bad")
            rows.append([*row, f"{bound} {stated['limit']:g}", margin, verdict])
        elif value is not None and (value or summary["propellant_kg"]["loaded"] or name not in _OF_A_CHASER):
            rows.append(row + ["", "", ""] * bool(required))
    if not required:
        return Section("Margins", ["Figure", "This run"], rows, "The scenario states no requirements.")
    return Section("Margins", ["Figure", "This run", "Required", "Margin", ""], rows)


def _figure(value: float | None) -> str:
    return "never reached" if value is None else f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"


def requirement_lines(summary: dict[str, Any]) -> Iterator[str]:
    for row in summary["requirements"]:
        result = "never got that far" if row["value"] is None else f"gave {_figure(row['value'])}"
        text = f"Requirement {'met' if row['met'] else 'MISSED'}: {row['name']} = {row['limit']:g}; the run {result}"
        yield Toned(text, "good" if row["met"] else "bad")


def fault_line(row: dict[str, Any]) -> str:
    if row["injected"] is None:
        return f"Fault {row['mode']} never started."
    found = "was not detected"
    if row["detected"]:
        blamed = f", and blamed on {', '.join(row['blamed'])}" if row.get("blamed") else ""
        response = row["response"].replace("_", " ")
        found = f"was detected after {duration(row['detected_after_s'])}{blamed}. Response: {response}"
    return f"Fault {row['mode']}, from {short_date(row['injected'])}, {found}."
