"""The budget of a wheel's momentum: the disturbances, and the largest of a slew, the tip-off and a catch."""

import math

import numpy as np

from agents.phases.detumble import DetumbleSettings
from netsail.budgets.budget import Budget
from netsail.budgets.subject import Budgeted
from subsystems.adcs.controller import SLEW_SHARE
from subsystems.adcs.settings import ADCS
from subsystems.adcs.wheels import WHEEL
from twin.astro.constants import EARTH_RADIUS_M

_SLOWEST_SLEW_RAD_S = math.radians(0.6)
"""Half a turn in five minutes."""
_TAKEN_OVER_RAD_S = math.radians(0.5)
"""The torquers leave a body turning at 0.2 °/s, and the wheels take it over with 40 % of their capacity."""
_POLAR_FIELD_T = 6e-5
_PRESSURE_OFFSET = 0.05
"""Of the longest side: how far the centre of pressure may lie from the centre of the box."""


def momentum_budget(subject: Budgeted) -> Budget:
    adcs = subject.design[ADCS]
    moments = np.linalg.eigvalsh(np.array(subject.craft.datasheet.inertia_kg_m2)).tolist()
    heaviest = moments[-1]
    slew_rad_s = min(math.radians(adcs.slew_rate_deg_s), _SLOWEST_SLEW_RAD_S)
    events = {
        f"a slew at {math.degrees(slew_rad_s):.2g} °/s": heaviest * slew_rad_s / SLEW_SHARE,
        "what the torquers leave of the tip-off": heaviest * _handed_over_rad_s(subject),
        "steadying the heaviest catch": _stack_kg_m2(subject, heaviest) * _TAKEN_OVER_RAD_S,
    }
    event = max(events, key=events.__getitem__)
    disturbed = _disturbances_n_m_s(subject, heaviest - moments[0])
    return Budget(
        "wheel_momentum",
        events[event] + disturbed,
        adcs.wheels.momentum_n_m_s,
        "N m s",
        f"{WHEEL.table.key}.momentum_n_m_s",
        f"{events[event]:.2g} for {event}, and {disturbed:.2g} for gravity, the field and the air",
    )


def _handed_over_rad_s(subject: Budgeted) -> float:
    detumble = subject.setup.procedure.settings_of(DetumbleSettings)
    tip_off_deg_s = subject.scenario.insertion.tip_off_deg_s
    if detumble is None:
        return math.radians(tip_off_deg_s)
    calm_rad_s = math.radians(detumble.rate_deg_s) if detumble.rate_deg_s else _TAKEN_OVER_RAD_S
    return min(math.radians(tip_off_deg_s), calm_rad_s)


def _stack_kg_m2(subject: Budgeted, own_kg_m2: float) -> float:
    """With a ball held against the front face. An arm's catch is steadied on thrusters."""
    holds = {subject.left_by(phase).cargo for phase in subject.setup.flown_phases}
    if holds.isdisjoint({"net", "loop"}) or not len(subject.targets):
        return 0.0
    airframe = subject.design.airframe
    mass_kg = subject.targets.mass_kg
    size_m = subject.targets.size_m
    reduced_kg = mass_kg * airframe.mass_kg / (mass_kg + airframe.mass_kg)
    added = reduced_kg * ((airframe.size_m[0] + size_m) / 2) ** 2 + mass_kg * size_m**2 / 10
    return own_kg_m2 + float(added.max())


def _disturbances_n_m_s(subject: Budgeted, spread_kg_m2: float) -> float:
    """Each torque at its worst, as a sine: gravity's turns twice an orbit, and the field's and the air's once."""
    airframe = subject.design.airframe
    orbit = subject.orbit
    rate = orbit.mean_motion_rad_s
    gravity_n_m = 1.5 * rate**2 * spread_kg_m2
    field_t = _POLAR_FIELD_T * (EARTH_RADIUS_M / orbit.semi_major_axis_m) ** 3
    magnetic_n_m = subject.design[ADCS].stray_dipole_a_m2 * field_t
    drag_n = airframe.mass_kg * abs(subject.brief.sinking(orbit).decay_rate_m_s) * rate / 2
    air_n_m = drag_n * (math.hypot(*airframe.centre_of_mass_m) + _PRESSURE_OFFSET * max(airframe.size_m))
    return (gravity_n_m + 2 * (magnetic_n_m + air_n_m)) / rate
