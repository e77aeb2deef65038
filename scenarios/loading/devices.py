"""Checking that the phases, monitors and faults of a scenario name devices that its craft has."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import Any

from agents.executive.phase import PHASES, Phase
from scenarios.loading.refusal import refuse_impossible
from scenarios.loading.setup import Setup
from scenarios.loading.validation import Locate
from scenarios.schema.faults import FaultSettings
from scenarios.schema.scenario import Scenario
from subsystems.device import TOLERANCES, Device
from subsystems.failure_modes import FailureMode
from subsystems.interface.monitor import Monitor
from subsystems.interface.tags import Tag
from subsystems.interface.telemetry import CHANNELS
from subsystems.spacecraft.inventory import DEVICES, MODES
from subsystems.spacecraft.settings import check_craft
from twin.core.errors import InputError, suggest


def unit_count(scenario: Scenario, name: str) -> int:
    """How many of a device the craft has, spares included."""
    device = DEVICES[name]
    if device.met_during and not any(
        device.met_during in PHASES[each].tags for each in scenario.mission.phases
    ):
        return 0
    return device.count(scenario)


def fitted_modes(scenario: Scenario) -> list[FailureMode]:
    """The failure modes that this craft can have."""
    return [mode for mode in MODES.values() if unit_count(scenario, mode.device)]


def check_devices(setup: Setup) -> None:
    refuse_impossible(setup)
    try:
        check_craft(setup.blueprint())
    except ValueError as error:
        problem, _, remedy = str(error).partition(". ")
        raise InputError(setup.locate("craft"), problem, remedy) from None
    for name in setup.scenario.craft.as_built.sigmas:
        if name not in TOLERANCES:
            where = setup.locate(f"craft.as_built.sigmas.{name}")
            raise InputError(where, f"there is no as-built error {name!r}", suggest(name, TOLERANCES))
    for phase in setup.flown_phases:
        for name in chain(*phase.devices):
            if name not in DEVICES:
                problem = f"it needs a device {name!r}, and there is no such device"
                raise InputError(f"phase {phase.name}", problem, suggest(name, DEVICES))
    for name, monitor in setup.scenario.fault_handling.monitors.items():
        _check_monitor(monitor, setup.locate, f"fault_handling.monitors.{name}")


def missing_devices(setup: Setup, phases: Iterable[Phase]) -> Iterator[tuple[str, str]]:
    """The problem and its remedy, for each device that one of the phases needs and the craft lacks."""
    for phase in phases:
        for group in phase.devices:
            if not any(unit_count(setup.scenario, name) for name in group):
                problem = f"{phase.name} needs the device {' or '.join(group)}, which the craft lacks"
                yield problem, f"{how_to_fit(DEVICES[group[0]])}, or leave the phase out."


def require_devices(setup: Setup, phases: Iterable[Phase]) -> None:
    for problem, remedy in missing_devices(setup, phases):
        raise InputError(setup.locate("mission.phases"), problem, remedy)


def how_to_fit(device: Device[Any]) -> str:
    return (
        f"Set {device.table.key}.{device.fitted_by}"
        if device.fitted_by
        else f"Add one in [{device.table.key}]"
    )


def _check_monitor(monitor: Monitor, locate: Locate, key: str) -> None:
    labels = [*PHASES, *map(str, Tag)]
    named: dict[str, tuple[str, Collection[str], list[str]]] = {
        "device": ("device", DEVICES, [monitor.device] if monitor.device else []),
        "follows": (
            "device or subsystem",
            [*DEVICES, *(each.subsystem for each in DEVICES.values())],
            monitor.follows,
        ),
        "channel": ("telemetry channel", CHANNELS, [] if monitor.channel is None else [monitor.channel]),
        "during": ("phase or tag", labels, monitor.during or []),
        "except_during": ("phase or tag", labels, monitor.except_during),
    }
    for field_name, (kind, known, given) in named.items():
        for name in given:
            if name not in known:
                raise InputError(
                    locate(f"{key}.{field_name}"), f"there is no {kind} {name!r}", suggest(name, known)
                )


def check_fault(fault: FaultSettings, scenario: Scenario, where: str, craft: str | None = None) -> None:
    """`craft` names it, if it is one of a fleet."""
    listed = scenario.mission.phases
    device = MODES[fault.mode].device
    if fault.phase is not None and fault.phase not in listed:
        raise InputError(
            where, f"{craft or 'the mission'} has no phase {fault.phase!r}", suggest(fault.phase, listed)
        )
    if fault.unit >= (count := unit_count(scenario, device)):
        remedy = (
            f"Units count from 0 to {count - 1}." if count else "Fit one, or choose from `netsail faults`."
        )
        raise InputError(where, f"{craft or 'the craft'} has no {device} number {fault.unit}", remedy)
