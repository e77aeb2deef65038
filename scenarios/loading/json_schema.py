"""The scenario's tables as a JSON Schema, described by the docstrings under their keys."""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import create_model
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

import scenarios.loading.loader  # noqa: F401  (registers the built-in phases and failure modes)
from agents.executive.phase import PHASES
from scenarios.schema.faults import FaultSettings
from scenarios.schema.former_keys import FORMER_KEYS
from scenarios.schema.scenario import MissionSettings, Scenario, SimulationSettings
from subsystems.interface.monitor import Monitor
from subsystems.spacecraft.inventory import MODES
from twin.core.settings import Settings


def scenario_schema() -> dict[str, Any]:
    """It covers the phases and failure modes registered so far, a plug-in's too."""
    tables: dict[str, Any] = {name: (PHASES[name].settings, None) for name in sorted(PHASES)}
    phases = create_model("Phases", __base__=Settings, __doc__="Each phase's own settings.", **tables)
    whole = create_model("Scenario", __base__=Scenario, phases=(phases, None))
    schema = whole.model_json_schema(schema_generator=_ForToml)
    known = schema["$defs"]
    for name, phase in PHASES.items():
        summary = (inspect.getdoc(phase.fly) or "").partition("\n\n")[0]
        known["Phases"]["properties"][name]["description"] = " ".join(summary.split())
    known[MissionSettings.__name__]["properties"]["phases"]["items"]["enum"] = sorted(PHASES)
    known[FaultSettings.__name__]["properties"]["mode"]["enum"] = sorted(MODES)
    _add_former_keys(known[SimulationSettings.__name__], FORMER_KEYS["simulation"])
    _add_former_keys(known[Monitor.__name__], FORMER_KEYS["fault_handling.monitors.*"])
    del known[Monitor.__name__]["required"]  # a built-in monitor is changed key by key
    return {"$schema": _ForToml.schema_dialect, **schema, "title": "netsail scenario"}


def _add_former_keys(table: dict[str, Any], renamed: dict[str, str]) -> None:
    for former, current in renamed.items():
        table["properties"][former] = {"deprecated": True, "description": f"The former name of `{current}`."}


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and a table's defaults are stated key by key."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        described = super().default_schema(schema)
        if "default" in described:
            described["default"] = _without_nulls(described["default"])
        return {key: value for key, value in described.items() if value is not None}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        for owner in reversed(schema["cls"].__mro__):
            for key, text in field_docstrings(owner).items() if issubclass(owner, Settings) else ():
                described["properties"].get(key, {})["description"] = text
        return described


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return list(map(_without_nulls, value)) if isinstance(value, list) else value


@cache
def field_docstrings(table: type) -> dict[str, str]:
    """Read here and not by pydantic, which would parse the sources on every start."""
    try:
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(table))).body
    except (OSError, TypeError):
        return {}
    return {
        ast.unparse(field.target): " ".join(str(text.value.value).split())
        for field, text in pairwise(getattr(definition, "body", ()))
        if isinstance(field, ast.AnnAssign)
        and isinstance(text, ast.Expr)
        and isinstance(text.value, ast.Constant)
    }
