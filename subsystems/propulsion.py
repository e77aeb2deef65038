"""One tank, a latch valve, and thrusters that fire in pulses."""

from typing import Annotated

from twin.constants import STANDARD_GRAVITY_M_S2
from twin.jit import compiled
from twin.noise import normal_vec
from twin.structs import Array, Struct
from twin.vectors import ZERO, Vec, cross

MOST_THRUSTERS = 24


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


class Valves(Struct):
    """What the flight computer asks of the propulsion for one tick."""

    latch_open: bool
    firing: bool
    open_s: Annotated[Array[float], MOST_THRUSTERS]


class Propulsion(Struct):
    propellant_kg: float
    gauge_scale: float = 1.0
    count: int
    thrusters: Annotated[Array[Thruster], MOST_THRUSTERS]
    delta_v_m_s: float
    """The true total so far."""


@compiled
def fire(propulsion: Propulsion, valves: Valves, centre_of_mass: Vec, tick: int) -> tuple[Vec, Vec, float]:
    """One tick's pulses: impulse and angular impulse in body axes, and the propellant that they burn."""
    impulse, moment, burnt_kg = ZERO, ZERO, 0.0
    if not (valves.firing and valves.latch_open):
        return impulse, moment, burnt_kg
    for index in range(propulsion.count):
        thruster = propulsion.thrusters[index]
        if valves.open_s[index] >= thruster.shortest_pulse_s:
            scatter = 1.0 + thruster.pulse_scatter * normal_vec(thruster.noise_key, tick).x
            pulse_n_s = thruster.thrust_n * valves.open_s[index] * max(0.0, scatter)
            push = thruster.direction_body * pulse_n_s
            impulse += push
            moment += cross(thruster.position_body - centre_of_mass, push)
            burnt_kg += pulse_n_s / (thruster.specific_impulse_s * STANDARD_GRAVITY_M_S2)
    share = 1.0 if burnt_kg <= propulsion.propellant_kg else propulsion.propellant_kg / burnt_kg
    propulsion.propellant_kg = max(0.0, propulsion.propellant_kg - burnt_kg)
    return impulse * share, moment * share, burnt_kg * share
