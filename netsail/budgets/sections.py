"""A statement of budgets in words and tables, for the terminal and the report."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from netsail.output.content import Overview, Section, Toned
from netsail.output.formatting import input_notes, short_date, warning_lines

Row = Mapping[str, Any]


def check_overview(scenario: str, found: dict[str, Any]) -> Overview:
    """Of what `check` gives."""
    facts = {
        "Epoch": short_date(found["epoch"]),
        "Phases": ", ".join(found["phases"]),
        "Mass": f"{found['mass_kg']:.4g} kg",
        "ΔV in the tank": f"{found['delta_v_capacity_m_s']:.0f} m/s",
    }
    if thrust_n := found.get("main_thrust_n"):
        facts["Main thrusters"] = f"{thrust_n:.3g} N together, or {thrust_n / found['mass_kg']:.2g} m/s²"
    if fleet := found.get("fleet"):
        facts["Fleet"] = (
            f"{fleet['craft']} craft and {fleet['depots']} depots, for {fleet['fragments']:,} fragments"
        )
    short = [row["name"] for row in found["budgets"] if not row["closes"]]
    verdict = "is ready to fly"
    if short:
        verdict = f"does not close its budget{'s' * (len(short) > 1)} of {', '.join(short)}"
    if hindered := found.get("hindrances"):
        verdict = f"cannot fly its mission: change {', '.join(each['key'] for each in hindered)}"
    return Overview(
        scenario,
        f"{scenario} {verdict}.",
        "bad" if short or hindered else "good",
        facts,
        lines=[*warning_lines(found), *shortfalls(found)],
        notes=input_notes(found),
    )


def statement_sections(statement: Row) -> list[Section]:
    return [
        replace(budgets_section(statement), lines=shortfalls(statement)),
        modes_section(statement),
        parts_section(statement),
    ]


def budgets_section(statement: Row) -> Section:
    rows = [
        [
            row["name"],
            figure(row["needed"]),
            figure(row["available"]),
            row["unit"],
            Toned(_margin(row), "good" if row["closes"] else "bad"),
            row["basis"],
        ]
        for row in statement["budgets"]
    ]
    columns = ["Budget", "Needed", "Available", "Unit", "Margin", "Basis"]
    return Section(
        "Design budgets", columns, rows, "Drawn up from the scenario, before any flight.", most_printed=None
    )


def modes_section(statement: Row) -> Section:
    columns = {
        "Load, W": "load_w",
        "In sunlight, W": "sunlit_w",
        "Generated, W": "generated_w",
        "Consumed, W": "consumed_w",
        "Eclipse, min": "eclipse_min",
        "Drawn, W h": "drawn_wh",
    }
    rows = [
        [row["name"], *(figure(row[key]) for key in columns.values()), f"{row['lowest_charge']:.0%}"]
        for row in statement["power_modes"]
    ]
    note = "Through the longest eclipse of the first year. Generated and consumed are the orbit's means."
    return Section("Power by mode", ["Mode", *columns, "Lowest charge"], rows, note)


def parts_section(statement: Row) -> Section:
    parts = statement["parts"]
    rows = [
        [
            row["name"],
            str(row["count"]),
            f"{row['mass_kg']:,.3f}",
            f"{row['volume_l']:,.3f}",
            "estimated" if row["estimated"] else "stated",
            row["key"],
        ]
        for row in parts
    ]
    sums = (f"{sum(row[key] for row in parts):,.3f}" for key in ("mass_kg", "volume_l"))
    columns = ["Part", "Count", "Mass, kg", "Volume, l", "Mass is", "Key"]
    return Section("Parts", columns, [*rows, ["total", "", *sums, "", ""]], folded=True, most_printed=None)


def shortfalls(statement: Row) -> list[str]:
    """A sentence for each budget that does not close."""
    return [Toned(_shortfall(row), "bad") for row in statement["budgets"] if not row["closes"]]


def figure(value: float | None) -> str:
    if value is None:
        return "–"
    return (
        f"{value:,.0f}"
        if abs(value) >= 100
        else f"{value:.3g}"
        if abs(value) >= 1e-3
        else f"{value:.5f}".rstrip("0").rstrip(".")
    )


def _margin(row: Row) -> str:
    if row["needed"] is None:
        return "none"
    if row["unit"] == "dB":
        return f"{row['margin']:+.1f} dB"
    if row["available"] > 10 * row["needed"] > 0:
        return f"{row['available'] / row['needed']:,.0f} times"
    return f"{round(row['margin'] / row['needed'], 2) + 0.0:+,.0%}" if row["needed"] else "–"


def _shortfall(row: Row) -> str:
    amounts = f"needs {figure(row['needed'])} {row['unit']} and has {figure(row['available'])}"
    problem = f"does not close: {row['basis']}" if row["needed"] is None else amounts
    return f"The {row['name']} budget {problem}. Change {row['key']}."
