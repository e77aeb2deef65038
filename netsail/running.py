"""Flying and checking a scenario."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from agents.procedures.hindrances import hindrances
from netsail.budgets.statement import statement
from netsail.flights.result import Run
from netsail.flights.summary import describe_inputs
from netsail.output.progress import showing_flight
from scenarios.builders.mission_builder import build
from scenarios.loading.devices import require_devices
from scenarios.loading.loader import load, with_size_files
from scenarios.loading.setup import Setup
from twin.core.collecting import collecting_after
from twin.core.notices import Notice
from twin.files.user_file import Source


def run(
    scenario: Source = "meridius",
    *,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    faults: str | Sequence[str | Mapping[str, Any]] = (),
    out: Source | None = None,
    progress: bool = False,
) -> Run:
    """Fly a mission.

    Args:
        scenario: A TOML file, or the name of a bundled scenario.
        catalog: One or more files of element sets. By default the scenario's, or else a synthetic cloud.
        sizes: One or more tables of sizes, masses and decay dates. By default the scenario's.
        seed: Replaces the scenario's seed.
        overrides: Changes by dotted key, such as `{"insertion.raan_deg": 40}`.
        faults: Specs such as "wheel.stuck@rendezvous+600", or the keys of `[[faults]]` tables.
        out: A folder to save the run in. By default nothing is written.
        progress: Show the flight's progress on standard error.

    Raises:
        InputError: The scenario or a catalog is unusable.
    """
    result = fly(load(scenario, catalog, seed, with_size_files(overrides, sizes), faults), progress)
    if out is not None:
        result.save(Path(out))
    return result


def check(
    scenario: Source = "meridius",
    *,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Build the run without flying it, describe its inputs, and draw up its budgets.

    It takes and raises what `run` does, and also refuses a craft that lacks a device which a phase needs.
    """
    return check_setup(load(scenario, catalog, seed, with_size_files(overrides, sizes)))


def check_setup(setup: Setup) -> dict[str, Any]:
    if setup.scenario.fleet:
        from netsail.fleets.result import check_fleet

        return check_fleet(setup)
    require_devices(setup, setup.flown_phases)
    mission = build(setup)
    hindered = hindrances(mission.craft)
    notices = [
        Notice(key, f"{problem[0].upper()}{problem[1:]}. {remedy}") for key, problem, remedy in hindered
    ]
    found = describe_inputs(mission.setup, [*notices, *mission.assumptions]) | {
        "hindrances": [each._asdict() for each in hindered],
        "derived": dict(setup.derived),
        "phases": mission.setup.scenario.mission.phases,
        "delta_v_capacity_m_s": mission.craft.delta_v_left_m_s,
        "main_thrust_n": mission.craft.datasheet.main_thrust_n,
    }
    return found | statement(mission.setup)


@collecting_after()
def fly(setup: Setup, progress: bool = False) -> Run:
    if setup.scenario.fleet:
        from netsail.fleets.result import fly_fleet

        return fly_fleet(setup, progress)
    with showing_flight(setup) if progress else nullcontext(None) as listener:
        mission = build(setup)
        mission.world.events.listeners += [listener] if listener else []
        mission.fly()
    return Run.of(mission)
