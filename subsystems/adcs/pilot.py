"""Flying an uploaded schedule of force and attitude: six degrees of freedom at the control rate."""

from typing import Annotated

from subsystems.adcs.burn_control import BurnControl, exert
from subsystems.adcs.controller import Controller, tracking_error
from subsystems.adcs.estimator import Estimator
from subsystems.propulsion import Valves
from twin.jit import compiled
from twin.quaternions import IDENTITY, Quat, turned
from twin.structs import Array, Struct
from twin.vectors import ZERO, Vec, cross, limited

MOST_CUES = 48
_LARGEST_ERROR_RAD = 0.15
"""A larger attitude error is made up at a steady rate."""
_LONGEST_DEBT_S = 1.0
"""Force that the thrusters could not give is owed for this long."""


class Cue(Struct):
    """What to do from one instant of a schedule to the next."""

    push_gcrf: Vec
    """In m/s²."""
    attitude: Quat = IDENTITY
    omega_body: Vec
    alpha_body: Vec


class Schedule(Struct):
    """Cues at even times from the upload. With none, or past the last, the craft only stops turning."""

    spacing_s: float = 1.0
    count: int
    cues: Annotated[Array[Cue], MOST_CUES]
    elapsed_s: float


@compiled
def fly_schedule(
    schedule: Schedule,
    burn: BurnControl,
    controller: Controller,
    estimator: Estimator,
    wheels: Vec,
    mass_kg: float,
    step_s: float,
    out: Valves,
) -> Vec:
    """Pulse the small thrusters for one tick. Returns the torque that is left to the wheels."""
    index, omega = int(schedule.elapsed_s / schedule.spacing_s + 1e-9), estimator.omega_body
    if estimator.valid and index < schedule.count:
        cue = schedule.cues[index]
        torque = _tracking_torque(controller, estimator, cue, schedule.elapsed_s - index * schedule.spacing_s)
        torque += cross(omega, controller.inertia_kg_m2 @ omega + wheels)
        most_m_s = burn.translation_force_n * _LONGEST_DEBT_S / mass_kg
        burn.to_go_gcrf = limited(burn.to_go_gcrf + cue.push_gcrf * step_s, most_m_s)
    else:
        torque, burn.to_go_gcrf = -(controller.damping @ omega), ZERO
    schedule.elapsed_s += step_s
    return exert(burn, estimator.attitude, torque, mass_kg, step_s, out)


@compiled
def _tracking_torque(controller: Controller, estimator: Estimator, cue: Cue, since_s: float) -> Vec:
    controller.reference = turned(cue.attitude, (cue.omega_body + cue.alpha_body * (0.5 * since_s)) * since_s)
    controller.reference_omega = cue.omega_body + cue.alpha_body * since_s
    turn, frame_omega = tracking_error(controller, estimator.attitude)
    spring = controller.stiffness @ limited(turn, _LARGEST_ERROR_RAD)
    damper = controller.damping @ (estimator.omega_body - frame_omega)
    return controller.inertia_kg_m2 @ cue.alpha_body - spring - damper
