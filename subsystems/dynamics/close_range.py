"""What the kernels do for a craft that berths: the pose, the arm, an obstacle, and contact between true shapes."""

from subsystems.airframe import COLLIDED
from subsystems.capture.arm import run_arm
from subsystems.capture.obstacle import run_obstacle
from subsystems.interface.segment import Fidelity
from subsystems.sensors.common.sensor import is_live
from subsystems.sensors.pose_finder import read_pose
from subsystems.spacecraft.state import CraftState
from twin.core.jit import compiled
from twin.geometry.cylinders import Cylinder, nearest_point, separation
from twin.geometry.quaternions import rotate
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import X_AXIS, ZERO, angle_between, norm

_SIX_DOF = int(Fidelity.SIX_DOF)


@compiled
def run_berthing(state: CraftState, payload_is_on: bool) -> None:
    """Run once the bodies have moved and the camera has been read."""
    out = state.telemetry
    obstacle = state.obstacle
    other = state.target
    attitude = state.rotation.attitude
    out.obstacle_radius_m = 0.0
    if not other.present:
        return
    r_gcrf = state.body.r_gcrf
    finder = state.pose_finder
    tick = state.tick
    readings = state.computer.readings
    read_pose(finder, state.camera, attitude, r_gcrf, other, state.ambient, tick, readings)
    out.target_spin_rad_s = finder.smear_rad_s
    run_arm(
        state.arm, attitude, r_gcrf - rotate(attitude, state.centre_of_mass), other, state.computer.tick_s
    )
    run_obstacle(obstacle, state.body, state.structure.radius_m, other.body)
    if not obstacle.placed:
        return
    if (
        norm(nearest_point(_own_cylinder(state), obstacle.offset_gcrf) - obstacle.offset_gcrf)
        < obstacle.radius_m
    ):
        state.fate = COLLIDED
        obstacle.struck = True
    looking = (
        payload_is_on and finder.switched_on and is_live(state.camera.sensor) and state.ambient.sunlight > 0.0
    )
    aside_rad = angle_between(rotate(attitude, state.camera.boresight_body), obstacle.offset_gcrf)
    if looking and aside_rad <= finder.half_lookout_rad + obstacle.radius_m / norm(obstacle.offset_gcrf):
        obstacle.seen = True
        blur = normal_vec(finder.noise_key, -tick) * (finder.position_sigma * norm(obstacle.offset_gcrf))
        out.obstacle_gcrf = obstacle.offset_gcrf + blur
        out.obstacle_lvlh = obstacle.place_lvlh + blur
    if obstacle.seen:  # it keeps its place beside the target, so one look serves
        out.obstacle_radius_m = obstacle.radius_m * finder.scale


@compiled
def shapes_touch(state: CraftState) -> bool:
    """Whether the hulls of the craft and the target touch, given that their bounding spheres do.

    It is taken as true unless the fidelity is 6-DOF, which knows both attitudes.
    """
    other = state.target
    if state.fidelity != _SIX_DOF:
        return True
    axis = rotate(other.rotation.attitude, X_AXIS)
    hull = other.hull
    theirs = Cylinder(other.body.r_gcrf - state.body.r_gcrf, axis, hull.half_length_m, hull.radius_m)
    return separation(_own_cylinder(state), theirs)[0] <= 0.0


@compiled
def _own_cylinder(state: CraftState) -> Cylinder:
    """In GCRF axes, from the centre of mass."""
    attitude = state.rotation.attitude
    hull = state.hull
    centre = ZERO - rotate(attitude, state.centre_of_mass)
    return Cylinder(centre, rotate(attitude, X_AXIS), hull.half_length_m, hull.radius_m)
