"""What keeps a craft from flying an approach and a capture, as its datasheet shows before the launch."""

import math
from collections.abc import Iterator

import numpy as np

from agents.craft import Craft
from agents.planning.candidates import candidates
from agents.planning.craft_model import dark_share
from agents.planning.settings import ChoiceSettings
from agents.procedures.operating.checks import Objection
from agents.procedures.proximity.hold_points import ApproachSettings
from agents.procedures.proximity.hops import can_hop, pace_of
from agents.procedures.target_choice import brief_of
from subsystems.interface.datasheet import BRAKED_AT
from twin.astro.constants import DAY_S

_LEAST_APPROACH_M_S = 1.0
_LEAST_M_S2 = 2e-6
"""About the difference that light and air make between a craft and a fragment."""
_LAST_CORRECTION_S = 100.0
"""The last correction of a hop has about this long to act."""
_LEAST_SIGHT_M = 500.0
"""Element sets cannot bring a craft this near to a target."""
_RATED_SIZE_M = 0.1
_SEASON_S = np.arange(0, 365, 7) * DAY_S


def hindrances(craft: Craft) -> list[Objection]:
    """Each ends the mission. A budget that is merely thin is not one."""
    approach = craft.memory.settings.get("rendezvous")
    if approach is None:
        return []
    return [*_of_power(craft), *_of_thrusters(craft, approach), *_of_reach(craft, approach)]


def _of_power(craft: Craft) -> Iterator[Objection]:
    power = craft.datasheet.power
    release = brief_of(craft).release
    dark = max(
        dark_share(release.at(time_s), craft.almanac.sun_gcrf(time_s)) for time_s in _SEASON_S.tolist()
    )
    if (mean_w := power.sunlit_w * (1 - dark)) <= power.pointing_w:
        yield Objection(
            "craft.power.panels",
            f"the panels give {mean_w:.1f} W over the darkest orbit, and pointing takes {power.pointing_w:.1f} W",
            "Raise their peak_w, or lower craft.power.loads_w.",
        )


def _of_thrusters(craft: Craft, approach: ApproachSettings) -> Iterator[Objection]:
    branch = "craft.propulsion." + ("translation" if craft.has("translation_thruster") else "main")
    if not can_hop(craft):
        yield Objection(
            "craft.propulsion.translation.fitted", "no thruster can fly the approach", "Set it to true."
        )
        return
    if (tank_m_s := craft.chemical_delta_v_m_s) < _LEAST_APPROACH_M_S:
        problem = (
            f"the tank gives {tank_m_s:.1f} m/s, and the slowest approach takes about {_LEAST_APPROACH_M_S:g}"
        )
        yield Objection("craft.propulsion.propellant_kg", problem, "Raise it.")
    pace = pace_of(craft)
    if (steady_m_s2 := pace.largest_m_s / pace.every_s) < _LEAST_M_S2:
        problem = f"the thrusters keep up {steady_m_s2:.1e} m/s², and holding station takes {_LEAST_M_S2:g}"
        yield Objection(f"{branch}.thrust_n", problem, "Raise it, or else craft.adcs.torquers_a_m2.")
    least_m_s = craft.datasheet.smallest_burn_m_s
    last_m = approach.hold_points_m[-1]
    if least_m_s * _LAST_CORRECTION_S > approach.limits.max_position_error * last_m:
        problem = f"the smallest burn, of {least_m_s:.2g} m/s, is too coarse for a hold point at {last_m:g} m"
        yield Objection(f"{branch}.smallest_impulse_n_s", problem, "Lower it.")


def _of_reach(craft: Craft, approach: ApproachSettings) -> Iterator[Objection]:
    reach = craft.datasheet.reach
    last_m = approach.hold_points_m[-1]
    choice = craft.memory.settings.get("tracking", ChoiceSettings())
    targets = candidates(
        craft.surveillance.catalog, craft.almanac.epoch_s, choice, brief_of(craft).fragments_m
    )
    largest_m = targets.size_m.max(initial=_RATED_SIZE_M)
    sight_m = min(
        reach.camera_m * largest_m / _RATED_SIZE_M,
        craft.datasheet.camera_reach_m,
    )
    if sight_m < _LEAST_SIGHT_M:
        problem = f"the camera sees its largest target from {sight_m:.0f} m, and element sets err by more"
        yield Objection("craft.sensors.camera.faintest_magnitude", problem, "Raise it, or its reach_m.")
    if last_m < approach.least_unranged_m and not craft.can_range:
        problem = f"nothing measures the range for the last hold point, at {last_m:g} m"
        yield Objection("craft.sensors.range_finder.fitted", problem, "Set it to true.")
    must_throw_from_there = "net_capture" in craft.memory.settings and not craft.has("translation_thruster")
    if must_throw_from_there and last_m > BRAKED_AT * reach.net_line_m:
        problem = f"the net does not reach the last hold point, at {last_m:g} m"
        yield Objection("craft.net.line_m", problem, f"Raise it above {math.ceil(last_m / BRAKED_AT)}.")
