"""From a name or a file to a checked scenario with its catalog."""

import copy
import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import tomli_w

import agents.phases  # noqa: F401  (registers the built-in phases)
from agents.cubesat import Procedure
from agents.phase import PHASES
from scenarios.document import Document, Source, read_source, tidied
from scenarios.fault_table import FaultTable
from scenarios.faults import parse_spec, unit_count
from scenarios.overrides import apply_override
from scenarios.problems import Locate, validated
from scenarios.quantities import plain_overrides, plain_value
from scenarios.schema import FORMAT, Scenario
from scenarios.start_table import Command
from subsystems.failure_modes import MODES
from twin.catalog.catalog import Catalog
from twin.catalog.reader import parse_element_set, read_catalog
from twin.catalog.sizes import with_sizes
from twin.catalog.synthetic import synthetic_catalog
from twin.errors import InputError, suggest
from twin.time import format_utc, parse_utc

__all__ = ["Document", "Setup", "Source", "load", "read_source", "with_command", "with_fault"]

_EPOCH_YEARS = range(1958, 2101)


@dataclass(frozen=True)
class Setup:
    """All that a run is built from. Nothing in it is left to a default that could change."""

    scenario: Scenario
    catalog: Catalog
    procedure: Procedure
    epoch_s: float
    locate: Locate

    def as_toml(self) -> str:
        """The resolved scenario: flown again, it gives the same run."""
        document = self.scenario.model_dump(exclude_none=True)
        document["phases"] = {
            phase.name: table.model_dump(exclude_none=True) for phase, table in self.procedure.steps
        }
        return tomli_w.dumps(document)


def load(
    source: Source | Document,
    catalogs: Sequence[Source] | Catalog = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    faults: Sequence[str | Mapping[str, Any]] = (),
) -> Setup:
    read = source if isinstance(source, Document) else read_source(source)
    label, folder, document = read.label, read.folder, copy.deepcopy(read.tables)
    overrides = plain_overrides(overrides) | ({} if seed is None else {"seed": seed})
    for key, value in overrides.items():
        apply_override(document, key, value)

    def locate(key: str) -> str:
        if any(f"{changed}.".startswith(f"{key}.") or key.startswith(f"{changed}.") for changed in overrides):
            return f"{label} (as changed by --set), {key}"
        return f"{label}, {key}" if key else label

    document = tidied(document, locate(""))
    _check_format(document, locate)
    if isinstance(document.get("epoch"), datetime.date):
        document["epoch"] = document["epoch"].isoformat()
    scenario = validated(Scenario, document, locate)
    procedure = _procedure(scenario, locate)
    for index, table in enumerate(scenario.faults):
        _check_fault(table, scenario, locate(f"faults.{index}"))
    added = [_added_fault(fault, scenario) for fault in faults]
    if isinstance(catalogs, Catalog):
        catalog, paths = catalogs, [] if catalogs.synthetic else list(map(Path, catalogs.sources))
    else:
        paths = list(map(Path, catalogs)) or [folder / name for name in scenario.catalogs]
        catalog = read_catalog(paths) if paths else synthetic_catalog()
    epoch_s = _epoch_s(scenario.epoch or format_utc(_default_epoch_s(scenario, catalog)), locate)
    resolved: dict[str, Any] = {
        "faults": scenario.faults + added,
        "epoch": format_utc(epoch_s),
        "catalogs": [str(path.resolve()) for path in paths],
    }
    resolved["sizes"] = sizes = [str((folder / name).resolve()) for name in scenario.sizes]
    if (name := scenario.illuminators.element_sets) is not None:
        path = str((folder / name).resolve())
        resolved["illuminators"] = scenario.illuminators.model_copy(update={"element_sets": path})
    if (name := scenario.environment.space_weather) is not None:
        path = str((folder / name).resolve())
        resolved["environment"] = scenario.environment.model_copy(update={"space_weather": path})
    catalog = with_sizes(catalog, sizes)
    return Setup(scenario.model_copy(update=resolved), catalog, procedure, epoch_s, locate)


def with_fault(setup: Setup, given: str | Mapping[str, Any]) -> Setup:
    scenario = setup.scenario
    faults = [*scenario.faults, _added_fault(given, scenario)]
    return replace(setup, scenario=scenario.model_copy(update={"faults": faults}))


def with_command(setup: Setup, table: Mapping[str, Any]) -> Setup:
    commands = [*setup.scenario.commands, validated(Command, table, lambda key: f"command {key}".strip())]
    return replace(setup, scenario=setup.scenario.model_copy(update={"commands": commands}))


def _check_format(document: dict[str, Any], locate: Locate) -> None:
    found = document.get("format")
    if found is None:
        raise InputError(locate("format"), "this is missing", f"Start the file with format = {FORMAT}.")
    if isinstance(found, int) and found > FORMAT:
        remedy = f"This netsail reads up to format {FORMAT}: upgrade it."
        raise InputError(locate("format"), f"format {found} is from a newer netsail", remedy)


def _procedure(scenario: Scenario, locate: Locate) -> Procedure:
    listed = scenario.mission.phases
    named = {
        "mission.phases": listed,
        "mission.repeat": scenario.mission.repeat,
        "phases": list(scenario.phases),
    }
    named |= {
        f"fault_handling.monitors.{name}": m.during or []
        for name, m in scenario.fault_handling.monitors.items()
    }
    for key, names in named.items():
        for name in names:
            if name not in PHASES:
                raise InputError(locate(key), f"there is no phase {name!r}", suggest(name, PHASES))
    for index, name in enumerate(listed):
        if (needed := PHASES[name].needs) and needed not in listed[:index]:
            raise InputError(
                locate("mission.phases"), f"{name} follows from {needed}", f"List {needed} before it."
            )
    if scenario.start and scenario.start.phase not in (None, *listed):
        problem = f"the mission has no phase {scenario.start.phase!r}"
        raise InputError(locate("start.phase"), problem, suggest(scenario.start.phase or "", listed))
    tables = {
        name: validated(PHASES[name].settings, scenario.phases.get(name, {}), locate, f"phases.{name}")
        for name in (*listed, *scenario.phases)
    }
    steps = [(PHASES[name], tables[name]) for name in listed]
    return Procedure(steps, _repeated(scenario, locate), scenario.fault_handling)


def _repeated(scenario: Scenario, locate: Locate) -> range:
    listed, repeat = scenario.mission.phases, scenario.mission.repeat
    start = next((i for i in range(len(listed)) if listed[i : i + len(repeat)] == repeat), None)
    if start is None or any(PHASES[name].disposal for name in repeat):
        remedy = (
            "List phases that follow one another in mission.phases, from finding a target to being rid of it."
        )
        raise InputError(locate("mission.repeat"), f"{repeat} cannot be repeated", remedy)
    if "net_capture" in repeat and not {"release", "docking"} & set(repeat):
        raise InputError(
            locate("mission.repeat"), "the catch would stay aboard", "List release after net_capture."
        )
    if scenario.mission.captures > 1 and not repeat:
        raise InputError(locate("mission.captures"), "one pass makes one capture", "Set mission.repeat too.")
    return range(start, start + len(repeat))


def _added_fault(given: str | Mapping[str, Any], scenario: Scenario) -> FaultTable:
    where = f"--fault {given}"
    table = parse_spec(given) if isinstance(given, str) else plain_value("fault", given)
    fault = validated(FaultTable, table, lambda key: f"{where}, {key}" if key else where)
    _check_fault(fault, scenario, where)
    return fault


def _check_fault(fault: FaultTable, scenario: Scenario, where: str) -> None:
    if scenario.fleet and scenario.fleet.groups:
        return  # each group's craft differs, so the fleet's builder checks
    if fault.craft and not scenario.fleet and not fnmatch(scenario.craft.name, fault.craft):
        raise InputError(
            where, f"there is no craft {fault.craft!r}", suggest(fault.craft, [scenario.craft.name])
        )
    listed, mode = scenario.mission.phases, MODES[fault.mode]
    if fault.phase is not None and fault.phase not in listed:
        raise InputError(where, f"the mission has no phase {fault.phase!r}", suggest(fault.phase, listed))
    if fault.unit >= (count := unit_count(scenario, mode)):
        remedy = (
            f"Units count from 0 to {count - 1}." if count else "Fit one, or choose from `netsail faults`."
        )
        raise InputError(where, f"the craft has no {mode.device} number {fault.unit}", remedy)


def _default_epoch_s(scenario: Scenario, catalog: Catalog) -> float:
    with suppress(InputError):  # a set that cannot be read is refused, by its key, when the craft is placed
        if scenario.insertion.element_set:
            return parse_element_set(scenario.insertion.element_set).epoch_s
    return catalog.median_epoch_s


def _epoch_s(text: str, locate: Locate) -> float:
    """To the millisecond, as the resolved scenario will state it."""
    try:
        stated = format_utc(parse_utc(text))
    except InputError as error:
        raise InputError(locate("epoch"), error.problem, error.remedy) from None
    if int(stated[:4]) not in _EPOCH_YEARS:
        remedy = f"Choose a date from {_EPOCH_YEARS[0]} to {_EPOCH_YEARS[-1]}."
        raise InputError(locate("epoch"), f"{text} is outside the span of the models", remedy)
    return parse_utc(stated)
