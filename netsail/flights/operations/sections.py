"""The tables of a flight's operating modes and of the user's devices."""

from typing import Any

from netsail.output.content import Section


def operations_sections(summary: dict[str, Any]) -> list[Section]:
    work = summary.get("operations")
    devices = summary.get("devices")
    return [*([_modes(work)] if work else []), *([_devices(devices)] if devices else [])]


def _modes(work: dict[str, Any]) -> Section:
    rows = [
        [
            row["name"],
            row["pointing"],
            f"{row['hours']:,.1f}",
            f"{row['share']:.1%}",
            "never ran" if row["load_w"] is None else f"{row['load_w']:.1f}",
            f"{row['shed_h']:,.1f}",
            f"{row['made_mb']:,.1f}",
        ]
        for row in work["modes"]
    ]
    note = (
        f"In {work['days']:,.1f} days, {work['made_mb']:,.0f} MB were made, {work['sent_mb']:,.0f} sent and "
        f"{work['dropped_mb']:,.0f} dropped. The charge fell to {work['lowest_charge']:.0%}."
    )
    columns = ["Mode", "Pointing", "Hours", "Share", "Craft's load (W)", "Shed (h)", "Made (MB)"]
    return Section("Operating modes", columns, rows, note)


def _devices(devices: list[dict[str, Any]]) -> Section:
    rows = [
        [
            row["name"],
            f"{row['mass_kg']:g}",
            f"{row['on_h']:,.1f}",
            f"{row['used_wh']:,.1f}",
            f"{row['made_mb']:,.1f}",
            "; ".join(
                f"{name} {seen['least']:.4g} to {seen['most']:.4g}" for name, seen in row["channels"].items()
            ),
        ]
        for row in devices
    ]
    return Section(
        "Your devices", ["Device", "Mass (kg)", "On (h)", "Used (Wh)", "Made (MB)", "Channels"], rows
    )
