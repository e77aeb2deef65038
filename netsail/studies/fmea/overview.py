"""An FMEA's findings in words, and the cells of its heat map."""

from typing import Any, NamedTuple

from netsail.output.content import Section
from netsail.output.formatting import count_of, duration
from netsail.studies.design import Row
from netsail.studies.shortfalls import MISSED, grade
from netsail.studies.text import OUTCOME_COLOURS, Conclusion, percent, shown


class Cell(NamedTuple):
    outcome: str | None
    """The worst over the seeds, the units and the points of injection."""
    text: str
    detail: str


def fmea_conclusion(summary: dict[str, Any], nominal_runs: list[Row], breakers: list[Row]) -> Conclusion:
    settings = summary["settings"]
    outcomes = summary["outcomes"]
    points = summary["single_points_of_failure"]
    nominal = [row["outcome"] or "error" for row in nominal_runs]
    facts = {
        "Faults that changed the outcome": f"{summary['outcome_changing']:,} of {sum(outcomes.values()):,}",
        "Of those, detected": _portion(summary["outcome_changing_detected"]),
        "Detections that were isolated": _portion(summary["detected_isolated"]),
        "Collisions": f"{outcomes['collision']:,}",
        "Without a fault": ", ".join(f"{nominal.count(name)} {name}" for name in dict.fromkeys(nominal)),
    }
    if "noticeable" in summary:
        facts["Isolated, of all with an alarm or another outcome"] = _portion(summary["noticeable_isolated"])
    if summary["never_struck"]:
        facts["Faults due after the run had ended"] = f"{summary['never_struck']:,}"
    section = Section(
        "Single points of failure",
        ["Mode", "At worst", "Worse in", "Undetected", "Phases"],
        [
            [
                point["mode"],
                point["worst"],
                f"{point['worse']} of {point['runs']}",
                str(point["undetected"]),
                "all" if 1 < len(point["phases"]) == len(settings["phases"]) else ", ".join(point["phases"]),
            ]
            for point in points
        ],
        "Each of these alone made a run end worse than the nominal run of the same seed.",
    )
    breaking = Section(
        "Faults that break a requirement",
        ["Mode", "Requirements", "Missed in"],
        [
            [row["mode"], ", ".join(row["requirements"]), f"{row['breaking']} of {row['runs']}"]
            for row in breakers
        ],
        "The nominal run of the same seed meets these requirements.",
    )
    ending = f" A requirement is broken by {count_of(len(breakers), 'mode')}." if breakers else ""
    sound = not points and not summary["never_struck"] and set(nominal) == {"success"}
    return Conclusion(
        f"Single points of failure: {len(points)} of {count_of(len(settings['modes']), 'mode')}, "
        f"tried in {count_of(len(settings['phases']), 'phase')} with {count_of(settings['seeds'], 'seed')}.{ending}",
        "bad" if outcomes["collision"] else "good" if sound else "mixed",
        [each for each in (section, breaking, _wrongly_blamed(summary["rows"])) if each.rows],
        facts,
    )


def _wrongly_blamed(rows: list[Row]) -> Section:
    found: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        if row.get("blamed") and not row["isolated"]:
            found.setdefault((row["mode"], ", ".join(row["blamed"])), []).append(row["phase"])
    return Section(
        "Faults that were not isolated",
        ["Mode", "Blamed", "Phases"],
        [[mode, blamed, ", ".join(dict.fromkeys(phases))] for (mode, blamed), phases in found.items()],
        "Their alarms blamed a sound device, beside the one that failed or in its place.",
    )


def listed_columns(settings: dict[str, Any]) -> list[str]:
    return [
        "mode",
        *(["unit"] if max(settings["units"].values()) > 1 else []),
        "phase",
        *(["at"] if settings["at"] != [0] else []),
        *(["seed"] if settings["seeds"] > 1 else []),
        *("outcome", "effect", "detected_after_s", "blamed", "response"),
    ]


def every_fault(rows: list[Row]) -> Section:
    """Of the columns that say which fault it is, those that differ between rows, and always mode and phase."""
    names = [
        name
        for name in ("mode", "unit", "phase", "at", "seed")
        if name in ("mode", "phase") or len({row[name] for row in rows}) > 1
    ]
    cells = [
        [
            *(shown(row[name]) for name in names),
            _outcome_cell(row),
            "–" if row["detected_after_s"] is None else duration(row["detected_after_s"]),
            ", ".join(row.get("blamed", ())) or "–",
            shown(row["response"]),
            shown(row["effect"]),
        ]
        for row in rows
    ]
    return Section(
        "Faults", [*map(str.capitalize, names), "Outcome", "Detected", "Blamed", "Response", "Effect"], cells
    )


def _outcome_cell(row: Row) -> str:
    if grade(row) == MISSED:
        return f"missed {', '.join(row['requirements_missed'].split())}"
    return row["outcome"] or "error"


def _portion(share: dict[str, Any]) -> str:
    return "–" if share["share"] is None else f"{share['count']:,} ({percent(share['share'])})"


def heat_map(summary: dict[str, Any]) -> dict[str, dict[str, list[Cell]]]:
    """By subsystem and mode, a cell for each phase."""
    grouped: dict[str, dict[str, dict[str, list[Row]]]] = {}
    for row in summary["rows"]:
        phases = grouped.setdefault(row["subsystem"], {}).setdefault(row["mode"], {})
        phases.setdefault(row["phase"], []).append(row)
    return {
        subsystem: {mode: list(map(_cell, phases.values())) for mode, phases in modes.items()}
        for subsystem, modes in grouped.items()
    }


def _cell(rows: list[Row]) -> Cell:
    """The worst outcome, and among the runs that had it the slowest detection."""
    if error := next((row["error"] for row in rows if row["error"]), None):
        return Cell(None, "error", error)
    struck = [row for row in rows if row["injected"]]
    if not struck:
        return Cell(None, "not reached", rows[0]["effect"])
    outcome = max(filter(None, map(grade, struck)), key=list(OUTCOME_COLOURS).index)
    worst = [row for row in struck if grade(row) == outcome]
    row = max(worst, key=lambda row: (row["detected_after_s"] is None, row["detected_after_s"] or 0.0))
    if row["detected_after_s"] is not None:
        text = duration(row["detected_after_s"])
    else:
        text = "–" if row["outcome"] == row["nominal_outcome"] else "missed"
    text += f" ({len(worst)}/{len(struck)})" if len(worst) < len(struck) else ""
    return Cell(outcome, text, f"{_outcome_cell(row)}: {row['effect']}")
