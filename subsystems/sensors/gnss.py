"""A GNSS receiver. Its antennas cover the whole sky, but it loses lock in a fast spin."""

import math

from subsystems.as_built import Tolerance
from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.readings import OrbitFix
from subsystems.sensors.common.sensor import Sensor, SensorSettings, as_built, build_sensor, error, poll
from subsystems.sensors.common.view import View
from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.jit import compiled
from twin.core.settings import NotNegative, Positive
from twin.core.structs import Struct
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import ZERO, Vec, norm, vec


class GnssSettings(SensorSettings):
    noise_m: Positive = 2.0
    noise_m_s: Positive = 0.02
    bias_m: NotNegative = 1.0
    bias_m_s: NotNegative = 0.01
    max_rate_deg_s: Positive = 20.0


class Gnss(Struct):
    sensor: Sensor
    velocity_sigma_m_s: float
    velocity_bias_gcrf: Vec
    clock_error_s: float
    """Of the clock that stamps the fixes. A fast one makes each seem later than it is."""
    velocity_key: int
    fastest_rad_s: float


@compiled
def read_gnss(gnss: Gnss, view: View, out: OrbitFix) -> None:
    if poll(gnss.sensor, view.tick, out) and norm(view.rotation.omega_body) <= gnss.fastest_rad_s:
        sigma_m_s = gnss.velocity_sigma_m_s * gnss.sensor.noise_scale
        r = view.body.r_gcrf
        r_then = r - view.body.v_gcrf * gnss.clock_error_s
        v_then = view.body.v_gcrf + r * (MU_EARTH_M3_S2 / norm(r) ** 3 * gnss.clock_error_s)
        out.valid = True
        out.r_gcrf = as_built(gnss.sensor, r_then, ZERO) + error(gnss.sensor, view.tick)
        out.v_gcrf = v_then + gnss.velocity_bias_gcrf + normal_vec(gnss.velocity_key, view.tick) * sigma_m_s


def _build(table: GnssSettings, blueprint: Blueprint) -> Gnss:
    return Gnss(
        sensor=build_sensor("gnss", table, blueprint, table.noise_m),
        velocity_sigma_m_s=table.noise_m_s,
        velocity_bias_gcrf=vec(blueprint.error("gnss_velocity_bias")[0]),
        clock_error_s=blueprint.error("clock").item(),
        velocity_key=blueprint.noise_key("gnss velocity"),
        fastest_rad_s=math.radians(table.max_rate_deg_s),
    )


GNSS = declare_sensor(
    "gnss",
    GnssSettings,
    _build,
    read_gnss,
    bulk=lambda table: laws.sensor(0.05),
    limits=lambda table: limits.at_least("noise_m", table.noise_m, 0.05, "m", "receiver"),
    roles=[Role.ORBIT],
    output=SignalKind.STAMPED,
    tolerances={
        "bias": Tolerance("bias_m", "The bias of its positions", "m", axes=3),
        "velocity_bias": Tolerance("bias_m_s", "The bias of its velocities", "m/s", axes=3),
    },
    bias=(5e3, "5 km"),
    stale=stale_monitor("the GNSS receiver is", for_s=5, last_step="dispose"),
    monitors={
        "gnss_jump": Monitor(
            text="the GNSS fixes jump away from the predicted orbit",
            channel="gnss_jump_m",
            above=50,
            for_s=5,
            escalation=["spare", "dispose"],
        ),
    },
)
