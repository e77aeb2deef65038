"""What has been shut down for good: the radio, the tanks and the power system."""

import math

from subsystems.propulsion.ion_thruster import IonThruster
from subsystems.propulsion.thrusters import Propulsion
from twin.core.jit import compiled
from twin.core.structs import Struct


class Shutdown(Struct):
    radio_off: bool
    vent_kg_s: float
    passivated: bool
    """The panels are cut off from the bus, and the battery drains through a resistor."""
    passivated_s: float = math.inf
    bleed_w: float
    lowest_charge: float
    """Up to the passivation."""


@compiled
def vent(shutdown: Shutdown, propulsion: Propulsion, ion: IonThruster, step_s: float) -> float:
    """The mass that leaves the tanks in a step. The vents are opposed, and give no thrust."""
    chemical_kg = min(propulsion.propellant_kg, shutdown.vent_kg_s * step_s)
    ion_kg = min(ion.propellant_kg, shutdown.vent_kg_s * step_s)
    propulsion.propellant_kg -= chemical_kg
    ion.propellant_kg -= ion_kg
    return chemical_kg + ion_kg
