"""What each set of thrusters gives this craft: in one firing, and orbit after orbit."""

import math
from typing import NamedTuple

from agents.craft import Craft
from agents.planning.craft_model import Drive
from agents.procedures.agility import slew_s

_LARGEST_BURN_M_S = 20.0
"""The errors of a larger one are better mended before the rest is flown."""
_LONGEST_ARC_ORBITS = 1 / 6
"""An arc of this length loses under 5 % against an impulse."""
_BATTERY_SHARE = 0.4
_TRACKING_WHEEL_SHARE = 0.5
"""Translation leaves the wheels room to follow a target meanwhile."""
FIX_SPAN_S = 600.0
"""How long the craft listens to GNSS before it plans a burn."""


class Thrusters(NamedTuple):
    force_n: float
    power_w: float
    lever_m: float
    """The momentum that the wheels take up, for each unit of impulse."""
    wheel_share: float = 0.8
    """Of a wheel's capacity, for one firing."""


def main_thrusters(craft: Craft) -> Thrusters:
    sheet = craft.datasheet
    return Thrusters(
        craft.telemetry.most_throttle * sheet.main_thrust_n, sheet.power.firing_w, sheet.agility.main_lever_m
    )


def translation_thrusters(craft: Craft) -> Thrusters:
    sheet = craft.datasheet
    return Thrusters(
        sheet.berthing.force_n,
        sheet.power.firing_w,
        craft.telemetry.translation_lever_m,
        _TRACKING_WHEEL_SHARE,
    )


def transfer_thrusters(craft: Craft) -> Thrusters:
    """Those that change the orbit."""
    if craft.has_ion_drive:
        return Thrusters(craft.datasheet.ion_thrust_n, craft.datasheet.ion_power_w, 0.0)
    return main_thrusters(craft) if craft.has("thruster") else translation_thrusters(craft)


def firing_s(craft: Craft, thrusters: Thrusters, size_m_s: float) -> float:
    return size_m_s * craft.mass_kg / thrusters.force_n if thrusters.force_n else math.inf


def largest_firing_m_s(craft: Craft, thrusters: Thrusters) -> float:
    """The most that one firing should be asked for, by its arc, the battery and the room in the wheels."""
    sheet = craft.datasheet
    arc_s = _LONGEST_ARC_ORBITS * craft.period_s
    if thrusters.power_w:
        arc_s = min(arc_s, _BATTERY_SHARE * sheet.battery_j / thrusters.power_w)
    impulse_n_s = thrusters.force_n * arc_s
    if thrusters.lever_m:
        impulse_n_s = min(
            impulse_n_s, thrusters.wheel_share * sheet.agility.wheel_capacity_n_m_s / thrusters.lever_m
        )
    return min(_LARGEST_BURN_M_S, impulse_n_s / craft.mass_kg) * craft.memory.burn_share


def dumpable_m_s2(craft: Craft, thrusters: Thrusters) -> float:
    """The mean acceleration whose torque the torquers can keep up with."""
    lever_m = thrusters.lever_m
    return craft.datasheet.agility.dumping_n_m / (lever_m * craft.mass_kg) if lever_m else math.inf


def drive_of(craft: Craft) -> Drive | None:
    """The craft's engine as a planner has it. None if its burns can be taken as impulses, or it has no engine."""
    thrusters = transfer_thrusters(craft)
    if not thrusters.force_n:
        return None
    power = craft.datasheet.power
    arc_s = firing_s(craft, thrusters, largest_firing_m_s(craft, thrusters))
    drive = Drive(
        acceleration_m_s2=thrusters.force_n / craft.mass_kg,
        power_w=thrusters.power_w,
        sunlit_w=power.sunlit_w,
        loads_w=power.pointing_w,
        longest_arc_s=arc_s,
        turnaround_s=FIX_SPAN_S + slew_s(craft),
        dumpable_m_s2=dumpable_m_s2(craft, thrusters),
    )
    return None if drive.is_impulsive(craft.period_s) else drive
