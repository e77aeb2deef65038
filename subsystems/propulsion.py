"""One tank, and two branches of pulsed thrusters, main and translation, each behind its latch valve."""

import math
from typing import Annotated

from subsystems.failure_modes import failure_mode, plus, times
from twin.constants import DAY_S, STANDARD_GRAVITY_M_S2
from twin.jit import compiled
from twin.noise import normal_vec
from twin.structs import Array, Struct
from twin.vectors import ZERO, Vec, cross, unit

MOST_THRUSTERS = 12
"""In one branch."""
MOST_STRINGS = 2
"""Of translation thrusters. One is in use, and the other is a cold spare behind a latch valve of its own."""


def _declare(device: str, path: str) -> None:
    modes = {
        "stuck_open": ("It fires whenever its latch valve is open.", {"stuck_open": True}),
        "stuck_shut": ("It never fires.", {"thrust_n": 0.0}),
        "weak": ("It gives 60 % of its thrust.", {"thrust_n": times(0.6)}),
        "misaligned": ("It points 2° askew.", {"skew_body": plus(Vec(0.0, math.radians(2), 0.0))}),
    }
    for mode, (description, writes) in modes.items():
        paths = {f"propulsion.{path}.{{unit}}.{name}": value for name, value in writes.items()}  # type: ignore[attr-defined]
        failure_mode(f"{device}.{mode}", "propulsion", description, paths)


_declare("thruster", "main")
_declare("translation_thruster", "translation")
failure_mode("tank.leak", "propulsion", "It loses 20 g a day.", {"propulsion.leak_kg_s": plus(0.02 / DAY_S)})
failure_mode(
    "latch_valve.stuck_shut",
    "propulsion",
    "The main branch gets no propellant.",
    {"propulsion.main_fed": False},
    device="thruster",
)


class Thruster(Struct):
    """A thruster as built, which is not quite as drawn."""

    position_body: Vec
    direction_body: Vec
    """Of the force."""
    thrust_n: float
    specific_impulse_s: float
    shortest_pulse_s: float
    pulse_scatter: float
    noise_key: int
    stuck_open: bool
    skew_body: Vec


class Valves(Struct):
    """What the flight computer asks of the propulsion for one tick."""

    main_open: bool
    translation_open: bool
    firing: bool
    open_s: Annotated[Array[float], MOST_THRUSTERS]


class Propulsion(Struct):
    propellant_kg: float
    gauge_scale: float = 1.0
    leak_kg_s: float
    main_fed: bool = True
    main_count: int
    main: Annotated[Array[Thruster], MOST_THRUSTERS]
    translation_count: int
    translation: Annotated[Array[Thruster], MOST_THRUSTERS * MOST_STRINGS]
    strings: int = 1
    string: int
    delta_v_m_s: float
    """The true total so far."""


@compiled
def fire(
    propulsion: Propulsion, valves: Valves, centre_of_mass: Vec, tick: int, step_s: float
) -> tuple[Vec, Vec, float]:
    """One tick of the open branch: impulse and angular impulse in body axes, and the propellant burnt."""
    impulse, moment, burnt_kg = ZERO, ZERO, 0.0
    if not (valves.translation_open or (valves.main_open and propulsion.main_fed)):
        return impulse, moment, burnt_kg
    first = propulsion.string * propulsion.translation_count
    for index in range(propulsion.main_count if valves.main_open else propulsion.translation_count):
        thruster = propulsion.main[index] if valves.main_open else propulsion.translation[first + index]
        open_s = step_s if thruster.stuck_open else valves.open_s[index] * valves.firing
        if open_s >= thruster.shortest_pulse_s:
            scatter = 1.0 + thruster.pulse_scatter * normal_vec(thruster.noise_key, tick).x
            pulse_n_s = thruster.thrust_n * open_s * max(0.0, scatter)
            push = unit(thruster.direction_body + thruster.skew_body) * pulse_n_s
            impulse += push
            moment += cross(thruster.position_body - centre_of_mass, push)
            burnt_kg += pulse_n_s / (thruster.specific_impulse_s * STANDARD_GRAVITY_M_S2)
    share = 1.0 if burnt_kg <= propulsion.propellant_kg else propulsion.propellant_kg / burnt_kg
    propulsion.propellant_kg = max(0.0, propulsion.propellant_kg - burnt_kg)
    return impulse * share, moment * share, burnt_kg * share


@compiled
def leak(propulsion: Propulsion, step_s: float) -> float:
    """The mass that seeps away in a step, with no thrust to speak of."""
    lost_kg = min(propulsion.propellant_kg, propulsion.leak_kg_s * step_s)
    propulsion.propellant_kg -= lost_kg
    return lost_kg
