"""A scenario as a form: every key of the schema, by table, with its unit, its help and what the file states."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from scenarios.loading.json_schema import scenario_schema
from scenarios.loading.units import unit_of

Schema = Mapping[str, Any]

_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_SIGNS = {
    "deg_C": "°C",
    "deg": "°",
    "Ohm": "Ω",
    "m2": "m²",
    "s2": "s²",
    "byte": "B",
    " h(-1/2)": "/√h",
    " h(-3/2)": "/h/√h",
}


class Form:
    def __init__(self) -> None:
        self._schema = scenario_schema()

    def tables(self, stated: Mapping[str, Any]) -> list[dict[str, Any]]:
        """Of the phases, only those that the mission lists or the file states."""
        default = self._inner(self._schema["properties"]["mission"])["properties"]["phases"]["default"]
        listed = _table(stated.get("mission")).get("phases", default)
        wanted = {*(map(str, listed) if isinstance(listed, list) else ()), *_table(stated.get("phases"))}
        return [
            table
            for table in self._tables("", self._schema, {}, stated)
            if table["fields"]
            and (not table["key"].startswith("phases.") or table["key"].split(".")[1] in wanted)
        ]

    def _inner(self, field: Schema) -> Schema:
        inner = self._schema["$defs"][field["$ref"].rpartition("/")[2]]
        return inner | {"description": field.get("description") or inner.get("description", "")}

    def _tables(
        self, path: str, schema: Schema, defaults: Schema, stated: Schema
    ) -> Iterator[dict[str, Any]]:
        fields, inner = [], list[dict[str, Any]]()
        for name, field in schema["properties"].items():
            key, default = f"{path}.{name}".lstrip("."), defaults.get(name, field.get("default"))
            if "$ref" in field:
                inner += self._tables(key, self._inner(field), default or {}, _table(stated.get(name)))
            elif "$ref" in field.get("items", ()):
                items = stated.get(name)
                fields.append(_list_field(key, field, default, items))
                for index, item in enumerate(items if isinstance(items, list) else ()):
                    first, *rest = self._tables(
                        f"{key}.{index}", self._inner(field["items"]), {}, _table(item)
                    )
                    inner += [first | {"removable": True}, *rest]
            elif not field.get("deprecated"):
                fields.append(_field(key, field, default, stated.get(name)))
        yield {"key": path, "help": schema.get("description", "") if path else "", "fields": fields}
        yield from inner


def _field(key: str, field: Schema, default: Any, value: Any) -> dict[str, Any]:
    """Text is shown bare, and any other value as TOML."""
    is_text = field.get("type") == "string"
    choices = [True, False] if field.get("type") == "boolean" else field.get("enum", ())

    def shown(each: Any) -> str:
        return "" if each is None else each if is_text and isinstance(each, str) else inline_toml(each)

    unit = unit_of(key)
    for spelt, sign in _SIGNS.items():
        unit = unit.replace(spelt, sign)
    return {
        "key": key,
        "kind": "text" if is_text else "value",
        "unit": unit,
        "bounds": ", ".join(f"{sign} {field[name]:g}" for name, sign in _BOUNDS.items() if name in field),
        "help": field.get("description", ""),
        "choices": list(map(shown, choices)),
        "default": shown(default),
        "value": shown(value),
    }


def _list_field(key: str, field: Schema, default: Any, items: Any) -> dict[str, Any]:
    """A list of tables. `longer` states the default items, or else adds a copy of the last."""
    stated = isinstance(items, list)
    longer = [*items, *(items[-1:] or [{}])] if stated else default or [{}]
    return {
        "key": key,
        "kind": "list",
        "help": field.get("description", ""),
        "count": len(items) if stated else None,
        "default_count": len(default or ()),
        "longer": inline_toml(longer),
    }


def inline_toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{json.dumps(key, ensure_ascii=False)} = {inline_toml(item)}" for key, item in value.items()
        )
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(inline_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


def _table(value: Any) -> Schema:
    return value if isinstance(value, dict) else {}
