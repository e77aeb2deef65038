"""The net, its line and its reel.

The net flies as a point mass with a round mouth that widens as it goes. It closes on an object that passes
wholly through the mouth. The line pulls only when taut. It runs out freely during the shot, then against a
brake, until the reel winds it in.
"""

import math

from pydantic import Field

from subsystems.as_built import Tolerance
from subsystems.device import Blueprint, Device, Table
from subsystems.failure_modes import Failure
from subsystems.interface.monitor import UPSETS_POINTING, Monitor
from subsystems.interface.tags import Tag
from subsystems.interface.telemetry import CLOSED, EMPTY, FLYING
from subsystems.parts import laws
from subsystems.parts.part import Part, prefixed
from subsystems.parts.settings import Supplied
from twin.core.jit import compiled
from twin.core.settings import NotNegative, Positive, Settings
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation, spin_momentum_gcrf
from twin.dynamics.body import Body
from twin.geometry.quaternions import from_rotation_vector, rotate, unrotate
from twin.geometry.random_vectors import askew
from twin.geometry.vectors import X_AXIS, Z_AXIS, ZERO, Vec, cross, diagonal, dot, norm
from twin.world.nearby_target import NearbyTarget

_CRADLE_REACH_M = 0.15


class NetSettings(Settings):
    count: int = Field(1, ge=0, le=50)
    mass_kg: Positive = 0.1
    volume_l: Supplied = None
    """The room that one packed net takes inside the box. Unset, it is estimated."""
    launcher_mass_kg: Supplied = None
    """Of the launcher with its reel, from its supplier. Unset, it is estimated."""
    launcher_volume_l: Supplied = None
    """The room that it takes inside the box. Unset, it is estimated."""
    diameter_m: Positive = 3.0
    opening_angle_deg: float = Field(15.0, gt=0, lt=80)
    """Half the angle of the cone that the mouth sweeps as it opens."""
    speed_m_s: Positive = 1.5
    aim_error_deg: float = Field(1.0, ge=0, le=90)
    """One sigma on each axis."""
    misalignment_deg: float = Field(0.0, ge=-90, le=90)
    """A fixed error of the launcher, about body z."""
    seat_error_m: NotNegative = 0.01
    line_m: Positive = 25.0
    line_stiffness_n_m: Positive = 20.0
    line_damping_n_s_m: NotNegative = 1.0
    brake_n: Positive = 0.03
    reel_m_s: Positive = 0.03
    reel_stall_n: Positive = 1.0
    gentle_m_s: Positive = 0.5
    """A catch that meets the craft faster than this collides with it."""


class Net(Struct):
    left: int
    """Not yet fired."""
    jammed: bool
    triggered: bool
    torn: bool
    mass_kg: float
    radius_m: float
    spread: float
    """How much the mouth's radius grows for each metre flown."""
    speed_m_s: float
    muzzle_body: Vec
    aim_body: Vec
    """Where it really goes."""
    seat_body: Vec
    """How far off centre a catch sits in the cradle."""
    line_m: float
    stiffness_n_m: float
    damping_n_s_m: float
    brake_n: float
    reel_m_s: float
    reel_stall_n: float
    gentle_m_s: float

    stage: int
    reeling: bool
    bag: Body
    heading_gcrf: Vec
    flown_m: float
    paid_out_m: float
    tension_n: float
    miss_m: float = math.nan
    """How far from the mouth's centre the object passed."""
    mouth_m: float
    fired_s: float


@compiled
def cradle_reach_m(net: Net) -> float:
    """From the craft's centre."""
    return norm(net.muzzle_body) + _CRADLE_REACH_M


@compiled
def kick(body: Body, rotation: Rotation, arm_body: Vec, impulse_gcrf: Vec) -> None:
    """Apply an impulse to the craft at a point."""
    body.v_gcrf += impulse_gcrf / body.mass_kg
    rotation.omega_body += rotation.inverse_inertia @ cross(
        arm_body, unrotate(rotation.attitude, impulse_gcrf)
    )


def launch(net: Net, body: Body, rotation: Rotation, centre_of_mass: Vec, time_s: float) -> None:
    """Fire the net. The craft takes the recoil."""
    net.heading_gcrf = rotate(rotation.attitude, net.aim_body)
    arm_body = net.muzzle_body - centre_of_mass
    arm = rotate(rotation.attitude, arm_body)
    net.bag = Body(
        r_gcrf=body.r_gcrf + arm, v_gcrf=body.v_gcrf + net.heading_gcrf * net.speed_m_s, mass_kg=net.mass_kg
    )
    body.mass_kg -= net.mass_kg
    body.r_gcrf -= arm * (net.mass_kg / body.mass_kg)
    kick(body, rotation, arm_body, net.heading_gcrf * (-net.mass_kg * net.speed_m_s))
    net.stage = FLYING
    net.left = net.left - 1
    net.fired_s = time_s
    net.reeling = False
    net.flown_m = net.paid_out_m = net.mouth_m = 0.0


@compiled
def judge_throw(net: Net, nearby: NearbyTarget, step_s: float) -> None:
    """After a step of the net's flight: it closes on an object that has passed wholly through its mouth."""
    net.flown_m += net.speed_m_s * step_s
    offset = nearby.body.r_gcrf - net.bag.r_gcrf
    closing = nearby.body.v_gcrf - net.bag.v_gcrf
    ahead_m = dot(offset, net.heading_gcrf)
    approach_m_s = -dot(closing, net.heading_gcrf)
    if nearby.present and ahead_m <= 0.0 < ahead_m + approach_m_s * step_s:
        ago_s = -ahead_m / approach_m_s
        net.miss_m = norm(offset - closing * ago_s)
        net.mouth_m = min(net.radius_m, net.spread * (net.flown_m - net.speed_m_s * ago_s))
        if net.miss_m + nearby.radius_m <= net.mouth_m and not net.torn:
            _wrap(net, nearby)
        else:
            net.stage = EMPTY
    elif net.flown_m >= 0.8 * net.line_m:  # the brake comes on before the line runs out
        net.stage = EMPTY


@compiled
def _wrap(net: Net, nearby: NearbyTarget) -> None:
    """Net and object become one round bundle, with their momentum and angular momentum."""
    body, rotation = nearby.body, nearby.rotation
    share = net.mass_kg / (net.mass_kg + body.mass_kg)
    offset = net.bag.r_gcrf - body.r_gcrf
    closing = net.bag.v_gcrf - body.v_gcrf
    spin = spin_momentum_gcrf(rotation, ZERO) + cross(offset, closing) * (share * body.mass_kg)
    own = rotation.inertia_kg_m2
    moment = (
        own.x.x + own.y.y + own.z.z + 2.0 * net.mass_kg * nearby.radius_m**2
    ) / 3.0  # the net is a shell
    rotation.inertia_kg_m2 = diagonal(moment, moment, moment)
    rotation.inverse_inertia = diagonal(1.0 / moment, 1.0 / moment, 1.0 / moment)
    rotation.omega_body = unrotate(rotation.attitude, spin) / moment
    body.r_gcrf += offset * share
    body.v_gcrf += closing * share
    body.mass_kg += net.mass_kg
    net.stage = CLOSED


@compiled
def pull_line(net: Net, bag: Body, body: Body, rotation: Rotation, arm_body: Vec, step_s: float) -> None:
    """One step of the line between the muzzle and the bag.

    The line is a spring and damper, solved implicitly for its impulse so that it is stable at any step.
    """
    line = bag.r_gcrf - body.r_gcrf - rotate(rotation.attitude, arm_body)
    length_m = norm(line)
    net.tension_n = 0.0
    if net.stage == FLYING:
        net.paid_out_m = length_m
        return
    if net.reeling:
        net.paid_out_m = max(0.0, net.paid_out_m - net.reel_m_s * step_s)
    along = line / length_m
    lever = cross(arm_body, unrotate(rotation.attitude, along))
    opening_m_s = dot(bag.v_gcrf - body.v_gcrf, along) - dot(rotation.omega_body, lever)
    stretch_m = length_m + opening_m_s * step_s - net.paid_out_m
    if stretch_m <= 0.0:
        return
    mobility = 1.0 / bag.mass_kg + 1.0 / body.mass_kg + dot(lever, rotation.inverse_inertia @ lever)
    give = 1.0 + step_s * mobility * (net.stiffness_n_m * step_s + net.damping_n_s_m)
    tension_n = max(0.0, net.stiffness_n_m * stretch_m + net.damping_n_s_m * opening_m_s) / give
    slip_n = net.reel_stall_n if net.reeling else net.brake_n
    if tension_n > slip_n and net.paid_out_m < net.line_m:
        tension_n = slip_n
        net.paid_out_m = min(net.line_m, max(net.paid_out_m, length_m - slip_n / net.stiffness_n_m))
    net.tension_n = tension_n
    bag.v_gcrf -= along * (tension_n * step_s / bag.mass_kg)
    kick(body, rotation, arm_body, along * (tension_n * step_s))


def _build(table: NetSettings, blueprint: Blueprint) -> Net:
    launcher = rotate(from_rotation_vector(Z_AXIS * math.radians(table.misalignment_deg)), X_AXIS)
    return Net(
        left=table.count,
        mass_kg=table.mass_kg,
        radius_m=table.diameter_m / 2,
        spread=math.tan(math.radians(table.opening_angle_deg)),
        speed_m_s=table.speed_m_s,
        muzzle_body=X_AXIS * (blueprint.airframe.size_m[0] / 2),
        aim_body=askew(launcher, blueprint.error("net_aim")[0]),
        seat_body=Vec(0.0, *blueprint.error("net_seat")[0].tolist()),
        line_m=table.line_m,
        stiffness_n_m=table.line_stiffness_n_m,
        damping_n_s_m=table.line_damping_n_s_m,
        brake_n=table.brake_n,
        reel_m_s=table.reel_m_s,
        reel_stall_n=table.reel_stall_n,
        gentle_m_s=table.gentle_m_s,
    )


NET = Device(
    name="net",
    subsystem="capture",
    table=Table("craft.net", NetSettings),
    state="net",
    parts=lambda table, _: [
        Part("net", laws.folded(table.mass_kg), table.count, "mass_kg", used_up=True),
        prefixed("net launcher", "launcher", laws.launcher(table.count * table.mass_kg)),
    ],
    units=lambda table: table.count > 0,
    fitted_by="count = 1",
    build=_build,
    carried_kg=lambda table, _: table.count * table.mass_kg,
    datasheet=lambda table, _: {"net_mass_kg": table.mass_kg},
    tolerances={
        "net_aim": Tolerance("aim_error_deg", "Where the launcher points", "°", axes=3),
        "net_seat": Tolerance("seat_error_m", "Where a catch sits in the cradle", "m", axes=2),
    },
    failures={
        "no_fire": Failure("The launcher ignores the command.", {"net.jammed": True}),
        "early_fire": Failure("It fires by itself.", {"net.triggered": True}, duration_s=1.0),
        "tear": Failure("The target passes through it.", {"net.torn": True}),
        "reel_jam": Failure("The reel does not turn.", {"net.reel_m_s": 0.0}),
    },
    monitors={
        "net_out": Monitor(
            text="the net has left by itself",
            channel="uncommanded_line_m",
            above=0.5,
            except_during=[Tag.CAPTURE, Tag.DISPOSAL],
            escalation=["reel_in"],
        ),
        "net_stuck": Monitor(text="the net did not leave", escalation=["retry", "retry", "dispose"]),
        "net_empty": Monitor(
            text="the net came back empty",
            escalation=["abandon"],
            follows=[*UPSETS_POINTING, "translation_thruster", "camera"],
        ),
        "reel": Monitor(text="the reel does not wind in", escalation=["carry_on"]),
    },
)
