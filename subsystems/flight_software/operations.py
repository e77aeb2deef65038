"""Running a timetable on board: choosing the mode from the craft's own orbit, aiming, and keeping accounts."""

import math
from typing import Annotated

from subsystems.comms.radio import Radio
from subsystems.flight_software.computer import Computer
from subsystems.interface.pointing import ORBITER, POINT, STATION, Aim
from subsystems.interface.timetable import (
    ANY_STATION,
    AS_RATED,
    IN_ECLIPSE,
    IN_SUNLIGHT,
    MOST_MODES,
    OVER_STATION,
    Mode,
    Timetable,
)
from twin.astro.brouwer import osculating
from twin.astro.constants import EARTH_RATE_RAD_S
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.dynamics.forces import oblate_gravity
from twin.dynamics.mean_orbit import MeanOrbit, drifted_ellipse, ellipse_of
from twin.environment.radiation import sunlight
from twin.environment.sky import Sky, sun_position
from twin.geometry.vectors import Vec, cross, dot, transposed, unit

NO_MODE = -1
_RESUME_MARGIN = 0.05
"""A mode with a least charge starts only this far above it, so that it does not flicker."""
_EDGE_SLACK_S = 1e-3


class ModeAccount(Struct):
    time_s: float
    shed_s: float
    """With a load that the mode asks for shed."""
    adrift_s: float
    """Without an attitude."""
    used_j: float
    made_bit: float


class Operations(Struct):
    running: bool
    timetable: Timetable
    mode: int = NO_MODE
    power_w: float = AS_RATED
    data_bit_s: float = AS_RATED
    orbiter: MeanOrbit
    accounts: Annotated[Array[ModeAccount], MOST_MODES]
    sent_bit: float
    dropped_bit: float
    lowest_charge: float = 1.0


@compiled
def choose_mode(
    operations: Operations, computer: Computer, radio: Radio, sky: Sky, time_s: float, charge: float
) -> None:
    """Find whose turn it is, and command its attitude."""
    table = operations.timetable
    share = (time_s + _EDGE_SLACK_S - table.start_s) / table.cycle_s % 1.0
    chosen = table.count - 1
    for index in range(table.count - 1):
        mode = table.modes[index]
        margin = _RESUME_MARGIN if mode.min_charge > 0.0 and index != operations.mode else 0.0
        due = mode.from_share <= share < mode.to_share and charge >= min(mode.min_charge + margin, 1.0)
        if due and _is_triggered(mode, computer.r_gcrf, radio, sky, time_s):
            chosen = index
            break
    mode = table.modes[chosen]
    pointing = computer.pointing
    computer.pointing_is_new = computer.pointing_is_new or chosen != operations.mode
    operations.mode = chosen
    pointing.mode = POINT
    _copy_aim(mode.first, pointing.first)
    _copy_aim(mode.second, pointing.second)
    if mode.first.at == STATION:
        _aim_at_station(pointing.first, mode, computer.r_gcrf, radio, sky, time_s)
    elif mode.first.at == ORBITER:
        _aim_at_orbiter(pointing.first, operations, sky, time_s)


@compiled
def next_turn_s(operations: Operations, time_s: float) -> float:
    """When some mode's part of the cycle next ends."""
    table = operations.timetable
    cycles = (time_s + _EDGE_SLACK_S - table.start_s) / table.cycle_s
    soonest = math.inf
    for index in range(table.count):
        mode = table.modes[index]
        if mode.to_share - mode.from_share < 1.0:
            soonest = min(soonest, math.floor(cycles - mode.to_share) + 1.0 + mode.to_share)
            soonest = min(soonest, math.floor(cycles) + 1.0)
    return table.start_s + soonest * table.cycle_s


@compiled
def _is_triggered(mode: Mode, r_gcrf: Vec, radio: Radio, sky: Sky, time_s: float) -> bool:
    if mode.when == OVER_STATION:
        return _highest_station(mode, r_gcrf, radio, sky, time_s)[1] >= 0.0
    if mode.when in (IN_SUNLIGHT, IN_ECLIPSE):
        return (sunlight(r_gcrf, sun_position(sky, time_s)) > 0.5) == (mode.when == IN_SUNLIGHT)
    return True


@compiled
def _highest_station(mode: Mode, r_gcrf: Vec, radio: Radio, sky: Sky, time_s: float) -> tuple[int, float]:
    """Of the mode's stations, the one that has the craft highest, and the sine of that less the sine of its mask."""
    r_fixed = _about_pole(sky.gcrf_to_teme @ r_gcrf, -_earth_angle_rad(sky, time_s))
    best = 0
    best_height = -math.inf
    for index in range(radio.count):
        station = radio.stations[index]
        height = dot(unit(r_fixed - station.r_fixed), station.up_fixed) - station.sin_mask
        if mode.station in (ANY_STATION, index) and height > best_height:
            best = index
            best_height = height
    return best, best_height


@compiled
def _aim_at_station(aim: Aim, mode: Mode, r_gcrf: Vec, radio: Radio, sky: Sky, time_s: float) -> None:
    station = radio.stations[_highest_station(mode, r_gcrf, radio, sky, time_s)[0]]
    spin = sky.gcrf_to_teme.z * EARTH_RATE_RAD_S
    aim.place_s = time_s
    aim.place_gcrf = transposed(sky.gcrf_to_teme) @ _about_pole(
        station.r_fixed, _earth_angle_rad(sky, time_s)
    )
    aim.velocity_gcrf = cross(spin, aim.place_gcrf)
    aim.acceleration_gcrf = cross(spin, aim.velocity_gcrf)


@compiled
def _aim_at_orbiter(aim: Aim, operations: Operations, sky: Sky, time_s: float) -> None:
    pole = sky.gcrf_to_teme.z
    orbit = drifted_ellipse(ellipse_of(operations.orbiter), sky, time_s - operations.timetable.orbiter_s)
    aim.place_s = time_s
    aim.place_gcrf, aim.velocity_gcrf = osculating(orbit, pole, sky.zonal_degree)
    aim.acceleration_gcrf = oblate_gravity(pole, aim.place_gcrf)


@compiled
def _copy_aim(source: Aim, aim: Aim) -> None:
    aim.axis_body = source.axis_body
    aim.at = source.at
    aim.direction_gcrf = source.direction_gcrf


@compiled
def _earth_angle_rad(sky: Sky, time_s: float) -> float:
    return sky.sidereal_angle_rad + EARTH_RATE_RAD_S * (time_s - sky.noon_s)


@compiled
def _about_pole(place: Vec, angle_rad: float) -> Vec:
    cos = math.cos(angle_rad)
    sin = math.sin(angle_rad)
    return Vec(cos * place.x - sin * place.y, sin * place.x + cos * place.y, place.z)
