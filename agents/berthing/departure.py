"""Working on a body that the arm holds, and leaving it."""

import math

import numpy as np

from agents.aborts import Abandon, PhaseFailed
from agents.berthing.escape import Trouble, enter_ellipse
from agents.berthing.estimates import own_inertia_kg_m2
from agents.craft import Craft, Steps
from agents.guidance.close.scene import Scene
from agents.navigation.echoes import NearSide
from agents.navigation.relative import RelativeFilter
from agents.procedures.pointing import wheel_torque
from agents.procedures.proximity.camera_tracking import watch
from subsystems.interface.bus import Process
from subsystems.interface.segment import Fidelity
from twin.geometry.quaternions import rotate
from twin.geometry.vectors import X_AXIS, ZERO, Mat, cross, vec

_PUSH_M_S = 0.05
_BACKING_OFF_S = 300.0
_SIGMAS = (0.5, 0.005)
"""Of the offset and its rate just after the push, in m and m/s."""


def drift_joined(craft: Craft, span_s: float) -> Process[np.ndarray]:
    """With control off, while the arms work. Returns some of the GNSS fixes."""
    craft.point(wheel_torque(ZERO))
    fixes = (yield from craft.fly(Fidelity.SIX_DOF, span_s, logging=True)).sightings
    return fixes[:: max(1, len(fixes) // 30)]


def part(craft: Craft, with_kit: bool, kit_burn: tuple[float, float] | None = None) -> Steps:
    """Push the body off, follow it with the camera while the gap opens, and enter the safety ellipse."""
    scene: Scene = craft.memory.notes.pop("berth")
    craft.bus.let_go(_PUSH_M_S, kit_burn)
    craft.memory.cargo, craft.memory.relative = None, _after_the_push(craft, scene)
    craft.bus.set_dry_mass(craft.dry_mass_kg)
    craft.bus.set_inertia(Mat(*map(vec, own_inertia_kg_m2(craft, with_kit))))
    craft.bus.switch_payload(True)
    trouble = Trouble()
    yield from trouble.endure(watch(craft, craft.now_s + _BACKING_OFF_S))
    yield from enter_ellipse(craft, scene.settings, scene.sweeps_m, trouble)
    if isinstance(trouble.worst, PhaseFailed) and not isinstance(trouble.worst, Abandon):
        raise trouble.worst


def _after_the_push(craft: Craft, scene: Scene) -> RelativeFilter:
    own = craft.telemetry
    ahead = rotate(own.attitude, X_AXIS)
    offset = ahead * float(np.linalg.norm(scene.berth_target))
    rate = ahead * _PUSH_M_S + cross(rotate(own.attitude, own.omega_body), offset)
    state = np.array([*offset, *rate])
    known = RelativeFilter.from_state(own, state, _SIGMAS, craft.almanac.epoch_s, craft.datasheet.burn_error)
    known.near_side = NearSide(
        math.hypot(scene.spin.estimate.length_m, scene.spin.estimate.diameter_m), steady=True
    )
    return known
