"""What a user's phase calls to burn, transfer, point and switch a payload.

Each call checks its arguments at once. A number is in the unit that ends its argument's name, and an astropy quantity
is converted to that.
"""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, Literal

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.fdir.safe_mode import leave_target
from agents.procedures.operating import manoeuvres
from agents.procedures.operating.modes import (
    AttitudeSettings,
    aims_of,
    attitude_objections,
    pointing_timetable,
    sees_target,
)
from agents.procedures.operating.orbit_changes import OrbitGoal, change_orbit
from agents.procedures.operating.payloads import lacking_device
from agents.procedures.pointing import following
from agents.procedures.proximity.camera_tracking import relative
from agents.procedures.routines import settle
from scenarios.loading.quantities import plain_value
from scenarios.loading.validation import validated
from subsystems.interface.bus import Process
from subsystems.interface.pointing import MOST_KNOTS, POINT, Pointing
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.core.errors import InputError
from twin.geometry.vectors import vec

_LOWEST_KM = 150.0
_NEAREST_KM = 5.0
"""Element sets are too rough to stop nearer to an object."""
_MOST_ECCENTRIC = 0.2


def burn(
    craft: Craft, delta_v_m_s: Sequence[float], frame: Literal["lvlh", "gcrf"] = "lvlh", *, in_s: float = 0.0
) -> Process[float]:
    """Gain a velocity: `yield from netsail.burn(craft, [0, 1.5, 0])`. Gives the m/s that the craft has counted.

    More than one firing gives is flown in parts, at the same place in successive orbits.

    Args:
        delta_v_m_s: Three parts. In LVLH they are radial (up), along the track, and along the orbit's normal.
        frame: "lvlh" or "gcrf".
        in_s: The least time from now to the middle of the first firing.

    Raises:
        InputError: An argument is unusable.
        PhaseFailed: The craft has not the propellant or the thrusters.
    """
    parts = plain_value("delta_v_m_s", delta_v_m_s)
    if not (isinstance(parts, list | tuple) and len(parts) == 3):
        remedy = "Give three parts, such as [0, 1.5, 0] for a prograde burn."
        raise InputError("burn, delta_v_m_s", f"{delta_v_m_s!r} is not a vector", remedy)
    wanted = vec([_number("burn", "delta_v_m_s", part, -math.inf) for part in parts])
    if str(frame).lower() not in ("lvlh", "gcrf"):
        raise InputError("burn, frame", f"there is no frame {frame!r}", 'Choose "lvlh" or "gcrf".')
    after_s = craft.now_s + _number("burn", "in_s", in_s, 0.0)
    return manoeuvres.burn_in_parts(craft, wanted, frame.lower() == "lvlh", after_s)


def transfer(
    craft: Craft,
    *,
    altitude_km: float | None = None,
    perigee_km: float | None = None,
    apogee_km: float | None = None,
    inclination_deg: float | None = None,
    target: int | None = None,
    behind_km: float = 40.0,
    days: float = 7.0,
) -> Steps:
    """Go to another orbit, or to a place behind a catalog object: `yield from netsail.transfer(craft, ...)`.

    Args:
        altitude_km: Of a circular orbit. Heights are of the mean orbit, above the equatorial radius.
        perigee_km: With `apogee_km`, in place of the altitude.
        inclination_deg: By itself, it leaves the orbit's size and shape as they are.
        target: A catalog number, in place of all those. It becomes the mission's target.
        behind_km: Where to stop behind it, by its element set.
        days: The time to take to it. A longer one is taken if that is much cheaper.

    Raises:
        InputError: An argument is unusable.
        PhaseFailed: The craft has not the propellant or the thrusters.
    """
    orbit = altitude_km, perigee_km, apogee_km, inclination_deg
    if (target is None) == all(each is None for each in orbit):
        remedy = "Give either a target, or some of altitude_km, perigee_km, apogee_km and inclination_deg."
        raise InputError("transfer", "it needs one place to go", remedy)
    if target is None:
        goal = _orbit_goal(*orbit)
        return _after_leaving(craft, change_orbit(craft, goal, "ask transfer() for a nearer orbit"))
    if not isinstance(target, Integral) or target not in craft.surveillance.catalog:
        raise InputError("transfer, target", f"the catalog has no object {target!r}", "Give its number.")
    behind_m = 1e3 * _number("transfer", "behind_km", behind_km, _NEAREST_KM)
    span_s = DAY_S * _number("transfer", "days", days, 0.1)
    return _after_leaving(craft, manoeuvres.go_behind(craft, int(target), behind_m, span_s))


def _after_leaving(craft: Craft, steps: Process[Any]) -> Steps:
    if craft.memory.relative is not None:
        yield from leave_target(craft)
    yield from steps


def _orbit_goal(altitude_km: Any, perigee_km: Any, apogee_km: Any, inclination_deg: Any) -> OrbitGoal:
    tilt_rad = None
    if inclination_deg is not None:
        tilt_rad = math.radians(_number("transfer", "inclination_deg", inclination_deg, 0.0, 180.0))
    if perigee_km is None and apogee_km is None:
        if altitude_km is None:
            return OrbitGoal(inclination_rad=tilt_rad)
        height_m = 1e3 * _number("transfer", "altitude_km", altitude_km, _LOWEST_KM)
        return OrbitGoal(EARTH_RADIUS_M + height_m, 0.0, tilt_rad)
    if altitude_km is not None or perigee_km is None or apogee_km is None:
        raise InputError(
            "transfer", "the orbit's size is unclear", "Give altitude_km, or both perigee_km and apogee_km."
        )
    low_km = _number("transfer", "perigee_km", perigee_km, _LOWEST_KM)
    low_m = EARTH_RADIUS_M + 1e3 * low_km
    highest_km = round((low_m * (1 + _MOST_ECCENTRIC) / (1 - _MOST_ECCENTRIC) - EARTH_RADIUS_M) / 1e3)
    high_m = EARTH_RADIUS_M + 1e3 * _number("transfer", "apogee_km", apogee_km, low_km, highest_km)
    return OrbitGoal((low_m + high_m) / 2, (high_m - low_m) / (high_m + low_m), tilt_rad)


def point(
    craft: Craft,
    pointing: Literal["sun", "nadir", "velocity", "inertial", "station", "target"],
    *,
    axis: Sequence[float] | None = None,
    direction_gcrf: Sequence[float] | None = None,
    station: str | None = None,
    target: int | None = None,
    roll: Literal["sun", "orbit"] = "sun",
) -> Steps:
    """Command an attitude, which holds until the next. With `yield from`, also wait until the craft has turned.

    The arguments are the keys of an operating mode. A target in sight is followed for one orbit, and another for as
    long as its element set is good: call again to renew either.

    Raises:
        InputError: An argument is unusable.
        PhaseFailed: There is no target, or the craft does not turn within an orbit.
    """
    given = {
        "pointing": pointing,
        "axis": axis,
        "direction_gcrf": direction_gcrf,
        "station": station,
        "target": target,
        "roll": roll,
    }
    table = {key: plain_value(key, value) for key, value in given.items() if value is not None}
    attitude = validated(AttitudeSettings, table, lambda key: f"point, {key}" if key else "point")
    for objection in attitude_objections(craft, attitude, "point, "):
        raise InputError(*objection)
    command = Pointing(mode=POINT)
    if sees_target(craft, attitude):
        offsets_gcrf = relative(craft).forecast(craft.period_s, MOST_KNOTS)["offset_gcrf"]
        command = following(craft.datasheet, craft.now_s, craft.period_s / (MOST_KNOTS - 1), offsets_gcrf)
    command.first, command.second = aims_of(craft, attitude)
    craft.point(command)
    if attitude.pointing in ("station", "target") and not sees_target(craft, attitude):
        craft.bus.run_timetable(pointing_timetable(craft, attitude))
    return _turned(craft, attitude.pointing)


def _turned(craft: Craft, name: str) -> Steps:
    if not (yield from settle(craft, craft.period_s)):
        raise PhaseFailed(f"cannot hold {name} pointing: see craft.adcs.wheels and slew_rate_deg_s")


def switch_payload(craft: Craft, on: bool, device: str | None = None) -> None:
    """Switch the built-in payload (the camera, the range finder and the radar), or a device of your own by its name.

    Raises:
        InputError: The craft carries no such device.
    """
    if on not in (True, False):
        raise InputError(
            "switch_payload", f"{on!r} is not True or False", 'Write switch_payload(craft, True, "name").'
        )
    if device is None:
        craft.bus.switch_payload(bool(on))
    elif lack := lacking_device(craft, device):
        raise InputError("switch_payload, device", *lack)
    else:
        craft.bus.switch_device(device, bool(on))


def _number(call: str, name: str, given: Any, least: float, most: float = math.inf) -> float:
    value = plain_value(name, given)
    if isinstance(value, Real) and math.isfinite(value) and least <= float(value) <= most:
        return float(value)
    bounds = [f"at least {least:g}"] * math.isfinite(least) + [f"at most {most:g}"] * math.isfinite(most)
    remedy = f"Give a number{' of ' * bool(bounds)}{' and '.join(bounds)}."
    raise InputError(f"{call}, {name}", f"{given!r} is not allowed", remedy)
