"""From a scenario's lists of phases to the procedure that the sequencer flies."""

from collections.abc import Sequence

import agents.phases  # noqa: F401  (importing it registers the built-in phases)
from agents.executive.phase import PHASES, Phase, handover_after
from agents.executive.sequencer import Procedure
from scenarios.loading.validation import Locate, validated
from scenarios.schema.scenario import Scenario
from twin.core.errors import InputError, suggest
from twin.core.settings import Settings


def procedure_of(scenario: Scenario, locate: Locate) -> Procedure:
    listed = scenario.mission.phases
    named = {
        "mission.phases": listed,
        "mission.repeat": scenario.mission.repeat,
        "phases": list(scenario.phases),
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
    return Procedure(steps, _repeated(scenario, steps, locate), scenario.fault_handling)


def _repeated(scenario: Scenario, steps: Sequence[tuple[Phase, Settings]], locate: Locate) -> range:
    listed = scenario.mission.phases
    repeat = scenario.mission.repeat
    start = next((i for i in range(len(listed)) if listed[i : i + len(repeat)] == repeat), None)
    if start is None or any(PHASES[name].disposal for name in repeat):
        remedy = (
            "List phases that follow one another in mission.phases, from finding a target to being rid of it."
        )
        raise InputError(locate("mission.repeat"), f"{repeat} cannot be repeated", remedy)
    if handover_after(steps[start : start + len(repeat)]).cargo == "net":
        raise InputError(
            locate("mission.repeat"),
            "the catch would stay in the cradle",
            "List release or stow after net_capture.",
        )
    if scenario.mission.captures > 1 and not repeat:
        raise InputError(locate("mission.captures"), "one pass makes one capture", "Set mission.repeat too.")
    return range(start, start + len(repeat))
