"""The line between the craft and its net: a spring and damper that only pulls, on a reel with a brake.

It runs out freely during the throw, then against the brake, until the reel winds it in. A catch is a drum of its
own radius, on which the line winds and unwinds as the catch turns.
"""

import math

from subsystems.capture.net import Net, kick
from subsystems.interface.telemetry import FLYING, SPENT
from twin.astro.ellipse import turned_about
from twin.core.jit import compiled
from twin.dynamics.attitude import Rotation
from twin.dynamics.body import Body
from twin.geometry.quaternions import rotate, unrotate
from twin.geometry.vectors import Vec, angle_between, cross, dot, norm, unit
from twin.world.nearby_target import NearbyTarget

_LARGEST_TURN_RAD = 0.1
_MOST_STEPS = 500


@compiled
def hauling_steps(catch: NearbyTarget, tick_s: float) -> int:
    """Into how many steps a tick must be cut, for the line to follow the catch's turning."""
    return 1 + int(min(norm(catch.rotation.omega_body) * tick_s / _LARGEST_TURN_RAD, _MOST_STEPS))


@compiled
def pull_bag(net: Net, body: Body, rotation: Rotation, arm_body: Vec, step_s: float) -> None:
    """One step of the line to a net that holds nothing."""
    bag = net.bag
    line = bag.r_gcrf - body.r_gcrf - rotate(rotation.attitude, arm_body)
    along = unit(line)
    opening_m_s, mobility = _at_point(body, rotation, arm_body, -along)
    opening_m_s += dot(bag.v_gcrf, along)
    mobility += 1.0 / bag.mass_kg
    if net.stage == FLYING:
        net.paid_out_m = norm(line)
        net.tension_n = min(net.line_drag_n, max(0.0, opening_m_s) / (mobility * step_s))
    else:
        _tighten(net, norm(line), opening_m_s, mobility, step_s)
    bag.v_gcrf -= along * (net.tension_n * step_s / bag.mass_kg)
    kick(body, rotation, arm_body, along * (net.tension_n * step_s))


@compiled
def pull_catch(
    net: Net, catch: NearbyTarget, body: Body, rotation: Rotation, arm_body: Vec, step_s: float
) -> None:
    """One step of the line between two rigid bodies."""
    muzzle = body.r_gcrf + rotate(rotation.attitude, arm_body) - catch.body.r_gcrf
    _wind_round(
        net, unrotate(catch.rotation.attitude, muzzle), catch.radius_m, catch.rotation.omega_body * step_s
    )
    anchor = net.anchor_target * catch.radius_m
    line = rotate(catch.rotation.attitude, anchor) - muzzle
    along = unit(line)
    own_m_s, own_mobility = _at_point(body, rotation, arm_body, -along)
    its_m_s, its_mobility = _at_point(catch.body, catch.rotation, anchor, along)
    _tighten(net, norm(line) + net.wound_m, own_m_s + its_m_s, own_mobility + its_mobility, step_s)
    kick(catch.body, catch.rotation, anchor, along * (-net.tension_n * step_s))
    kick(body, rotation, arm_body, along * (net.tension_n * step_s))


@compiled
def _at_point(body: Body, rotation: Rotation, arm_body: Vec, direction_gcrf: Vec) -> tuple[float, float]:
    """The speed of a point of a body in a direction, and what a unit impulse there adds to it."""
    lever = cross(arm_body, unrotate(rotation.attitude, direction_gcrf))
    speed_m_s = dot(body.v_gcrf, direction_gcrf) + dot(rotation.omega_body, lever)
    return speed_m_s, 1.0 / body.mass_kg + dot(lever, rotation.inverse_inertia @ lever)


@compiled
def _wind_round(net: Net, muzzle_target: Vec, radius_m: float, turn: Vec) -> None:
    """The line lies on the drum beyond the craft's horizon, and peels off again before it.

    It is put at the horizon of the middle of the coming `turn`, or its turns would creep to the drum's pole.
    """
    axis = cross(net.anchor_target, muzzle_target)
    horizon_rad = math.acos(min(1.0, radius_m / norm(muzzle_target))) + 0.5 * dot(turn, unit(axis))
    laid_rad = max(angle_between(net.anchor_target, muzzle_target) - horizon_rad, -net.wound_m / radius_m)
    if norm(axis) > 0.0:
        net.anchor_target = unit(turned_about(unit(axis), laid_rad, net.anchor_target))
        net.wound_m += laid_rad * radius_m


@compiled
def _tighten(net: Net, length_m: float, opening_m_s: float, mobility: float, step_s: float) -> None:
    """Find the tension, implicitly so that it is stable at any step. The reel slips, and the line may break."""
    if net.reeling:
        net.paid_out_m = max(0.0, net.paid_out_m - net.reel_m_s * step_s)
    stretch_m = length_m + opening_m_s * step_s - net.paid_out_m
    give = 1.0 + step_s * mobility * (net.stiffness_n_m * step_s + net.damping_n_s_m)
    tension_n = max(0.0, net.stiffness_n_m * stretch_m + net.damping_n_s_m * opening_m_s) / give
    net.tension_n = tension_n if stretch_m > 0.0 else 0.0
    slip_n = net.reel_stall_n if net.reeling else net.brake_n
    if net.tension_n > slip_n and net.paid_out_m < net.line_m:
        net.tension_n = slip_n
        net.paid_out_m = min(net.line_m, max(net.paid_out_m, length_m - slip_n / net.stiffness_n_m))
    if net.tension_n > net.line_strength_n:
        net.parted = True
        net.stage = SPENT
        net.tension_n = net.paid_out_m = 0.0
