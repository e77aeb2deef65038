"""An assessment in words."""

from collections.abc import Iterator
from typing import Any

from netsail.ledger.words import ledger_lines, ledger_sections
from netsail.output.content import Overview, Section, Toned
from netsail.output.formatting import duration, input_notes, warning_lines
from netsail.studies.text import interval
from twin.astro.constants import YEAR_S
from twin.risk.demise import BREAK_UP_M, HARMLESS_J

Row = dict[str, Any]

DISCLAIMER = (
    "This does not replace NASA's DAS or ESA's DRAMA, whose figures the authorities ask for. "
    "Check each rule against its current text."
)
_VERDICTS = {True: Toned("holds", "good"), False: Toned("MISSED", "bad"), None: Toned("open", "mixed")}


def assessment_overview(summary: dict[str, Any]) -> Overview:
    rules, orbit = summary["rules"], summary["in_orbit"]
    missed, still_open = (sum(row["holds"] is verdict for row in rules) for verdict in (False, None))
    headline = f"{len(rules) - missed - still_open} of {len(rules)} rules hold"
    return Overview(
        f"{summary['scenario']}: debris assessment",
        headline + f", and {still_open} are open" * bool(still_open) + ".",
        "bad" if missed else "mixed" if still_open else "good",
        _facts(summary),
        [_rules(rules, orbit), _methods(rules), _parts(summary["casualty"]), *ledger_sections(summary)],
        [*_doubts(summary), *warning_lines(summary), *ledger_lines(summary), Toned(DISCLAIMER, "mixed")],
        input_notes(summary),
    )


def _years(years: float, orbit: Row) -> str:
    return (
        f"over {orbit['horizon_years']:g} years"
        if years >= orbit["horizon_years"]
        else duration(years * YEAR_S)
    )


def _facts(summary: dict[str, Any]) -> dict[str, str]:
    orbit, disposal, ground = summary["in_orbit"], summary["disposal"], summary["casualty"]
    facts = {
        "Mission": _years(orbit["mission_years"], orbit),
        "Then in orbit": _years(orbit["disposal_years"], orbit),
        "If it dies with no disposal": _years(orbit["years_if_dead"], orbit),
    }
    for years in (5, 25) if disposal else ():
        found = disposal[f"within_{years}_years"]
        facts[f"Down within {years} years"] = (
            f"{found['count']} of {disposal['runs']} flights ({interval(found)})"
        )
    facts["Collision"] = f"{orbit['collision']:.1e}"
    if orbit["has_sail"]:
        facts["Collision of the body alone"] = f"{orbit['collision_of_body']:.1e}"
    return facts | {
        "Collision if it dies": f"{orbit['collision_if_dead']:.1e}",
        "Propellant at the end": f"{orbit['propellant_left_kg']:.3g} kg",
        "Casualty area": f"{ground['casualty_area_m2']:.2g} m²",
        "People under the orbit": f"{ground['people_km2']:.1f} a km²",
    }


def _doubts(summary: dict[str, Any]) -> Iterator[str]:
    if summary["outcome"] != "success":
        yield Toned(f"The flight that these figures rest on is no success: {summary['reason']}.", "mixed")
    if not (disposal := summary["disposal"]):
        yield "No flights with faults were made, so the probability of disposal is open. Give --runs."
    elif any(
        disposal[f"within_{years}_years"]["low"] < 0.9 <= disposal[f"within_{years}_years"]["high"]
        for years in (5, 25)
    ):
        yield "With so few flights, disposal could be more or less likely than 0.9. Raise --runs."


def _rules(rules: list[Row], orbit: Row) -> Section:
    methods = list(dict.fromkeys(row["method"] for row in rules))

    def value(row: Row) -> str:
        if row["value"] is None:
            return "–"
        if row["unit"] == "yes or no":
            return "yes" if row["value"] else "no"
        return _years(row["value"], orbit) if row["unit"] == "years" else f"{row['value']:.2g}"

    rows = [
        [
            row["name"],
            value(row),
            _VERDICTS[row["holds"]],
            f"({methods.index(row['method']) + 1})",
            row["source"],
        ]
        for row in rules
    ]
    return Section("Rules", ["Rule and limit", "Value", "", "Method", "Source"], rows)


def _methods(rules: list[Row]) -> Section:
    methods = dict.fromkeys(row["method"] for row in rules)
    return Section("Methods", lines=[f"({place}) {text}" for place, text in enumerate(methods, start=1)])


def _parts(ground: Row) -> Section:
    def fate(row: Row) -> str:
        if row["demise_km"] is not None:
            return f"melts at {row['demise_km']:.0f} km"
        text = f"{row['landed_kg']:.2g} kg lands with {row['energy_j']:,.0f} J"
        return Toned(text, "mixed" if row["casualty_area_m2"] else "")

    rows = [
        [
            row["name"],
            row["material"],
            str(row["count"]),
            f"{row['mass_kg']:.3g}",
            fate(row),
            f"{row['casualty_area_m2']:.2f}",
        ]
        for row in sorted(ground["parts"], key=lambda row: -row["casualty_area_m2"])
    ]
    note = (
        f"The craft breaks up at {BREAK_UP_M / 1e3:g} km, and a piece counts if it lands with over {HARMLESS_J:g} J. "
        "Materials are assumed unless [assessment] states them. What it has caught is left out, since that would have "
        f"fallen anyway. The people are those of {ground['year']}, after GeoNames (CC BY 4.0)."
    )
    return Section(
        "Re-entry", ["Part", "Material", "Count", "Each (kg)", "Fate", "Casualty area (m²)"], rows, note
    )
