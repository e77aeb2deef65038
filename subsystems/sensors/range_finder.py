"""A laser range finder beside the camera. It needs no sunlight, but its beam is narrow.

Its echo comes from the near side of the target, and so falls short of the centre by a depth that turns with it.

The link equation gives the photons counted: those sent, times the share of the beam that the target fills, its
backscatter, and the solid angle of the aperture. An echo counts if it stands out from the dark counts and from the
sunlight on the target and on the Earth behind it.
"""

import math

from subsystems.as_built import Alignment, RelativeError, Tolerance
from subsystems.device import Blueprint
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import UPSETS_NAVIGATION, UPSETS_POINTING, Monitor
from subsystems.parts import laws, limits
from subsystems.sensors.common.declaration import SignalKind, declare_sensor, stale_monitor
from subsystems.sensors.common.readings import RangeReading
from subsystems.sensors.common.sensor import (
    ALIGNMENT,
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
from twin.core.settings import Cone, NotNegative, Positive
from twin.core.structs import Struct
from twin.geometry.quaternions import rotate, turned
from twin.geometry.vectors import X_AXIS, ZERO, Vec, angle_between, dot, norm, unit
from twin.world.nearby_target import depth_m

REFERENCE_ECHO_M2 = 0.01 * 0.1
"""The reach is stated for 0.01 m² of albedo 0.1, against the dark."""

_PHOTON_J = 2.195e-19
_SUN_W_M2_NM = 0.9
"""These two are at 905 nm."""
_EFFICIENCY = 0.3
_GATES_S = 1e-6
"""How long the receiver is open at one range, over all the pulses of a reading."""
_PULSE_M = 0.15
_DARK_COUNTS = 4.0
_THRESHOLD_SIGMAS = 5.0
_BACKSCATTER = 2 / (3 * math.pi)
"""Per steradian, of a white, diffuse sphere."""
_EARTH_ALBEDO = 0.3
_OWN_WING_M = 0.3


class RangeFinderSettings(SensorSettings):
    noise_m: Positive = 0.1
    noise_per_km_m: NotNegative = 1.0
    field_of_view_deg: Cone = 4.0
    reach_m: Positive = 1500.0
    """At which half the readings have an echo, from 0.01 m² of albedo 0.1 against the dark."""
    energy_mj: Positive | None = None
    """The light sent for one reading. It replaces `reach_m`, from which it otherwise follows."""
    aperture_mm: Positive = 50.0
    filter_nm: Positive = 1.0
    sun_exclusion_deg: Cone = 10.0
    alignment_deg: Alignment = 0.1
    scale_error: RelativeError = 0.0005
    bias_m: NotNegative = 0.03

    @property
    def beam_sr(self) -> float:
        return 4 * math.pi * math.sin(math.radians(self.field_of_view_deg / 4)) ** 2

    @property
    def counts_m2_j(self) -> float:
        """What the receiver counts of each joule per square metre that reaches it."""
        return _EFFICIENCY * math.pi * (self.aperture_mm / 2e3) ** 2 / _PHOTON_J

    @property
    def rated_m(self) -> float:
        return (self.energy_mj / 1e3 * self.reach_m4_j) ** 0.25 if self.energy_mj else self.reach_m

    @property
    def reach_m4_j(self) -> float:
        """The fourth power of the reach, for each joule sent."""
        least_counts = _THRESHOLD_SIGMAS * math.sqrt(_DARK_COUNTS)
        return self.counts_m2_j * REFERENCE_ECHO_M2 * _BACKSCATTER / (self.beam_sr * least_counts)


class RangeFinder(Struct):
    sensor: Sensor
    boresight_body: Vec
    half_view_rad: float
    cos_sun_exclusion: float
    reach_m: float
    reach_m4_j: float
    beam_sr: float
    counts_m2_j: float
    sunlight_j_m2: float
    """What the Sun gives in the receiver's band, while that is open."""
    noise_per_m: float


@compiled
def read_range_finder(finder: RangeFinder, view: View, out: RangeReading) -> None:
    seen = view.target
    if not poll(finder.sensor, view.tick, out):
        return
    if finder.sensor.deceived:
        _report(finder, _OWN_WING_M, 0.0, view.tick, out)
    if finder.sensor.deceived or not seen.present:
        return
    offset = seen.body.r_gcrf - view.body.r_gcrf
    range_m = norm(offset)
    mounted = turned(view.rotation.attitude, mounting_turn(finder.sensor, ZERO))
    looking = rotate(mounted, finder.boresight_body)
    if angle_between(looking, offset) > finder.half_view_rad + seen.radius_m / range_m:
        return
    if view.ambient.sunlight > 0.0 and dot(looking, view.ambient.to_sun_gcrf) > finder.cos_sun_exclusion:
        return
    echo, background = counts(finder, view, looking)
    counted = (
        echo + math.sqrt(echo + background) * noise(finder.sensor, view.tick).y / finder.sensor.noise_scale
    )
    if counted >= _THRESHOLD_SIGMAS * math.sqrt(background):
        jitter_m = _PULSE_M * math.sqrt(echo + background) / max(echo, 1.0)
        _report(finder, max(0.0, range_m - depth_m(seen, offset)), jitter_m, view.tick, out)


@compiled
def counts(finder: RangeFinder, view: View, looking_gcrf: Vec) -> tuple[float, float]:
    """The mean counts of the echo, and of all else in its range gate."""
    seen = view.target
    offset = seen.body.r_gcrf - view.body.r_gcrf
    filled_sr = min(seen.area_m2 / dot(offset, offset), finder.beam_sr)
    returned_sr = seen.albedo * _BACKSCATTER * filled_sr
    laser_j_m2 = finder.reach_m**4 / finder.reach_m4_j / (finder.beam_sr * dot(offset, offset))
    daylight_sr = returned_sr * view.ambient.sunlight
    if height_above_limb_rad(view.body.r_gcrf, looking_gcrf) < 0.0:
        lit = max(0.0, dot(unit(view.body.r_gcrf), view.ambient.to_sun_gcrf))
        daylight_sr += _EARTH_ALBEDO / math.pi * lit * (finder.beam_sr - filled_sr)
    background = _DARK_COUNTS + finder.counts_m2_j * finder.sunlight_j_m2 * daylight_sr
    return finder.counts_m2_j * laser_j_m2 * returned_sr, background


@compiled
def _report(finder: RangeFinder, range_m: float, jitter_m: float, tick: int, out: RangeReading) -> None:
    errors = finder.sensor.errors[finder.sensor.unit]
    range_m += range_m * errors.scale.x + errors.offset.x
    out.valid = True
    out.sigma_m = norm(Vec(finder.sensor.sigma, finder.noise_per_m * range_m, jitter_m))
    out.range_m = range_m + noise(finder.sensor, tick).x * out.sigma_m + norm(finder.sensor.bias)


def _build(table: RangeFinderSettings, blueprint: Blueprint) -> RangeFinder:
    return RangeFinder(
        sensor=build_sensor("range_finder", table, blueprint, table.noise_m),
        boresight_body=X_AXIS,
        half_view_rad=math.radians(table.field_of_view_deg / 2),
        cos_sun_exclusion=cos_deg(table.sun_exclusion_deg),
        reach_m=table.rated_m,
        reach_m4_j=table.reach_m4_j,
        beam_sr=table.beam_sr,
        counts_m2_j=table.counts_m2_j,
        sunlight_j_m2=_SUN_W_M2_NM * table.filter_nm * _GATES_S,
        noise_per_m=table.noise_per_km_m / 1e3,
    )


RANGE_FINDER = declare_sensor(
    "range_finder",
    RangeFinderSettings,
    _build,
    read_range_finder,
    bulk=lambda table: laws.sensor(0.1, table.rated_m / 1500),
    limits=lambda table: limits.at_most(
        "energy_mj" if table.energy_mj else "reach_m", table.rated_m, 50e3, "m", "range finder"
    ),
    roles=[Role.PAYLOAD, Role.RELATIVE_NAVIGATION],
    output=SignalKind.STAMPED,
    tolerances={
        "alignment": ALIGNMENT,
        "scale": Tolerance("scale_error", "Its scale factor"),
        "bias": Tolerance("bias_m", "Its bias", "m"),
    },
    bias=(5.0, "5 m"),
    false_target="It ranges on a part of its own craft.",
    stale=stale_monitor("the range finder is", for_s=3, last_step="degrade", severity="situational"),
    monitors={
        "range_residuals": Monitor(
            text="the ranges do not fit the relative filter",
            severity="situational",
            escalation=["retry", "spare", "degrade"],
            follows=[*UPSETS_NAVIGATION, "camera"],
        ),
        "no_echo": Monitor(
            text="the range finder has no echo where the camera sees the target",
            severity="situational",
            escalation=["spare", "carry_on"],
            follows=[*UPSETS_POINTING, "camera"],
        ),
    },
)
