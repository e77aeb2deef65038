"""The thruster logic: how long each valve opens in each tick, to gain a velocity and hold the attitude.

The logic adds up each pulse at its calibrated thrust along the estimated attitude, and stops when that sum reaches
the commanded velocity change. The accelerometer serves to calibrate and to check the sum.
"""

import math
from typing import Annotated

import numpy as np

from subsystems.propulsion.thrusters import MOST_THRUSTERS, Valves
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.quaternions import Quat, rotate, unrotate
from twin.geometry.vectors import ZERO, Mat, Vec, cross, dot, limited, norm, unit, vec

_THROTTLE_GROWTH = 1.6
MOST_THROTTLE = 0.8
"""The rest of each tick is kept for steering."""
_MOST_DUTY = 0.92
"""Of the thruster that the trim works hardest."""
_TRIMMED = 7.0
"""The trim is taken as learnt after so many time constants of the first burns."""
_TORQUE_SHARE = 0.6
"""The most of a pair's thrust that a torque may claim, so that some is left for the force."""


class Nozzle(Struct):
    """A thruster as designed, without its build errors."""

    force_body: Vec
    torque_body: Vec
    shortest_pulse_s: float
    flow_kg_s: float
    steering: Vec
    """The change in its duty for a torque: a row of the allocation matrix."""
    gain: float = 1.0
    """Its thrust as a share of the rated, as learnt from the burns."""
    gain_variance: float
    owed_s: float
    """Firing time that has been asked for, and was too short for a pulse."""
    held_open: bool
    """It was open to the end of the last tick, so its pulse goes on."""


class Branch(Struct):
    count: int
    nozzles: Annotated[Array[Nozzle], MOST_THRUSTERS]


class BurnControl(Struct):
    main: Branch
    translation: Branch
    main_force_body: Vec
    translation_force_n: float
    """Along each axis."""
    translation_torque_n_m: float
    """About each axis. Zero unless the small thrusters are mounted in pairs."""
    mass_without_propellant_kg: float
    first_throttle: float
    offset_gain: float
    bandwidth_rad_s: float
    """These three are for the main thrusters. The weaker they are against the gyro's noise, the gentler."""

    active: bool
    scheduled: bool
    """The burn follows an uploaded schedule, and has no end of its own."""
    to_go_gcrf: Vec
    throttle: float
    offset_torque_body: Vec
    """The torque that full thrust is seen to make, from a centre of mass off the axis and unequal thrusters."""
    trimming: float
    trim_torque_body: Vec
    """The same as first learnt."""
    most_throttle: float = MOST_THROTTLE
    centre_body: Vec
    """The centre of mass, as learnt from translations."""
    expected_omega: Vec
    counted_gcrf: Vec
    """The total velocity change so far, summed from the commanded pulses."""
    last_gain_body: Vec
    counted_kg: float


def make_branch(nozzles: list[Nozzle]) -> Branch:
    branch = Branch(count=len(nozzles))
    torques = np.array([nozzle.torque_body for nozzle in nozzles]).reshape(-1, 3)
    for index, (nozzle, row) in enumerate(zip(nozzles, np.linalg.pinv(torques.T), strict=True)):
        nozzle.steering = vec(row)
        branch.nozzles[index] = nozzle
    return branch


@compiled
def steer_main(
    control: BurnControl,
    attitude: Quat,
    omega: Vec,
    inertia: Mat,
    wanted_torque: Vec,
    mass_kg: float,
    step_s: float,
    out: Valves,
) -> Vec:
    """Pulse the main thrusters. Returns the part of the wanted torque that they cannot make.

    The throttle opens over a few ticks, during which the torque of the thrust itself is learnt from the gyro.
    """
    if control.throttle > 0.0:
        surprise = (
            inertia
            @ (omega - control.expected_omega)
            / (step_s * max(control.throttle, control.first_throttle))
        )
        control.offset_torque_body += surprise * control.offset_gain
    gain = hardest = 0.0
    for index in range(control.main.count):
        gain += control.main.nozzles[index].gain / control.main.count
        hardest = max(hardest, -dot(control.main.nozzles[index].steering, control.offset_torque_body))
    control.most_throttle = min(MOST_THROTTLE, _MOST_DUTY / (1.0 + hardest))
    control.trimming += control.offset_gain * (control.throttle > 0.3)
    if control.trimming <= _TRIMMED:
        control.trim_torque_body = control.offset_torque_body
    full_m_s = rotate(attitude, control.main_force_body) * (gain * step_s / mass_kg)
    ticks_to_go = dot(control.to_go_gcrf, full_m_s) / dot(full_m_s, full_m_s)
    ceiling = min(control.most_throttle, max(control.first_throttle, control.throttle * _THROTTLE_GROWTH))
    control.throttle = max(0.0, min(ceiling, ticks_to_go))
    steering_torque = wanted_torque - control.offset_torque_body * control.throttle

    unmade = steering_torque
    for index in range(control.main.count):
        nozzle = control.main.nozzles[index]
        duty = min(1.0, max(0.0, control.throttle + dot(nozzle.steering, steering_torque)))
        unmade -= nozzle.torque_body * (duty - control.throttle)
        nozzle.owed_s += duty * step_s
        out.open_s[index] = _pulse_s(nozzle, nozzle.owed_s, step_s)
        nozzle.owed_s -= out.open_s[index]
    _count(control, control.main, attitude, mass_kg, out)
    control.active = control.active and ticks_to_go > ceiling
    return unmade


@compiled
def expect_rate(
    control: BurnControl, valves: Valves, omega: Vec, inverse_inertia: Mat, other_torque: Vec, step_s: float
) -> None:
    """Predict the rate after this tick, for the next to compare."""
    moment = (other_torque + control.offset_torque_body * control.throttle) * step_s
    for index in range(control.main.count):
        moment += control.main.nozzles[index].torque_body * valves.open_s[index]
    control.expected_omega = omega + inverse_inertia @ moment


@compiled
def translate(control: BurnControl, attitude: Quat, mass_kg: float, step_s: float, out: Valves) -> Vec:
    """Pulse the small thrusters, whatever the attitude, for the force of one axis. Returns their expected torque."""
    wanted_s = unrotate(attitude, control.to_go_gcrf) * (mass_kg / control.translation_force_n)
    share = step_s / max(norm(wanted_s), step_s)
    going_on = False
    for index in range(control.translation.count):
        nozzle = control.translation.nozzles[index]
        whole_s = max(0.0, dot(wanted_s, unit(nozzle.force_body))) / nozzle.gain
        nozzle.owed_s = min(whole_s, nozzle.owed_s + whole_s * share)
        out.open_s[index] = _pulse_s(nozzle, nozzle.owed_s, step_s)
        nozzle.owed_s -= out.open_s[index]
        going_on = going_on or whole_s - out.open_s[index] >= min(
            nozzle.shortest_pulse_s, step_s if nozzle.held_open else math.inf
        )
    _count(control, control.translation, attitude, mass_kg, out)
    control.active = control.active and going_on and share < 1.0
    impulse, moment = commanded(control.translation, out)
    return (moment - cross(control.centre_body, impulse)) / step_s


@compiled
def exert(
    control: BurnControl, attitude: Quat, torque: Vec, mass_kg: float, step_s: float, out: Valves
) -> Vec:
    """Pulse the small thrusters for the velocity to go and for a torque. Returns the torque that they cannot make.

    Thrusters only push, so each takes twice its least-squares share when that is positive, and none otherwise.
    """
    branch = control.translation
    wanted_n_s = limited(
        unrotate(attitude, control.to_go_gcrf) * mass_kg, control.translation_force_n * step_s
    )
    moment = limited(torque, _TORQUE_SHARE * control.translation_torque_n_m) * step_s
    longest_s = step_s
    for index in range(branch.count):
        nozzle = branch.nozzles[index]
        for_force_s = dot(wanted_n_s, unit(nozzle.force_body)) / control.translation_force_n
        out.open_s[index] = for_force_s + 2.0 * dot(nozzle.steering, moment)
        longest_s = max(longest_s, out.open_s[index])
    for index in range(branch.count):
        out.open_s[index] = _pulse_s(branch.nozzles[index], out.open_s[index] * (step_s / longest_s), step_s)
    _count(control, branch, attitude, mass_kg, out)
    return ZERO if control.translation_torque_n_m > 0.0 else torque


@compiled
def _pulse_s(nozzle: Nozzle, wanted_s: float, step_s: float) -> float:
    """How long a valve opens in this tick. It stays shut for less than its shortest pulse, which may span ticks."""
    may_open = wanted_s >= nozzle.shortest_pulse_s or (nozzle.held_open and wanted_s >= step_s)
    nozzle.held_open = may_open and wanted_s >= step_s
    return min(wanted_s, step_s) if may_open else 0.0


@compiled
def commanded(branch: Branch, valves: Valves) -> tuple[Vec, Vec]:
    """The impulse of this tick's pulses, and their angular impulse about the centre of the box."""
    impulse = moment = ZERO
    for index in range(branch.count):
        nozzle = branch.nozzles[index]
        impulse += nozzle.force_body * (nozzle.gain * valves.open_s[index])
        moment += nozzle.torque_body * (nozzle.gain * valves.open_s[index])
    return impulse, moment


@compiled
def _count(control: BurnControl, branch: Branch, attitude: Quat, mass_kg: float, valves: Valves) -> None:
    """Add this tick's pulses to the accounts."""
    for index in range(branch.count):
        nozzle = branch.nozzles[index]
        # A low gain may only mean that the cargo is heavier than was reported.
        control.counted_kg += nozzle.flow_kg_s * max(nozzle.gain, 1.0) * valves.open_s[index]
    control.last_gain_body = commanded(branch, valves)[0] / mass_kg
    gained = rotate(attitude, control.last_gain_body)
    control.to_go_gcrf -= gained
    control.counted_gcrf += gained
    valves.firing = True
