"""A multiplicative Kalman filter for attitude and gyro bias (Lefferts, Markley and Shuster 1982).

The attitude follows the gyro at every tick. The covariance, kept as three 3 × 3 blocks, catches up only
when there is a measurement to weigh.
"""

import math

from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.geometry.quaternions import (
    IDENTITY,
    Quat,
    compose,
    conjugate,
    turn_between,
    turned,
    unrotate,
)
from twin.geometry.vectors import (
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    Mat,
    Vec,
    cross,
    diagonal,
    inverse,
    norm,
    outer,
    product,
    transposed,
    unit,
)

KALMAN, DAVENPORT, QUEST = range(3)
"""What is done with the directions of the Sun, the nadir and the field when there are no stars."""

EYE = diagonal(1.0, 1.0, 1.0)
_TURN_MEMORY_S = 60.0
"""An error in proportion to the rate builds up for about as long as a slew lasts."""
_LOST_RAD = 0.2
"""A star fix this far from the estimate is beyond a linear correction, and restarts the filter."""


class Estimator(Struct):
    gyro_noise_rad_sqrt_s: float
    bias_walk_rad_s_sqrt_s: float
    bias_sigma_rad_s: float
    gyro_share_error: float
    """What the gyro's scale and alignment may add, as a share of the rate."""
    star_sigma_rad: float
    star_roll_factor: float
    method: int

    valid: bool
    attitude: Quat = IDENTITY
    bias_body: Vec
    omega_body: Vec
    angle_covariance: Mat
    cross_covariance: Mat
    bias_covariance: Mat
    covariance_attitude: Quat = IDENTITY
    covariance_age_s: float


@compiled
def restart(estimator: Estimator, attitude: Quat, sigma_rad: float) -> None:
    if not estimator.valid:
        estimator.bias_covariance = EYE * estimator.bias_sigma_rad_s**2
    estimator.valid = True
    estimator.attitude = estimator.covariance_attitude = attitude
    estimator.angle_covariance = EYE * sigma_rad**2
    estimator.cross_covariance = EYE * 0.0
    estimator.covariance_age_s = 0.0


@compiled
def follow_gyro(estimator: Estimator, gyro_body: Vec, step_s: float) -> None:
    before = estimator.omega_body
    now = gyro_body - estimator.bias_body
    turn = (before + now) * (0.5 * step_s) + cross(before, now) * (step_s * step_s / 12.0)
    estimator.attitude = turned(estimator.attitude, turn)
    estimator.omega_body = now
    estimator.covariance_age_s += step_s


@compiled
def attitude_sigma_rad(estimator: Estimator) -> float:
    """The uncertainty about each axis, as a root mean square."""
    p = estimator.angle_covariance
    return math.sqrt((p.x.x + p.y.y + p.z.z) / 3.0) if estimator.valid else math.pi


@compiled
def age_covariance(estimator: Estimator) -> None:
    dt = estimator.covariance_age_s
    turn = compose(conjugate(estimator.covariance_attitude), estimator.attitude)
    back = Mat(unrotate(turn, X_AXIS), unrotate(turn, Y_AXIS), unrotate(turn, Z_AXIS))
    carry = transposed(back)
    turning_rad_s = estimator.gyro_share_error * norm(estimator.omega_body)
    mixed = product(carry, estimator.cross_covariance)
    estimator.angle_covariance = (
        product(product(carry, estimator.angle_covariance), back)
        - (mixed + transposed(mixed)) * dt
        + estimator.bias_covariance * (dt * dt)
        + EYE * ((estimator.gyro_noise_rad_sqrt_s**2 + turning_rad_s**2 * _TURN_MEMORY_S) * dt)
    )
    estimator.cross_covariance = mixed - estimator.bias_covariance * dt
    estimator.bias_covariance += EYE * (estimator.bias_walk_rad_s_sqrt_s**2 * dt)
    estimator.covariance_attitude = estimator.attitude
    estimator.covariance_age_s = 0.0


@compiled
def weigh_stars(
    estimator: Estimator, attitude: Quat, boresight_body: Vec, sigma_rad: float, roll: float
) -> None:
    """`roll` is how many times noisier the angle about the boresight is."""
    residual = turn_between(estimator.attitude, attitude)
    if not estimator.valid or norm(residual) > _LOST_RAD:
        restart(estimator, attitude, sigma_rad * roll)
        return
    noise = (EYE + outer(boresight_body, boresight_body) * (roll * roll - 1.0)) * sigma_rad**2
    _correct(estimator, residual, EYE, noise)


@compiled
def weigh_direction(estimator: Estimator, seen_body: Vec, known_gcrf: Vec, sigma_rad: float) -> None:
    """A direction tells the attitude about the two axes at right angles to it."""
    expected = unrotate(estimator.attitude, unit(known_gcrf))
    _correct(estimator, cross(unit(seen_body), expected), EYE - outer(expected, expected), EYE * sigma_rad**2)


@compiled
def _correct(estimator: Estimator, residual: Vec, sensitivity: Mat, noise: Mat) -> None:
    """The Kalman update for a measurement of the attitude error through a symmetric matrix."""
    of_angle = product(sensitivity, estimator.angle_covariance)
    of_bias = product(sensitivity, estimator.cross_covariance)
    weight = inverse(product(of_angle, sensitivity) + noise)
    angle_gain = product(transposed(of_angle), weight)
    bias_gain = product(transposed(of_bias), weight)
    estimator.attitude = estimator.covariance_attitude = turned(estimator.attitude, angle_gain @ residual)
    estimator.bias_body += bias_gain @ residual
    angles = estimator.angle_covariance - product(angle_gain, of_angle)
    biases = estimator.bias_covariance - product(bias_gain, of_bias)
    estimator.angle_covariance = (angles + transposed(angles)) * 0.5
    estimator.bias_covariance = (biases + transposed(biases)) * 0.5
    estimator.cross_covariance -= product(angle_gain, of_bias)
