"""The `[craft.thermal]` table. Its values scale with the craft's size, so that the defaults serve any."""

from typing import Annotated

from pydantic import AfterValidator, Field

from subsystems.device import Table
from subsystems.parts.settings import Supplied
from twin.core.settings import Celsius, NotNegative, Positive, Settings


def _widening(pair: list[float]) -> list[float]:
    if pair[0] >= pair[1]:
        raise ValueError("the range is empty. Give [coldest, hottest].")
    return pair


Span = Annotated[list[Celsius], Field(min_length=2, max_length=2), AfterValidator(_widening)]
Finish = Annotated[float, Field(gt=0, le=1)]


class ThermalSettings(Settings):
    initial_c: Celsius = 15.0
    specific_heat_j_kg_k: Positive = 850.0
    absorptivity: Finish = 0.8
    emissivity: Finish = 0.7
    """Of the walls, as a mix of cells and bare metal."""
    wall_kg_m2: Positive = 4.0
    wall_conductance_w_m2_k: Positive = 30.0
    wing_absorptivity: Finish = 0.8
    wing_emissivity: Finish = 0.85
    hinge_conductance_w_k: Positive = 0.05
    """From a wing to its hinge, and again from there to the frame."""
    hinge_mass_kg: Positive = 0.005
    battery_conductance_w_k: Positive | None = None
    """Unset, 0.004 for each watt-hour."""
    heater_w: NotNegative | None = None
    """Unset, 0.1 for each watt-hour."""
    heater_mass_kg: Supplied = None
    """Of the heater and its thermostat, from its supplier. Unset, it is estimated."""
    heater_volume_l: Supplied = None
    """The room that it takes inside the box. Unset, it is estimated."""
    heater_setpoint_c: Celsius = 5.0
    battery_range_c: Span = [0.0, 45.0]
    """Outside it, the battery takes no charge."""
    electronics_range_c: Span = [-40.0, 85.0]
    """Outside it, attitude control, propulsion and the payload are cut off."""


THERMAL = Table("craft.thermal", ThermalSettings)
