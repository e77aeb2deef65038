"""From the craft's estimates to what close guidance is told."""

import numpy as np

from agents.aborts import PhaseFailed
from agents.craft import Craft
from agents.guidance.close.scene import Motion, Scene
from agents.guidance.close.settings import GuidanceSettings, Zone
from agents.navigation.spin import SpinFilter
from agents.procedures.proximity.camera_tracking import relative
from twin.geometry.vectors import dot, unit

_OBSTACLE_MARGIN_M = 0.3


def spin_of(craft: Craft) -> SpinFilter:
    if (spin := relative(craft).spin) is None:
        raise PhaseFailed("the target has not been inspected")
    return spin


def side_of_target(craft: Craft) -> float:
    """−1 behind the target, and 1 ahead of it."""
    estimate = relative(craft).estimate
    return -1.0 if dot(estimate.offset_gcrf, estimate.v_gcrf) > 0 else 1.0


def state_of(craft: Craft) -> np.ndarray:
    estimate = relative(craft).estimate
    return -np.array([*estimate.offset_gcrf, *estimate.rate_gcrf])


def motion_of(craft: Craft) -> Motion:
    own = craft.telemetry
    return Motion(own.time_s, state_of(craft), own.attitude, own.omega_body.x)


def own_inertia_kg_m2(craft: Craft, with_kit: bool) -> np.ndarray:
    """The craft's inertia: the datasheet's, which includes any kit, scaled down by mass if the kit is gone."""
    sheet = craft.datasheet
    kit = craft.datasheet.berthing.kit
    gone = kit.mass_kg / sheet.berthing.launch_mass_kg if kit and not with_kit else 0.0
    return np.array(sheet.inertia_kg_m2) * (1 - gone)


def scene_of(craft: Craft, settings: GuidanceSettings) -> Scene:
    own = craft.telemetry
    obstacles = []
    if own.obstacle_radius_m:
        obstacles.append(
            Zone(centre_m=list(own.obstacle_lvlh), radius_m=own.obstacle_radius_m + _OBSTACLE_MARGIN_M)
        )
    return Scene(
        settings,
        craft.datasheet,
        craft.mass_kg,
        own_inertia_kg_m2(craft, own.kits_aboard > 0),
        spin_of(craft),
        own.time_s,
        own.r_gcrf,
        own.v_gcrf,
        np.array(unit(craft.almanac.sun_gcrf(own.time_s))),
        tuple(obstacles),
    )
