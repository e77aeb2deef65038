"""Starting partway: the craft and its agent are put where the phases before would have left them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from agents.attitudes import facing_sun, idle, rate_damping
from agents.navigation.relative import RelativeFilter
from agents.sighting import look
from subsystems.adcs.estimator import restart
from subsystems.gears.common import publish
from subsystems.shape import open_sail, open_wings, seat_catch
from subsystems.telemetry import HOLDING
from twin.errors import InputError
from twin.noise import generator
from twin.quaternions import Quat, from_rotation_vector
from twin.targets import Target
from twin.vectors import ZERO, Vec, cross, dot, norm, perpendicular, unit, vec

if TYPE_CHECKING:
    from scenarios.builder import Mission

_KNOWN_ATTITUDE_RAD = 0.003
_FARTHEST_IN_SIGHT_M = 40e3
_ORBIT_RATE_RAD_S = 1e-3
"""Roughly: it turns an error in position into one in velocity."""


def begin_at(mission: Mission) -> None:
    start, listed = mission.setup.scenario.start, mission.setup.scenario.mission.phases
    if start is None:
        return
    state, memory = mission.vehicle.state, mission.craft.memory
    memory.step = listed.index(start.phase) if start.phase else 0
    flown = listed[: memory.step]
    for name, leave in _LEFT_BY.items():
        if name in flown:
            leave(mission, flown)
    if "tracking" not in flown and start.target is not None:
        memory.target = _target(mission).id
    if start.attitude:
        state.rotation.attitude = Quat(*(np.array(start.attitude) / np.linalg.norm(start.attitude)).tolist())
    if start.rate_deg_s:
        state.rotation.omega_body = vec(np.radians(start.rate_deg_s))
    if flown:
        restart(state.computer.estimator, state.rotation.attitude, _KNOWN_ATTITUDE_RAD)
        state.computer.estimator.omega_body = state.rotation.omega_body
    publish(state)


def _wings_out(mission: Mission, flown: list[str]) -> None:
    open_wings(mission.vehicle.state)
    mission.craft.point(rate_damping())


def _calm(mission: Mission, flown: list[str]) -> None:
    craft = mission.craft
    _face(mission, craft.datasheet.panel_axis_body, craft.almanac.sun_gcrf(0.0))
    craft.point(facing_sun(craft.datasheet))


def _in_sight(mission: Mission, flown: list[str]) -> None:
    """The relative filter starts from the truth plus an error of the stated size."""
    scenario, craft, own = mission.setup.scenario, mission.craft, mission.vehicle.state.body
    if "net_capture" in flown or "sail_deploy" in scenario.mission.phases[: len(flown) + 1]:
        return
    target = _target(mission)
    body = target.body_at(0.0)
    if body is None or (range_m := norm(body.r_gcrf - own.r_gcrf)) > _FARTHEST_IN_SIGHT_M:
        remedy = "Start in tracking, or place the craft with insertion.near_target and behind_km."
        problem = f"object {target.id} is not within {_FARTHEST_IN_SIGHT_M / 1e3:g} km of the craft"
        raise InputError(mission.setup.locate("start.phase"), problem, remedy)
    published, epoch_s = mission.setup.catalog[target.id], mission.setup.epoch_s
    known = RelativeFilter.from_element_set(
        published, mission.world.accuracy, craft.telemetry, epoch_s, craft.datasheet.burn_error
    )
    share = scenario.start.navigation_error if scenario.start else 0.0
    sigmas = np.repeat([1.0, _ORBIT_RATE_RAD_S], 3) * share * range_m / math.sqrt(3)
    error = sigmas * generator(scenario.seed, "known state").standard_normal(6)
    known.estimate.offset_gcrf = body.r_gcrf - own.r_gcrf + vec(error[:3])
    known.estimate.rate_gcrf = body.v_gcrf - own.v_gcrf + vec(error[3:])
    known.estimate.seen_s, known.covariance[:6, :6] = 0.0, np.diag(sigmas**2)
    craft.memory.target, craft.memory.relative = target.id, known
    _face(mission, craft.datasheet.camera_axis_body, known.estimate.offset_gcrf)
    craft.bus.switch_payload(True)
    look(craft, 60.0)


def _approached(mission: Mission, flown: list[str]) -> None:
    mission.craft.memory.notes["approach"] = mission.setup.procedure.steps[flown.index("rendezvous")][1]


def _aboard(mission: Mission, flown: list[str]) -> None:
    if "release" in flown or _target_id(mission) is None:
        return
    state, craft, target = mission.vehicle.state, mission.craft, _target(mission)
    state.neighbour = target.hand_over(0.0, mission.vehicle.neighbour_now)
    state.neighbour.body.r_gcrf, state.neighbour.body.v_gcrf = state.body.r_gcrf, state.body.v_gcrf
    state.net.stage, state.net.left, target.captured = HOLDING, state.net.left - 1, True
    seat_catch(state)
    state.rotation.omega_body = ZERO
    craft.memory.cargo, craft.memory.captured = craft.surveillance.latest(target.id), [target.id]
    craft.surveillance.task([])
    craft.bus.set_dry_mass(craft.dry_mass_kg)
    craft.bus.set_inertia(state.rotation.inertia_kg_m2)


def _sail_out(mission: Mission, flown: list[str]) -> None:
    open_sail(mission.vehicle.state)
    mission.craft.point(idle())
    mission.craft.memory.crippled = True


_LEFT_BY: dict[str, Callable[[Mission, list[str]], None]] = {
    "insertion": _wings_out,
    "detumble": _calm,
    "tracking": _in_sight,
    "rendezvous": _approached,
    "net_capture": _aboard,
    "sail_deploy": _sail_out,
}


def _face(mission: Mission, axis_body: Vec, direction_gcrf: Vec) -> None:
    rotation, towards = mission.vehicle.state.rotation, unit(direction_gcrf)
    hinge = cross(axis_body, towards)
    angle_rad = math.atan2(norm(hinge), dot(axis_body, towards))
    rotation.attitude = from_rotation_vector(
        (unit(hinge) if norm(hinge) else perpendicular(towards)) * angle_rad
    )
    rotation.omega_body = ZERO


def _target_id(mission: Mission) -> int | None:
    scenario = mission.setup.scenario
    return (scenario.start and scenario.start.target) or scenario.insertion.near_target


def _target(mission: Mission) -> Target:
    """The stated target, which surveillance is already following."""
    id, where = _target_id(mission), mission.setup.locate("start.target")
    if id is None:
        raise InputError(where, "this phase begins with a target in sight", "Give its catalog number.")
    if id not in mission.setup.catalog or mission.world.target(id).body_at(0.0) is None:
        raise InputError(where, f"the catalog has no object {id} in orbit", "Check the number and the epoch.")
    mission.surveillance.task([id])
    mission.surveillance.issue_now()
    return mission.world.target(id)
