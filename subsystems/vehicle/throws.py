"""The throws of a craft's nets, in the flight.

The line runs out freely until a throw has ended, so the mesh is flown at once from the true states at the launch.
What it found takes effect when the clock gets there.
"""

import math
from collections.abc import Callable

import numpy as np

from subsystems.capture.net import as_it_is
from subsystems.capture.throw.contact import FreeBody
from subsystems.capture.throw.envelope import envelope_of
from subsystems.capture.throw.flight import throw
from subsystems.capture.throw.judge import Ending
from subsystems.capture.throw.mesh import NetDesign, knot_masses_kg
from subsystems.capture.throw.record import Throw
from subsystems.dynamics.every_step import TIME_SLACK_S
from subsystems.interface.telemetry import CLOSED, EMPTY, FLYING
from subsystems.spacecraft.shape import merge
from subsystems.spacecraft.state import CraftState
from twin.dynamics.attitude import Rotation, set_inertia
from twin.geometry.quaternions import compose, conjugate, rotate, triad, unrotate
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, Mat, diagonal, norm, unit, vec
from twin.world.nearby_target import take_spin_gcrf

_NOTHING = FreeBody(
    position_m=X_AXIS * 1e9,
    mass_kg=1.0,
    rotation=Rotation(inertia_kg_m2=diagonal(1.0, 1.0, 1.0), inverse_inertia=diagonal(1.0, 1.0, 1.0)),
)
"""What the net is thrown at when no object is near."""


class Throws:
    def __init__(self, design: NetDesign, by_table: bool) -> None:
        self._design = design
        self.made: list[Throw] = []
        self._by_table = by_table

    def follow(self, state: CraftState, log: Callable[..., None]) -> float:
        """Call it between legs. Returns when it is next needed."""
        net = state.net
        if net.stage != FLYING:
            return math.inf
        if not self.made or self.made[-1].fired_s != net.fired_s:
            self.made.append(_launched(as_it_is(self._design, net), state))
        current = self.made[-1]
        if current.ends_s == math.inf or current.torn != net.torn:
            current.torn = net.torn
            self._fly(current)
        if state.time_s < current.ends_s - TIME_SLACK_S:
            return current.ends_s
        caught = current.ending is Ending.CAUGHT
        (_close if caught else _come_away)(state, current)
        log("net_hit" if caught else "net_miss", current.text(), **current.details())
        return math.inf

    def _fly(self, current: Throw) -> None:
        design = current.design
        if self._by_table and not current.torn and envelope_of(design).surely_catches(current.body):
            current.ends_s = current.fired_s + current.body.position_m.x / design.speed_m_s + design.closing_s
        else:
            current.flown = throw(design, current.body, current.recoil_m_s, current.torn)
            current.ends_s = current.fired_s + current.flown.seen.frames[-1].time_s


def _close(state: CraftState, current: Throw) -> None:
    """Net and object become one rigid bundle, with their momentum and their angular momentum."""
    catch = state.target
    net = state.net
    rotation = catch.rotation
    spin = take_spin_gcrf(catch) + merge(catch.body, net.bag)
    own_kg_m2 = rotation.inertia_kg_m2
    shell_kg_m2 = 2 / 3 * net.mass_kg * catch.radius_m**2
    net.packed_kg_m2 = own_kg_m2 + diagonal(shell_kg_m2, shell_kg_m2, shell_kg_m2)
    if current.flown:
        rotation.attitude = compose(current.axes, current.flown.body.rotation.attitude)
    set_inertia(rotation, net.packed_kg_m2 + _bag_inertia_kg_m2(current))
    rotation.omega_body = rotation.inverse_inertia @ unrotate(rotation.attitude, spin)
    net.anchor_target = unrotate(rotation.attitude, unit(state.body.r_gcrf - catch.body.r_gcrf))
    net.stage = CLOSED


def _bag_inertia_kg_m2(current: Throw) -> Mat:
    """Of the loose netting about the bundle's centre. The table takes it as a ball half the net's radius wide."""
    design = current.design
    if current.flown is None:
        moment_kg_m2 = 2 / 3 * design.mass_kg * (design.diameter_m / 8) ** 2
        return diagonal(moment_kg_m2, moment_kg_m2, moment_kg_m2)
    seen, body = current.flown.seen, current.flown.body
    masses_kg = np.append(knot_masses_kg(design, seen.mesh), body.mass_kg)
    places_m = np.vstack([seen.frames[-1].knots_m, body.position_m])
    axes = np.array([rotate(body.rotation.attitude, axis) for axis in (X_AXIS, Y_AXIS, Z_AXIS)])
    places_m = (places_m - np.average(places_m, 0, masses_kg)) @ axes.T
    spread = places_m.T * masses_kg @ places_m
    return Mat(*map(vec, np.eye(3) * spread.trace() - spread))


def _come_away(state: CraftState, current: Throw) -> None:
    """The object keeps the knock that it has had, and the net takes the opposite."""
    net = state.net
    other = state.target
    if current.flown and current.flown.touched and other.present:
        before, after = current.body, current.flown.body
        drifted_m = before.position_m + before.velocity_m_s * (current.ends_s - current.fired_s)
        moved_m = rotate(current.axes, after.position_m - drifted_m)
        gained_m_s = rotate(current.axes, after.velocity_m_s - before.velocity_m_s)
        for body, share in (other.body, 1.0), (net.bag, -other.body.mass_kg / net.mass_kg):
            body.r_gcrf += moved_m * share
            body.v_gcrf += gained_m_s * share
        other.rotation.attitude = compose(current.axes, after.rotation.attitude)
        other.rotation.omega_body = after.rotation.omega_body
    net.stage = EMPTY


def _launched(design: NetDesign, state: CraftState) -> Throw:
    net = state.net
    other = state.target
    axes = triad(net.heading_gcrf, state.body.r_gcrf)
    launcher_m_s = net.bag.v_gcrf - net.heading_gcrf * net.speed_m_s
    recoil_m_s = unrotate(axes, state.body.v_gcrf - launcher_m_s)
    if not other.present or norm(other.body.r_gcrf - net.bag.r_gcrf) > 2 * net.line_m + other.radius_m:
        return Throw(design, net.fired_s, None, axes, _NOTHING, recoil_m_s)
    body = FreeBody(
        position_m=unrotate(axes, other.body.r_gcrf - net.bag.r_gcrf),
        velocity_m_s=unrotate(axes, other.body.v_gcrf - launcher_m_s),
        mass_kg=other.body.mass_kg,
        rotation=other.rotation,
        half_m=other.half_m,
        is_cylinder=other.is_cylinder,
    )
    body.rotation.attitude = compose(conjugate(axes), other.rotation.attitude)
    return Throw(design, net.fired_s, other.id, axes, body, recoil_m_s)
