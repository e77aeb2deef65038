"""From a name or a file to a checked scenario with its catalog."""

import copy
import datetime
import math
from collections.abc import Mapping, Sequence
from fnmatch import fnmatch
from functools import lru_cache
from pathlib import Path
from typing import Any

from scenarios.loading.derived import with_derived
from scenarios.loading.devices import check_devices, check_fault
from scenarios.loading.document import Document, read_source, tidied
from scenarios.loading.fault_specs import parse_spec
from scenarios.loading.orbit_file import as_state, given_orbit, orbit_notices, own_epoch_s
from scenarios.loading.overrides import apply_override
from scenarios.loading.procedure import procedure_of
from scenarios.loading.quantities import plain_overrides, plain_value
from scenarios.loading.setup import Setup
from scenarios.loading.validation import Locate, validated
from scenarios.schema.faults import FaultSettings
from scenarios.schema.former_keys import current_key, upgrade
from scenarios.schema.scenario import FORMAT, MOST_COMMANDS, MOST_FAULTS, Scenario
from scenarios.schema.start import Command
from twin.astro.time import format_utc, parse_utc
from twin.catalog.bodies.sizes import with_bodies
from twin.catalog.catalog import Catalog
from twin.catalog.formats.reader import read_catalog
from twin.catalog.formats.size_tables import with_sizes
from twin.catalog.synthetic import synthetic_catalog
from twin.core.errors import InputError, suggest
from twin.core.notices import Notice
from twin.files.user_file import Source, UserFile, paths_of, whole_path

_EPOCH_YEARS = range(1958, 2101)


def load(
    source: Source | Document,
    catalogs: Source | Sequence[Source] | Catalog = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    faults: str | Sequence[str | Mapping[str, Any]] = (),
) -> Setup:
    read = source if isinstance(source, Document) else read_source(source)
    label = read.label
    document = copy.deepcopy(read.tables)
    overrides = plain_overrides(overrides) | ({} if seed is None else {"seed": seed})
    upgrade(document, lambda key: f"{label}, {key}")
    for key, value in overrides.items():
        apply_override(document, key, value)

    changed_keys = list(map(current_key, overrides))

    def locate(key: str) -> str:
        if any(
            f"{changed}.".startswith(f"{key}.") or key.startswith(f"{changed}.") for changed in changed_keys
        ):
            return f"{label} (as changed by --set), {key}"
        return f"{label}, {key}" if key else label

    document = tidied(document, locate(""))
    upgrade(document, locate)
    _check_format(document, locate)
    if isinstance(document.get("epoch"), datetime.date):
        document["epoch"] = document["epoch"].isoformat()
    scenario = validated(Scenario, document, locate)
    procedure = procedure_of(scenario, locate)
    for index, table in enumerate(scenario.faults):
        _check_fault(table, scenario, locate(f"faults.{index}"))
    added = [_added_fault(fault, scenario) for fault in ([faults] if isinstance(faults, str) else faults)]
    catalog, catalog_paths = _catalog(catalogs, scenario, read)
    named = _named_files(scenario, read)
    bodies = [
        (each.name, math.hypot(each.length_m, each.diameter_m), each.mass_kg)
        for each in scenario.targets.bodies
    ]
    catalog = with_bodies(with_sizes(catalog, [read.file(name) for name in scenario.sizes]), bodies)
    insertion = scenario.insertion
    orbit = given_orbit(insertion, read.file(insertion.orbit_file) if insertion.orbit_file else None, locate)
    default_epoch_s = catalog.median_epoch_s if orbit is None else own_epoch_s(orbit)
    epoch_s = _epoch_s(scenario.epoch or format_utc(default_epoch_s), locate)
    notices: tuple[Notice, ...] = ()
    if orbit is not None:
        key = "orbit_file" if insertion.orbit_file else "element_set"
        notices = tuple(orbit_notices(orbit, f"insertion.{key}", epoch_s))
        named["insertion"] = (
            as_state(insertion, orbit, epoch_s, locate) if insertion.orbit_file else insertion
        )
    resolved = {"faults": scenario.faults + added, "epoch": format_utc(epoch_s), "catalogs": catalog_paths}
    scenario = scenario.model_copy(update=resolved | named)
    setup = Setup(scenario, catalog, procedure, epoch_s, locate, read.files, notices)
    check_devices(setup)
    return with_derived(setup, document)


def with_fault(setup: Setup, given: str | Mapping[str, Any]) -> Setup:
    scenario = setup.scenario
    _check_room(scenario.faults, MOST_FAULTS, "faults")
    return setup.with_tables(faults=[*scenario.faults, _added_fault(given, scenario)])


def with_command(setup: Setup, table: Mapping[str, Any]) -> Setup:
    commands = setup.scenario.commands
    _check_room(commands, MOST_COMMANDS, "commands")
    return setup.with_tables(
        commands=[*commands, validated(Command, table, lambda key: f"command {key}".strip())]
    )


def _check_room(tables: Sequence[Any], most: int, key: str) -> None:
    if len(tables) >= most:
        raise InputError(key, f"a craft takes at most {most:,}", "Begin another rehearsal.")


def _check_format(document: dict[str, Any], locate: Locate) -> None:
    found = document.get("format")
    if found is None:
        raise InputError(locate("format"), "this is missing", f"Start the file with format = {FORMAT}.")
    if isinstance(found, int) and found > FORMAT:
        remedy = f"This netsail reads up to format {FORMAT}: upgrade it."
        raise InputError(locate("format"), f"format {found} is from a newer netsail", remedy)


def _added_fault(given: str | Mapping[str, Any], scenario: Scenario) -> FaultSettings:
    where = f"--fault {given}"
    table = parse_spec(given) if isinstance(given, str) else plain_value("fault", given)
    fault = validated(FaultSettings, table, lambda key: f"{where}, {key}" if key else where)
    _check_fault(fault, scenario, where)
    return fault


def _check_fault(fault: FaultSettings, scenario: Scenario, where: str) -> None:
    if scenario.fleet and scenario.fleet.groups:
        return  # each group's craft differs, so the fleet's builder checks
    if fault.craft and not scenario.fleet and not fnmatch(scenario.craft.name, fault.craft):
        raise InputError(
            where, f"there is no craft {fault.craft!r}", suggest(fault.craft, [scenario.craft.name])
        )
    check_fault(fault, scenario, where)


def _catalog(
    given: Source | Sequence[Source] | Catalog, scenario: Scenario, read: Document
) -> tuple[Catalog, list[str]]:
    """With the whole paths of its files."""
    if isinstance(given, Catalog):
        return given, [] if given.synthetic else list(map(whole_path, given.sources))
    paths = paths_of(given) or [Path(read.folder, name) for name in scenario.catalogs]
    catalog = _parsed(*map(UserFile.read, paths)) if paths else synthetic_catalog()
    return catalog, list(map(whole_path, paths))


@lru_cache(maxsize=1)
def _parsed(*files: UserFile) -> Catalog:
    """Runs in a row share a catalog whose files have not changed, and with it all that is worked out from it."""
    return read_catalog(files)


def _named_files(scenario: Scenario, read: Document) -> dict[str, Any]:
    """Read the files that the scenario names, and give the tables that name them with whole paths."""

    def whole(names: Any) -> Any:
        if isinstance(names, list):
            return [read.file(name).name for name in names]
        return None if names is None else read.file(names).name

    illuminators, environment = scenario.illuminators, scenario.environment
    tables: dict[str, Any] = {"sizes": whole(scenario.sizes)}
    if illuminators.element_sets is not None:
        tables["illuminators"] = illuminators.model_copy(
            update={"element_sets": whole(illuminators.element_sets)}
        )
    if environment.space_weather is not None:
        tables["environment"] = environment.model_copy(
            update={"space_weather": whole(environment.space_weather)}
        )
    return tables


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


def with_size_files(overrides: Mapping[str, Any] | None, sizes: Source | Sequence[Source]) -> dict[str, Any]:
    """The overrides, with these files in place of the scenario's `sizes`. They are found from the working folder."""
    paths = list(map(whole_path, paths_of(sizes)))
    return dict(overrides or {}) | ({"sizes": paths} if paths else {})
