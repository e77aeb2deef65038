"""The pointing commands that phases use."""

import numpy as np

from subsystems.interface.datasheet import Datasheet
from subsystems.interface.pointing import (
    DAMP,
    FIXED,
    IDLE,
    NADIR,
    ORBIT_NORMAL,
    POINT,
    SIGHT,
    SUN,
    TORQUE,
    VELOCITY,
    Aim,
    Pointing,
)
from twin.core.structs import as_table
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, Vec, dot

_ECLIPTIC_POLE_GCRF = Vec(0.0, -0.3978, 0.9175)
"""Always square to the Sun, so it fixes the roll about the Sun line without a singularity."""


def idle() -> Pointing:
    return Pointing(mode=IDLE)


def rate_damping() -> Pointing:
    return Pointing(mode=DAMP)


def wheel_torque(torque_body: Vec) -> Pointing:
    return Pointing(mode=TORQUE, torque_body=torque_body)


def facing_sun(craft: Datasheet) -> Pointing:
    roll = Aim(axis_body=craft.thrust_axis_body, at=FIXED, direction_gcrf=_ECLIPTIC_POLE_GCRF)
    return Pointing(mode=POINT, first=_panels_to_sun(craft), second=roll)


def facing_zenith(craft: Datasheet) -> Pointing:
    """The panels' axis away from the Earth: the track frame of Gray et al. (2022)."""
    up = craft.panel_axis_body
    across = Aim(axis_body=Y_AXIS if abs(dot(up, Y_AXIS)) < 0.9 else Z_AXIS, at=ORBIT_NORMAL)
    return Pointing(mode=POINT, first=Aim(axis_body=-up, at=NADIR), second=across)


def nose_first() -> Pointing:
    across = Aim(axis_body=Y_AXIS, at=ORBIT_NORMAL)
    return Pointing(mode=POINT, first=Aim(axis_body=X_AXIS, at=VELOCITY), second=across)


def thrusting_along(craft: Datasheet, direction_gcrf: Vec) -> Pointing:
    thrust = Aim(axis_body=craft.thrust_axis_body, at=FIXED, direction_gcrf=direction_gcrf)
    return Pointing(mode=POINT, first=thrust, second=_panels_to_sun(craft))


def following(
    craft: Datasheet, start_s: float, spacing_s: float, offsets_gcrf: np.ndarray, roll: Aim | None = None
) -> Pointing:
    """The camera on a predicted track. Unless a roll is given, the panels turn to the Sun."""
    pointing = Pointing(
        mode=POINT,
        first=Aim(axis_body=craft.camera_axis_body, at=SIGHT),
        second=roll or _panels_to_sun(craft),
    )
    track = pointing.track
    track.start_s = start_s
    track.spacing_s = spacing_s
    track.count = len(offsets_gcrf)
    as_table(track.knots)["offset_gcrf"][: track.count] = offsets_gcrf
    return pointing


def _panels_to_sun(craft: Datasheet) -> Aim:
    return Aim(axis_body=craft.panel_axis_body, at=SUN)
