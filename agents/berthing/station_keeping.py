"""Holding at a safe point, on the track a few metres from the target."""

from agents.aborts import NoGo
from agents.berthing.estimates import side_of_target
from agents.berthing.path_following import SLACK_S
from agents.craft import Craft, Steps
from agents.guidance.close.settings import GuidanceSettings
from agents.guidance.hops import aiming_burn, clearance_m, hold_point, stopping_burn
from agents.procedures.burns import burn
from agents.procedures.pointing import facing_sun
from agents.procedures.proximity.camera_tracking import look, relative, watch
from subsystems.interface.segment import Above, Fidelity
from twin.geometry.vectors import norm

LOOK_S = 200.0
_RETURN_S, _RETURN_M_S = 500.0, 0.02
"""The craft heads for the point so as to reach it in this time, but no faster than this."""
_DEAD_BAND = 0.02
"""As a share of the point's distance."""
_SUNNING_S = 1200.0
_TURNING_BACK_S = 600.0


def hold(craft: Craft, settings: GuidanceSettings, until_s: float) -> Steps:
    """Watch the target and keep station. A `NoGo` is only logged, since the craft is already at a safe point."""
    while craft.now_s < until_s - SLACK_S:
        try:
            if until_s - craft.now_s > LOOK_S / 4:
                yield from _trim(craft, settings)
            craft.bus.switch_payload(True)
            warning = [] if craft.telemetry.obstacle_radius_m else [Above("obstacle_radius_m", 1e-3)]
            yield from watch(craft, min(until_s, craft.now_s + LOOK_S), *warning)
        except NoGo as why:
            craft.log("holding", f"Holding at the safe point: {why}")


def off_station_m(craft: Craft, settings: GuidanceSettings) -> float:
    estimate = relative(craft).estimate
    return norm(estimate.offset_gcrf - hold_point(estimate, -side_of_target(craft) * settings.start_m)[0])


def sun_the_panels(craft: Craft, settings: GuidanceSettings, keep_out_m: float) -> Steps:
    """Charge for a while with the camera off, if the drift is safe, then sight the target and regain the station.

    Echoes alone, from a near side of unknown depth, do not tell the drift well enough to look away on.
    """
    seen = craft.now_s - relative(craft).estimate.seen_s < LOOK_S
    if seen and clearance_m(relative(craft), _SUNNING_S + _TURNING_BACK_S) > keep_out_m:
        craft.bus.switch_payload(False)
        craft.point(facing_sun(craft.datasheet))
        yield from craft.fly(Fidelity.SIX_DOF, _SUNNING_S)
        look(craft, _TURNING_BACK_S)
        yield from craft.fly(Fidelity.SIX_DOF, _TURNING_BACK_S - LOOK_S)
    yield from hold(craft, settings, craft.now_s + LOOK_S / 4)
    too_near = relative(craft).range_m < keep_out_m
    yield from _trim(craft, settings, LOOK_S if too_near else _SUNNING_S + _TURNING_BACK_S)


def _trim(craft: Craft, settings: GuidanceSettings, return_s: float = _RETURN_S) -> Steps:
    """Head for the safe point, or with an obstacle about, only stop."""
    now = relative(craft)
    hold_m = -side_of_target(craft) * settings.start_m
    return_s = min(max(return_s, off_station_m(craft, settings) / _RETURN_M_S), craft.period_s / 3)
    delta_v = aiming_burn(now, hold_m, craft.now_s + return_s, settings.model)
    if craft.telemetry.obstacle_radius_m:
        craft.fdir.report(craft, "obstacle")
        delta_v = stopping_burn(now)
    elif norm(delta_v) * return_s < max(_DEAD_BAND * settings.start_m, now.sigma_m):
        return
    craft.memory.planned_m_s += norm(delta_v)
    look(craft, LOOK_S)
    yield from burn(craft, delta_v, craft.now_s, "station keeping", turning=False)
