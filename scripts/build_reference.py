"""Write docs/scenario.schema.json and docs/scenario-reference.md from the scenario's schema. `make docs` runs it."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from scenarios.schema.json_schema import scenario_schema

DOCS = Path(__file__).parents[1] / "docs"
HEAD = """\
# Scenario reference

Every key, generated from the schema by `make docs`. [scenarios.md](scenarios.md) explains how they fit together.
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
            [HEAD, *_section("", "Top level", schema, {}, schema["$defs"], {})]
        ),
    }


def _section(
    path: str, title: str, table: Schema, given: Schema, known: Schema, seen: dict[str, str]
) -> Iterator[str]:
    """`given` holds the defaults that the parent sets. A table that repeats another refers to it."""
    rows, inner = [], []
    for key, field in table["properties"].items():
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
