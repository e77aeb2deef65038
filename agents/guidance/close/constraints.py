"""The limits that are not convex, each linearised about a path at every sample.

A body, a zone and the cone in which the camera would face the Sun are all convex obstacles. A plane that touches
one therefore never lets a path into it, however far the next path lies from this one.
"""

import math
from typing import NamedTuple

import numpy as np

from agents.guidance.close.path import GuidedPath
from twin.core.jit import kernel
from twin.geometry.cylinders import Cylinder, separation
from twin.geometry.quaternions import Quat, rotate
from twin.geometry.vectors import X_AXIS, ZERO, Vec

_COAST_MARGIN_M = 0.3
_SAMPLING_M = 0.04
"""Covers how much nearer the two cylinders can come between two samples."""
_TORQUE_ROOM_M = 4.0
"""The whole range of a torque counts as this much room, so that all constraints can be compared."""


class Constraint(NamedTuple):
    limit: str
    room_m: np.ndarray
    """At each sample. It is negative where the limit is broken."""
    slopes: np.ndarray
    """Of the room, by position, velocity and push."""


def place_constraints(path: GuidedPath) -> list[Constraint]:
    approaching = [_sun(path), _coast(path)] if path.leg.mating else []
    return [_hulls(path), *approaching, *_zones(path)]


def torque_constraints(path: GuidedPath) -> list[Constraint]:
    """The torque that keeps the camera on the target depends mostly on the push and the velocity."""
    scene = path.leg.scene
    r = path.motion[:, :3]
    v = path.motion[:, 3:6]
    inward = r / np.sum(r * r, axis=1, keepdims=True)
    by_push = np.cross(inward[:, None], np.eye(3)).transpose(0, 2, 1)
    by_velocity = -2 * (
        by_push @ v[:, :, None] * inward[:, None] + np.sum(inward * v, axis=1)[:, None, None] * by_push
    )
    scale = _TORQUE_ROOM_M / scene.torque_n_m
    slopes = scene.inertia_kg_m2 @ path.to_body @ np.dstack([np.zeros_like(by_push), by_velocity, by_push])
    slopes *= -scale * np.sign(path.torques_n_m)[:, :, None]
    rooms_m = _TORQUE_ROOM_M - scale * np.abs(path.torques_n_m)
    return [Constraint("the torque limit", rooms_m[:, axis], slopes[:, axis]) for axis in range(3)]


def _by_position(normals: np.ndarray) -> np.ndarray:
    return np.hstack([normals, np.zeros((len(normals), 6))])


def _split(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    lengths = np.linalg.norm(vectors, axis=1)
    return lengths, vectors / np.maximum(lengths, 1e-12)[:, None]


def _hulls(path: GuidedPath) -> Constraint:
    leg = path.leg
    count = len(path.motion)
    own = leg.scene.sheet.berthing
    target = leg.scene.spin.estimate
    sizes_m = own.half_length_m, own.radius_m, target.length_m / 2, target.diameter_m / 2
    gaps_m = np.empty(count)
    normals = np.empty((count, 3))
    _gaps(path.motion, leg.grid.target_attitudes, *sizes_m, gaps_m, normals)
    return Constraint(
        "the clearance from the target", gaps_m - leg.clearance_m - _SAMPLING_M, _by_position(normals)
    )


@kernel
def _gaps(
    motion: np.ndarray,
    target_attitudes: np.ndarray,
    own_half_m: float,
    own_radius_m: float,
    half_m: float,
    radius_m: float,
    gaps_m: np.ndarray,
    normals: np.ndarray,
) -> None:
    for index in range(len(motion)):
        row = motion[index]
        q = target_attitudes[index]
        centre = Vec(row[0], row[1], row[2])
        own = Cylinder(
            centre, centre / math.hypot(math.hypot(row[0], row[1]), row[2]), own_half_m, own_radius_m
        )
        target = Cylinder(ZERO, rotate(Quat(q[0], q[1], q[2], q[3]), X_AXIS), half_m, radius_m)
        gaps_m[index], normal = separation(own, target)
        for i in range(3):
            normals[index, i] = normal[i]


def _sun(path: GuidedPath) -> Constraint:
    scene = path.leg.scene
    r = path.motion[:, :3]
    shade = -scene.to_sun_gcrf
    aside = _split(r - np.outer(r @ shade, shade))[1]
    normals = aside * math.cos(scene.sun_cone_rad) - shade * math.sin(scene.sun_cone_rad)
    return Constraint(
        "the camera's distance from the Sun", np.sum(normals * r, axis=1), _by_position(normals)
    )


def _coast(path: GuidedPath) -> Constraint:
    """Passive safety: after a loss of thrust, a straight drift keeps the spheres that the two bodies sweep apart.
    If the berth is closer than that, the drift need only keep about the berth's range."""
    scene = path.leg.scene
    r = path.motion[:, :3]
    v = path.motion[:, 3:6]
    nearest_s = np.clip(-np.sum(r * v, axis=1) / (np.sum(v * v, axis=1) + 1e-12), 0.0, scene.settings.coast_s)
    ranges_m, normals = _split(r + v * nearest_s[:, None])
    least_m = min(
        scene.sweeps_m + _COAST_MARGIN_M, float(np.linalg.norm(scene.berth_target)) - _COAST_MARGIN_M
    )
    slopes = np.hstack([normals, normals * nearest_s[:, None], np.zeros_like(r)])
    return Constraint("the safety of a loss of thrust", ranges_m - least_m, slopes)


def _zones(path: GuidedPath) -> list[Constraint]:
    scene = path.leg.scene
    constraints = []
    for name, zones in ("a forbidden zone", scene.settings.forbidden), ("an obstacle", scene.obstacles):
        for zone in zones:
            ranges_m, normals = _split(path.motion[:, :3] - np.array(zone.centre_m) @ path.leg.grid.flow.axes)
            constraints.append(
                Constraint(
                    f"the clearance from {name}",
                    ranges_m - zone.radius_m - scene.own_sweep_m,
                    _by_position(normals),
                )
            )
    return constraints
