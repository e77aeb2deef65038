"""The net and its launcher, as hardware.

`throw/` flies the mesh and says how a throw ends. Meanwhile the craft's kernels carry the net as one mass, the `bag`,
on the line of `line.py`.
"""

import math
from dataclasses import replace

from pydantic import Field

from subsystems.as_built import Tolerance
from subsystems.capture.throw.mesh import CORNERS, NetDesign
from subsystems.device import Blueprint, Device, Table
from subsystems.failure_modes import Failure
from subsystems.interface.datasheet import BRAKED_AT
from subsystems.interface.monitor import UPSETS_POINTING, Monitor
from subsystems.interface.tags import Tag
from subsystems.interface.telemetry import FLYING
from subsystems.parts import laws
from subsystems.parts.part import Part, prefixed
from subsystems.parts.settings import Supplied
from twin.core.jit import compiled
from twin.core.settings import NotNegative, Positive, Settings
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation
from twin.dynamics.body import Body
from twin.geometry.quaternions import from_rotation_vector, rotate, unrotate
from twin.geometry.random_vectors import askew
from twin.geometry.vectors import X_AXIS, Z_AXIS, Mat, Vec, cross, norm

_CRADLE_REACH_M = 0.15
_WINCH_N_KG = 200.0
_LEAST = 1e-6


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
    weights_share: float = Field(0.6, ge=0.05, le=0.95)
    """Of the mass, in the six corner weights with their winches."""
    mesh_m: Positive = 0.04
    """The width of the netting's holes. A shorter object falls through."""
    toughness_j_g: Positive = 9.0
    """The work that parts the knotted thread. The default is assumed, for aramid."""
    friction: float = Field(0.3, ge=0, le=2)
    closing_s: float | None = Field(None, ge=0.05, le=60)
    """How long the winches take to draw the mouth shut. Unset, as long as the net takes to fly its diameter."""
    winch_n: Positive | None = None
    """At which they stall. Unset, 200 N for each kilogram of a weight."""
    aim_error_deg: float = Field(1.0, ge=0, le=90)
    """One sigma on each axis."""
    misalignment_deg: float = Field(0.0, ge=-90, le=90)
    """A fixed error of the launcher, about body z."""
    seat_error_m: NotNegative = 0.01
    line_m: Positive = 25.0
    line_drag_n: NotNegative = 0.001
    """What it takes to draw the line off its spool, while the net flies."""
    line_strength_n: Positive = 50.0
    line_stiffness_n_m: Positive = 20.0
    line_damping_n_s_m: NotNegative = 1.0
    brake_n: Positive = 0.03
    reel_m_s: Positive = 0.03
    reel_stall_n: Positive = 1.0
    gentle_m_s: Positive = 0.5
    """A catch that meets the craft faster than this collides with it."""

    @property
    def design(self) -> NetDesign:
        return NetDesign(
            mass_kg=self.mass_kg,
            diameter_m=self.diameter_m,
            speed_m_s=self.speed_m_s,
            opening_angle_rad=math.radians(self.opening_angle_deg),
            weights_share=self.weights_share,
            mesh_m=self.mesh_m,
            toughness_j_kg=1e3 * self.toughness_j_g,
            friction=self.friction,
            closing_s=self.closing_s or self.diameter_m / self.speed_m_s,
            winch_n=self.winch_n or _WINCH_N_KG * self.mass_kg * self.weights_share / CORNERS,
            line_drag_n=self.line_drag_n,
            reach_m=BRAKED_AT * self.line_m,
        )


class Net(Struct):
    left: int
    """Not yet fired."""
    jammed: bool
    triggered: bool
    torn: bool
    mass_kg: float
    radius_m: float
    spread: float
    """The weights' speed outwards, as a share of the net's."""
    speed_m_s: float
    muzzle_body: Vec
    aim_body: Vec
    """Where it really goes."""
    seat_body: Vec
    """How far off centre a catch sits in the cradle."""
    line_m: float
    line_drag_n: float
    line_strength_n: float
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
    paid_out_m: float
    tension_n: float
    parted: bool
    """The line has broken or been cut."""
    fired_s: float
    anchor_target: Vec
    """The direction, in the catch's axes, in which the line leaves it."""
    packed_kg_m2: Mat
    """The catch's inertia once the cradle has gathered the netting round it."""
    wound_m: float
    """Of the line, round the catch."""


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
    net.reeling = net.parted = False
    net.paid_out_m = net.wound_m = 0.0


def as_it_is(design: NetDesign, net: Net) -> NetDesign:
    """With what a failure mode may have changed. None of it may be nothing."""
    return replace(
        design,
        mass_kg=max(net.mass_kg, _LEAST),
        diameter_m=max(2 * net.radius_m, _LEAST),
        speed_m_s=max(net.speed_m_s, _LEAST),
        opening_angle_rad=max(math.atan(net.spread), _LEAST),
        line_drag_n=net.line_drag_n,
        reach_m=BRAKED_AT * net.line_m,
    )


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
        line_drag_n=table.line_drag_n,
        line_strength_n=table.line_strength_n,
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
        "tear": Failure("Only its ribs and its rim are left.", {"net.torn": True}),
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
