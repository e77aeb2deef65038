"""An electric thruster with a tank of its own. It pushes through the centre of mass, and is hungry for power."""

from subsystems.failure_modes import failure_mode, times
from twin.constants import STANDARD_GRAVITY_M_S2
from twin.jit import compiled
from twin.structs import Struct
from twin.vectors import Vec

failure_mode("ion_thruster.dead", "propulsion", "It does not light.", {"ion_thruster.output": 0.0})
failure_mode(
    "ion_thruster.weak", "propulsion", "Its beam falls by half.", {"ion_thruster.output": times(0.5)}
)


class IonThruster(Struct):
    rated_force_body: Vec
    force_body: Vec
    specific_impulse_s: float = 1.0
    power_w: float
    propellant_kg: float
    output: float = 1.0
    """The beam current as a share of the rated, which the power unit measures."""
    switched_on: bool


@compiled
def run_ion_thruster(thruster: IonThruster, thrust_n: float, step_s: float) -> tuple[Vec, float]:
    """The impulse of a step in body axes, and the propellant that it uses."""
    exhaust_m_s = thruster.specific_impulse_s * STANDARD_GRAVITY_M_S2
    used_kg = min(thruster.propellant_kg, thrust_n * thruster.output * step_s / exhaust_m_s)
    thruster.propellant_kg -= used_kg
    return thruster.force_body * (used_kg * exhaust_m_s / thrust_n), used_kg
