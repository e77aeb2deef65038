"""Flying an uploaded schedule of force and attitude: six degrees of freedom at the control rate."""

from subsystems.adcs.controller import Controller, tracking_error
from subsystems.adcs.estimator import Estimator
from subsystems.flight_software.burn_control import BurnControl, exert
from subsystems.interface.schedule import Cue, Schedule
from subsystems.propulsion.thrusters import Valves
from twin.core.jit import compiled
from twin.geometry.quaternions import turned
from twin.geometry.vectors import ZERO, Vec, cross, limited

_LARGEST_ERROR_RAD = 0.15
"""A larger attitude error is made up at a steady rate."""
_LONGEST_DEBT_S = 1.0
"""Impulse that the thrusters could not deliver is carried forward, up to this many seconds of full thrust."""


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
    index = int(schedule.elapsed_s / schedule.spacing_s + 1e-9)
    omega = estimator.omega_body
    if estimator.valid and index < schedule.count:
        cue = schedule.cues[index]
        torque = _tracking_torque(controller, estimator, cue, schedule.elapsed_s - index * schedule.spacing_s)
        torque += cross(omega, controller.inertia_kg_m2 @ omega + wheels)
        most_m_s = burn.translation_force_n * _LONGEST_DEBT_S / mass_kg
        burn.to_go_gcrf = limited(burn.to_go_gcrf + cue.push_gcrf * step_s, most_m_s)
    else:
        torque = -(controller.damping @ omega)
        burn.to_go_gcrf = ZERO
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
