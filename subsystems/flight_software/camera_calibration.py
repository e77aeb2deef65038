"""The camera's alignment, learnt in flight from the stars that it and the star tracker both see."""

import math

from subsystems.adcs.estimator import Estimator, attitude_sigma_rad
from subsystems.interface.telemetry import Checks
from subsystems.sensors.common.readings import Bearing
from twin.core.jit import compiled
from twin.core.structs import Struct
from twin.geometry.quaternions import Quat, turn_between, turned
from twin.geometry.vectors import X_AXIS, ZERO, Vec, dot, norm

_GATE_SIGMAS = 7.0
_LEAST_GAIN = 0.01
_SMOOTHING = 0.15


class CameraCalibration(Struct):
    turn: Vec
    """From the axes of the attitude estimate to the camera's."""
    variance_rad2: float
    first_variance_rad2: float
    """Before any stars."""
    fixes: int
    star_sigma_rad: float
    star_roll_factor: float
    """These two rate the attitude that the camera's stars give."""


@compiled
def sees_stars(camera: Bearing, tick: int) -> bool:
    return camera.has_stars and camera.stamp == tick


@compiled
def align_camera(calibration: CameraCalibration, estimator: Estimator, camera: Bearing, out: Checks) -> None:
    """Take in one image's stars. The first is believed. Later ones far from the estimate show a fault instead."""
    residual = turn_between(estimator.attitude, camera.attitude) - calibration.turn
    residual -= X_AXIS * residual.x  # a roll about the boresight hardly moves a bearing
    noise_rad2 = calibration.star_sigma_rad**2 + 3.0 * attitude_sigma_rad(estimator) ** 2
    if calibration.fixes:
        out.camera_shift_rad += _SMOOTHING * (norm(residual) - out.camera_shift_rad)
        if dot(residual, residual) > _GATE_SIGMAS**2 * (calibration.variance_rad2 + noise_rad2):
            return
    calibration.fixes += 1
    gain = max(_LEAST_GAIN, 1.0 / calibration.fixes)
    calibration.turn += residual * gain
    calibration.variance_rad2 = noise_rad2 * gain


def forget_alignment(calibration: CameraCalibration) -> None:
    calibration.turn = ZERO
    calibration.variance_rad2 = calibration.first_variance_rad2
    calibration.fixes = 0


@compiled
def camera_attitude(
    calibration: CameraCalibration, estimator: Estimator, camera: Bearing, tick: int
) -> tuple[Quat, float]:
    """The camera's attitude and its sigma: from the image's own stars if it has any, and else from the estimate."""
    if sees_stars(camera, tick):
        return camera.attitude, calibration.star_sigma_rad
    sigma_rad = math.sqrt(attitude_sigma_rad(estimator) ** 2 + calibration.variance_rad2)
    return turned(estimator.attitude, calibration.turn), sigma_rad
