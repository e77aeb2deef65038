"""A sizing's findings in words."""

from collections import Counter
from typing import Any

from netsail.budgets.sections import figure, shortfalls
from netsail.output.content import Overview, Section, Toned
from netsail.output.formatting import input_notes, warning_lines

Summary = dict[str, Any]

_FEW_FLIGHTS = 20


def sizing_overview(summary: Summary) -> Overview:
    flights = summary["flights"]
    name = summary["scenario"]
    facts = {"Mass": f"{summary['mass_kg']:.4g} kg, from {summary['first_mass_kg']:.4g}"}
    if flights["flown"]:
        facts["Flown"] = f"{flights['passed']} of {flights['flown']} succeed and meet the requirements"
        facts["Margin"] = f"{summary['margin']:.0%} on each key of the craft that just closes its budgets"
    facts["Bound by"] = ", ".join(summary["binding"]) or "nothing"
    return Overview(
        f"Sizing of {name}",
        f"The lightest {name} weighs {summary['mass_kg']:.4g} kg."
        if summary["found"]
        else _why_none(summary),
        "good" if summary["found"] else "bad",
        facts,
        sections=[_keys_section(summary)],
        lines=[*shortfalls(summary), *_flight_lines(summary), *warning_lines(summary)],
        notes=[*_notes(summary), *input_notes(summary)],
    )


def flights_section(summary: Summary) -> Section:
    columns = {"ΔV, m/s": "delta_v_m_s", "Lowest charge": "charge", "Disposal, years": "disposal_years"}
    rows = [
        [
            str(row["seed"]),
            Toned(row["outcome"], "good" if row["passed"] else "bad"),
            *(figure(row.get(key)) for key in columns.values()),
            _account(row["reason"], row["missed"]),
        ]
        for row in summary["runs"]
    ]
    return Section("Flights of the design", ["Seed", "Outcome", *columns, "Account"], rows, folded=True)


def _keys_section(summary: Summary) -> Section:
    rows = [
        [row["key"], f"{row['before']:g}", f"{row['after']:g}", ", ".join(row["binding"]) or "nothing"]
        for row in summary["changes"]
    ]
    return Section("Sized keys", ["Key", "Was", "Is", "Bound by"], rows, most_printed=None)


def _why_none(summary: Summary) -> str:
    flights = summary["flights"]
    if not flights["flown"]:
        return "No design was found: the freed keys cannot close the budgets."
    if not summary["closes"]:
        return f"No design was found: even the lightest, of {summary['mass_kg']:.4g} kg, does not close its budgets."
    return f"No design was found: the best passes only {flights['passed']} of {flights['flown']} flights."


def _flight_lines(summary: Summary) -> list[str]:
    lines = [
        f"{row['key']} grew from {row['before']:g} to {row['after']:g} after seed {row['seed']}: "
        f"{_account(row['reason'], ', '.join(row['missed']))}."
        for row in summary["growths"]
    ]
    failed = Counter(_account(row["reason"], row["missed"]) for row in summary["runs"] if not row["passed"])
    return [*lines, *(Toned(f"Failed in {count}: {text}.", "mixed") for text, count in failed.most_common(3))]


def _account(reason: str, missed: str) -> str:
    return f"{reason}; missed {missed}" if missed else reason


def _notes(summary: Summary) -> list[str]:
    notes = ["The folder's scenario.toml is the design."] if summary["flights"]["flown"] else []
    if notes and (loose := ", ".join(row["key"] for row in summary["changes"] if not row["binding"])):
        notes.append(f"No budget or flight was found to bound {loose}. The craft may not need it at all.")
    if assumed := ", ".join(f"{key} = {value:g}" for key, value in summary["assumed"].items()):
        notes.append(f"The scenario left these out, and the design states them: {assumed}.")
    if summary["followed"]:
        notes.append(f"These keys followed the freed ones: {', '.join(summary['followed'])}.")
    if 0 < summary["flights"]["flown"] < _FEW_FLIGHTS:
        notes.append(
            "So few flights cannot show a rate of 95 %. Raise --runs, or fly a campaign of the design."
        )
    return notes
