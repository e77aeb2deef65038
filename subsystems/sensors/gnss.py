"""A GNSS receiver. Its antennas cover the whole sky, but it loses lock in a fast spin."""

from subsystems.sensors.readings import OrbitFix
from subsystems.sensors.sensor import Sensor, declare_sensor, error, poll
from twin.dynamics.body import Body
from twin.jit import compiled
from twin.noise import normal_vec
from twin.structs import Struct

declare_sensor("gnss", 5e3, "5 km")


class Gnss(Struct):
    sensor: Sensor
    velocity_sigma_m_s: float
    velocity_key: int
    fastest_rad_s: float


@compiled
def read_gnss(gnss: Gnss, body: Body, rate_rad_s: float, tick: int, out: OrbitFix) -> None:
    if poll(gnss.sensor, tick, out) and rate_rad_s <= gnss.fastest_rad_s:
        sigma_m_s = gnss.velocity_sigma_m_s * gnss.sensor.noise_scale
        out.valid, out.r_gcrf = True, body.r_gcrf + error(gnss.sensor, tick)
        out.v_gcrf = body.v_gcrf + normal_vec(gnss.velocity_key, tick) * sigma_m_s
