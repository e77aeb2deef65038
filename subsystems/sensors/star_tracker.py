"""A star tracker with one or more heads. The Sun, the Earth's limb or a fast turn blinds a head."""

import math
from typing import Annotated

from pydantic import Field

from subsystems.as_built import Alignment
from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.readings import StarFix
from subsystems.sensors.common.sensor import (
    ALIGNMENT,
    DELAY,
    Sensor,
    SensorSettings,
    build_sensor,
    cos_deg,
    mounting_turn,
    noise,
    poll,
)
from subsystems.sensors.common.view import View, height_above_limb_rad
from twin.core.jit import compiled
from twin.core.settings import Cone, Direction, NotNegative, Positive
from twin.core.structs import Array, Struct
from twin.geometry.quaternions import rotate, turned
from twin.geometry.vectors import Vec, dot, norm, unit, vec

MOST_HEADS = 4


class Head(Struct):
    boresight_body: Vec


class StarTrackerSettings(SensorSettings):
    noise_arcsec: Positive = 25.0
    roll_noise_arcsec: Positive = 150.0
    alignment_deg: Alignment = 0.05
    delay_error_s: NotNegative = 0.01
    heads: list[Direction] = Field([[0.0, 1.0, 0.0], [0.0, -1.0, 0.0]], min_length=1, max_length=4)
    sun_exclusion_deg: Cone = 35.0
    earth_exclusion_deg: Cone = 15.0
    max_rate_deg_s: Positive = 2.0


class StarTracker(Struct):
    sensor: Sensor
    roll_factor: float
    """How many times noisier the angle about the boresight is."""
    cos_sun_exclusion: float
    earth_exclusion_rad: float
    fastest_rad_s: float
    count: int
    heads: Annotated[Array[Head], MOST_HEADS]


@compiled
def read_star_tracker(tracker: StarTracker, view: View, out: StarFix) -> None:
    if not poll(tracker.sensor, view.tick, out) or norm(view.rotation.omega_body) > tracker.fastest_rad_s:
        return
    for index in range(tracker.count):
        axis = tracker.heads[index].boresight_body
        looking = rotate(view.rotation.attitude, axis)
        dazzled = (
            view.ambient.sunlight > 0.0 and dot(looking, view.ambient.to_sun_gcrf) > tracker.cos_sun_exclusion
        )
        if not dazzled and height_above_limb_rad(view.body.r_gcrf, looking) > tracker.earth_exclusion_rad:
            turn = noise(tracker.sensor, view.tick) * (
                1.0 if tracker.sensor.deceived else tracker.sensor.sigma
            )
            turn += axis * (dot(turn, axis) * (tracker.roll_factor - 1.0)) + tracker.sensor.bias
            turn += mounting_turn(tracker.sensor, view.rotation.omega_body)
            out.valid, out.attitude, out.boresight_body = True, turned(view.rotation.attitude, turn), axis
            return


def _build(table: StarTrackerSettings, blueprint: Blueprint) -> StarTracker:
    tracker = StarTracker(
        sensor=build_sensor("star_tracker", table, blueprint, math.radians(table.noise_arcsec / 3600)),
        roll_factor=table.roll_noise_arcsec / table.noise_arcsec,
        cos_sun_exclusion=cos_deg(table.sun_exclusion_deg),
        earth_exclusion_rad=math.radians(table.earth_exclusion_deg),
        fastest_rad_s=math.radians(table.max_rate_deg_s),
        count=len(table.heads),
    )
    for head, boresight in zip(tracker.heads, table.heads, strict=False):
        head.boresight_body = unit(vec(boresight))
    return tracker


STAR_TRACKER = declare_sensor(
    "star_tracker",
    StarTrackerSettings,
    _build,
    read_star_tracker,
    bulk=lambda table: laws.sensor(0.12, 25 / table.noise_arcsec).times(len(table.heads)),
    limits=lambda table: limits.at_least("noise_arcsec", table.noise_arcsec, 0.2, "arcsec", "star tracker"),
    roles=[Role.ATTITUDE, Role.RELATIVE_NAVIGATION],
    output=SignalKind.STAMPED,
    tolerances={"alignment": ALIGNMENT, "delay": DELAY},
    bias=(math.radians(3), "3°"),
    false_target="It matches the wrong stars, and jumps about.",
    stale=stale_monitor("the star tracker is", for_s=3, last_step="degrade", severity="situational"),
    monitors={
        "star_tracker_error": Monitor(
            text="the star tracker disagrees with the other sensors",
            channel="star_tracker_error_rad",
            above=0.02,
            for_s=15,
            severity="situational",
            escalation=["spare", "degrade"],
        ),
    },
)
