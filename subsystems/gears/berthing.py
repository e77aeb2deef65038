"""What the gears do for a craft that berths: the pose, the arm, an obstacle, and contact between true shapes."""

from subsystems.arm import run_arm
from subsystems.obstacle import run_obstacle
from subsystems.segment import Gear
from subsystems.sensors.pose import read_pose
from subsystems.sensors.sensor import is_live
from subsystems.state import COLLIDED, CraftState
from twin.cylinders import Cylinder, nearest_point, separation
from twin.jit import compiled
from twin.noise import normal_vec
from twin.quaternions import rotate
from twin.vectors import X_AXIS, ZERO, norm

_RIGID = int(Gear.RIGID)


@compiled
def run_berthing(state: CraftState, payload_is_on: bool) -> None:
    """Run once the bodies have moved and the camera has been read."""
    out, obstacle, other, attitude = state.telemetry, state.obstacle, state.neighbour, state.rotation.attitude
    out.arm_stage, out.kits_aboard, out.kits_waiting = state.arm.stage, state.kits.aboard, state.kits.waiting
    out.obstacle_radius_m = 0.0
    if not other.present:
        return
    r_gcrf, finder, tick = state.body.r_gcrf, state.pose_finder, state.tick
    read_pose(
        finder, state.camera, attitude, r_gcrf, other, state.ambient, tick, state.computer.readings.camera
    )
    run_arm(
        state.arm, attitude, r_gcrf - rotate(attitude, state.centre_of_mass), other, state.computer.tick_s
    )
    out.arm_stage = state.arm.stage
    run_obstacle(obstacle, state.body, state.structure.radius_m, other.body)
    if not obstacle.placed:
        return
    if (
        norm(nearest_point(_own_cylinder(state), obstacle.offset_gcrf) - obstacle.offset_gcrf)
        < obstacle.radius_m
    ):
        state.fate, obstacle.struck = COLLIDED, True
    if payload_is_on and finder.switched_on and is_live(state.camera.sensor):
        blur = normal_vec(finder.noise_key, -tick) * (finder.position_sigma * norm(obstacle.offset_gcrf))
        out.obstacle_radius_m, out.obstacle_gcrf = obstacle.radius_m, obstacle.offset_gcrf + blur


@compiled
def shapes_touch(state: CraftState) -> bool:
    """Whether two bodies whose spheres touch do so themselves. Only the rigid gear knows both attitudes."""
    other = state.neighbour
    if not other.is_cylinder or state.gear != _RIGID:
        return True
    axis, hull = rotate(other.rotation.attitude, X_AXIS), other.hull
    theirs = Cylinder(other.body.r_gcrf - state.body.r_gcrf, axis, hull.half_length_m, hull.radius_m)
    return separation(_own_cylinder(state), theirs)[0] <= 0.0


@compiled
def _own_cylinder(state: CraftState) -> Cylinder:
    """In GCRF axes, from the centre of mass."""
    attitude, hull = state.rotation.attitude, state.hull
    centre = ZERO - rotate(attitude, state.centre_of_mass)
    return Cylinder(centre, rotate(attitude, X_AXIS), hull.half_length_m, hull.radius_m)
