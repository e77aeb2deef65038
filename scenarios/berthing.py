"""Fitting the devices that berthing needs, and parking the stack of kits."""

import math

from scenarios import hardware
from scenarios.berthing_tables import BodyTable
from scenarios.parts import Parts
from subsystems.arm import Arm
from subsystems.bus import BerthingSheet, KitSheet
from subsystems.kits import Kits
from subsystems.sensors.pose import PoseFinder
from subsystems.state import CraftState
from twin.catalog.beyond_sgp4 import issued_set
from twin.catalog.element_set import ElementSet
from twin.catalog.extend import with_object
from twin.cylinders import Hull
from twin.elements import elements_from_state, state_from_elements
from twin.targets import KnownBody
from twin.vectors import X_AXIS
from twin.world import World

STACK_ID = 999_000_001
_STACK_NAME = "KIT STACK"
_STACK_BEHIND_M = 50e3


def fit_berthing(state: CraftState, craft: hardware.Craft, parts: Parts) -> None:
    sheet, pose, kits = berthing_sheet(craft), craft.pose_finder, craft.kits
    state.hull = Hull(half_length_m=sheet.half_length_m, radius_m=sheet.radius_m)
    state.pose_finder = PoseFinder(
        attitude_sigma_rad=math.radians(pose.attitude_noise_deg),
        position_sigma=pose.position_noise,
        least_width_rad=pose.least_pixels * state.camera.pixel_rad,
        glare_rad=sheet.glare_rad,
        noise_key=parts.key("pose"),
    )
    state.arm = Arm(
        fitted=craft.arm.fitted,
        point_body=X_AXIS * (sheet.half_length_m + sheet.reach_m),
        half_box_m=sheet.half_box_m,
        grab_s=craft.arm.grab_s,
    )
    if kits.count:
        state.kits = Kits(
            aboard=1,
            waiting=kits.count - 1,
            stack_id=STACK_ID,
            inertia_kg_m2=state.structure.folded_inertia_kg_m2 * (kits.mass_kg / craft.mass_kg),
            **kits.model_dump(
                include={"mass_kg", "propellant_kg", "thrust_n", "specific_impulse_s", "burn_error"}
            ),
        )


def berthing_sheet(craft: hardware.Craft) -> BerthingSheet:
    """The craft's cylinder holds its box and its wings, each wing taken as a square."""
    (x, y, z), arm, kits, small = craft.size_m, craft.arm, craft.kits, craft.propulsion.translation
    wings = [(p.wing_centre_m, math.sqrt(p.wing_area_m2) / 2) for p in craft.power.panels if p.wing_area_m2]
    return BerthingSheet(
        launch_mass_kg=craft.mass_kg,
        half_length_m=max([x / 2, *(abs(centre[0]) + half_m for centre, half_m in wings)]),
        radius_m=max([math.hypot(y, z) / 2, *(math.hypot(*centre[1:]) + half_m for centre, half_m in wings)]),
        force_n=small.fitted * small.thrust_n * (2 if small.lever_m else 1),
        lever_m=small.lever_m,
        specific_impulse_s=small.specific_impulse_s,
        wheel_capacity_n_m_s=craft.adcs.wheels.momentum_n_m_s,
        glare_rad=math.radians(craft.pose_finder.glare_deg),
        reach_m=arm.reach_m,
        half_box_m=arm.box_m / 2,
        grab_s=arm.grab_s * arm.fitted,
        kit=KitSheet(STACK_ID, kits.mass_kg, kits.propellant_kg, kits.thrust_n, kits.specific_impulse_s)
        if kits.count
        else None,
    )


def known_bodies(bodies: list[BodyTable], craft: hardware.Craft) -> tuple[KnownBody, ...]:
    """The shapes that the scenario gives, after that of the stack of kits."""
    kits = craft.kits
    mass_kg = kits.stack_frame_kg + max(0, kits.count - 1) * kits.mass_kg
    stack = KnownBody(_STACK_NAME, kits.stack_length_m, kits.stack_diameter_m, mass_kg, tumbles=False)
    return stack, *(KnownBody(**body.model_dump()) for body in bodies)


def park_stack(world: World, craft: hardware.Craft, state: CraftState) -> None:
    """Put the kits that wait into the catalog, on the craft's first orbit."""
    if craft.kits.count > 1:
        world.catalog = with_object(world.catalog, _stack_set(state, world.environment.epoch_s), "payload")


def _stack_set(state: CraftState, epoch_s: float) -> ElementSet:
    orbit = elements_from_state(state.body.r_gcrf, state.body.v_gcrf)
    lag_rad = _STACK_BEHIND_M / orbit.semi_major_axis_m
    r, v = state_from_elements(orbit._replace(mean_anomaly_rad=orbit.mean_anomaly_rad - lag_rad))
    blank = ElementSet(STACK_ID, _STACK_NAME, "", epoch_s, 1e-3, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    return issued_set(blank, epoch_s, r, v, 0.0)
