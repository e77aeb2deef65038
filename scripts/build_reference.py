"""Write docs/scenario.schema.json and docs/scenario-reference.md from the scenario's schema. `make docs` runs it."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from agents.executive.phase import PHASES
from scenarios.loading.json_schema import scenario_schema
from subsystems.interface.monitor import Monitor
from subsystems.interface.segment import Above
from subsystems.spacecraft.inventory import DEVICES, MODES, MONITORS

DOCS = Path(__file__).parents[1] / "docs"
HEAD = """\
# Scenario reference

Every key, device and phase, generated from the declarations by `make docs`.
[scenarios.md](scenarios.md) explains how they fit together.
A key's ending is its unit. A table in double brackets is a list, with one such table for each item.
"""
_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false", "object": "table"}
_LONGEST_DEFAULT = 70
_MOST_CHOICES = 12

Schema = dict[str, Any]


def files() -> dict[str, str]:
    schema = scenario_schema()
    return {
        "scenario.schema.json": json.dumps(schema, indent=1, ensure_ascii=False) + "\n",
        "scenario-reference.md": "\n".join(
            [HEAD, *_section("", "Top level", schema, {}, schema["$defs"], {}), *_devices(), *_phases()]
        ),
    }


def _section(
    path: str, title: str, table: Schema, given: Schema, known: Schema, seen: dict[str, str]
) -> Iterator[str]:
    """`given` holds the defaults that the parent sets. A table that repeats another refers to it."""
    rows, inner = [], []
    for key, field in table["properties"].items():
        if field.get("deprecated"):
            continue
        default, name = given.get(key, field.get("default")), f"{path}.{key}".lstrip(".")
        for holder, heading in (
            (field, f"[{name}]"),
            (field.get("items"), f"[[{name}]]"),
            (field.get("additionalProperties"), f"[{name}.NAME]"),
        ):
            if isinstance(holder, dict) and "$ref" in holder:
                child = known[holder["$ref"].rpartition("/")[2]]
                child = child | {"description": field.get("description") or child.get("description", "")}
                inner.append((name, f"`{heading}`", child, default if holder is field and default else {}))
                break
        else:
            shown = "required" if key in table.get("required", ()) else _default(default)
            rows.append(f"| `{key}` | {_kind(field)} | {shown} | {_cell(field.get('description', ''))} |")
    yield f"## {title}\n"
    if text := _cell(table.get("description", "")):
        yield f"{text}\n"
    body = "\n".join(["| Key | Takes | Default | Notes |", "|---|---|---|---|", *rows]) + "\n"
    if len(rows) > 2 and seen.setdefault(body, title) != title:
        yield f"The keys are those of {seen[body]}.\n"
    elif rows:
        yield body
    for arguments in inner:
        yield from _section(*arguments, known, seen)


def _devices() -> Iterator[str]:
    yield "## Devices\n"
    yield "Faults, monitors, commands and `craft.has` use these names. [faults.md](faults.md) explains the columns.\n"
    for name, device in sorted(DEVICES.items()):
        yield f"### `{name}`\n"
        switch = f" It is fitted by a line such as `{device.fitted_by}`." if device.fitted_by else ""
        yield f"Subsystem: {device.subsystem}. Table: `[{device.table.key}]`.{switch}\n"
        modes = [[f"`{mode.name}`", mode.description] for mode in MODES.values() if mode.device == name]
        yield from _table(["Failure mode", "Effect"], modes)
        errors = [[f"`{key}`", each.text, f"`{each.key}`"] for key, each in device.tolerances.items()]
        yield from _table(["As-built error", "Of", "One sigma"], errors)
        monitors = [_monitor_row(key, MONITORS[key]) for key in device.monitors]
        yield from _table(
            ["Monitor", "Alarm", "Limit", "Armed", "Severity", "Escalation", "Follows"], monitors
        )


def _monitor_row(name: str, monitor: Monitor) -> list[str]:
    limit = "raised by the ground" if monitor.on_ground else "raised by a procedure"
    if condition := monitor.condition:
        limit = f"`{condition.channel}` {'≥' if isinstance(condition, Above) else '≤'} {condition.limit:g}"
        limit += f" for {condition.for_s:g} s" if condition.for_s else ""
    armed = ["in " + ", ".join(monitor.during)] if monitor.during else []
    armed += ["not in " + ", ".join(monitor.except_during)] if monitor.except_during else []
    return [
        f"`{name}`",
        monitor.text,
        limit,
        "; ".join(armed) or "always",
        monitor.severity,
        ", ".join(monitor.escalation),
        ", ".join(monitor.follows),
    ]


def _phases() -> Iterator[str]:
    yield "## Phases\n"
    rows = [
        [
            f"`{name}`",
            ", ".join(phase.tags),
            "; ".join(" or ".join(group) for group in phase.devices),
            phase.needs or "",
        ]
        for name, phase in sorted(PHASES.items())
    ]
    yield from _table(["Phase", "Tags", "Devices that it needs", "Follows"], rows)


def _table(headings: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        lines = [f"| {' | '.join(map(_cell, row))} |" for row in [headings, *rows]]
        yield "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]]) + "\n"


def _kind(field: Schema) -> str:
    if "anyOf" in field:
        return " or ".join(map(_kind, field["anyOf"]))
    if choices := field.get("enum") or ([field["const"]] if "const" in field else None):
        return "name" if len(choices) > _MOST_CHOICES else ", ".join(f"`{choice}`" for choice in choices)
    if field.get("type") == "array":
        count = f" {field['minItems']}" if field.get("minItems", -1) == field.get("maxItems") else ""
        return f"list of{count}: {_kind(field.get('items', {}))}".replace("of:", "of")
    bounds = [f"{sign} {field[key]:,}".removesuffix(".0") for key, sign in _BOUNDS.items() if key in field]
    kind = field.get("type", "table" if "$ref" in field else "any")
    return " ".join([_TYPES.get(kind, kind), ", ".join(bounds)]).strip()


def _default(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return "" if value is None else f"`{text}`" if len(text) <= _LONGEST_DEFAULT else "see the JSON Schema"


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


if __name__ == "__main__":
    for name, text in files().items():
        (DOCS / name).write_text(text, encoding="utf-8")
