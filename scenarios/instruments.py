"""Fitting the sensors, and telling the attitude filter how good they are meant to be."""

import math

from scenarios import hardware, sensor_tables
from scenarios.panels import on_box
from scenarios.parts import Parts
from subsystems.adcs.estimator import DAVENPORT, KALMAN, QUEST, Estimator
from subsystems.sensors.camera import Camera
from subsystems.sensors.gnss import Gnss
from subsystems.sensors.gyro import Gyro
from subsystems.sensors.magnetometer import Magnetometer
from subsystems.sensors.nadir_sensor import NadirSensor
from subsystems.sensors.range_finder import RangeFinder
from subsystems.sensors.sensor import Sensor
from subsystems.sensors.star_tracker import StarTracker
from subsystems.sensors.sun_sensor import CoarseSunSensor, SunSensor
from subsystems.state import CraftState
from twin.constants import HOUR_S
from twin.vectors import X_AXIS, unit, vec

_METHODS = {"kalman": KALMAN, "davenport": DAVENPORT, "quest": QUEST}
_FIELD_T = 2.5e-5
_FIELD_ERROR_INFLATION = 5.0
"""The magnetometer's offset does not average out, so the filter weighs it as a much larger noise."""


def fit_sensors(state: CraftState, craft: hardware.Craft, parts: Parts) -> None:
    tables = craft.sensors

    def sensor(name: str, sigma: float) -> Sensor:
        table = getattr(tables, name)
        period_ticks = max(1, round(state.computer.ticks_per_second / table.rate_hz))
        return Sensor(
            units=1 + table.spares,
            switched_on=table.fitted,
            period_ticks=period_ticks,
            noise_key=parts.key(name),
            sigma=sigma,
            on_cone=getattr(table, "error", None) == "cone",
        )

    gyro, field, sun, stars = tables.gyro, tables.magnetometer, tables.sun_sensor, tables.star_tracker
    state.computer.estimator = known = Estimator(
        gyro_noise_rad_sqrt_s=math.radians(gyro.noise_deg_sqrt_h) / math.sqrt(HOUR_S),
        bias_walk_rad_s_sqrt_s=math.radians(gyro.bias_walk_deg_h_sqrt_h) / HOUR_S**1.5,
        bias_sigma_rad_s=math.radians(gyro.bias_deg_h) / HOUR_S,
        star_sigma_rad=math.radians(stars.noise_arcsec / 3600),
        star_roll_factor=stars.roll_noise_arcsec / stars.noise_arcsec,
        sun_sigma_rad=math.radians(sun.noise_deg),
        field_sigma_rad=math.hypot(field.noise_nt, _FIELD_ERROR_INFLATION * field.offset_nt)
        * 1e-9
        / _FIELD_T,
        nadir_sigma_rad=math.radians(tables.nadir_sensor.noise_deg),
        coarse_sun_sigma_rad=math.radians(tables.coarse_sun_sensor.noise_deg),
        method=_METHODS[craft.adcs.estimator],
        sun_weight=sun.weight,
        nadir_weight=tables.nadir_sensor.weight,
        field_weight=field.weight,
        coarse_sun_weight=tables.coarse_sun_sensor.weight,
    )
    gyro_hz = min(gyro.rate_hz, state.computer.ticks_per_second)
    state.gyro = Gyro(
        sensor=sensor("gyro", known.gyro_noise_rad_sqrt_s * math.sqrt(gyro_hz)),
        full_scale_rad_s=math.radians(gyro.full_scale_deg_s),
        bias_body=vec(parts.draw("gyro").normal(0.0, known.bias_sigma_rad_s, 3)),
        bias_walk_rad_s_sqrt_s=known.bias_walk_rad_s_sqrt_s,
        walk_key=parts.key("gyro bias"),
    )
    state.magnetometer = Magnetometer(
        sensor=sensor("magnetometer", field.noise_nt * 1e-9),
        offset_body=vec(parts.draw("magnetometer").normal(0.0, field.offset_nt * 1e-9, 3)),
    )
    state.sun_sensor = SunSensor(
        sensor=sensor("sun_sensor", known.sun_sigma_rad),
        boresight_body=unit(vec(sun.boresight)),
        at_body=on_box(craft.size_m, vec(sun.boresight)),
        cos_half_view=_cos(sun.field_of_view_deg / 2),
    )
    state.coarse_sun_sensor = CoarseSunSensor(
        sensor=sensor("coarse_sun_sensor", known.coarse_sun_sigma_rad), half_size_m=vec(craft.size_m) / 2
    )
    state.nadir_sensor = _nadir_sensor(craft, sensor("nadir_sensor", known.nadir_sigma_rad))
    state.star_tracker = StarTracker(
        sensor=sensor("star_tracker", known.star_sigma_rad),
        roll_factor=known.star_roll_factor,
        cos_sun_exclusion=_cos(stars.sun_exclusion_deg),
        earth_exclusion_rad=math.radians(stars.earth_exclusion_deg),
        fastest_rad_s=math.radians(stars.max_rate_deg_s),
        count=len(stars.heads),
    )
    for head, boresight in zip(state.star_tracker.heads, stars.heads, strict=False):
        head.boresight_body = unit(vec(boresight))
    state.gnss = Gnss(
        sensor=sensor("gnss", tables.gnss.noise_m),
        velocity_sigma_m_s=tables.gnss.noise_m_s,
        velocity_key=parts.key("gnss velocity"),
        fastest_rad_s=math.radians(tables.gnss.max_rate_deg_s),
    )
    state.camera = _camera(tables.camera, sensor("camera", math.radians(tables.camera.noise_deg)))
    state.range_finder = _range_finder(
        tables.range_finder, sensor("range_finder", tables.range_finder.noise_m)
    )


def _nadir_sensor(craft: hardware.Craft, sensor: Sensor) -> NadirSensor:
    table = craft.sensors.nadir_sensor
    return NadirSensor(
        sensor=sensor,
        boresight_body=unit(vec(table.boresight)),
        at_body=on_box(craft.size_m, vec(table.boresight)),
        cos_half_view=_cos(table.field_of_view_deg / 2),
        infrared=table.infrared,
    )


def _camera(table: sensor_tables.Camera, sensor: Sensor) -> Camera:
    return Camera(
        sensor=sensor,
        boresight_body=X_AXIS,
        half_view_rad=math.radians(table.field_of_view_deg / 2),
        cos_sun_exclusion=_cos(table.sun_exclusion_deg),
        faintest_magnitude=table.faintest_magnitude,
        reach_m=table.reach_m or math.inf,
        pixel_rad=math.radians(table.field_of_view_deg) / table.pixels,
    )


def _range_finder(table: sensor_tables.RangeFinder, sensor: Sensor) -> RangeFinder:
    return RangeFinder(
        sensor=sensor,
        boresight_body=X_AXIS,
        half_view_rad=math.radians(table.field_of_view_deg / 2),
        cos_sun_exclusion=_cos(table.sun_exclusion_deg),
        reach_m=table.reach_m,
        noise_per_m=table.noise_per_km_m / 1e3,
    )


def _cos(angle_deg: float) -> float:
    return math.cos(math.radians(angle_deg))
