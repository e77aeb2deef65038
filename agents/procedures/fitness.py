"""What keeps a craft from flying an approach and a capture, as its datasheet shows before the launch."""

from collections.abc import Iterator
from typing import NamedTuple

from agents.aborts import with_remedy
from agents.craft import Craft
from agents.procedures.hold_points import ApproachSettings
from agents.procedures.hops import can_hop, pace_of

_LEAST_APPROACH_M_S = 1.0
_LEAST_M_S2 = 2e-6
"""About the difference that light and air make between a craft and a fragment."""
_LAST_CORRECTION_S = 100.0
"""The last correction of a hop has about this long to act."""
_SET_ERROR_M = 2000.0
"""An element set alone does not bring a craft safely nearer than this."""


class Hindrance(NamedTuple):
    key: str
    """The one to change."""
    text: str

    def __str__(self) -> str:
        return with_remedy(self.text, f"change {self.key}")


def hindrances(craft: Craft) -> list[Hindrance]:
    """Each is certain to end the mission. A budget that is merely thin is not one."""
    approach = next(
        (each for each in craft.memory.settings.values() if isinstance(each, ApproachSettings)), None
    )
    return [*_of_power(craft), *(_of_approach(craft, approach) if approach else ())]


def _of_power(craft: Craft) -> Iterator[Hindrance]:
    power = craft.datasheet.power
    if power.sunlit_w <= power.pointing_w:
        text = f"the panels give {power.sunlit_w:.1f} W in full sunlight, and holding attitude takes {power.pointing_w:.1f} W"
        yield Hindrance("craft.power.panels", text)


def _of_approach(craft: Craft, settings: ApproachSettings) -> Iterator[Hindrance]:
    if not can_hop(craft):
        yield Hindrance("craft.propulsion.translation.fitted", "the craft has no thrusters for the approach")
        return
    sheet = craft.datasheet
    branch = "craft.propulsion." + ("translation" if craft.has("translation_thruster") else "main")
    last_m = settings.hold_points_m[-1]
    if craft.chemical_delta_v_m_s < _LEAST_APPROACH_M_S:
        text = f"the thrusters' tank holds {craft.chemical_delta_v_m_s:.1f} m/s, and the slowest approach takes {_LEAST_APPROACH_M_S:g}"
        yield Hindrance("craft.propulsion.propellant_kg", text)
    pace = pace_of(craft)

    if (steady_m_s2 := pace.largest_m_s / pace.every_s) < _LEAST_M_S2:
        text = f"near a target the thrusters keep up {steady_m_s2:.1e} m/s², and holding station takes {_LEAST_M_S2:.1e}"
        yield Hindrance(f"{branch}.thrust_n", text)
    if (miss_m := sheet.smallest_burn_m_s * _LAST_CORRECTION_S) > settings.limits.max_position_error * last_m:
        text = f"the smallest burn, {sheet.smallest_burn_m_s:.2g} m/s, moves the craft {miss_m:.0f} m off a hold point of {last_m:g} m"
        yield Hindrance(f"{branch}.smallest_impulse_n_s", text)
    if sheet.reach.camera_m < _SET_ERROR_M / 4:
        text = f"the camera sees a fragment from {sheet.reach.camera_m:.0f} m, and element sets err by about {_SET_ERROR_M:.0f} m"
        yield Hindrance("craft.sensors.camera.faintest_magnitude", text)
    if "net_capture" in craft.memory.settings and last_m > 0.8 * sheet.reach.net_line_m:
        text = f"the last hold point, at {last_m:g} m, is beyond the reach of a line of {sheet.reach.net_line_m:g} m"
        yield Hindrance("craft.net.line_m", text)
