"""The attitude that a pointing command asks for, at one place and time."""

from subsystems.interface.pointing import (
    NADIR,
    ORBIT_NORMAL,
    ORBITER,
    SIGHT,
    STATION,
    SUN,
    TURNING,
    VELOCITY,
    Aim,
    Pointing,
    Track,
)
from twin.core.jit import compiled
from twin.geometry.quaternions import Quat, align, from_rotation_vector, rotate
from twin.geometry.vectors import Vec, cross, unit


@compiled
def expected_sight(track: Track, time_s: float) -> Vec:
    place = min(max((time_s - track.start_s) / track.spacing_s, 0.0), track.count - 1.0)
    index = max(0, min(int(place), track.count - 2))
    before = track.knots[index].offset_gcrf
    after = track.knots[index + 1].offset_gcrf
    return unit(before + (after - before) * (place - index))


@compiled
def wanted_attitude(pointing: Pointing, time_s: float, r_gcrf: Vec, v_gcrf: Vec, sun_gcrf: Vec) -> Quat:
    first = _direction(pointing.first, pointing.track, time_s, r_gcrf, v_gcrf, sun_gcrf)
    second = _direction(pointing.second, pointing.track, time_s, r_gcrf, v_gcrf, sun_gcrf)
    return align(pointing.first.axis_body, pointing.second.axis_body, first, second)


@compiled
def _direction(aim: Aim, track: Track, time_s: float, r_gcrf: Vec, v_gcrf: Vec, sun_gcrf: Vec) -> Vec:
    if aim.at == SUN:
        return sun_gcrf - r_gcrf
    if aim.at == NADIR:
        return -r_gcrf
    if aim.at == VELOCITY:
        return v_gcrf
    if aim.at == ORBIT_NORMAL:
        return cross(r_gcrf, v_gcrf)
    if aim.at == SIGHT:
        return expected_sight(track, time_s) + track.correction_gcrf
    if aim.at in (STATION, ORBITER):
        since_s = time_s - aim.place_s
        return (
            aim.place_gcrf + (aim.velocity_gcrf + aim.acceleration_gcrf * (0.5 * since_s)) * since_s - r_gcrf
        )
    if aim.at == TURNING:
        return rotate(from_rotation_vector(aim.turning_gcrf * (time_s - aim.place_s)), aim.direction_gcrf)
    return aim.direction_gcrf
