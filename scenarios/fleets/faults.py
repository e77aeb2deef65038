"""Dealing a scenario's faults out to the craft of a fleet, and drawing each craft's own."""

from collections.abc import Mapping
from fnmatch import fnmatchcase

from scenarios.builders.hazard import Hazard
from scenarios.loading.devices import check_fault
from scenarios.loading.fault_specs import parse_spec
from scenarios.loading.setup import Setup
from scenarios.schema.faults import FaultSettings
from subsystems.spacecraft.inventory import MODES
from twin.core.errors import InputError
from twin.core.noise import noise_key


def faults_by_craft(
    setup: Setup, launches: Mapping[str, tuple[Setup, float]], at_random: bool
) -> dict[str, list[FaultSettings]]:
    """`launches` has each craft's type and time of release. A craft's faults count their time from that."""
    faults: dict[str, list[FaultSettings]] = {name: [] for name in launches}
    for fault in setup.scenario.faults:
        on_ground = MODES[fault.mode].subsystem == "ground"
        for name in _struck(fault, list(launches), on_ground, setup.locate("faults")):
            kind, launch_s = launches[name]
            check_fault(fault, kind.scenario, setup.locate("faults"), name)
            faults[name].append(fault if on_ground else _from_launch(fault, launch_s))
    for name, (kind, launch_s) in launches.items() if at_random else ():
        specs = Hazard.of(kind, on_board_only=True).draw(noise_key(setup.scenario.seed, name, "failures"))
        faults[name] += [_from_launch(FaultSettings(**parse_spec(spec)), launch_s) for spec in specs]
    return faults


def named(pattern: str, names: list[str], where: str) -> list[str]:
    if not (found := [name for name in names if fnmatchcase(name, pattern)]):
        raise InputError(where, f"no craft is named {pattern!r}", f"They run from {names[0]} to {names[-1]}.")
    return found


def _struck(fault: FaultSettings, names: list[str], on_ground: bool, where: str) -> list[str]:
    """A fault of the ground strikes everyone. Any other strikes the first craft, unless it names some."""
    if on_ground and (fault.phase or fault.when or fault.craft):
        remedy = f"Give it a time from the epoch, as in {fault.mode}@+86400."
        raise InputError(where, f"{fault.mode} strikes the whole fleet, and cannot follow one craft", remedy)
    if fault.craft is None:
        return names if on_ground else names[:1]
    return named(fault.craft, names, where)


def _from_launch(fault: FaultSettings, launch_s: float) -> FaultSettings:
    return (
        fault if fault.phase or fault.when else fault.model_copy(update={"after_s": fault.after_s + launch_s})
    )
