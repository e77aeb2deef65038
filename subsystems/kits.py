"""De-orbit kits: one rides in the craft, and the rest wait in a stack in the parking orbit."""

import math

from subsystems.failure_modes import failure_mode, times
from twin.structs import Struct
from twin.vectors import Mat

failure_mode("kit.no_ignition", "disposal", "Its engine does not light.", {"kits.thrust_n": 0.0})
failure_mode(
    "kit.leak", "disposal", "It has lost half of its propellant.", {"kits.propellant_kg": times(0.5)}
)


class Kits(Struct):
    aboard: int
    waiting: int
    stack_id: int
    """The stack's number in the catalog."""
    mass_kg: float
    inertia_kg_m2: Mat
    """What one adds to the craft's."""
    propellant_kg: float
    thrust_n: float
    specific_impulse_s: float
    burn_error: float
    """One sigma on each axis, as a share of the burn."""

    ignition_s: float = math.inf
    leaving_id: int
    """The object that leaves the craft's side at that time."""
