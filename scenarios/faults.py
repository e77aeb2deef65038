"""From the text of a fault to a fault that can be flown."""

import math
import re
from typing import TYPE_CHECKING, Any

from scenarios.fault_table import NUMBER, FaultTable
from scenarios.overrides import parse_override
from subsystems.failure_modes import MODES, FailureMode
from subsystems.injection import Fault
from twin.constants import DAY_S
from twin.errors import InputError
from twin.noise import generator

if TYPE_CHECKING:
    from scenarios.hardware import Craft
    from scenarios.loader import Setup
    from scenarios.schema import Scenario

_SPEC = re.compile(
    rf"""(?P<mode>[^@:,\s]+)(?::(?P<unit>\d+))?@(?:
        weibull\((?P<scale>{NUMBER}),\s*(?P<shape>{NUMBER})\)
        | (?P<when>\w+\s*[<>]=?\s*{NUMBER})
        | (?P<phase>[A-Za-z_]\w*)?(?:(?(phase)\+|\+?)(?P<after>{NUMBER}))?
    )(?P<options>(?:,[^,]+)*)""",
    re.VERBOSE,
)


def parse_spec(spec: str) -> dict[str, Any]:
    """`MODE[:UNIT]@WHEN[,KEY=VALUE]...` as the keys of a `[[faults]]` table."""
    match = _SPEC.fullmatch(spec.strip())
    if not match or not any(match[start] for start in ("scale", "when", "phase", "after")):
        remedy = (
            "Write MODE@PHASE[+SECONDS], as in wheel.stuck@rendezvous+600. `netsail faults` lists the modes."
        )
        raise InputError(f"--fault {spec}", "this is not a fault", remedy)
    table = {
        "mode": match["mode"],
        "unit": match["unit"] and int(match["unit"]),
        "phase": match["phase"],
        "when": match["when"],
        "weibull": match["scale"] and {"scale_days": float(match["scale"]), "shape": float(match["shape"])},
        "after_s": match["after"] and float(match["after"]),
    }
    options = dict(parse_override(option, "--fault") for option in match["options"].split(",")[1:])
    return {key: value for key, value in table.items() if value is not None} | options


def unit_count(scenario: "Scenario", mode: FailureMode) -> int:
    """How many of the mode's device the craft has."""
    craft: Craft = scenario.craft
    propulsion, small = craft.propulsion, craft.propulsion.translation
    counts = {
        "panel": len(craft.power.panels),
        "wheel": len(craft.adcs.wheels.axes),
        "torquer": 3,
        "hinge": len(craft.power.hinged),
        "radar": int(craft.radar.fitted),
        "relay": int(craft.relay.fitted),
        **dict.fromkeys(("heater", "thermostat"), int(craft.thermal.heater_w != 0)),
        "thruster": len(propulsion.main.positions_m) * propulsion.main.fitted,
        "translation_thruster": (12 if small.lever_m else 6) * (1 + small.spares) * small.fitted,
        "arm": int(craft.arm.fitted),
        "kit": min(1, craft.kits.count),
        "path": int("approach" in scenario.mission.phases),
        "ion_thruster": int(craft.ion_thruster.fitted),
        "net": min(1, craft.net.count),
        "loop": int(craft.loop.fitted),
        "tether": int(craft.tether.fitted),
        "sail": int(craft.sail.area_m2 > 0),
        "radio": 1 + craft.radio.spares,
        "station": len(scenario.ground.in_use),
        **{name: (1 + sensor.spares) * sensor.fitted for name, sensor in craft.sensors},
    }
    return counts.get(mode.device, 1)


def fitted_modes(setup: "Setup") -> list[FailureMode]:
    """The modes that this craft can have."""
    return [mode for mode in MODES.values() if unit_count(setup.scenario, mode)]


def make_fault(table: FaultTable, seed: int, number: int) -> Fault:
    mode, after_s = MODES[table.mode], table.after_s
    if hazard := table.weibull:
        after_s += (
            hazard.scale_days * DAY_S * generator(seed, "hazard", mode.name, number).weibull(hazard.shape)
        )
    return Fault(
        mode,
        table.unit,
        table.severity,
        after_s,
        table.phase,
        table.condition,
        duration_s=table.duration_s or mode.duration_s or math.inf,
        every_s=table.every_s or math.inf,
        repeats=table.repeats if table.every_s else 1,
        cured_by_restart=mode.cured_by_restart if table.cured_by_restart is None else table.cured_by_restart,
    )
