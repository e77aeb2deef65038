"""The `[craft.sensors]` tables. Noise is one sigma."""

from typing import Literal

from pydantic import Field

from agents.settings import NotNegative, Positive, Settings
from scenarios.table_types import Cone, Direction, Spares


class Sensor(Settings):
    fitted: bool = True
    spares: Spares = 0
    rate_hz: Positive = 1.0


class Gyro(Sensor):
    rate_hz: Positive = 5.0
    noise_deg_sqrt_h: Positive = 0.15
    bias_deg_h: NotNegative = 10.0
    bias_walk_deg_h_sqrt_h: NotNegative = 1.0
    full_scale_deg_s: Positive = 400.0


class Magnetometer(Sensor):
    rate_hz: Positive = 5.0
    noise_nt: Positive = 50.0
    offset_nt: NotNegative = 150.0
    weight: Positive = 0.556


class DirectionSensor(Sensor):
    noise_deg: Positive = 0.3
    error: Literal["normal", "cone"] = "normal"
    """One sigma on each axis, or always just `noise_deg` off, to a random side."""
    weight: Positive = 1.0
    """In Davenport's method and QUEST. The defaults are those of Gray et al. (2022), table 2."""


class SunSensor(DirectionSensor):
    boresight: Direction = [0.0, 0.0, 1.0]
    field_of_view_deg: Cone = 120.0


class CoarseSunSensor(DirectionSensor):
    fitted: bool = False
    noise_deg: Positive = 10.0
    weight: Positive = 0.02


class NadirSensor(DirectionSensor):
    fitted: bool = False
    noise_deg: Positive = 0.2
    boresight: Direction = [1.0, 0.0, 0.0]
    field_of_view_deg: Cone = 180.0
    infrared: bool = False
    """Otherwise it needs daylight below."""


class StarTracker(Sensor):
    noise_arcsec: Positive = 25.0
    roll_noise_arcsec: Positive = 150.0
    heads: list[Direction] = Field([[0.0, 1.0, 0.0], [0.0, -1.0, 0.0]], min_length=1, max_length=4)
    sun_exclusion_deg: Cone = 35.0
    earth_exclusion_deg: Cone = 15.0
    max_rate_deg_s: Positive = 2.0


class Gnss(Sensor):
    noise_m: Positive = 2.0
    noise_m_s: Positive = 0.02
    max_rate_deg_s: Positive = 20.0


class Camera(Sensor):
    noise_deg: Positive = 0.02
    field_of_view_deg: Cone = 16.0
    pixels: int = Field(1024, ge=1)
    faintest_magnitude: float = 7.0
    reach_m: Positive | None = None
    """Beyond it nothing is detected. Unset, only brightness limits the range."""
    sun_exclusion_deg: Cone = 30.0


class RangeFinder(Sensor):
    noise_m: Positive = 0.1
    noise_per_km_m: NotNegative = 1.0
    field_of_view_deg: Cone = 4.0
    reach_m: Positive = 1500.0
    sun_exclusion_deg: Cone = 10.0


class Sensors(Settings):
    gyro: Gyro = Gyro()
    magnetometer: Magnetometer = Magnetometer()
    sun_sensor: SunSensor = SunSensor()
    coarse_sun_sensor: CoarseSunSensor = CoarseSunSensor()
    nadir_sensor: NadirSensor = NadirSensor()
    star_tracker: StarTracker = StarTracker()
    gnss: Gnss = Gnss()
    camera: Camera = Camera()
    range_finder: RangeFinder = RangeFinder()
