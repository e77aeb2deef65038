"""The grab, with all control off, and bringing the joined pair to rest."""

import math

import numpy as np

from agents.aborts import NoGo
from agents.berthing.escape import Trouble
from agents.berthing.estimates import scene_of, state_of
from agents.berthing.path_following import hand_back, pilot
from agents.craft import Craft, Steps
from agents.guidance.close.berth import time_in_box_s
from agents.guidance.close.scene import Scene
from agents.guidance.close.settings import GuidanceSettings
from agents.procedures.pointing import wheel_torque
from agents.procedures.routines import damp_rates
from subsystems.interface.schedule import Schedule
from subsystems.interface.segment import Above, Fidelity
from subsystems.interface.telemetry import LATCHED, MISSED
from twin.astro.constants import DAY_S
from twin.catalog.surveillance_report import Report
from twin.geometry.inertia import point_inertia
from twin.geometry.vectors import X_AXIS, ZERO, Mat, vec

_AT_REST_RAD_S = math.radians(0.05)
_DAMPING_STEP_S = 3.0
_LONGEST_DAMPING_S = 1800.0


def grab(craft: Craft, settings: GuidanceSettings) -> Steps:
    """Raises `NoGo` unless the arm has the target afterwards."""
    scene = scene_of(craft, settings)
    own = craft.telemetry
    needed_s = craft.datasheet.berthing.grab_s
    allowed_s = time_in_box_s(scene, state_of(craft), own.attitude, own.omega_body)
    if allowed_s < needed_s:
        raise NoGo(
            f"the drift allows {allowed_s:.1f} s in the berthing box, and the arm needs {needed_s:g} s",
            cause="the drift allows too little time in the berthing box",
        )
    craft.log(
        "in_box",
        f"In the berthing box: control is off, and the drift allows {allowed_s:.1f} s",
        allowed_s=allowed_s,
    )
    craft.point(wheel_torque(ZERO))
    craft.bus.reach_for(vec(scene.grip_target))
    trouble = Trouble()
    yield from trouble.endure(craft.fly(Fidelity.SIX_DOF, allowed_s, Above("arm_stage", MISSED)))
    craft.bus.reach_for(None)
    if craft.telemetry.arm_stage == LATCHED:
        yield from _take_hold(craft, scene, trouble)
    elif trouble.worst is None:
        craft.fdir.report(craft, "arm")
        raise NoGo("the arm did not get a grip")
    if trouble.worst and not (craft.memory.cargo and isinstance(trouble.worst, NoGo)):
        raise trouble.worst


def note_hold(craft: Craft, scene: Scene) -> None:
    """The arm has the target: stop tracking it, and tell the flight software what it now steers."""
    memory = craft.memory
    kit = craft.datasheet.berthing.kit
    held_kg = _mass_kg(craft, report := craft.surveillance.latest(memory.target or 0))
    if not (kit and memory.target == kit.stack_id):
        memory.captured.append(report.element_set.id)
    memory.cargo = Report(report.element_set, report.size_m, held_kg)
    memory.relative = None
    memory.target = None
    memory.notes["berth"] = scene
    craft.surveillance.task([])
    craft.bus.find_pose(False)
    craft.bus.set_dry_mass(craft.dry_mass_kg)
    craft.bus.set_inertia(_joint_inertia_kg_m2(scene, held_kg))


def _take_hold(craft: Craft, scene: Scene, trouble: Trouble) -> Steps:
    note_hold(craft, scene)
    start_s, start_kg = craft.now_s, craft.telemetry.propellant_kg
    if not craft.datasheet.berthing.lever_m:
        yield from trouble.endure(damp_rates(craft, 20 * _AT_REST_RAD_S, 3 * DAY_S))
    while craft.datasheet.berthing.lever_m and craft.now_s < start_s + _LONGEST_DAMPING_S:
        yield from trouble.endure(pilot(craft, Schedule(), _DAMPING_STEP_S))
        if craft.telemetry.rate_rad_s < _AT_REST_RAD_S:
            break
    hand_back(craft, "stop the tumble")
    craft.bus.switch_payload(False)
    craft.point(wheel_torque(ZERO))
    burnt_kg = start_kg - craft.telemetry.propellant_kg
    rate_deg_s = math.degrees(craft.telemetry.rate_rad_s)
    craft.log(
        "detumbled",
        f"The pair turns at {rate_deg_s:.2f} °/s after {craft.now_s - start_s:.0f} s and {burnt_kg:.2f} kg",
    )


def _mass_kg(craft: Craft, report: Report) -> float:
    """The target's mass as surveillance reports it or, if that is unknown, the craft's own mass."""
    return craft.mass_kg if math.isnan(report.mass_kg) else report.mass_kg


def _joint_inertia_kg_m2(scene: Scene, held_kg: float) -> Mat:
    """The inertia of the craft and the held target, taken as a uniform cylinder. It only sets the control gains."""
    length_m = scene.spin.estimate.length_m
    diameter_m = scene.spin.estimate.diameter_m
    across = diameter_m**2 / 16 + length_m**2 / 12
    mating = scene.berth_attitude.as_matrix()
    target = mating.T @ np.diag([diameter_m**2 / 8, across, across]) @ mating * held_kg
    reduced_kg = held_kg * scene.mass_kg / (held_kg + scene.mass_kg)
    apart = point_inertia(reduced_kg, X_AXIS * float(np.linalg.norm(scene.berth_target)))
    return Mat(*map(vec, scene.inertia_kg_m2 + target + np.array(apart)))
