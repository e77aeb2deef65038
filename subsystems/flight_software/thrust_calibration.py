"""What the craft learns from its burns: each thruster's thrust from the accelerometer, and the centre of mass from
the momentum that the wheels and the body take up."""

import math

from subsystems.adcs.estimator import EYE
from subsystems.flight_software.burn_control import Branch, BurnControl, commanded
from subsystems.propulsion.thrusters import Valves
from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.geometry.vectors import (
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    ZERO,
    Mat,
    Vec,
    cross,
    dot,
    inverse,
    norm,
    outer,
    product,
    transposed,
    unit,
)

_GATE_SIGMAS = 4.0
_GAINS = (0.5, 1.5)
"""A thruster beyond these is for the monitors."""
_CLEAR_OF_BIAS = 50.0
"""A thruster is calibrated only if its acceleration is this many times the accelerometer's bias."""
_WINDOW_S = 30.0
_INERTIA_ERROR = 0.1
LEVER_SIGMAS = 2.5


class ThrustCalibration(Struct):
    thrust_error: float
    pulse_scatter: float
    accelerometer_sigma_m_s2: float
    accelerometer_bias_m_s2: float
    designed_centre_body: Vec
    centre_sigma_m: float
    askew_lever_m: float
    """What the alignment of the translation thrusters adds to the lever."""
    momentum_sigma_n_m_s: float
    """These eight are as designed."""
    centre_covariance: Mat
    window_s: float
    impulse_body: Vec
    unexplained_body: Vec
    """The angular momentum gained in this window, less what the known torques about the box's centre give."""
    first_spin_body: Vec


@compiled
def calibrate_thrust(
    calibration: ThrustCalibration,
    branch: Branch,
    valves: Valves,
    surprise_m_s: Vec,
    mass_kg: float,
    step_s: float,
) -> None:
    """A Kalman step for the gain of each thruster that fired, which leaves out how their errors are correlated."""
    for index in range(branch.count):
        nozzle = branch.nozzles[index]
        rated_m_s = norm(nozzle.force_body) * valves.open_s[index] / mass_kg
        if rated_m_s <= _CLEAR_OF_BIAS * calibration.accelerometer_bias_m_s2 * step_s:
            continue
        along = unit(nozzle.force_body)
        spread = (calibration.accelerometer_sigma_m_s2 * step_s) ** 2
        for other in range(branch.count):
            part_m_s = dot(branch.nozzles[other].force_body, along) * valves.open_s[other] / mass_kg
            spread += (branch.nozzles[other].gain_variance + calibration.pulse_scatter**2) * part_m_s**2
        residual_m_s = dot(surprise_m_s, along)
        if residual_m_s**2 > _GATE_SIGMAS**2 * spread:  # it has changed, so what was learnt is let go
            nozzle.gain_variance += calibration.thrust_error**2 + calibration.pulse_scatter**2
        else:
            weight = nozzle.gain_variance * rated_m_s / spread
            nozzle.gain = min(max(nozzle.gain + weight * residual_m_s, _GAINS[0]), _GAINS[1])
            nozzle.gain_variance *= 1.0 - weight * rated_m_s


@compiled
def follow_momentum(
    calibration: ThrustCalibration,
    burn: BurnControl,
    valves: Valves,
    omega_body: Vec,
    spin_body: Vec,
    wheels_body: Vec,
    torque_body: Vec,
    step_s: float,
) -> None:
    """Call it before each tick's pulses act. `spin_body` is the body's own momentum, and `torque_body` the coils'."""
    momentum = spin_body + wheels_body
    translating = valves.firing and valves.translation_open
    if calibration.window_s > 0.0 and (calibration.window_s >= _WINDOW_S or not translating):
        gained = calibration.unexplained_body + momentum
        _weigh_window(calibration, burn, gained, norm(spin_body - calibration.first_spin_body))
        calibration.window_s = 0.0
    if not translating:
        return
    if calibration.window_s == 0.0:
        calibration.impulse_body = ZERO
        calibration.unexplained_body = -momentum
        calibration.first_spin_body = spin_body
    impulse, moment = commanded(burn.translation, valves)
    calibration.window_s += step_s
    calibration.impulse_body += impulse
    calibration.unexplained_body -= moment + (torque_body - cross(omega_body, momentum)) * step_s


@compiled
def _weigh_window(calibration: ThrustCalibration, burn: BurnControl, gained: Vec, spun_n_m_s: float) -> None:
    """An impulse p through the box's centre gives the angular momentum p × c about a centre of mass at c."""
    impulse = calibration.impulse_body
    sensitivity = transposed(Mat(cross(impulse, X_AXIS), cross(impulse, Y_AXIS), cross(impulse, Z_AXIS)))
    noise = (
        calibration.momentum_sigma_n_m_s**2
        + (_INERTIA_ERROR * spun_n_m_s) ** 2
        + (calibration.askew_lever_m * norm(impulse)) ** 2
    )
    shared = product(sensitivity, calibration.centre_covariance)
    weight = inverse(product(shared, transposed(sensitivity)) + EYE * noise)
    residual = gained - cross(impulse, burn.centre_body)
    if dot(residual, weight @ residual) < 3.0 * _GATE_SIGMAS**2:
        gain = product(transposed(shared), weight)
        burn.centre_body += gain @ residual
        calibration.centre_covariance -= product(gain, shared)


@compiled
def translation_lever_m(calibration: ThrustCalibration, burn: BurnControl) -> float:
    """How far from the centre of mass a translation may push, by what is known now."""
    spread = calibration.centre_covariance
    doubt_m2 = min((spread.x.x + spread.y.y + spread.z.z) / 3.0, calibration.centre_sigma_m**2)
    return math.sqrt(
        dot(burn.centre_body, burn.centre_body) + LEVER_SIGMAS**2 * (doubt_m2 + calibration.askew_lever_m**2)
    )


def forget_thrust(calibration: ThrustCalibration, branch: Branch) -> None:
    for nozzle in branch.nozzles:
        nozzle.gain = 1.0
        nozzle.gain_variance = calibration.thrust_error**2


def forget_trim(calibration: ThrustCalibration, burn: BurnControl, moved_m: float = 0.0) -> None:
    """Start afresh. Cargo on the nose may have moved the centre of mass along the axis, by about so much."""
    burn.centre_body = calibration.designed_centre_body
    burn.trimming = 0.0
    calibration.centre_covariance = EYE * calibration.centre_sigma_m**2 + outer(X_AXIS, X_AXIS) * moved_m**2
    calibration.window_s = 0.0
