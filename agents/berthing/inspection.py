"""The inspection: learning the tumble in what light there is, and waiting for a go."""

import math

import numpy as np

from agents.aborts import Abandon
from agents.berthing.estimates import scene_of, side_of_target, spin_of
from agents.berthing.keep_out import station_keep_out_m
from agents.berthing.station_keeping import LOOK_S, hold, off_station_m, sun_the_panels
from agents.craft import Craft, Steps
from agents.guidance.close.approach import plan_approach, rank_starts
from agents.guidance.close.berth import rate_limit
from agents.guidance.close.path import GuidedPath
from agents.guidance.close.scene import Scene
from agents.guidance.close.settings import GuidanceSettings
from agents.guidance.viewing import lit_for_s
from agents.navigation.spin import SpinFilter
from agents.procedures.proximity.camera_tracking import relative
from subsystems.interface.bus import Process
from twin.astro.constants import HOUR_S
from twin.core.settings import Positive, Settings, Share

_START_STEP_S = 10.0
_LONGEST_WAIT_S = 900.0
_STARTS_A_LOOK = 3
_MOST_STARTS = 15
_FRESH_S = 10.0
_LEAST_FIXES = 200
_ON_STATION = 0.1
"""As a share of the safe point's distance."""
_CHARGE_TO_SPARE = 0.1
_TOO_FAR = (
    ", and no pose from {:.0f} m: a small target needs less in phases.rendezvous.hold_points_m and keep_out_m"
)


class InspectionSettings(Settings):
    light_min: Positive = 130.0
    """How long the camera must have measured the target's pose before the estimate of its tumble is trusted."""
    max_attitude_error_deg: Positive = 1.0
    """The largest one-sigma error in the estimate of the target's attitude at which an approach may start."""
    min_charge: Share = 0.7
    """With less, the approach is postponed."""
    patience_h: Positive = 24.0
    """The longest wait for enough usable light, and then again for a go for the approach."""


def inspect(craft: Craft, settings: InspectionSettings, guidance: GuidanceSettings) -> Steps:
    """Hold at the guidance's safe point until the camera has had its light."""
    spin = relative(craft).spin = SpinFilter()
    relative(craft).loosen()  # until now its ranges were to a near side of unknown depth
    craft.bus.find_pose(True)
    start_s = craft.now_s
    while spin.estimate.light_s < 60 * settings.light_min:
        if craft.now_s > start_s + settings.patience_h * HOUR_S:
            raise Abandon(
                f"the camera had only {spin.estimate.light_s / 60:.0f} min of usable light"
                + ("" if spin.estimate.fixes else _TOO_FAR.format(guidance.start_m)),
                cause="the camera had too little usable light",
            )
        yield from hold(craft, guidance, craft.now_s + LOOK_S)
        if spin.estimate.fixes >= _LEAST_FIXES:
            _check_room(scene_of(craft, guidance))
    light_min = spin.estimate.light_s / 60
    rate_deg_s = math.degrees(spin.rate_rad_s)
    orbits = (craft.now_s - start_s) / craft.period_s
    text = (
        f"The target turns at {rate_deg_s:.2f} °/s, from {light_min:.0f} min of light in {orbits:.1f} orbits"
    )
    craft.log("inspected", text, rate_deg_s=rate_deg_s, light_min=light_min, orbits=orbits)


def await_go(craft: Craft, settings: InspectionSettings, guidance: GuidanceSettings) -> Process[GuidedPath]:
    """Hold until the start of an approach that keeps every limit. Raises `Abandon` if there is none."""
    give_up_s = craft.now_s + settings.patience_h * HOUR_S
    failed: list[GuidedPath] = []
    if spin_of(craft).estimate.fixes >= _LEAST_FIXES:
        _check_room(scene_of(craft, guidance))
    while True:
        if craft.telemetry.charge < settings.min_charge:
            yield from _recharge(craft, settings, guidance, give_up_s)
        scene = scene_of(craft, guidance)
        wait_s = LOOK_S
        if not (objection := _objection(craft, settings, guidance)):
            _check_rate(craft, scene)
            objection = "the docking point is never in good light"
            for start_s in _likely_starts_s(craft, scene):
                path = plan_approach(scene, scene.waiting(start_s, side_of_target(craft)))
                if not path.broken:
                    yield from hold(craft, guidance, start_s)
                    return path
                failed = [*failed, path]
                wait_s = _LONGEST_WAIT_S
        if failed:
            objection = f"every approach breaks {min(failed, key=lambda path: path.shortfall).broken}"
        if craft.now_s > give_up_s or len(failed) >= _MOST_STARTS:
            raise _no_go(craft, scene, objection, cause="no approach could be started in time")
        yield from hold(craft, guidance, craft.now_s + wait_s)


def _objection(craft: Craft, settings: InspectionSettings, guidance: GuidanceSettings) -> str | None:
    spin = spin_of(craft)
    if craft.telemetry.charge < settings.min_charge:
        return f"the battery is at {craft.telemetry.charge:.0%}"
    if craft.now_s - spin.estimate.fixed_s > _FRESH_S:
        return "the camera has no pose"
    if spin.estimate.fixes < _LEAST_FIXES or spin.sigma_rad > math.radians(settings.max_attitude_error_deg):
        return "the tumble is not known well enough"
    if off_station_m(craft, guidance) > _ON_STATION * guidance.start_m:
        return "the craft cannot keep its station"
    return None


def _check_room(scene: Scene) -> None:
    needed_m = scene.sweeps_m + scene.settings.clearance_m
    if scene.settings.start_m < needed_m:
        raise Abandon(
            f"start_m is inside the target's sweep: it must be at least {needed_m:.1f} m",
            cause="start_m is inside the target's sweep",
        )


def _check_rate(craft: Craft, scene: Scene) -> None:
    if scene.spin.rate_rad_s > rate_limit(scene).rate_rad_s:
        raise _no_go(craft, scene, "the tumble is too fast", cause="the tumble is too fast")


def _no_go(craft: Craft, scene: Scene, reason: str, cause: str) -> Abandon:
    limit = rate_limit(scene)
    rate_deg_s = math.degrees(scene.spin.rate_rad_s)
    limit_deg_s = math.degrees(limit.rate_rad_s)
    text = f"{reason}: the target turns at {rate_deg_s:.2f} °/s, and the {limit.cause} allows {limit_deg_s:.2f} °/s"
    craft.log("no_go", f"No-go for the approach: {text}", rate_deg_s=rate_deg_s, limit_deg_s=limit_deg_s)
    return Abandon(text, cause=cause)


def _likely_starts_s(craft: Craft, scene: Scene) -> list[float]:
    """The most promising start times at which sunlight lasts through the approach and an abort from its end."""
    flight_s = scene.settings.duration_s + scene.settings.abort_s
    latest_s = lit_for_s(relative(craft), _LONGEST_WAIT_S + flight_s) - flight_s
    starts_s = math.ceil(craft.now_s) + np.arange(_START_STEP_S, latest_s, _START_STEP_S)
    return (
        rank_starts(scene, starts_s, side_of_target(craft))[:_STARTS_A_LOOK].tolist() if len(starts_s) else []
    )


def _recharge(
    craft: Craft, settings: InspectionSettings, guidance: GuidanceSettings, give_up_s: float
) -> Steps:
    scene = scene_of(craft, guidance)
    charge = craft.telemetry.charge
    start_s = craft.now_s
    craft.log("postponed", f"The approach is postponed: the battery is at {charge:.0%}", charge=charge)
    while (
        craft.telemetry.charge < min(settings.min_charge + _CHARGE_TO_SPARE, 0.99) and craft.now_s < give_up_s
    ):
        yield from sun_the_panels(craft, guidance, station_keep_out_m(craft, guidance, scene.sweeps_m))
    hours = (craft.now_s - start_s) / HOUR_S
    craft.log("recharged", f"The battery is at {craft.telemetry.charge:.0%} after {hours:.1f} h", hours=hours)
