"""The attitude control laws: quaternion feedback, B-dot and momentum dumping."""

import math
from typing import Annotated

import numpy as np

from subsystems.adcs.wheels import MOST_WHEELS
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.quaternions import IDENTITY, Quat, compose, conjugate, unrotate
from twin.geometry.vectors import Mat, Vec, cross, dot, limited, vec

TRACKING, LINEAR, NONLINEAR, EULER = range(4)
"""Feedback laws."""

_DAMPING_RATIO = 0.9
_FIELD_SMOOTHING_S = 0.3
_LEO_RATE_RAD_S = 1.1e-3
DUMP_RATE_PER_S = 3e-3
SLEW_SHARE = 0.3
"""The share of a wheel's capacity that a slew may use."""


class WheelShare(Struct):
    of_torque: Vec
    """This wheel's row of the allocation matrix."""
    in_use: bool


class Controller(Struct):
    law: int
    kp_n_m: float
    kd_n_m_s: float
    """The gains of every law but the first."""
    bandwidth_rad_s: float
    fastest_slew_rad_s: float
    wheel_torque_n_m: float
    wheel_capacity_n_m_s: float
    dipole_a_m2: Vec
    wheel_count: int
    shares: Annotated[Array[WheelShare], MOST_WHEELS]

    inertia_kg_m2: Mat
    """As the flight software believes it to be."""
    stiffness: Mat
    damping: Mat
    largest_error_rad: float
    b_dot_gain_n_m_s: float

    reference: Quat = IDENTITY
    reference_omega: Vec
    """In the reference's own axes."""
    last_field_body: Vec
    last_field_s: float = -math.inf
    field_rate_body: Vec


def tune(controller: Controller, inertia_kg_m2: Mat) -> None:
    """Set the gains for an inertia, so that every axis has the same bandwidth."""
    largest = float(np.linalg.eigvalsh(np.array(inertia_kg_m2))[-1])
    bandwidth = controller.bandwidth_rad_s
    slew_rad_s = min(controller.fastest_slew_rad_s, SLEW_SHARE * controller.wheel_capacity_n_m_s / largest)
    controller.inertia_kg_m2 = inertia_kg_m2
    controller.stiffness = inertia_kg_m2 * bandwidth**2
    controller.damping = inertia_kg_m2 * (2 * _DAMPING_RATIO * bandwidth)
    controller.largest_error_rad = slew_rad_s * 2 * _DAMPING_RATIO / bandwidth
    controller.b_dot_gain_n_m_s = 4 * _LEO_RATE_RAD_S * largest  # after Avanzini and Giulietti (2012)


def share_among(controller: Controller, axes_body: list[Vec]) -> None:
    """Spread torque over wheels by least squares. A wheel given a zero axis is left out."""
    controller.wheel_count = len(axes_body)
    for index, row in enumerate(np.linalg.pinv(np.array(axes_body).T)):
        controller.shares[index] = WheelShare(of_torque=vec(row), in_use=any(axes_body[index]))


@compiled
def tracking_error(controller: Controller, attitude: Quat) -> tuple[Vec, Vec]:
    """The turn from the reference to the body, and the reference's rate, both in body axes.

    The turn is four times the modified Rodrigues parameters, which is the angle when it is small.
    """
    error = compose(conjugate(controller.reference), attitude)
    turn = Vec(error.x, error.y, error.z) * (math.copysign(4.0, error.w) / (1.0 + abs(error.w)))
    return turn, unrotate(error, controller.reference_omega)


@compiled
def feedback_torque(controller: Controller, attitude: Quat, omega: Vec, wheels: Vec, haste: float) -> Vec:
    """The torque that tracks a moving frame (Schaub and Junkins 2018, chapter 8).

    Capping the error makes a large slew run about the eigenaxis at a steady rate (Wie and Lu 1995).
    `haste` multiplies the bandwidth.
    """
    if controller.law != TRACKING:
        return _plain_law(controller, attitude, omega) + cross(omega, wheels)
    turn, frame_omega = tracking_error(controller, attitude)
    spring = controller.stiffness @ limited(turn, controller.largest_error_rad / haste)
    damper = controller.damping @ (omega - frame_omega)
    inertia = controller.inertia_kg_m2
    coupling = cross(omega, inertia @ omega + wheels) - inertia @ cross(omega, frame_omega)
    return coupling - spring * (haste * haste) - damper * haste


@compiled
def _plain_law(controller: Controller, attitude: Quat, omega: Vec) -> Vec:
    """Gray et al. (2022), eqs. 16, 20 and 23, with the rate taken from the reference's so that it can move."""
    error = compose(conjugate(controller.reference), attitude)
    part = Vec(error.x, error.y, error.z)
    damping_n_m_s = controller.kd_n_m_s * (1.0 + dot(part, part) * (controller.law == NONLINEAR))
    rate = omega - unrotate(error, controller.reference_omega)
    if controller.law == EULER:
        return _euler_angles(error) * -controller.kp_n_m - rate * damping_n_m_s
    return part * -math.copysign(controller.kp_n_m, error.w) - rate * damping_n_m_s


@compiled
def _euler_angles(q: Quat) -> Vec:
    """Roll, pitch and yaw, of the 3-2-1 set."""
    return Vec(
        math.atan2(2.0 * (q.w * q.x + q.y * q.z), 1.0 - 2.0 * (q.x * q.x + q.y * q.y)),
        math.asin(min(max(2.0 * (q.w * q.y - q.z * q.x), -1.0), 1.0)),
        math.atan2(2.0 * (q.w * q.z + q.x * q.y), 1.0 - 2.0 * (q.y * q.y + q.z * q.z)),
    )


@compiled
def allocate_wheels(controller: Controller, torque_body: Vec, out_n_m: Array[float]) -> None:
    """The motor torques that put a torque on the body, scaled down together if one is too large."""
    largest = controller.wheel_torque_n_m
    for index in range(controller.wheel_count):
        largest = max(largest, abs(dot(controller.shares[index].of_torque, torque_body)))
    scale = controller.wheel_torque_n_m / largest
    for index in range(controller.wheel_count):
        out_n_m[index] = -scale * dot(controller.shares[index].of_torque, torque_body)


@compiled
def note_field(controller: Controller, field_body: Vec, time_s: float) -> None:
    """Keep a smoothed rate of change of the measured field."""
    since_s = time_s - controller.last_field_s
    rate = (field_body - controller.last_field_body) / since_s
    weight = 1.0 / (1.0 + _FIELD_SMOOTHING_S / since_s)
    controller.field_rate_body += (rate - controller.field_rate_body) * weight
    controller.last_field_body = field_body
    controller.last_field_s = time_s


@compiled
def b_dot_duty(controller: Controller, field_body: Vec) -> Vec:
    return _duty(controller, controller.field_rate_body * -controller.b_dot_gain_n_m_s, field_body)


@compiled
def dumping_duty(controller: Controller, wheels: Vec, field_body: Vec) -> Vec:
    """The cross-product law: the torque opposes the part of the wheels' momentum across the field."""
    return _duty(controller, cross(wheels, field_body) * DUMP_RATE_PER_S, field_body)


@compiled
def _duty(controller: Controller, dipole_times_field_squared: Vec, field_body: Vec) -> Vec:
    dipole = dipole_times_field_squared / max(dot(field_body, field_body), 1e-14)
    most = controller.dipole_a_m2
    duty = Vec(dipole.x / most.x, dipole.y / most.y, dipole.z / most.z)
    return duty / max(1.0, abs(duty.x), abs(duty.y), abs(duty.z))
